//! Carries counters over by the rules for variables: replay's count where it is the better one, and a
//! doubt where a new counter may have missed something in the gap.

use std::collections::BTreeSet;
use std::sync::Arc;

use bloks_engine::Machine;
use bloks_engine::machine::{CounterId, Probe, Snapshot};
use bloks_engine::program::{Program, Slot};
use bloks_engine::value::Value;
use rustc_hash::FxHashSet;

use super::{Carrier, Doubt};

/// What an edit means for the counters of a save.
#[derive(Default)]
pub(super) struct CounterChanges {
    /// Those that the save has no count for, and that the gap may have changed.
    unknown: BTreeSet<CounterId>,
    /// Replay's counts for those.
    guesses: Vec<(CounterId, i64)>,
    /// Replay's counts that nothing in the gap can have changed.
    settled: Vec<(CounterId, i64)>,
    /// Those that the command where replay stopped has moved on, on the way to its question.
    halfway: Vec<Slot>,
}

impl Carrier<'_> {
    /// `new` are the counters that the saved story did not have.
    pub fn with_new_counters(mut self, new: BTreeSet<CounterId>) -> Self {
        let program = self.story.program();
        self.counters.unknown = new;
        let Some((machine, later)) = &self.stop else {
            return self;
        };
        let counts = machine.snapshot(0).counts;
        let written_later = written_by(program, later);
        for counter in &program.counters {
            let id = counter.id.clone();
            let count = counts.get(&id).copied().unwrap_or(0);
            let is_halfway = *machine.slot(counter.slot) != Value::Number(count);
            if is_halfway {
                self.counters.halfway.push(counter.slot);
            }
            let is_settled = !is_halfway && !written_later.contains(&counter.slot);
            let is_new = self.counters.unknown.contains(&id);
            if is_settled && (is_new || self.played.is_some()) {
                self.counters.unknown.remove(&id);
                self.counters.settled.push((id, count));
            } else if is_new {
                self.counters.guesses.push((id, count));
            }
        }
        self
    }

    /// The snapshot's counters must have been moved to the edited story.
    pub fn fill_counts(&self, snapshot: &mut Snapshot) {
        for (id, count) in &self.counters.guesses {
            snapshot.counts.entry(id.clone()).or_insert(*count);
        }
        snapshot
            .counts
            .extend(self.counters.settled.iter().cloned());
        snapshot.counts.retain(|_, count| *count > 0);
    }

    /// `earlier` marks what may have run before the machine's question. A block is named once.
    pub(super) fn doubts_about_counters(&self, machine: &Machine, earlier: &[bool]) -> Vec<Doubt> {
        let program = self.story.program();
        if self.counters.unknown.is_empty() {
            return vec![];
        }
        let passed = match &self.stop {
            // If replay left the player's road, `later` marks everything and the gap has no start.
            Some((stop, later)) if later.contains(&false) => {
                let mut passed = written_by(program, &self.flow.between(stop, machine));
                passed.extend(&self.counters.halfway);
                passed
            }
            _ => written_by(program, earlier),
        };
        let mut blocks = BTreeSet::new();
        for counter in &program.counters {
            if self.counters.unknown.contains(&counter.id)
                && passed.contains(&counter.slot)
                && !blocks.contains(&counter.id.block)
                && self.flow.will_read(machine, counter.slot)
            {
                blocks.insert(Arc::clone(&counter.id.block));
            }
        }
        blocks.into_iter().map(Doubt::NoCount).collect()
    }
}

/// The slots that the marked instructions write.
fn written_by(program: &Program, marked: &[bool]) -> FxHashSet<Slot> {
    let instructions = program.code.iter().zip(marked);
    instructions
        .filter(|(_, is_marked)| **is_marked)
        .filter_map(|(instruction, _)| instruction.result())
        .collect()
}
