//! Past turns, for undo and for saves.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use bloks_engine::machine::{Machine, Place, Probe};
use bloks_engine::value::Text;

use super::transcript::{Entry, Transcript};
use crate::edition::Edition;
use crate::journal::Journal;

/// How many turns before the current one a save holds.
pub const UNDO_TURNS: usize = 100;
/// The oldest turns are forgotten once all of them take this much.
pub(super) const HISTORY_BYTES: usize = 256 << 20;
/// How much of the text that led to a question its turn keeps.
const TURN_ENTRIES: usize = 2_000;
const TURN_BYTES: usize = 256 << 10;

/// What the player gave a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Typed(Text),
    Picked(Place),
}

/// A question, and how play came to it.
#[derive(Debug)]
pub struct Turn {
    /// How many answers came before it.
    pub number: u64,
    pub machine: Machine,
    pub status: Text,
    /// From the previous answer, which it starts with, up to the question.
    pub text: Vec<Entry>,
    /// That previous answer.
    pub reply: Option<Reply>,
    /// It ends at this question.
    pub(crate) journal: Option<Journal>,
    pub(super) entries: Range<usize>,
}

impl Turn {
    /// The lines that the story said in it, blank ones apart.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = &str> {
        let said = self
            .text
            .iter()
            .filter(|entry| matches!(entry, Entry::Said(_)));
        said.map(Entry::text).filter(|text| !text.trim().is_empty())
    }

    /// The last heading in it.
    pub fn heading(&self) -> Option<&str> {
        let is_heading = |entry: &&Entry| matches!(entry, Entry::Said(line) if line.is_heading());
        self.text.iter().rfind(is_heading).map(Entry::text)
    }
}

/// The latest turns of a game: what a save is made from. It can be sent to another thread.
#[derive(Clone, Debug)]
pub struct Record {
    pub edition: Edition,
    pub seed: u64,
    /// The latest first.
    pub turns: Vec<Arc<Turn>>,
    /// The named ending that the answer to the latest led to.
    pub ending: Option<String>,
}

/// The end of the text from `start` on.
pub(super) fn recent_text(transcript: &Transcript, start: usize) -> Vec<Entry> {
    let mut bytes = 0;
    let mut text: Vec<Entry> = vec![];
    for entry in transcript.since(start).rev().take(TURN_ENTRIES) {
        bytes += entry.text().len();
        if bytes > TURN_BYTES && !text.is_empty() {
            break;
        }
        text.push(entry.clone());
    }
    text.reverse();
    text
}

#[derive(Default)]
pub(super) struct History {
    /// Each with the bytes that it alone keeps alive.
    turns: VecDeque<(Arc<Turn>, usize)>,
    bytes: usize,
}

impl History {
    pub fn turns(&self) -> impl DoubleEndedIterator<Item = &Arc<Turn>> + ExactSizeIterator {
        self.turns.iter().map(|(turn, _)| turn)
    }

    pub fn push(&mut self, turn: Turn) {
        if let Some((previous, weight)) = self.turns.back_mut() {
            self.bytes -= *weight;
            *weight = weight_of(&previous.machine, &previous.text, &turn.machine);
            self.bytes += *weight;
        }
        self.turns.push_back((Arc::new(turn), 0));
        while self.bytes > HISTORY_BYTES {
            self.bytes -= self.turns.pop_front().map_or(0, |(_, weight)| weight);
        }
    }

    pub fn forget_latest(&mut self) {
        self.truncate(self.turns.len().saturating_sub(1));
    }

    /// Keeps the oldest `count` turns.
    pub fn truncate(&mut self, count: usize) {
        self.bytes -= self
            .turns
            .drain(count.min(self.turns.len())..)
            .map(|(_, weight)| weight)
            .sum::<usize>();
    }
}

pub(super) fn weight_of(machine: &Machine, text: &[Entry], later: &Machine) -> usize {
    let entries = text
        .iter()
        .map(|entry| 2 * size_of::<Entry>() + entry.text().len());
    size_of::<Turn>() + machine.weight_beside(later) + entries.sum::<usize>()
}
