//! The states that the hunt keeps, to go on from.

use bloks_engine::Machine;
use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::Address;
use rustc_hash::FxHashMap;

use crate::explore::driver::Move;

/// Past this, each new state takes the place of old ones.
const MOST_BYTES: usize = 128 << 20;
/// Without a bound, ways would grow for as long as playthroughs start from each other's states.
const LONGEST_WAY: usize = 50_000;

/// A machine at a question or a roll, and the moves that led there.
#[derive(Clone)]
pub(super) struct Position {
    pub machine: Machine,
    pub way: Vec<Move>,
}

struct Kept {
    position: Position,
    bytes: usize,
}

pub(super) struct Corpus {
    /// The story's first question.
    pub start: Position,
    /// The states that reached a new line.
    discoveries: Vec<Kept>,
    /// How many of the discoveries have had each of their moves tried.
    tried: usize,
    /// A recent state of each question, so that late scenes are played with many different pasts.
    samples: Vec<Kept>,
    sample_at: FxHashMap<Address, usize>,
    bytes: usize,
    most_bytes: usize,
}

impl Corpus {
    pub fn new(start: Position) -> Self {
        Self {
            start,
            discoveries: vec![],
            tried: 0,
            samples: vec![],
            sample_at: FxHashMap::default(),
            bytes: 0,
            most_bytes: MOST_BYTES,
        }
    }

    pub fn keep_discovery(&mut self, position: Position, dice: &mut Dice) {
        if let Some(kept) = self.make_room(position, dice) {
            self.discoveries.push(kept);
        }
    }

    pub fn keep_sample(&mut self, position: Position, dice: &mut Dice) {
        let address = position.machine.address();
        let Some(kept) = self.make_room(position, dice) else {
            return;
        };
        if let Some(at) = self.sample_at.get(&address) {
            self.bytes -= std::mem::replace(&mut self.samples[*at], kept).bytes;
        } else {
            self.sample_at.insert(address, self.samples.len());
            self.samples.push(kept);
        }
    }

    /// A discovery whose moves have not been tried yet.
    pub fn next_untried(&mut self) -> Option<Position> {
        let position = self.discoveries.get(self.tried)?.position.clone();
        self.tried += 1;
        Some(position)
    }

    /// Where to start a playthrough: the start, a sample, any discovery or a late one.
    pub fn pick(&self, dice: &mut Dice) -> &Position {
        let late = self.discoveries.len() - self.discoveries.len().isqrt();
        let pools = [
            &[],
            &self.samples[..],
            &self.discoveries[..],
            &self.discoveries[late..],
        ];
        match pools[dice.pick(pools.len())] {
            [] => &self.start,
            pool => &pool[dice.pick(pool.len())].position,
        }
    }

    /// Counts the position in, and forgets others until all fit. `None` if it is too large itself.
    fn make_room(&mut self, position: Position, dice: &mut Dice) -> Option<Kept> {
        let bytes =
            position.machine.weight_beside(&self.start.machine) + size_of_val(&position.way[..]);
        if position.way.len() > LONGEST_WAY || bytes > self.most_bytes {
            return None;
        }
        self.bytes += bytes;
        while self.bytes > self.most_bytes {
            self.bytes -= self.forget_one(dice).bytes;
        }
        Some(Kept { position, bytes })
    }

    /// Takes from the larger pool, which is not empty as long as any bytes are kept.
    fn forget_one(&mut self, dice: &mut Dice) -> Kept {
        if self.samples.len() > self.discoveries.len()
            && let Some(sample) = self.samples.pop()
        {
            self.sample_at.remove(&sample.position.machine.address());
            return sample;
        }
        let at = dice.pick(self.discoveries.len());
        self.tried -= usize::from(at < self.tried);
        self.discoveries.remove(at)
    }
}

#[cfg(test)]
mod tests {
    use bloks_engine::Story;

    use super::*;

    #[test]
    fn it_keeps_the_newest_within_its_bytes() {
        let story = Story::compile("story", "BLOK main\nEND").unwrap();
        let after = |moves: usize| Position {
            machine: Machine::new(&story, 0),
            way: vec![Move::Pick(0); moves],
        };
        let (mut corpus, mut dice) = (Corpus::new(after(0)), Dice(1));
        corpus.most_bytes = 20_000;
        for moves in 1..200 {
            corpus.keep_sample(after(moves), &mut dice);
            corpus.keep_discovery(after(moves), &mut dice);
            assert_eq!(corpus.next_untried().unwrap().way.len(), moves);
            let all = corpus.samples.iter().chain(&corpus.discoveries);
            assert_eq!(all.map(|kept| kept.bytes).sum::<usize>(), corpus.bytes);
            assert!(corpus.bytes <= corpus.most_bytes);
        }
        corpus.keep_discovery(after(20_000), &mut dice);
        assert!(corpus.next_untried().is_none());
    }
}
