//! Breadth-first search of a story's states.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use indicatif::ProgressBar;

use super::driver::{Arrival, Driver, Move};
use super::graph::{Graph, NO_NODE, NodeId};
use super::lines::line_at;

/// Leaves room under 1 GiB for what the estimate misses.
const SEARCH_MEMORY_BYTES: usize = 640 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub states: usize,
    pub time: Duration,
    /// For the playthroughs that follow a search that was cut short.
    pub seed: u64,
}

pub(super) struct Waiting {
    pub id: NodeId,
    pub machine: Machine,
    bytes: usize,
}

pub(super) struct Search {
    pub driver: Driver,
    pub graph: Graph,
    /// A roll takes no answer, so it goes to the front, and the first way to anything has the fewest answers.
    pub frontier: VecDeque<Waiting>,
    pub frontier_bytes: usize,
}

impl Search {
    /// Gives the reason if it stops before every state has been tried.
    pub fn run(&mut self, budget: Budget, progress: &ProgressBar) -> Option<String> {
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
            } else if self.graph.bytes() + self.frontier_bytes > SEARCH_MEMORY_BYTES {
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
    pub fn piling_calls(&self) -> Option<String> {
        const MANY: usize = 12;
        let machine = &self.frontier.back()?.machine;
        let (file, line) = line_at(
            machine.program(),
            machine.return_addresses().nth(MANY)?.previous(),
        );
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
