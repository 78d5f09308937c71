//! Virtual scrolling from an anchor: decides which part of the transcript is in view.
//!
//! A row is named by its entry and its row within that entry, not by its distance from the start.
//! So only the entries near the view have to be wrapped, and the cost of drawing or resizing does
//! not grow with the transcript.
//!
//! For example, let entries 7 and 8 have three rows each, and the question, entry 9, have two. To
//! show the end on a screen of six rows, count six rows back: two in the question, three in entry
//! 8 and one in entry 7. The top of the view is row 2 of entry 7, and entries 0 to 6 stay
//! unwrapped. Scrolling stores such a position as the anchor. If a narrower screen then gives
//! entry 7 six rows, the anchor's row is scaled to 4, so about the same words stay on top.

use std::collections::HashMap;
use std::rc::Rc;

use bloks_game::session::Transcript;
use ratatui::text::Line;

use super::entries::{needs_gap, passage_of};
use crate::screen::passage::{Passage, occurrences};
use crate::screen::theme::Theme;

/// Many screens' worth of wrapped entries. Beyond it, the cache is emptied to bound its memory.
const MOST_CACHED: usize = 2_000;

/// A row of an entry. The entry past the transcript's last is the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub entry: usize,
    pub row: usize,
}

/// The transcript, and how many rows the question below it has.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    pub transcript: &'a Transcript,
    pub question_rows: usize,
}

/// An entry as rows: `gap` empty ones, then its text.
struct WrappedEntry {
    gap: usize,
    passage: Passage,
}

impl WrappedEntry {
    fn height(&self) -> usize {
        self.gap + self.passage.height()
    }
}

/// The row that is wanted on top of the view.
#[derive(Clone, Copy)]
struct Anchor {
    top: Position,
    /// How many rows its entry had when the anchor was set.
    entry_rows: usize,
}

pub struct Pager {
    theme: Theme,
    width: usize,
    pub height: usize,
    /// `None` keeps the end in view.
    /// A resize leaves it alone, so resizing back restores the view exactly.
    anchor: Option<Anchor>,
    /// The first row that the player has not been shown before this page.
    fresh: Position,
    cache: HashMap<usize, Rc<WrappedEntry>>,
}

impl Pager {
    pub fn new(theme: Theme) -> Self {
        Self {
            theme,
            width: 72,
            height: 20,
            anchor: None,
            fresh: Position { entry: 0, row: 0 },
            cache: HashMap::new(),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn resize(&mut self, width: usize, height: usize) {
        if self.width != width || self.cache.len() > MOST_CACHED {
            self.cache.clear();
        }
        self.width = width;
        self.height = height;
    }

    /// For when the transcript has been replaced or cut short.
    pub fn clear_cache(&mut self) {
        self.cache.clear();
    }

    pub fn set_theme(&mut self, theme: Theme) {
        self.theme = theme;
        self.clear_cache();
    }

    /// Shows the text from this entry on as new.
    pub fn begin_reading_at(&mut self, entry: usize) {
        self.start_at(entry);
        self.fresh = Position { entry, row: 0 };
    }

    /// Counts the rows of text in view as read, before a page is turned.
    pub fn finish_page(&mut self, page: Page) {
        let top = self.top(page);
        if !self.is_at_end(page) {
            // The last row of the view says that there is more.
            let below = self.forward(page, top, self.height.saturating_sub(1));
            self.fresh = self.fresh.max(below);
        }
    }

    /// How many of the `rows` from `top` lie above the new text. It is none if no new text is in
    /// view, so that a reader who looks back reads in the usual colours.
    pub fn rows_already_read(&mut self, page: Page, top: Position, rows: usize) -> usize {
        let fresh = self.fresh.min(Position {
            entry: page.transcript.end(),
            row: 0,
        });
        let mut at = top;
        for row in 0..=rows {
            if at >= fresh {
                return if row < rows || self.is_at_end(page) {
                    row
                } else {
                    0
                };
            }
            at = self.forward(page, at, 1);
        }
        0
    }

    /// How far down the view is, from 0 to 1. Entries count alike, since most are never wrapped.
    pub fn progress(&mut self, page: Page) -> f64 {
        let [top, last] = [self.top(page), self.last_top(page)].map(|position| {
            let within = position.row as f64 / self.rows_in(page, position.entry) as f64;
            (position.entry - page.transcript.start()) as f64 + within
        });
        if last > 0.0 { top / last } else { 1.0 }
    }

    pub fn follow_end(&mut self) {
        self.anchor = None;
    }

    /// Puts this entry on top, or as near as the text below it allows.
    pub fn start_at(&mut self, entry: usize) {
        self.anchor = Some(Anchor {
            top: Position { entry, row: 0 },
            entry_rows: 1,
        });
    }

    /// `None` for the question, which is no part of the transcript.
    fn wrapped(&mut self, transcript: &Transcript, index: usize) -> Option<Rc<WrappedEntry>> {
        let entry = transcript.get(index)?;
        let wrapped = self.cache.entry(index).or_insert_with(|| {
            let above = index.checked_sub(1).and_then(|above| transcript.get(above));
            let has_gap = above.is_some_and(|above| needs_gap(above, entry));
            Rc::new(WrappedEntry {
                gap: usize::from(has_gap),
                passage: passage_of(entry, &self.theme, self.width),
            })
        });
        Some(Rc::clone(wrapped))
    }

    fn rows_in(&mut self, page: Page, entry: usize) -> usize {
        match self.wrapped(page.transcript, entry) {
            Some(wrapped) => wrapped.height(),
            None => page.question_rows.max(1),
        }
    }

    /// The position `rows` above `from`, or the first row.
    fn back(&mut self, page: Page, mut from: Position, mut rows: usize) -> Position {
        while rows > from.row && from.entry > page.transcript.start() {
            rows -= from.row;
            from = Position {
                entry: from.entry - 1,
                row: self.rows_in(page, from.entry - 1),
            };
        }
        Position {
            row: from.row.saturating_sub(rows),
            ..from
        }
    }

    /// The position `rows` below `from`. It may lie past the question's last row.
    fn forward(&mut self, page: Page, mut from: Position, rows: usize) -> Position {
        from.row += rows;
        while from.entry < page.transcript.end() && from.row >= self.rows_in(page, from.entry) {
            from = Position {
                entry: from.entry + 1,
                row: from.row - self.rows_in(page, from.entry),
            };
        }
        from
    }

    /// The top of the view when the end is at its bottom.
    fn last_top(&mut self, page: Page) -> Position {
        self.back(
            page,
            Position {
                entry: page.transcript.end(),
                row: page.question_rows,
            },
            self.height.max(1),
        )
    }

    /// The first row in view.
    pub fn top(&mut self, page: Page) -> Position {
        let last = self.last_top(page);
        let anchor = match self.anchor {
            Some(anchor) if anchor.top.entry <= last.entry => anchor,
            _ => return last,
        };
        let entry = anchor.top.entry.max(page.transcript.start());
        let rows = self.rows_in(page, entry);
        let row = (anchor.top.row * rows / anchor.entry_rows).min(rows - 1);
        last.min(Position { entry, row })
    }

    pub fn is_at_end(&mut self, page: Page) -> bool {
        self.top(page) == self.last_top(page)
    }

    /// Whether the view has come as far as the question's first row.
    pub fn shows_question(&mut self, page: Page) -> bool {
        let top = self.top(page);
        self.is_at_end(page) || top.entry == page.transcript.end()
    }

    fn set_top(&mut self, page: Page, top: Position) {
        self.anchor = Some(Anchor {
            top,
            entry_rows: self.rows_in(page, top.entry),
        });
    }

    pub fn scroll(&mut self, page: Page, rows: isize) {
        let top = self.top(page);
        let top = if rows < 0 {
            self.back(page, top, rows.unsigned_abs())
        } else {
            let mut below = self.forward(page, top, rows.unsigned_abs());
            if top.entry < page.transcript.end() && below.entry == page.transcript.end() {
                // A menu that is taller than the screen is met at its start.
                below.row = 0;
            }
            below
        };
        self.set_top(page, top);
    }

    /// Scrolls as little as brings a row of the question into view.
    pub fn reveal(&mut self, page: Page, row: usize) {
        let wanted = Position {
            entry: page.transcript.end(),
            row,
        };
        let top = self.top(page);
        let earliest = self.back(page, wanted, self.height.saturating_sub(2));
        if !(earliest..=wanted).contains(&top) {
            self.set_top(page, top.clamp(earliest, wanted));
        }
    }

    /// Brings the first place where `wanted` stands in an entry into view.
    pub fn show_match(&mut self, page: Page, entry: usize, wanted: &str) {
        let Some(wrapped) = self.wrapped(page.transcript, entry) else {
            return;
        };
        let first_match = occurrences(wrapped.passage.text(), wanted).next();
        let offset = first_match.map_or(0, |found| found.start);
        let row = wrapped.gap + wrapped.passage.row_of(offset);
        // A third of the way down, the match has some of what leads up to it above it.
        let top = self.back(page, Position { entry, row }, self.height / 3);
        self.set_top(page, top);
    }

    /// The transcript's rows from `top` on, as many as are in view, with `sought` highlighted.
    pub fn lines(&mut self, page: Page, top: Position, sought: &str) -> Vec<Line<'static>> {
        let mut lines = vec![];
        let mut entry = top.entry;
        let mut first_row = top.row;
        while lines.len() < self.height
            && let Some(wrapped) = self.wrapped(page.transcript, entry)
        {
            let mut matches = vec![];
            if !sought.is_empty() {
                matches.extend(occurrences(wrapped.passage.text(), sought));
            }
            for row in (first_row..wrapped.height()).take(self.height - lines.len()) {
                if row < wrapped.gap {
                    lines.push(Line::default());
                } else {
                    lines.push(wrapped.passage.line(row - wrapped.gap, &matches));
                }
            }
            entry += 1;
            first_row = 0;
        }
        lines
    }
}
