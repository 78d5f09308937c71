//! `bloks explore`: searches a story's states breadth first, with the real machine.

mod candidates;
mod deep;
mod driver;
mod graph;
mod kinds;
mod relevance;
mod report;
mod show;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bloks_engine::machine::Probe;
use bloks_engine::{Machine, Story};
use indicatif::{ProgressBar, ProgressStyle};

pub use report::{Found, Report, Way};

use driver::{Arrival, Driver, Move};
use graph::{Graph, NO_NODE, NodeId};

/// Leaves room under 1 GiB for what the estimate misses.
const MOST_BYTES: usize = 640 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub states: usize,
    pub time: Duration,
    /// For the playthroughs that follow a search that was cut short.
    pub seed: u64,
}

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

struct Waiting {
    id: NodeId,
    machine: Machine,
    bytes: usize,
}

struct Search {
    driver: Driver,
    graph: Graph,
    /// A roll takes no answer, so it goes to the front, and the first way to anything has the fewest answers.
    frontier: VecDeque<Waiting>,
    frontier_bytes: usize,
}

impl Search {
    /// Gives the reason if it stops before every state has been tried.
    fn run(&mut self, budget: Budget, progress: &ProgressBar) -> Option<String> {
        self.follow(NO_NODE, &self.driver.start(), &Move::Start);
        for done in 0_u64.. {
            let found = self.graph.nodes.len();
            if self.frontier.is_empty() {
                break;
            } else if found > budget.states {
                return Some(format!(
                    "the search stopped at {} states (--max-states)",
                    budget.states
                ));
            } else if Instant::now() > self.driver.deadline {
                return Some(format!(
                    "the search used up its {} seconds (--seconds)",
                    budget.time.as_secs_f64()
                ));
            } else if self.graph.bytes() + self.frontier_bytes > MOST_BYTES {
                return Some("the search would have needed more than 1 GiB of memory".to_owned());
            }
            if done.is_multiple_of(512) {
                progress.update(|bar| {
                    bar.set_len(found as u64);
                    bar.set_pos(done);
                });
            }
            let Waiting { id, machine, bytes } = self.frontier.pop_front()?;
            self.frontier_bytes -= bytes;
            self.expand(id, &machine);
        }
        None
    }

    /// Calls that never return make every lap of a story a new state. That is worth saying.
    fn piling_calls(&self) -> Option<String> {
        const MANY: usize = 12;
        let machine = &self.frontier.back()?.machine;
        let (file, line) =
            report::line_at(machine.program(), machine.return_addresses().nth(MANY)? - 1);
        Some(format!(
            "{file}:{line}: calls pile up here, so no state comes round again; `go to`, or a call that is the last thing its block does, would not"
        ))
    }

    fn expand(&mut self, id: NodeId, machine: &Machine) {
        let (moves, mut is_closed) = self.driver.moves(machine);
        let mut successors = vec![];
        let mut fails = false;
        for step in &moves {
            match self.follow(id, machine, step) {
                (_, Some(next)) => successors.push(next),
                (Arrival::Failure, _) => fails = true,
                _ => is_closed = false,
            }
        }
        if is_closed {
            successors.sort_unstable();
            successors.dedup();
            self.graph.close(id, &successors, fails);
        }
    }

    fn follow(
        &mut self,
        from: NodeId,
        machine: &Machine,
        step: &Move,
    ) -> (Arrival, Option<NodeId>) {
        let mut next = machine.clone();
        let arrival = self.driver.play(&mut next, step, &|| {
            [self.graph.way_to(from), vec![step.clone()]].concat()
        });
        if !matches!(arrival, Arrival::Question | Arrival::Roll) {
            return (arrival, None);
        }
        let state = self.driver.fingerprint(&next);
        let id = self.graph.find(&state).unwrap_or_else(|| {
            let id = self
                .graph
                .add(state, from, step, next.address(), arrival == Arrival::Roll);
            // A clone has no spare capacity.
            let waiting = Waiting {
                id,
                bytes: next.weight_beside(machine) + 256,
                machine: next.clone(),
            };
            self.frontier_bytes += waiting.bytes;
            if arrival == Arrival::Roll {
                self.frontier.push_front(waiting)
            } else {
                self.frontier.push_back(waiting)
            }
            id
        });
        (arrival, Some(id))
    }
}
