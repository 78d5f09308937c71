//! Which part of the scrollback is in view. Only that part is ever wrapped, so neither drawing
//! nor resizing depends on how much there is.

use std::collections::HashMap;
use std::rc::Rc;

use bloks_game::session::{Entry, Transcript};
use ratatui::style::Style;
use ratatui::text::Line;

use crate::screen::passage::{Passage, occurrences};
use crate::screen::theme::Theme;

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
struct Block {
    gap: usize,
    passage: Passage,
}

pub struct Pager {
    theme: Theme,
    width: usize,
    pub height: usize,
    /// The row wanted on top, with its entry's height at the time; `None` keeps the end in view.
    /// A resize leaves it alone, so resizing back restores the view exactly.
    anchor: Option<(Position, usize)>,
    blocks: HashMap<usize, Rc<Block>>,
}

impl Pager {
    pub fn new(theme: Theme) -> Self {
        Self {
            theme,
            width: 72,
            height: 20,
            anchor: None,
            blocks: HashMap::new(),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn resize(&mut self, width: usize, height: usize) {
        if std::mem::replace(&mut self.width, width) != width || self.blocks.len() > MOST_CACHED {
            self.blocks.clear();
        }
        self.height = height;
    }

    /// For when the transcript has been replaced or cut short.
    pub fn forget(&mut self) {
        self.blocks.clear();
    }

    pub fn follow_end(&mut self) {
        self.anchor = None;
    }

    /// Puts this entry on top, or as near as the text below it allows.
    pub fn start_at(&mut self, entry: usize) {
        self.anchor = Some((Position { entry, row: 0 }, 1));
    }

    fn block(&mut self, transcript: &Transcript, index: usize) -> Option<Rc<Block>> {
        let entry = transcript.get(index)?;
        let make = || {
            let above = index.checked_sub(1).and_then(|above| transcript.get(above));
            let has_gap = above.is_some_and(|above| {
                (stands_apart(entry) || stands_apart(above)) && !is_blank(above) && !is_blank(entry)
            });
            Rc::new(Block {
                gap: has_gap.into(),
                passage: passage_of(entry, &self.theme, self.width),
            })
        };
        Some(Rc::clone(self.blocks.entry(index).or_insert_with(make)))
    }

    fn rows_in(&mut self, page: Page, entry: usize) -> usize {
        self.block(page.transcript, entry)
            .map_or(page.question_rows.max(1), |block| {
                block.gap + block.passage.height()
            })
    }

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

    pub fn top(&mut self, page: Page) -> Position {
        let last = self.last_top(page);
        let Some((Position { entry, row }, rows_then)) =
            self.anchor.filter(|(top, _)| top.entry <= last.entry)
        else {
            return last;
        };
        let entry = entry.max(page.transcript.start());
        let rows = self.rows_in(page, entry);
        last.min(Position {
            entry,
            row: (row * rows / rows_then).min(rows - 1),
        })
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
        self.anchor = Some((top, self.rows_in(page, top.entry)));
    }

    pub fn scroll(&mut self, page: Page, rows: isize) {
        let top = self.top(page);
        let top = if rows < 0 {
            self.back(page, top, rows.unsigned_abs())
        } else {
            self.forward(page, top, rows.unsigned_abs())
        };
        self.set_top(page, top);
    }

    /// Scrolls as little as brings a row of the question into view.
    pub fn reveal(&mut self, page: Page, row: usize) {
        let wanted = Position {
            entry: page.transcript.end(),
            row,
        };
        let (top, earliest) = (
            self.top(page),
            self.back(page, wanted, self.height.saturating_sub(2)),
        );
        if !(earliest..=wanted).contains(&top) {
            self.set_top(page, top.clamp(earliest, wanted));
        }
    }

    /// Brings the first place where `wanted` stands in an entry into view.
    pub fn show_match(&mut self, page: Page, entry: usize, wanted: &str) {
        let Some(block) = self.block(page.transcript, entry) else {
            return;
        };
        let offset = occurrences(block.passage.text(), wanted)
            .next()
            .map_or(0, |found| found.start);
        let top = self.back(
            page,
            Position {
                entry,
                row: block.gap + block.passage.row_of(offset),
            },
            self.height / 3,
        );
        self.set_top(page, top);
    }

    /// The transcript's rows from `top` on, as many as are in view.
    pub fn lines(&mut self, page: Page, top: Position, marked: &str) -> Vec<Line<'static>> {
        let mut lines = vec![];
        for entry in top.entry.. {
            let Some(block) = self
                .block(page.transcript, entry)
                .filter(|_| lines.len() < self.height)
            else {
                break;
            };
            let marks: Vec<_> = if marked.is_empty() {
                vec![]
            } else {
                occurrences(block.passage.text(), marked).collect()
            };
            let rows =
                if entry == top.entry { top.row } else { 0 }..block.gap + block.passage.height();
            let line = |row: usize| {
                row.checked_sub(block.gap)
                    .map(|row| block.passage.line(row, &marks))
                    .unwrap_or_default()
            };
            lines.extend(rows.take(self.height - lines.len()).map(line));
        }
        lines
    }
}

fn stands_apart(entry: &Entry) -> bool {
    !matches!(entry, Entry::Said(line) if !line.is_heading())
}

pub fn is_blank(entry: &Entry) -> bool {
    matches!(entry, Entry::Said(line) if line.text().is_empty())
}

fn passage_of(entry: &Entry, theme: &Theme, width: usize) -> Passage {
    let text = entry.text();
    match entry {
        Entry::Said(line) if line.is_heading() => {
            Passage::new("", [(text, theme.heading.underlined())], width)
        }
        Entry::Said(line) => {
            let mut parts = vec![];
            let mut at = 0;
            for (range, emphasis) in line.emphasis() {
                let style = if emphasis.italic {
                    Style::new().italic()
                } else {
                    Style::new()
                };
                let style = if emphasis.strong { style.bold() } else { style };
                parts.extend([
                    (&text[at..range.start], Style::new()),
                    (&text[range.clone()], style),
                ]);
                at = range.end;
            }
            Passage::new(
                "",
                parts.into_iter().chain([(&text[at..], Style::new())]),
                width,
            )
        }
        Entry::Answer(_) => Passage::new("> ", [(text, theme.accent)], width),
        Entry::Problem(_) => Passage::new("", [(text, theme.trouble)], width),
        Entry::Ending(_) => Passage::new(
            "",
            ["*** ", text, " ***"].map(|part| (part, theme.heading)),
            width,
        ),
    }
}
