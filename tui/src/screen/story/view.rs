//! Draws the story screen.

use bloks_game::session::Phase;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::StoryScreen;
use super::pager::Page;
use super::question::Question;
use crate::screen::canvas::Canvas;
use crate::screen::input::Click;
use crate::screen::keys::Action;
use crate::screen::layout::{column, cut_bottom, cut_top};
use crate::screen::passage::clipped;

impl StoryScreen {
    pub fn draw(&mut self, canvas: &mut Canvas) {
        let mut area = canvas.frame.area();
        canvas.title_bar(
            &mut area,
            self.column_width,
            self.game.title(),
            self.game.status(),
        );
        canvas.key_bar(&mut area, &self.keys());
        let whole = area;
        let search_row = cut_bottom(&mut area, usize::from(self.search.is_some()));
        if let Some(error) = &self.files.broken {
            let text = format!("{error}\nThe version before this one is still playing.");
            canvas.notice(&mut area, self.column_width, &text, self.theme.trouble);
        }
        canvas.notice(
            &mut area,
            self.column_width,
            &self.notices.text(),
            Style::new().italic(),
        );
        if self.shows_inspector {
            self.draw_inspector(canvas, &mut area);
        }
        // A tall screen can spare an empty row above and below the text.
        if area.height >= 16 {
            cut_top(&mut area, 1);
            cut_bottom(&mut area, 1);
        }
        self.draw_text(canvas, column(area, self.column_width));
        if let Some(search) = &self.search {
            let lead = if search.found.is_none() && !search.editor.is_empty() {
                "Not found: "
            } else {
                "Find: "
            };
            canvas.prompt(column(search_row, self.column_width), lead, &search.editor);
        }
        if let Some(dialog) = &mut self.dialog {
            dialog.draw(canvas, whole);
        }
    }

    fn keys(&self) -> Vec<(Action, &'static str)> {
        match &self.dialog {
            Some(dialog) => dialog.keys(),
            None if self.search.is_some() => {
                vec![
                    (Action::Back, "close"),
                    (Action::Up, "earlier"),
                    (Action::Down, "later"),
                ]
            }
            None if self.game.is_running() => vec![(Action::Back, "stop"), (Action::Quit, "quit")],
            None if self.is_busy() => {
                vec![
                    (Action::Accept, "skip the pause"),
                    (Action::Stop, "stop"),
                    (Action::Quit, "quit"),
                ]
            }
            None => {
                let mut keys = vec![(Action::Help, "help"), (Action::Undo, "undo")];
                keys.extend(self.game.can_redo().then_some((Action::Redo, "redo")));
                keys.extend(self.game.has_stats().then_some((Action::Stats, "stats")));
                keys.extend([
                    (Action::Save, "save"),
                    (Action::Quit, "quit"),
                    (Action::Load, "load"),
                    (Action::Back, "library"),
                    (Action::Skip, "skip read text"),
                    (Action::Timeline, "timeline"),
                    (Action::Search, "find"),
                ]);
                keys
            }
        }
    }

    fn draw_text(&mut self, canvas: &mut Canvas, mut area: Rect) {
        let width = usize::from(area.width);
        self.pager.resize(width, area.height.into());
        let question = self.question();
        if self.editor.is_empty() && self.is_inside_question() {
            self.reveal_mark();
        }
        let page = Page {
            transcript: self.game.session().transcript(),
            question_rows: question.rows.len(),
        };
        let top = self.pager.top(page);
        if !self.pager.is_at_end(page) {
            canvas.scroll_bar(area, self.pager.progress(page));
            let more = cut_bottom(&mut area, usize::from(self.pager.height > 1));
            let advice = match (width, self.game.phase()) {
                _ if top.entry == page.transcript.end() => "↓ More",
                (..52, _) => "↓ More: Space or End",
                (_, Phase::Asking | Phase::Choosing(_)) => {
                    "↓ More: Space turns the page, End goes to the question"
                }
                _ => "↓ More: Space turns the page, End goes to the end",
            };
            canvas.lines(
                more,
                [Line::styled(clipped(advice, width), self.theme.accent).right_aligned()],
            );
            canvas.clicks.push((more, Click::Key(Action::PageDown)));
        } else if !self.is_busy() {
            // Once the question has been reached, it stays in view whatever the screen's size.
            self.pager.follow_end();
        }
        let sought = self
            .search
            .as_ref()
            .map_or("", |search| search.editor.text());
        let text = self.pager.lines(page, top, sought);
        let read = self.pager.rows_already_read(page, top, text.len());
        let mut text_area = cut_top(&mut area, text.len());
        canvas.lines(text_area, text);
        if self.search.is_none() {
            canvas.tint(cut_top(&mut text_area, read), self.theme.faded);
        }
        // A question is shown whole, on the last page, unless it is taller than the screen.
        if top.entry == page.transcript.end() {
            self.draw_question(canvas, area, question, top.row);
        } else if self.pager.is_at_end(page) {
            self.draw_question(canvas, area, question, 0);
        }
    }

    /// The first `skipped` rows of the question are above the view.
    fn draw_question(&self, canvas: &mut Canvas, area: Rect, question: Question, skipped: usize) {
        let row_area = |row: usize| area.rows().nth(row.checked_sub(skipped)?);
        canvas.lines(area, question.rows.into_iter().skip(skipped));
        for (row, columns, click) in question.clicks {
            if let Some(row) = row_area(row) {
                let place = Rect::new(row.x + columns.start as u16, row.y, columns.len() as u16, 1);
                canvas.clicks.push((row.intersection(place), click));
            }
        }
        if let Some((first, last)) = question.marked {
            for row in (first..=last).filter_map(row_area) {
                canvas.tint(row, self.theme.selected);
            }
        }
        if let Some(row) = question.prompt.and_then(row_area) {
            canvas.prompt(row, "> ", &self.editor);
        }
    }
}
