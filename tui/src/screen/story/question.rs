//! The rows below the text: a prompt, a menu, or the ending.

use bloks_engine::Ending;
use bloks_engine::text::fold;
use bloks_game::session::Phase;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::StoryScreen;
use super::entries::is_blank;
use super::operations::Operation;
use crate::screen::input::Click;
use crate::screen::passage::{Passage, clipped, wrapped};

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
        let undo = (self.game.session().turns().len() > 0)
            .then_some(("Undo the last answer", Operation::Undo));
        let others = [
            ("Play again", Operation::Restart),
            ("Back to the library", Operation::Library),
            ("Quit", Operation::Quit),
        ];
        undo.into_iter().chain(others).collect()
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

    /// The option that what has been typed points to: by number, whole text, start, or any part.
    pub(super) fn typed_option(&self) -> Option<usize> {
        let typed = fold(self.editor.text().trim());
        let typed = if typed.starts_with("//") {
            &typed[1..]
        } else {
            &typed
        };
        let labels: Vec<String> = self
            .menu()
            .into_iter()
            .map(|label| fold(label.trim()))
            .collect();
        let numbered = typed
            .parse()
            .ok()
            .filter(|number| (1..=labels.len()).contains(number));
        let tests: [fn(&str, &str) -> bool; 3] =
            [|a, b| a == b, |a, b| a.starts_with(b), |a, b| a.contains(b)];
        let by_text = || {
            tests
                .iter()
                .find_map(|test| labels.iter().position(|label| test(label, typed)))
        };
        numbered.map(|number: usize| number - 1).or_else(by_text)
    }

    /// `None` while what has been typed is no option.
    pub(super) fn marked_option(&self) -> Option<usize> {
        if self.editor.text().trim().is_empty() {
            Some(self.mark)
        } else {
            self.typed_option()
        }
    }

    pub(super) fn question(&self) -> Question {
        let width = self.pager.width();
        let mut question = Question::default();
        if self
            .game
            .session()
            .transcript()
            .since(0)
            .next_back()
            .is_some_and(|last| !is_blank(last))
        {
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
                let verdict = if matches!(ending, Ending::Failed(_)) {
                    "The story has stopped."
                } else {
                    "The End"
                };
                question
                    .rows
                    .extend(wrapped(verdict, Style::new().bold(), width));
                if let Some((endings, tally)) = self
                    .game
                    .endings()
                    .and_then(|endings| Some((endings, endings.tally()?)))
                {
                    question.rows.extend(quiet(&tally));
                    for name in &endings.found {
                        question.rows.extend(
                            Passage::new("  • ", [(name.as_str(), self.theme.quiet)], width)
                                .lines(),
                        );
                    }
                }
                question.rows.push(Line::default());
                self.add_menu(&mut question);
            }
        }
        question
    }

    fn add_menu(&self, question: &mut Question) {
        let (menu, marked, width) = (self.menu(), self.marked_option(), self.pager.width());
        let digits = menu.len().to_string().len();
        for (at, label) in menu.into_iter().enumerate() {
            let (pointer, style) = if marked == Some(at) {
                ('›', self.theme.accent)
            } else {
                (' ', Style::new())
            };
            let first = question.rows.len();
            let label = &label[..label.floor_char_boundary(8 << 10)];
            question.rows.extend(
                Passage::new(
                    &format!("{pointer} {:digits$}. ", at + 1),
                    [(label, style)],
                    width,
                )
                .lines(),
            );
            question
                .clicks
                .extend((first..question.rows.len()).map(|row| (row, 0..width, Click::Item(at))));
            if marked == Some(at) {
                question.marked = Some((first, question.rows.len() - 1));
            }
        }
        question.add_prompt();
    }

    fn add_suggestions(&self, question: &mut Question) {
        const LEAD: &str = "  Tab:";
        const MOST_ROWS: usize = 3;
        let width = self.pager.width();
        let first = question.rows.len();
        for (at, suggestion) in self.suggestions.iter().enumerate() {
            let text = format!(
                "[{}]",
                clipped(suggestion, width.saturating_sub(LEAD.len() + 3))
            );
            if question.rows[first..]
                .last()
                .is_none_or(|row| row.width() + 1 + text.width() > width)
            {
                match question.rows.len() - first {
                    0 => question
                        .rows
                        .push(Line::from(Span::styled(LEAD, self.theme.quiet))),
                    MOST_ROWS => break,
                    _ => question.rows.push(Line::from(" ".repeat(LEAD.len()))),
                }
            }
            let row = question.rows.len() - 1;
            let start = question.rows[row].width() + 1;
            question
                .clicks
                .push((row, start..start + text.width(), Click::Suggestion(at)));
            question.rows[row].push_span(Span::styled(format!(" {text}"), self.theme.quiet));
        }
    }
}

impl Question {
    fn add_prompt(&mut self) {
        self.prompt = Some(self.rows.len());
        self.rows.push(Line::default());
    }
}
