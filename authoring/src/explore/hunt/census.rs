//! Estimates whether a story has far too many states to count, by the birthday problem.
//!
//! Among S states, two that are drawn independently are the same at least once in S times, however
//! uneven the draw. So if random playthroughs make 400 million pairs of states and none is the same,
//! there are hardly as few as two million. Playthroughs do meet near the start and near an ending,
//! so the pairs are counted apart for each band of depth: moves 32 to 63, 64 to 127, and so on.
//!
//! A wrong guess costs the search its completeness, and makes no claim false.

use std::time::Instant;

use bloks_engine::machine::Dice;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explore::driver::{Driver, Move};
use crate::explore::reduce::Fingerprint;

/// Enough for some hundred million pairs in a band, at a small part of a search's cost.
const MOVES: usize = 100_000;
/// Leaves moves for a hundred playthroughs.
const BANDS: usize = 10;
/// The estimate is rough, so it must pass the budget by this factor.
const MARGIN: u128 = 10;

#[derive(Default)]
struct Band {
    /// How many playthroughs have been in each state.
    visits: FxHashMap<Fingerprint, u32>,
    draws: u128,
    pairs: u128,
    equal_pairs: u128,
}

impl Band {
    fn add_playthrough(&mut self, states: FxHashSet<Fingerprint>) {
        self.pairs += self.draws * states.len() as u128;
        self.draws += states.len() as u128;
        for state in states {
            let visits = self.visits.entry(state).or_default();
            self.equal_pairs += u128::from(*visits);
            *visits += 1;
        }
    }
}

pub(in crate::explore) fn has_far_more_states(searcher: &Driver, than: usize) -> bool {
    // With a driver of its own, what it meets cannot take the place of a shortest way.
    let statements = searcher.finds.reached.len();
    let mut driver = Driver::new(searcher.story.clone(), statements, searcher.deadline);
    let mut bands: [Band; BANDS] = Default::default();
    // A fixed seed, so that whether a search is complete does not depend on `--seed`.
    let mut dice = Dice(0);
    let mut moves_made = 0;
    while moves_made < MOVES && Instant::now() < driver.deadline {
        let mut states: [FxHashSet<Fingerprint>; BANDS] = Default::default();
        let (mut machine, mut moves) = (driver.start(), vec![Move::Start]);
        for depth in 1_usize..1 << BANDS {
            let first = dice.pick(moves.len().max(1));
            moves.rotate_left(first);
            let goes_on = moves.iter().find_map(|step| {
                moves_made += 1;
                let mut next = machine.clone();
                let arrival = driver.play(&mut next, step, &Vec::new);
                super::goes_on(arrival).then_some(next)
            });
            let Some(next) = goes_on else { break };
            machine = next;
            states[depth.ilog2() as usize].insert(driver.fingerprint(&machine));
            moves = driver.moves(&machine).0;
        }
        for (band, states) in bands.iter_mut().zip(states) {
            band.add_playthrough(states);
        }
    }
    let estimate = |band: &Band| band.pairs / (band.equal_pairs + 1);
    bands
        .iter()
        .any(|band| estimate(band) > MARGIN * than as u128)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use bloks_engine::Story;

    use super::*;

    fn is_uncountable(digits: u64) -> bool {
        let text = format!(
            "BLOK main\nchoose\noption \"Go\"\nend\nset n to (n * 7 + random(0, 9)) * 31\n\
             set n to n - (n / {digits} * {digits})\nif n is 5\nstop\nend\ngo to main\nEND"
        );
        let story = Story::compile("story", &text).unwrap();
        let deadline = Instant::now() + Duration::from_secs(600);
        has_far_more_states(&Driver::new(story, 0, deadline), 100_000)
    }

    #[test]
    fn it_tells_a_hundred_thousand_states_from_billions() {
        assert!(!is_uncountable(49_999));
        assert!(is_uncountable(9_999_999_967));
    }
}
