//! `bloks explore`: searches a story's states breadth first, with the real machine.

mod candidates;
mod components;
mod deep;
mod driver;
mod finds;
mod frontier;
mod graph;
mod lines;
mod player;
mod reduce;
mod report;
mod running_out;
mod scouts;
mod search;
#[cfg(test)]
mod search_tests;
mod show;

use std::time::{Duration, Instant};

use bloks_engine::Story;
use indicatif::{ProgressBar, ProgressStyle};

#[doc(hidden)]
pub use reduce::{Reducer, Reduction};
pub use report::{Found, Report, Way};
pub use search::Budget;

use driver::Driver;
use search::{Limits, Search};

/// Gives `None` for a story that is not in BLOKS. Shows its progress if standard error is a terminal.
pub fn explore(story: &Story, budget: Budget) -> Option<Report> {
    let statements = story
        .script()?
        .files
        .iter()
        .map(|tree| tree.statements.len())
        .sum();
    let time = budget.time.min(Duration::from_secs(365 * 86_400));
    let begun = Instant::now();
    // The last quarter of the time is for deep playthroughs.
    let mut driver = Driver::new(story.traced()?, statements, begun + time * 3 / 4);
    let depends_on_clock = !driver.finds.gaps.is_empty();
    let style =
        ProgressStyle::with_template("{bar:30} {pos} of {len} states so far  {msg}").ok()?;
    let progress = ProgressBar::new(1).with_style(style);
    let mut search = Search::of_story(&mut driver);
    if let Some(cut) = search.run(&mut driver, Limits::of(budget.states), &progress) {
        progress.set_message("playing on at random");
        driver.finds.gaps.insert(cut.reason(budget));
        driver.finds.gaps.extend(search.piling_calls());
        driver.deadline = begun + time;
        deep::play(&search, &mut driver, budget.seed);
    }
    progress.finish_and_clear();
    search.frontier = Default::default();
    Some(Report::new(story, driver, &search.graph, depends_on_clock))
}
