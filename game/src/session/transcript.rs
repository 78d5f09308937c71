//! The scrollback: what has been said and answered, in bounded memory.

use std::collections::VecDeque;

use bloks_engine::MenuEntry;
use bloks_engine::machine::Line;
use bloks_engine::text::printable;
use bloks_engine::value::Text;

const SCROLLBACK_ENTRIES: usize = 200_000;
const SCROLLBACK_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    Said(Line),
    Answer(Text),
    /// A whole message, with its source line.
    Problem(Text),
    Ending(Text),
}

impl Entry {
    pub fn text(&self) -> &str {
        match self {
            Self::Said(line) => line.text(),
            Self::Answer(text) | Self::Problem(text) | Self::Ending(text) => text,
        }
    }
}

/// How an ending is shown where there are no styles.
pub fn ending_banner(name: &str) -> String {
    format!("*** {name} ***")
}

/// How choices are listed where there are no styles.
pub fn numbered_lines(labels: &[String]) -> impl Iterator<Item = String> {
    labels
        .iter()
        .zip(1..)
        .map(|(label, number): (_, usize)| format!("{number}. {label}"))
}

/// A line of a story's menu, as `bloks run` shows it.
pub fn menu_line(entry: &MenuEntry) -> String {
    match entry.position() {
        Some(position) => format!("{}. {}", position + 1, entry.label()),
        None => format!("-. {}", entry.label()),
    }
}

/// Entries keep their index when older ones are dropped.
#[derive(Debug, Default)]
pub struct Transcript {
    entries: VecDeque<Entry>,
    start: usize,
    bytes: usize,
}

impl Transcript {
    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.entries.len()
    }

    pub fn get(&self, index: usize) -> Option<&Entry> {
        self.entries.get(index.checked_sub(self.start)?)
    }

    /// The entries from `index` on.
    pub fn since(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = &Entry> + ExactSizeIterator {
        self.entries
            .range(index.clamp(self.start, self.end()) - self.start..)
    }

    /// All of it, as a file to read.
    pub fn to_plain_text(&self) -> String {
        let mut text = String::new();
        for entry in &self.entries {
            text += &match entry {
                Entry::Answer(answer) => format!("\n> {answer}\n\n"),
                Entry::Ending(name) => ending_banner(name) + "\n",
                Entry::Said(_) | Entry::Problem(_) => format!("{}\n", entry.text()),
            };
        }
        printable(&text).into_owned()
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.bytes += entry.text().len();
        self.entries.push_back(entry);
        while self.entries.len() > SCROLLBACK_ENTRIES || self.bytes > SCROLLBACK_BYTES {
            self.bytes -= self
                .entries
                .pop_front()
                .map_or(0, |oldest| oldest.text().len());
            self.start += 1;
        }
    }

    /// Drops the entries from `end` on.
    pub(super) fn truncate(&mut self, end: usize) {
        let dropped = self
            .entries
            .drain(end.clamp(self.start, self.end()) - self.start..);
        self.bytes -= dropped.map(|entry| entry.text().len()).sum::<usize>();
        self.start = self.start.min(end);
    }
}
