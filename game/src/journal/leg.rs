//! One entry of a journal.

use std::sync::Arc;

use bloks_engine::Machine;
use bloks_engine::hash::Fnv;
use bloks_engine::machine::{Chances, Place};
use bloks_engine::value::{Text, Value};

/// The stretch of a game from an answer, or from the start, up to the next question.
///
/// Its places are those of the story as it is now. A place is `None` once an edit has removed it.
#[derive(Clone, Debug, Default)]
pub struct Leg {
    /// The answer to the question before. The first leg has none.
    pub answer: Option<Answer>,
    pub chances: Chances,
    pub writes: Vec<HostWrite>,
    pub question: Question,
    pub text: TextSeen,
    /// The dice at the start of the command that asks.
    pub dice: u64,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Typed {
        text: Text,
        /// Whether it was one of the texts that the story tested for.
        was_expected: bool,
    },
    Picked {
        option: Option<Place>,
        /// The [`label_hash`] of a label that is worked out during play, such as `answers[0]`.
        label: Option<u32>,
    },
}

/// A variable that the host set, or that someone changed in the save.
#[derive(Clone, Debug)]
pub struct HostWrite {
    pub timing: Timing,
    pub name: Arc<str>,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// While the story ran, after this many of the leg's events.
    AfterEvents(u32),
    AtQuestion,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Question {
    /// The command that asks.
    pub place: Option<Place>,
    /// The latest pending calls. They tell the questions apart where one block asks them all.
    pub callers: Vec<Option<Place>>,
}

impl Question {
    /// Enough for an `ask` block that has a helper or two of its own.
    pub const CALLERS: usize = 3;

    /// The one that the machine is waiting at.
    pub fn of(machine: &Machine) -> Self {
        Self {
            place: Some(machine.question_place()),
            callers: machine
                .caller_places()
                .take(Self::CALLERS)
                .map(Some)
                .collect(),
        }
    }
}

/// Two hashes of what the story said in a leg, packed into one number: 20 bits for the last line,
/// and 12 for all of it. Digits are left out, since a corrected number changes no question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextSeen(pub u32);

impl TextSeen {
    const WHOLE_BITS: u32 = 12;

    pub fn of<'a>(lines: impl Iterator<Item = &'a str>) -> Self {
        let mut last = 0;
        let mut whole = Fnv::default();
        for line in lines.filter(|line| !line.trim().is_empty()) {
            last = label_hash(line);
            whole = whole.with(last.to_le_bytes());
        }
        Self(last << Self::WHOLE_BITS | whole.short() >> (u32::BITS - Self::WHOLE_BITS))
    }

    /// The hash of the last line.
    pub fn prompt(self) -> u32 {
        self.0 >> Self::WHOLE_BITS
    }
}

/// A hash of a line's words, without its numbers.
pub fn label_hash(line: &str) -> u32 {
    let words = line.split(|c: char| c.is_ascii_digit() || c.is_whitespace());
    let words = words.filter(|word| !word.is_empty());
    words.fold(Fnv::default(), Fnv::with).short()
}

impl Leg {
    /// Notes a write. An earlier one to the same variable at the same moment no longer matters.
    pub fn note_write(&mut self, write: HostWrite) {
        self.writes
            .retain(|other| other.timing != write.timing || other.name != write.name);
        self.writes.push(write);
    }

    /// Every place that it names.
    pub fn places_mut(&mut self) -> Vec<&mut Option<Place>> {
        let mut places = vec![&mut self.question.place];
        places.extend(&mut self.question.callers);
        places.extend(self.chances.rolls.iter_mut().map(|roll| &mut roll.place));
        if let Some(Answer::Picked { option, .. }) = &mut self.answer {
            places.push(option);
        }
        places
    }

    /// About how many bytes it takes in a save.
    pub(super) fn saved_size(&self) -> usize {
        const BYTES_PER_PART: usize = 32;
        let parts = 1 + self.chances.rolls.len() + self.chances.clock_readings.len();
        let written: usize = self.writes.iter().map(|write| write.value.weight()).sum();
        let typed = match &self.answer {
            Some(Answer::Typed { text, .. }) => text.len(),
            Some(Answer::Picked { .. }) | None => 0,
        };
        parts * BYTES_PER_PART + written + typed
    }
}
