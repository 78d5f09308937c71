//! Taking states as one changes nothing that the explorer finds.

mod cases;
mod generate;
mod search;

use std::collections::HashMap;

use bloks_authoring::explore::{Reducer, Reduction};
use bloks_engine::Story;
use bloks_engine::machine::Dice;

use crate::seeds;
use search::{Searched, moves, play, search};

const MOST_STATES: usize = 300;

fn compile(text: &str) -> Story {
    let story = Story::compile("story", text).unwrap();
    assert!(
        story.script().unwrap().files[0].diagnostics.is_empty(),
        "{text}\n{:?}",
        story.script().unwrap().files[0].diagnostics
    );
    story.traced().unwrap()
}

/// Searches with and without the reductions, checks that they agree, and gives both searches.
fn compare(text: &str) -> (Searched, Searched) {
    let story = compile(text);
    let reducer = Reducer::new(&story, Reduction::All);
    let plain = search(&story, &Reducer::new(&story, Reduction::Off), &reducer);
    let reduced = search(&story, &reducer, &reducer);
    if plain.is_complete {
        assert!(reduced.is_complete, "{text}");
        assert_eq!(reduced.found, plain.found, "{text}");
    } else if reduced.is_complete {
        assert!(
            reduced.found.covers(&plain.found),
            "{text}\n{:?}\n{:?}",
            reduced.found,
            plain.found
        );
    }
    check_that_merged_states_play_alike(text, &reducer, &plain);
    (reduced, plain)
}

/// This holds even where there are too many states for either search to finish.
fn check_that_merged_states_play_alike(text: &str, reducer: &Reducer, plain: &Searched) {
    let (mut firsts, mut dice) = (HashMap::new(), Dice(0));
    for state in &plain.states {
        let first = *firsts
            .entry(reducer.fingerprint(state, &mut vec![]))
            .or_insert(state);
        if std::ptr::eq(first, state) {
            continue;
        }
        let (mut a, mut b) = (first.clone(), state.clone());
        for _ in 0..8 {
            let possible = moves(&a);
            assert_eq!(possible, moves(&b), "{text}");
            let step = Some(possible[dice.pick(possible.len())]);
            let (Some(ours), Some(theirs)) =
                (play(&mut a, step, reducer), play(&mut b, step, reducer))
            else {
                break;
            };
            assert_eq!(ours, theirs, "{text}");
            if ours.ending.is_some() {
                break;
            }
        }
    }
}

#[test]
fn generated_stories_give_the_same_findings() {
    let (mut complete, mut smaller, mut newly_complete) = (0, 0, 0);
    for seed in seeds(150) {
        let (reduced, plain) = compare(&generate::story(seed));
        complete += usize::from(plain.is_complete);
        smaller += usize::from(plain.is_complete && reduced.states.len() < plain.states.len());
        newly_complete += usize::from(reduced.is_complete && !plain.is_complete);
    }
    assert!(
        complete > 25 && smaller > 12 && newly_complete > 12,
        "{complete} {smaller} {newly_complete}"
    );
}
