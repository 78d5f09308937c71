//! The states that wait to be searched, those with the fewest answers first.

use std::collections::VecDeque;
use std::sync::Arc;

use bloks_engine::Machine;

use super::graph::NodeId;
use super::player::Move;

/// Parents that are done with are kept to be written over, up to this many. It is about what a batch
/// of the scouts needs.
const MOST_SPARES: usize = 4_096;
/// A larger one is dropped, since spares are not counted as memory.
const LARGEST_SPARE: usize = 8 << 10;

/// A machine that waiting states are one move away from.
pub(super) struct Parent {
    pub machine: Machine,
    /// What it costs to keep.
    pub bytes: usize,
}

/// A state is kept as a move from its parent. It takes one move to get it back, and that lets the states that
/// have one parent share a machine.
pub(super) struct Waiting {
    pub id: NodeId,
    pub parent: Arc<Parent>,
    pub step: Move,
}

impl Waiting {
    pub fn machine(&self) -> Machine {
        let mut machine = self.parent.machine.clone();
        self.step.play_again(&mut machine);
        machine
    }
}

#[derive(Default)]
pub(super) struct Frontier {
    /// The states of one level: its questions, and then the rolls on the way to the next level.
    level: VecDeque<Waiting>,
    next_level: VecDeque<Waiting>,
    parent_bytes: usize,
    spares: Vec<Arc<Parent>>,
}

impl Frontier {
    pub fn len(&self) -> usize {
        self.level.len() + self.next_level.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, at: usize) -> Option<&Waiting> {
        match at.checked_sub(self.level.len()) {
            None => self.level.get(at),
            Some(rest) => self.next_level.get(rest),
        }
    }

    pub fn bytes(&self) -> usize {
        self.parent_bytes + self.len() * size_of::<Waiting>()
    }

    /// The states that come next, whatever they lead to.
    pub fn level(&mut self) -> &VecDeque<Waiting> {
        if self.level.is_empty() {
            std::mem::swap(&mut self.level, &mut self.next_level);
        }
        &self.level
    }

    /// Counts a new parent as memory for as long as states wait on it, which may be not at all.
    pub fn keep(&mut self, parent: Arc<Parent>) {
        self.parent_bytes += parent.bytes;
        self.release(parent);
    }

    fn release(&mut self, parent: Arc<Parent>) {
        if Arc::strong_count(&parent) > 1 {
            return;
        }
        self.parent_bytes -= parent.bytes;
        if self.spares.len() < MOST_SPARES && parent.bytes <= LARGEST_SPARE {
            self.spares.push(parent);
        }
    }

    /// A parent that nothing else holds.
    pub fn take_spare(&mut self) -> Option<Arc<Parent>> {
        self.spares.pop()
    }

    pub fn push_question(&mut self, waiting: Waiting) {
        self.next_level.push_back(waiting);
    }

    /// A roll takes no answer, so it comes before every question of the next level.
    pub fn push_roll(&mut self, waiting: Waiting) {
        self.level.push_back(waiting);
    }

    /// Removes the first state of [`Self::level`].
    pub fn pop(&mut self) -> Option<NodeId> {
        let Waiting { id, parent, .. } = self.level.pop_front()?;
        self.release(parent);
        Some(id)
    }
}
