//! `bloks explore`: searches a story's states breadth first, with the real machine.

mod candidates;
mod deep;
mod driver;
mod graph;
mod lines;
mod reduce;
mod report;
mod search;
mod show;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bloks_engine::Story;
use indicatif::{ProgressBar, ProgressStyle};

#[doc(hidden)]
pub use reduce::{Reducer, Reduction};
pub use report::{Found, Report, Way};
pub use search::Budget;

use driver::Driver;
use graph::Graph;
use search::Search;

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
    let driver = Driver::new(story.traced()?, statements, begun + time * 3 / 4);
    let depends_on_clock = !driver.finds.gaps.is_empty();
    let style =
        ProgressStyle::with_template("{bar:30} {pos} of {len} states so far  {msg}").ok()?;
    let progress = ProgressBar::new(1).with_style(style);
    let mut search = Search {
        driver,
        graph: Graph::default(),
        frontier: VecDeque::new(),
        frontier_bytes: 0,
    };
    let cut = search.run(budget, &progress);
    if let Some(why) = cut {
        progress.set_message("playing on at random");
        search.driver.finds.gaps.insert(why);
        search.driver.finds.gaps.extend(search.piling_calls());
        search.driver.deadline = begun + time;
        deep::play(&mut search, budget.seed);
    }
    progress.finish_and_clear();
    search.frontier = VecDeque::new();
    Some(Report::new(
        story,
        search.driver,
        &search.graph,
        depends_on_clock,
    ))
}
