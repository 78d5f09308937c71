//! A paused machine in the story's own terms: names and commands, no slots or addresses.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::run::Machine;
use crate::program::{Address, Command, Counted, CounterId, Loop, Program};
use crate::value::{List, Value};

/// A command: its block, and its position there from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub block: Arc<str>,
    pub command: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The turns that are left, this one included.
    Count(i64),
    /// The list being walked, and the position of the current item.
    Walk(List, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopState {
    /// The position of the `repeat` in the frame's block.
    pub command: u32,
    pub progress: Progress,
}

/// One running block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub place: Place,
    pub loops: Vec<LoopState>,
    pub locals: Vec<(Arc<str>, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub variables: BTreeMap<Arc<str>, Value>,
    /// The oldest first.
    pub calls: Vec<Frame>,
    /// The command that asks. Restoring runs it again from its start.
    pub question: Frame,
    /// What that command was given before it paused.
    pub given: Vec<Value>,
    /// As they were at the start of that command.
    pub dice: u64,
    /// The `once` options that were picked.
    pub used: Vec<Place>,
    /// The counters that are not 0, as they were at the start of that command.
    pub counts: BTreeMap<CounterId, i64>,
}

impl Snapshot {
    /// Every place that it names, loops apart.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.calls
            .iter()
            .chain([&self.question])
            .map(|frame| &frame.place)
            .chain(&self.used)
            .cloned()
            .chain(self.counts.keys().filter_map(CounterId::place))
    }
}

impl CounterId {
    /// The command that it stands in. A count of visits has none.
    pub fn place(&self) -> Option<Place> {
        match self.of {
            Counted::Visits => None,
            Counted::Place { command, .. } => Some(Place {
                block: Arc::clone(&self.block),
                command,
            }),
        }
    }
}

impl Program {
    /// The place of the command that the instruction at `address` belongs to.
    pub fn place_at(&self, address: Address) -> Place {
        self.place_of(self.command_at(address))
    }

    fn place_of(&self, command: &Command) -> Place {
        Place {
            block: Arc::clone(&self.blocks[command.block as usize].name),
            command: command.number,
        }
    }

    pub(super) fn loops_around(&self, command: &Command) -> impl Iterator<Item = &Loop> {
        let find = |index: Option<u32>| index.map(|index| &self.loops[index as usize]);
        std::iter::successors(find(command.within), move |inner| find(inner.within))
    }

    fn frame_at(&self, address: Address, values: &[Value]) -> Frame {
        let command = self.command_at(address);
        let at = |position: u32| &values[position as usize];
        let state = |around: &Loop| {
            let progress = match (at(around.position), around.cursor.map(at)) {
                (Value::List(list), Some(Value::Number(cursor))) => {
                    Progress::Walk(list.clone(), *cursor as usize)
                }
                (left, _) => Progress::Count(left.as_number().unwrap_or(1)),
            };
            LoopState {
                command: around.number,
                progress,
            }
        };
        let locals = self.blocks[command.block as usize].locals.iter();
        Frame {
            place: self.place_of(command),
            loops: self.loops_around(command).map(state).collect(),
            locals: locals
                .map(|(name, position)| (Arc::clone(name), at(*position).clone()))
                .collect(),
        }
    }
}

impl Machine {
    /// The state at the current question, without its oldest `skipped` calls.
    #[doc(hidden)]
    pub fn snapshot(&self, skipped: usize) -> Snapshot {
        let (program, state) = (&*self.program, &self.state);
        let newer = state
            .calls
            .latest_first()
            .take(state.calls.depth().saturating_sub(skipped));
        let mut calls: Vec<Frame> = newer
            .map(|(return_to, kept)| program.frame_at(return_to.previous(), kept))
            .collect();
        calls.reverse();
        let own: Vec<Value> = program
            .frame_slots
            .iter()
            .map(|slot| state.slots[*slot as usize].clone())
            .collect();
        Snapshot {
            variables: self
                .globals()
                .map(|(name, value)| (Arc::clone(name), value.clone()))
                .collect(),
            calls,
            question: program.frame_at(state.question.begun_at, &own),
            given: state.question.given.clone(),
            dice: state.question.dice.0,
            used: state
                .used
                .iter()
                .map(|option| self.option_place(*option))
                .collect(),
            counts: self.counts(),
        }
    }

    fn counts(&self) -> BTreeMap<CounterId, i64> {
        let at_start = &self.state.question.counts;
        let mut counts = BTreeMap::new();
        for counter in &self.program.counters {
            let value = match at_start.binary_search_by_key(&counter.slot, |(slot, _)| *slot) {
                Ok(at) => &at_start[at].1,
                Err(_) => &self.state.slots[counter.slot as usize],
            };
            if let Value::Number(count @ 1..) = value {
                counts.insert(counter.id.clone(), *count);
            }
        }
        counts
    }

    /// The command that is asking.
    #[doc(hidden)]
    pub fn question_place(&self) -> Place {
        self.program.place_at(self.state.question.begun_at)
    }

    /// The dice as they were at the start of the command that is asking.
    #[doc(hidden)]
    pub fn question_dice(&self) -> u64 {
        self.state.question.dice.0
    }

    /// The commands that made the pending calls, the latest first.
    #[doc(hidden)]
    pub fn caller_places(&self) -> impl Iterator<Item = Place> {
        let calls = self.state.calls.latest_first();
        calls.map(|(return_to, _)| self.program.place_at(return_to.previous()))
    }

    /// Whether the option on offer at this position always has the same text.
    #[doc(hidden)]
    pub fn has_fixed_label(&self, position: usize) -> bool {
        let offer = self.state.question.offers.get(position);
        offer.is_some_and(|offer| offer.label.is_none())
    }

    /// How many of the oldest pending calls the two machines have in common.
    #[doc(hidden)]
    pub fn calls_in_common(&self, other: &Self) -> usize {
        self.state.calls.in_common(&other.state.calls)
    }

    fn option_place(&self, option: u32) -> Place {
        self.program.place_of(
            &self.program.commands[self.program.options[option as usize].command as usize],
        )
    }

    /// The place of each option on offer.
    #[doc(hidden)]
    pub fn offered_places(&self) -> impl Iterator<Item = Place> {
        self.state
            .question
            .offers
            .iter()
            .map(|offer| self.option_place(offer.option))
    }
}
