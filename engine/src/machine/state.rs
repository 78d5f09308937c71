//! Everything about a machine that changes as it plays.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::calls::Calls;
use super::chances::ChanceLog;
use super::dice::Dice;
use super::draft::Draft;
use crate::event::{Ending, Event};
use crate::foreign::ForeignMachine;
use crate::limits;
use crate::program::{Address, Program, Slot};
use crate::value::{Fault, Text, Value};

/// What an instruction gives: an event for the host, nothing, or a fault.
pub(super) type Outcome = Result<Option<Event>, Fault>;

#[derive(Clone, Default)]
pub(super) struct State {
    pub address: Address,
    pub slots: Vec<Value>,
    pub calls: Calls,
    /// The `once` options that were picked, in order of index.
    pub used: Arc<Vec<u32>>,
    pub dice: Dice,
    pub pause: Pause,
    pub question: Question,
    /// What has been said of a paragraph that goes on. There is none at a question.
    pub unfinished: Option<Box<Draft>>,
    /// Seconds since midnight.
    pub clock: u32,
    pub steps: u64,
    /// Bytes read or copied since the size of the values was last checked.
    pub bytes_since_check: usize,
    /// Until this many are copied, the values are not checked again.
    pub bytes_between_checks: usize,
    pub foreign: Option<Box<dyn ForeignMachine>>,
    pub probe: Option<Box<Probing>>,
    pub chance_log: Option<Box<ChanceLog>>,
}

#[derive(Clone, Default)]
pub(super) enum Pause {
    #[default]
    Running,
    Asking,
    Choosing,
    Ended(Box<Ending>),
}

/// The latest command that could ask something: enough to run it again up to the same point.
#[derive(Clone, Default)]
pub(super) struct Question {
    pub begun_at: Address,
    pub dice: Dice,
    /// The answers and times of day that it has been given so far.
    pub given: Vec<Value>,
    /// What the counters that it may change held at its start.
    pub counts: Vec<(Slot, Value)>,
    pub offers: Vec<Offer>,
    /// The options that cannot be picked, each with the number of `offers` above it.
    pub locked: Vec<(usize, Text)>,
    /// While a save is being loaded, what is still to be given again, the next one last.
    pub replay: Option<Vec<Value>>,
}

#[derive(Clone)]
pub(super) struct Offer {
    pub option: u32,
    /// `None` if the option's text is fixed. The program holds that, so copies of a machine need not.
    pub label: Option<Text>,
    pub target: Address,
}

impl Offer {
    pub(super) fn label<'a>(&'a self, program: &'a Program) -> &'a str {
        self.label
            .as_deref()
            .or(program.options[self.option as usize].label.as_deref())
            .unwrap_or_default()
    }
}

impl State {
    /// The event that a paused or ended machine gives each time it is resumed.
    #[inline]
    pub(super) fn waiting_event(&self, program: &Program) -> Option<Event> {
        match &self.pause {
            Pause::Running => None,
            Pause::Asking => Some(Event::Asks),
            Pause::Choosing if self.is_exploring() => Some(Event::Offers(vec![])),
            Pause::Choosing => Some(Event::Offers(
                self.question
                    .offers
                    .iter()
                    .map(|offer| offer.label(program).to_owned())
                    .collect(),
            )),
            Pause::Ended(ending) => Some(Event::Ended(Ending::clone(ending))),
        }
    }

    /// Adds up the size of all values, tells whether it is within the limit, and plans the next check.
    #[cold]
    pub(super) fn values_fit(&mut self) -> bool {
        let labels = self
            .question
            .offers
            .iter()
            .flat_map(|offer| &offer.label)
            .chain(self.question.locked.iter().map(|(_, label)| label))
            .map(|label| label.len());
        let values = self
            .slots
            .iter()
            .chain(&self.question.given)
            .map(Value::weight);
        let weight = self.calls.weight() + values.chain(labels).sum::<usize>();
        self.bytes_since_check = 0;
        // A story that stays just under the limit must not be checked at every step.
        self.bytes_between_checks = limits::VALUE_BYTES
            .saturating_sub(weight)
            .max(limits::TEXT_BYTES);
        weight <= limits::VALUE_BYTES
    }
}

/// What a tool has asked of the machine through [`Probe`](super::Probe).
#[derive(Clone, Default)]
pub(super) struct Probing {
    pub rolls: VecDeque<i64>,
    pub is_exploring: bool,
    pub skips_text: bool,
    pub wanted_roll: Option<RangeInclusive<i64>>,
    pub visited: Vec<u32>,
    pub empty_menu: Option<Address>,
    pub outermost_tail_call: Option<Address>,
}

impl State {
    pub(super) fn is_exploring(&self) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.is_exploring)
    }

    pub(super) fn visit(&mut self, command: u32) {
        self.probe.get_or_insert_default().visited.push(command);
    }

    /// Something is said or asked, so an empty menu is no longer the latest thing that happened.
    pub(super) fn forget_empty_menu(&mut self) {
        if let Some(probe) = &mut self.probe {
            probe.empty_menu = None;
        }
    }

    /// The next roll, or `None` if the machine is to stop for it.
    pub(super) fn probed_roll(&mut self, low: i64, high: i64) -> Option<i64> {
        if let Some(probe) = &mut self.probe {
            let loaded = probe.rolls.pop_front().map(|roll| roll.clamp(low, high));
            if loaded.is_some() || probe.is_exploring {
                probe.wanted_roll = loaded.is_none().then_some(low..=high);
                return loaded;
            }
        }
        Some(self.dice.roll(low, high))
    }
}
