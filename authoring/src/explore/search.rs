//! Breadth-first search of a story's states.

use std::num::NonZero;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use indicatif::ProgressBar;

use super::driver::{Arrival, Driver, Move};
use super::frontier::{Frontier, Parent, Waiting};
use super::graph::{Graph, NO_NODE, NodeId};
use super::lines::line_at;
use super::scouts::{Expansion, Lead, Scouts, State};

/// Leaves room under 1 GiB for what the estimate misses.
const SEARCH_MEMORY_BYTES: usize = 640 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub states: usize,
    pub time: Duration,
    /// For the hunt that follows a search that was cut short.
    pub seed: u64,
}

/// How far one search may go. Its time is the driver's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub states: usize,
    pub bytes: usize,
    pub threads: usize,
}

impl Limits {
    /// With all the memory that a search may have, and every core.
    pub fn of(states: usize) -> Self {
        Self {
            states,
            bytes: SEARCH_MEMORY_BYTES,
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
        }
    }
}

/// What stopped a search before it had tried every state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    States,
    Time,
    Memory,
}

impl Cut {
    pub fn reason(self, budget: Budget) -> String {
        match self {
            Self::States => format!(
                "the search stopped at {} states (--max-states)",
                budget.states
            ),
            Self::Time => format!(
                "the search used up its {} seconds (--seconds)",
                budget.time.as_secs_f64()
            ),
            Self::Memory => "the search would have needed more than 1 GiB of memory".to_owned(),
        }
    }
}

#[derive(Default)]
pub(super) struct Search {
    pub graph: Graph,
    pub frontier: Frontier,
}

impl Search {
    /// A search from the start of the story.
    pub fn of_story(driver: &mut Driver) -> Self {
        let mut machine = driver.start();
        match driver.play(&mut machine, &Move::Start, &|| vec![Move::Start]) {
            Arrival::Question | Arrival::Roll => Self::new(&machine, vec![Move::Start], driver),
            Arrival::Ending | Arrival::Failure | Arrival::Unknown => Self::default(),
        }
    }

    /// A search from a machine that `way` has brought to a question or a roll.
    pub fn new(machine: &Machine, way: Vec<Move>, driver: &mut Driver) -> Self {
        let mut search = Self {
            graph: Graph::after(way),
            ..Self::default()
        };
        let parent = Arc::new(Parent {
            machine: machine.clone(),
            bytes: 0,
        });
        let state = State::of(machine, driver.fingerprint(machine));
        search.add(state, NO_NODE, parent, Move::Start);
        search
    }

    /// Searches until every state has been tried, or a limit is met. It can then be run again with
    /// wider limits.
    pub fn run(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        progress: &ProgressBar,
    ) -> Option<Cut> {
        let mut scouts = Scouts::default();
        while !self.frontier.is_empty() {
            if let Some(cut) = self.cut(driver, limits) {
                return Some(cut);
            }
            let found = self.graph.nodes.len();
            progress.set_length(found as u64);
            progress.set_position((found - self.frontier.len()) as u64);
            let level = self.frontier.level();
            for expansion in scouts.expand(level, limits.threads, driver, &self.graph) {
                if let Some(cut) = self.cut(driver, limits) {
                    return Some(cut);
                }
                let id = self.frontier.pop()?;
                self.record(id, expansion, driver);
            }
        }
        None
    }

    fn cut(&self, driver: &Driver, limits: Limits) -> Option<Cut> {
        if self.graph.nodes.len() > limits.states {
            Some(Cut::States)
        } else if self.graph.bytes() + self.frontier.bytes() > limits.bytes {
            Some(Cut::Memory)
        } else {
            (Instant::now() > driver.deadline).then_some(Cut::Time)
        }
    }

    /// Calls that never return make every lap of a story a new state. That is worth saying.
    pub fn piling_calls(&self) -> Option<String> {
        const MANY: usize = 12;
        let last = self.frontier.len().checked_sub(1)?;
        let machine = self.frontier.get(last)?.machine();
        let call = machine.return_addresses().nth(MANY)?.previous();
        let (file, line) = line_at(machine.program(), call);
        Some(format!(
            "{file}:{line}: calls pile up here, so no state comes round again; `go to`, or a call that is the last thing its block does, would not"
        ))
    }

    /// Puts what the moves from a node lead to into the graph and the frontier.
    fn record(&mut self, id: NodeId, expansion: &mut Expansion, driver: &mut Driver) {
        if let Some(why) = expansion.gap {
            driver.note_gap(self.graph.nodes[id as usize].address, why);
        }
        let mut is_closed = expansion.gap.is_none();
        let mut fails = false;
        let needs_parent = expansion.needs_parent();
        let parent = expansion.parent.take_if(|_| needs_parent);
        let successors = &mut expansion.successors;
        for (step, mut lead) in expansion.others.drain(..) {
            if let (Lead::Unsettled, Some(parent)) = (lead, &parent) {
                lead = self.settle(id, &parent.machine, &step, driver);
            }
            match (lead, &parent) {
                (Lead::State(state), Some(parent)) => {
                    let known = self.graph.find(&state.fingerprint);
                    let add = || self.add(state, id, Arc::clone(parent), step);
                    successors.push(known.unwrap_or_else(add));
                }
                (Lead::Stop(Arrival::Failure), _) => fails = true,
                (Lead::Stop(_) | Lead::State(_) | Lead::Unsettled, _) => is_closed = false,
            }
        }
        if let Some(parent) = parent {
            self.frontier.keep(parent);
            expansion.parent = self.frontier.take_spare();
        }
        if is_closed {
            successors.sort_unstable();
            successors.dedup();
            self.graph.close(id, successors, fails);
        }
    }

    fn settle(&self, from: NodeId, machine: &Machine, step: &Move, driver: &mut Driver) -> Lead {
        let mut next = machine.clone();
        let way = || [self.graph.way_to(from), vec![step.clone()]].concat();
        match driver.play(&mut next, step, &way) {
            Arrival::Question | Arrival::Roll => {
                Lead::State(State::of(&next, driver.fingerprint(&next)))
            }
            arrival => Lead::Stop(arrival),
        }
    }

    fn add(&mut self, state: State, from: NodeId, parent: Arc<Parent>, step: Move) -> NodeId {
        let id = self
            .graph
            .add(state.fingerprint, from, &step, state.address, state.is_roll);
        let waiting = Waiting { id, parent, step };
        if state.is_roll {
            self.frontier.push_roll(waiting);
        } else {
            self.frontier.push_question(waiting);
        }
        id
    }
}
