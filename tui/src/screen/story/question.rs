//! The rows below the text: a prompt, a menu, or the ending.

use bloks_game::answer_help::entry_hinted_at;
use bloks_game::session::Phase;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::StoryScreen;
use super::ending::ending_rows;
use super::entries::is_blank;
use super::operations::Operation;
use crate::screen::input::Click;
use crate::screen::measure::Columns;
use crate::screen::passage::{Passage, clipped, wrapped};

/// Options are wrapped again for each frame, so a huge one is cut off.
const MOST_LABEL_BYTES: usize = 8 << 10;
/// More would push the story off the screen.
const MOST_SUGGESTION_ROWS: usize = 3;

#[derive(Default)]
pub struct Question {
    pub rows: Vec<Line<'static>>,
    /// Row, columns, and what a click there does.
    pub clicks: Vec<(usize, std::ops::Range<usize>, Click)>,
    /// The row on which the player types.
    pub prompt: Option<usize>,
    /// The first and last row of the marked option.
    pub marked: Option<(usize, usize)>,
}

impl StoryScreen {
    /// What can be done once the story is over.
    pub(super) fn ending_menu(&self) -> Vec<(&'static str, Operation)> {
        let mut menu = vec![];
        if self.game.session().turns().len() > 0 {
            menu.push(("Undo the last answer", Operation::Undo));
        }
        menu.push(("Play again", Operation::Restart));
        menu.push(("Back to the library", Operation::Library));
        menu.push(("Quit", Operation::Quit));
        menu
    }

    pub(super) fn menu(&self) -> Vec<&str> {
        match self.game.phase() {
            Phase::Choosing(labels) => labels.iter().map(String::as_str).collect(),
            Phase::Ended(_) => self
                .ending_menu()
                .into_iter()
                .map(|(label, _)| label)
                .collect(),
            _ => vec![],
        }
    }

    /// Each locked option, with the number of options before it that can be picked.
    fn locked_options(&self) -> Vec<(usize, String)> {
        let mut locked = vec![];
        for (at, entry) in self.game.session().menu().iter().enumerate() {
            if entry.is_locked() {
                locked.push((at - locked.len(), entry.label().to_owned()));
            }
        }
        locked
    }

    /// What the typed text points to: by number, whole text, start, or any part. The positions past
    /// the end of [`Self::menu`] are the locked options.
    fn typed_entry(&self) -> Option<usize> {
        let typed = self.editor.text().trim();
        // A doubled slash stands for a slash that starts no command.
        let typed = if typed.starts_with("//") {
            &typed[1..]
        } else {
            typed
        };
        let mut labels = self.menu();
        let numbered = labels.len();
        let locked = self.locked_options();
        labels.extend(locked.iter().map(|(_, label)| label.as_str()));
        entry_hinted_at(&labels, numbered, typed)
    }

    pub(super) fn typed_option(&self) -> Option<usize> {
        self.typed_entry().filter(|at| *at < self.menu().len())
    }

    pub(super) fn has_typed_locked_option(&self) -> bool {
        self.typed_entry().is_some_and(|at| at >= self.menu().len())
    }

    /// `None` while what has been typed is no option.
    pub(super) fn marked_option(&self) -> Option<usize> {
        if self.editor.text().trim().is_empty() {
            self.mark
        } else {
            self.typed_option()
        }
    }

    pub(super) fn question(&self) -> Question {
        let width = self.pager.width();
        let mut question = Question::default();
        let last_entry = self.game.session().transcript().since(0).next_back();
        if last_entry.is_some_and(|last| !is_blank(last)) {
            question.rows.push(Line::default());
        }
        let quiet = |text: &str| wrapped(text, self.theme.quiet, width);
        match self.game.phase() {
            Phase::Running if self.game.is_running() => question
                .rows
                .extend(quiet("The story is busy. Esc stops it.")),
            Phase::Running => {}
            Phase::Waiting(_) => question.rows.extend(quiet("…")),
            Phase::Asking => {
                question.add_prompt();
                self.add_suggestions(&mut question);
            }
            Phase::Choosing(_) => self.add_menu(&mut question),
            Phase::Ended(ending) => {
                question
                    .rows
                    .extend(ending_rows(ending, self.game.endings(), &self.theme, width));
                self.add_menu(&mut question);
            }
        }
        question
    }

    fn add_menu(&self, question: &mut Question) {
        let menu = self.menu();
        let marked = self.marked_option();
        let width = self.pager.width();
        let picked_before = self.game.picked_before();
        let digits = menu.len().to_string().len();
        let mut locked = self.locked_options().into_iter().peekable();
        let mut add_locked_before = |at: usize, question: &mut Question| {
            while let Some((_, label)) = locked.next_if(|(before, _)| *before <= at) {
                // The word is for terminals that show no grey.
                let parts = [shortened(&label), " (locked)"].map(|part| (part, self.theme.quiet));
                let lead = " ".repeat(digits + "› . ".columns());
                question
                    .rows
                    .extend(Passage::new(&lead, parts, width).lines());
            }
        };
        for (at, label) in menu.into_iter().enumerate() {
            add_locked_before(at, question);
            let pointer = if marked == Some(at) { '›' } else { ' ' };
            let tick = if picked_before.get(at) == Some(&true) {
                " ✓"
            } else {
                ""
            };
            let lead = format!("{pointer} {:digits$}. ", at + 1);
            let label = shortened(label);
            let first = question.rows.len();
            for line in Passage::new(
                &lead,
                [(label, Style::new()), (tick, self.theme.quiet)],
                width,
            )
            .lines()
            {
                question
                    .clicks
                    .push((question.rows.len(), 0..width, Click::Item(at)));
                question.rows.push(line);
            }
            if marked == Some(at) {
                question.marked = Some((first, question.rows.len() - 1));
            }
        }
        add_locked_before(usize::MAX, question);
        question.add_prompt();
    }

    fn add_suggestions(&self, question: &mut Question) {
        const LEAD: &str = "  Tab:";
        let width = self.pager.width();
        // A suggestion takes three more columns: a space and two brackets.
        let widest = width.saturating_sub(LEAD.len() + 3);
        let first = question.rows.len();
        for (at, suggestion) in self.suggestions.iter().enumerate() {
            let text = format!("[{}]", clipped(suggestion, widest));
            let last_row = question.rows[first..].last();
            let fits = last_row.is_some_and(|row| row.columns() + 1 + text.columns() <= width);
            if !fits {
                let new_row = match question.rows.len() - first {
                    0 => Line::from(Span::styled(LEAD, self.theme.quiet)),
                    MOST_SUGGESTION_ROWS => break,
                    _ => Line::from(" ".repeat(LEAD.len())),
                };
                question.rows.push(new_row);
            }
            let row = question.rows.len() - 1;
            let start = question.rows[row].columns() + 1;
            question
                .clicks
                .push((row, start..start + text.columns(), Click::Suggestion(at)));
            question.rows[row].push_span(Span::styled(format!(" {text}"), self.theme.quiet));
        }
    }
}

fn shortened(label: &str) -> &str {
    &label[..label.floor_char_boundary(MOST_LABEL_BYTES)]
}

impl Question {
    fn add_prompt(&mut self) {
        self.prompt = Some(self.rows.len());
        self.rows.push(Line::default());
    }
}
