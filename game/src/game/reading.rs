//! What the player has read and picked before, in this game or an earlier one.

use bloks_engine::hash::Fnv;
use bloks_engine::machine::Place;

use super::Game;
use crate::session::{Entry, Phase, Reply};

/// Of a flood of text, only the end is remembered.
const MOST_LINES_A_TURN: usize = 500;

/// Blank lines and the player's own answers are nothing to read.
fn line_hash(entry: &Entry) -> Option<u64> {
    let has_words = !matches!(entry, Entry::Answer(_)) && !entry.text().trim().is_empty();
    has_words.then(|| Fnv::of(entry.text()).0)
}

/// An edit that moves or rewords an option loses its mark.
fn option_hash(place: &Place, label: &str) -> u64 {
    Fnv::of(&*place.block)
        .with(place.command.to_le_bytes())
        .with(label)
        .0
}

impl Game {
    /// For each option that can be picked now, whether it has been before.
    pub fn picked_before(&self) -> Vec<bool> {
        let Phase::Choosing(labels) = self.phase() else {
            return vec![];
        };
        let options = self.session.machine().offered_places().zip(labels);
        options
            .map(|(place, label)| self.seen.has(option_hash(&place, label)))
            .collect()
    }

    /// Hurries through pauses in text that was read before. Gives the first entry of the transcript
    /// from `from` on that is new, or `None` if there is none before the question.
    pub fn skip_read_text(&mut self, from: usize) -> Option<usize> {
        let mut from = from.max(self.session.turn_start());
        for _ in 0..super::SLICES_IN_A_HURRY {
            let transcript = self.session.transcript();
            let is_new = |entry: &Entry| line_hash(entry).is_some_and(|hash| !self.seen.has(hash));
            if let Some(offset) = transcript.since(from).position(is_new) {
                return Some(from + offset);
            }
            from = transcript.end();
            self.session.stop_waiting();
            self.advance();
        }
        None
    }

    /// The hashes of the current turn's text. It counts as read once the player moves on.
    pub(super) fn reading_now(&self) -> Vec<u64> {
        let entries = self.session.transcript().since(self.session.turn_start());
        entries
            .rev()
            .take(MOST_LINES_A_TURN)
            .filter_map(line_hash)
            .collect()
    }

    pub(super) fn note_answered(&mut self, mut read: Vec<u64>) {
        let answer = self.session.transcript().get(self.session.turn_start());
        if let (Some(Reply::Picked(place)), Some(label)) = (self.session.latest_reply(), answer) {
            read.push(option_hash(place, label.text()));
        }
        self.seen.add(read);
    }

    /// An ending has no answer, so leaving it in any way is moving on.
    pub(super) fn note_ending_read(&mut self) {
        if matches!(self.phase(), Phase::Ended(_)) && self.session.answers() > 0 {
            self.seen.add(self.reading_now());
        }
    }
}
