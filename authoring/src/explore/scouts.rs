//! Plays the moves of a batch of waiting states on several threads.
//!
//! Scouts change nothing that they share. They say where each move leads, and leave any move that
//! finds something new to the driver. The search then takes their results in order, so it goes the
//! same way whatever the number of threads or the size of a batch.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::Address;

use super::driver::{Arrival, Driver};
use super::frontier::{Parent, Waiting};
use super::graph::{Graph, NodeId};
use super::player::{Move, Player};
use super::reduce::Fingerprint;

/// A batch has this many states for each thread: enough to pay for starting it, and few enough that
/// the results stay in the processor's cache.
const STATES_PER_THREAD: usize = 512;
/// No thread is started for fewer states than this.
const FEWEST_PER_THREAD: usize = 32;
/// A batch of slow or large states ends early, so that the budgets are kept.
const BATCH_TIME: Duration = Duration::from_millis(50);
const BATCH_BYTES: usize = 32 << 20;
/// What the allocator takes for a machine, beyond the machine's own weight.
const MACHINE_OVERHEAD: usize = 256;
/// As much as a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy)]
pub(super) struct State {
    pub fingerprint: Fingerprint,
    pub address: Address,
    pub is_roll: bool,
}

impl State {
    pub fn of(machine: &Machine, fingerprint: Fingerprint) -> Self {
        Self {
            fingerprint,
            address: machine.address(),
            is_roll: machine.wanted_roll().is_some(),
        }
    }
}

/// Where a move leads.
#[derive(Clone, Copy)]
pub(super) enum Lead {
    Node(NodeId),
    /// It was not in the graph when the batch began.
    State(State),
    /// No question or roll follows.
    Stop(Arrival),
    /// The driver has to play it.
    Unsettled,
}

/// All the moves from one state.
pub(super) struct Expansion {
    pub moves: Vec<Move>,
    pub leads: Vec<Lead>,
    /// Why the moves do not stand for all possible ones.
    pub gap: Option<&'static str>,
    /// The state itself, unless no lead can need it.
    pub parent: Option<Parent>,
}

/// What the threads share while they work on a batch.
struct Batch<'a> {
    driver: &'a Driver,
    graph: &'a Graph,
    level: &'a VecDeque<Waiting>,
    size: usize,
    until: Instant,
    taken: AtomicUsize,
    bytes: AtomicUsize,
}

/// Its machines are written over for each move, which spares the allocator.
pub(super) struct Scout {
    player: Player,
    before: Machine,
    after: Machine,
}

/// Expands the first states of `level`, at least one, and gives the results in their order.
pub(super) fn expand(
    scouts: &mut Vec<Scout>,
    threads: usize,
    driver: &Driver,
    graph: &Graph,
    level: &VecDeque<Waiting>,
) -> impl Iterator<Item = Expansion> + use<> {
    let threads = threads.min(level.len() / FEWEST_PER_THREAD).max(1);
    while scouts.len() < threads {
        scouts.push(Scout {
            player: driver.player.another(),
            before: driver.start(),
            after: driver.start(),
        });
    }
    let batch = &Batch {
        driver,
        graph,
        level,
        size: level.len().min(threads * STATES_PER_THREAD),
        until: Instant::now() + BATCH_TIME,
        taken: AtomicUsize::new(0),
        bytes: AtomicUsize::new(0),
    };
    let (own, others) = scouts[..threads].split_at_mut(1);
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let started = others.iter_mut().filter_map(|scout| {
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            builder.spawn_scoped(scope, || scout.work(batch)).ok()
        });
        let started: Vec<_> = started.collect();
        let mut results = own[0].work(batch);
        for thread in started {
            match thread.join() {
                Ok(theirs) => results.extend(theirs),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
        results
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, expansion)| *expansion)
}

impl Scout {
    /// A state that is taken is always finished, so the results of all scouts leave no hole.
    fn work(&mut self, batch: &Batch) -> Vec<(usize, Box<Expansion>)> {
        let mut results = vec![];
        loop {
            let at = batch.taken.fetch_add(1, Relaxed);
            if at >= batch.size {
                return results;
            }
            let expansion = self.expand(&batch.level[at], batch);
            let own_bytes = expansion.parent.as_ref().map_or(0, |parent| parent.bytes);
            let bytes = batch.bytes.fetch_add(own_bytes, Relaxed) + own_bytes;
            results.push((at, Box::new(expansion)));
            if bytes > BATCH_BYTES || Instant::now() > batch.until {
                return results;
            }
        }
    }

    fn expand(&mut self, waiting: &Waiting, batch: &Batch) -> Expansion {
        self.before.clone_from(&waiting.parent.machine);
        waiting.step.play_again(&mut self.before);
        let (moves, gap) = self.player.moves(&self.before);
        let mut leads: Vec<Lead> = moves
            .iter()
            .map(|step| self.follow(step, batch.driver))
            .collect();
        // In a loop of their own, the look-ups wait for memory side by side.
        for lead in &mut leads {
            if let Lead::State(state) = lead
                && let Some(id) = batch.graph.find(&state.fingerprint)
            {
                *lead = Lead::Node(id);
            }
        }
        let may_be_new = |lead: &Lead| matches!(lead, Lead::State(_) | Lead::Unsettled);
        let parent = leads.iter().any(may_be_new).then(|| Parent {
            bytes: self.before.weight_beside(&waiting.parent.machine) + MACHINE_OVERHEAD,
            machine: self.before.clone(),
        });
        Expansion {
            moves,
            leads,
            gap,
            parent,
        }
    }

    fn follow(&mut self, step: &Move, driver: &Driver) -> Lead {
        self.after.clone_from(&self.before);
        match driver.preview(&mut self.player, &mut self.after, step) {
            Some(Arrival::Question | Arrival::Roll) => {
                Lead::State(State::of(&self.after, self.player.fingerprint(&self.after)))
            }
            Some(arrival) => Lead::Stop(arrival),
            None => Lead::Unsettled,
        }
    }
}
