//! Plays the moves of a batch of waiting states on several threads.
//!
//! Scouts change nothing that they share. They say where each move leads, and leave any move that
//! finds something new to the driver. The search then takes their results in order, so it goes the
//! same way whatever the number of threads or the size of a batch.

use std::collections::{VecDeque, vec_deque};
use std::iter::Zip;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{slice, thread};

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

/// Where a move leads, if not to a node of the graph.
#[derive(Clone, Copy)]
pub(super) enum Lead {
    /// It was not in the graph when the batch began.
    State(State),
    /// No question or roll follows.
    Stop(Arrival),
    /// The driver has to play it.
    Unsettled,
}

/// All the moves from one state. It is written over in each batch, which spares the allocator.
#[derive(Default)]
pub(super) struct Expansion {
    /// The nodes that moves lead to, sorted.
    pub successors: Vec<NodeId>,
    /// The other moves, in their order.
    pub others: Vec<(Move, Lead)>,
    /// Why the moves do not stand for all possible ones.
    pub gap: Option<&'static str>,
    /// The state itself if it [`Self::needs_parent`], and otherwise only storage.
    pub parent: Option<Arc<Parent>>,
}

impl Expansion {
    pub fn needs_parent(&self) -> bool {
        let may_be_new = |lead: &Lead| matches!(lead, Lead::State(_) | Lead::Unsettled);
        self.others.iter().any(|(_, lead)| may_be_new(lead))
    }
}

/// What the threads share while they work on a batch.
struct Batch<'a> {
    driver: &'a Driver,
    graph: &'a Graph,
    /// Each state that is still to be taken, and the place for its result.
    tasks: Mutex<Zip<vec_deque::Iter<'a, Waiting>, slice::IterMut<'a, Expansion>>>,
    until: Instant,
    bytes: AtomicUsize,
}

#[derive(Default)]
pub(super) struct Scouts {
    scouts: Vec<Scout>,
    expansions: Vec<Expansion>,
}

impl Scouts {
    /// Expands the first states of `level`, at least one, and gives the results in their order.
    pub fn expand(
        &mut self,
        level: &VecDeque<Waiting>,
        threads: usize,
        driver: &Driver,
        graph: &Graph,
    ) -> &mut [Expansion] {
        let threads = threads.min(level.len() / FEWEST_PER_THREAD).max(1);
        while self.scouts.len() < threads {
            self.scouts.push(Scout {
                player: driver.player.another(),
                before: driver.start(),
                after: driver.start(),
                leads: vec![],
            });
        }
        let size = level.len().min(threads * STATES_PER_THREAD);
        if self.expansions.len() < size {
            self.expansions.resize_with(size, Expansion::default);
        }
        let batch = &Batch {
            driver,
            graph,
            tasks: Mutex::new(level.iter().zip(&mut self.expansions[..size])),
            until: Instant::now() + BATCH_TIME,
            bytes: AtomicUsize::new(0),
        };
        let (own, others) = self.scouts[..threads].split_at_mut(1);
        thread::scope(|scope| {
            for scout in others {
                // If a thread cannot be started, the others do its share.
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                drop(builder.spawn_scoped(scope, || scout.work(batch)));
            }
            own[0].work(batch);
        });
        let left = batch.tasks.lock().map_or(size, |tasks| tasks.len());
        &mut self.expansions[..size - left]
    }
}

/// Its machines are written over for each move. It is aligned so that no two threads write to the
/// same line of the cache.
#[repr(align(128))]
struct Scout {
    player: Player,
    before: Machine,
    after: Machine,
    leads: Vec<Lead>,
}

impl Scout {
    /// A state that is taken is always finished, so the results of all scouts leave no hole.
    fn work(&mut self, batch: &Batch) {
        let next_task = || batch.tasks.lock().ok()?.next();
        while let Some((waiting, expansion)) = next_task() {
            self.expand(waiting, expansion, batch);
            if batch.bytes.load(Relaxed) > BATCH_BYTES || Instant::now() > batch.until {
                return;
            }
        }
    }

    fn expand(&mut self, waiting: &Waiting, expansion: &mut Expansion, batch: &Batch) {
        self.before.clone_from(&waiting.parent.machine);
        waiting.step.play_again(&mut self.before);
        let (moves, gap) = self.player.moves(&self.before);
        for step in &moves {
            let lead = self.follow(step, batch.driver);
            self.leads.push(lead);
        }
        expansion.gap = gap;
        expansion.successors.clear();
        expansion.others.clear();
        // In a loop of their own, the look-ups wait for memory side by side.
        for (step, lead) in moves.into_iter().zip(self.leads.drain(..)) {
            if let Lead::State(state) = lead
                && let Some(id) = batch.graph.find(&state.fingerprint)
            {
                expansion.successors.push(id);
            } else {
                expansion.others.push((step, lead));
            }
        }
        expansion.successors.sort_unstable();
        if expansion.needs_parent() {
            let bytes = self.before.weight_beside(&waiting.parent.machine) + MACHINE_OVERHEAD;
            batch.bytes.fetch_add(bytes, Relaxed);
            if let Some(parent) = expansion.parent.as_mut().and_then(Arc::get_mut) {
                parent.machine.clone_from(&self.before);
                parent.bytes = bytes;
            } else {
                let machine = self.before.clone();
                expansion.parent = Some(Arc::new(Parent { machine, bytes }));
            }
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
