//! How each kind of entry in the transcript looks.

use bloks_game::session::Entry;

use super::ending::framed_name;
use crate::screen::passage::Passage;
use crate::screen::said::said;
use crate::screen::theme::Theme;

/// Whether an empty row goes between two entries.
pub fn needs_gap(above: &Entry, below: &Entry) -> bool {
    (stands_apart(above) || stands_apart(below)) && !is_blank(above) && !is_blank(below)
}

/// Everything but the story's ordinary text has space around it.
fn stands_apart(entry: &Entry) -> bool {
    !matches!(entry, Entry::Said(line) if !line.is_heading())
}

pub fn is_blank(entry: &Entry) -> bool {
    matches!(entry, Entry::Said(line) if line.text().is_empty())
}

pub fn passage_of(entry: &Entry, theme: &Theme, width: usize) -> Passage {
    let text = entry.text();
    match entry {
        Entry::Said(line) => said(line, theme, width),
        Entry::Answer(_) => Passage::new("> ", [(text, theme.accent)], width),
        Entry::Problem(_) => Passage::new("", [(text, theme.trouble)], width),
        Entry::Ending(_) => framed_name(text, theme, width),
    }
}
