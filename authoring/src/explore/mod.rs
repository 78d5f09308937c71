//! `bloks explore`: searches a story's states breadth first, with the real machine. If there are too
//! many, it proves what it can from the story's structure, and hunts for the rest.

mod candidates;
mod causes;
mod components;
mod coverage;
mod dead_ends;
mod driver;
mod finds;
mod frontier;
mod graph;
mod hunt;
mod lines;
mod player;
mod reduce;
mod report;
mod running_out;
mod scouts;
mod search;
#[cfg(test)]
mod search_tests;

use std::time::{Duration, Instant};

use bloks_engine::Story;
use indicatif::{ProgressBar, ProgressStyle};

#[doc(hidden)]
pub use reduce::{Reducer, Reduction};
pub use report::{Found, Report, Way};
pub use search::Budget;

use crate::structure;
use coverage::Coverage;
use dead_ends::{ClosedSets, DeadEnds, Judge};
use driver::Driver;
use hunt::{Hunt, Searched};
use search::{Cut, Limits, Search};

/// After this many states the search pauses, to see whether it has any hope of finishing.
const STATES_BEFORE_CENSUS: usize = 100_000;
/// The shares of the time by which the search, the proof and the hunt must stop. Each passes on
/// what it does not use, and the rest is for shortening ways.
const SEARCH_SHARE: f64 = 0.7;
const PROOF_SHARE: f64 = 0.85;
const HUNT_SHARE: f64 = 0.95;
/// The proof takes no more than this share, however early it starts, so that the hunt has time.
const MOST_FOR_PROOF: f64 = 0.3;
/// A longer time may overflow the clock.
const LONGEST_TIME: Duration = Duration::from_secs(365 * 86_400);

/// Gives `None` for a story that is not in BLOKS. Shows its progress if standard error is a terminal.
pub fn explore(story: &Story, budget: Budget) -> Option<Report> {
    let (begun, time) = (Instant::now(), budget.time.min(LONGEST_TIME));
    let after = |share: f64| begun + time.mul_f64(share);
    let style =
        ProgressStyle::with_template("{bar:30} {pos} of {len} states so far  {msg}").ok()?;
    let progress = ProgressBar::new(1).with_style(style);

    let mut coverage = Coverage::new(story.script()?);
    let statements = coverage.statement_count();
    let mut driver = Driver::new(story.traced()?, statements, after(SEARCH_SHARE));
    let closed_sets = if driver.time_of_day_matters {
        ClosedSets::ProveNothing
    } else {
        ClosedSets::AreDeadEnds
    };
    let search = search(&mut driver, budget, &progress);
    let states = search.graph.nodes.len();
    coverage.note_reached(&driver.finds.reached);

    let proof = (!driver.finds.gaps.is_empty()).then(|| {
        progress.set_message("looking at the structure");
        let deadline = after(PROOF_SHARE).min(Instant::now() + time.mul_f64(MOST_FOR_PROOF));
        structure::prove(story, deadline)
    });
    coverage.note_unreachable(|statement| match &proof {
        Some(proof) => proof.unreachable.binary_search(&statement).is_ok(),
        None => true,
    });
    let hopeless = proof.iter().flat_map(|proof| &proof.hopeless_questions);
    let mut dead_ends = DeadEnds::new(Judge {
        closed_sets,
        hopeless: hopeless.copied().collect(),
    });
    dead_ends.gather(&search.graph, &mut driver);

    if let Some(proof) = proof.as_ref().filter(|_| !search.frontier.is_empty()) {
        progress.set_message("hunting");
        let searched = Searched::of(&driver.finds);
        driver.deadline = after(HUNT_SHARE);
        if let Some(hunt) = Hunt::after(
            search,
            &mut driver,
            &mut coverage,
            &mut dead_ends,
            budget.seed,
        ) {
            hunt.run(proof);
        }
        driver.deadline = after(1.0);
        hunt::shorten_ways(&mut driver, &mut dead_ends, searched);
    }
    progress.finish_and_clear();
    Some(Report::new(
        story,
        states,
        driver,
        &dead_ends,
        &coverage,
        proof.as_ref(),
    ))
}

/// Searches as far as the budget allows and there is any point in, and notes why it stopped short.
fn search(driver: &mut Driver, budget: Budget, progress: &ProgressBar) -> Search {
    let mut search = Search::of_story(driver);
    let first_states = budget.states.min(STATES_BEFORE_CENSUS);
    let mut cut = search.run(driver, Limits::of(first_states), progress);
    let mut why = None;
    if cut == Some(Cut::States) && first_states < budget.states {
        if hunt::has_far_more_states(driver, budget.states) {
            why = Some(format!(
                "the story seems to have far more than {} states (--max-states), so the time went to a hunt",
                budget.states
            ));
        } else {
            cut = search.run(driver, Limits::of(budget.states), progress);
        }
    }
    if let Some(cut) = cut {
        let gaps = &mut driver.finds.gaps;
        gaps.insert(why.unwrap_or_else(|| cut.reason(budget)));
        gaps.extend(search.piling_calls());
    }
    search
}
