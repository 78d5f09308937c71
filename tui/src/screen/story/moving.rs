//! Moves the view over the text, and keeps a menu's mark in it.

use super::StoryScreen;
use crate::screen::input::Click;
use crate::screen::keys::Action;

impl StoryScreen {
    pub(super) fn scroll(&mut self, rows: isize) {
        self.with_page(|pager, page| pager.scroll(page, rows));
        if self.is_inside_question() {
            self.bring_mark_along();
        }
    }

    pub(super) fn turn_page(&mut self, direction: Action) {
        // A page is two rows less than the view. The "More" line takes one, and one row of text is
        // repeated so that the reader keeps their place.
        let rows = self.pager.height.saturating_sub(2).max(1) as isize;
        if direction == Action::PageUp {
            self.scroll(-rows);
        } else {
            self.with_page(|pager, page| pager.finish_page(page));
            self.scroll(rows);
        }
    }

    /// Goes to the first text that has not been read in any game, or else to the question.
    pub(super) fn skip_read_text(&mut self) {
        let top = self.with_page(|pager, page| pager.top(page));
        let new_entry = self.game.skip_read_text(top.entry);
        self.waiting_since = None;
        match new_entry {
            Some(entry) if entry == top.entry => {}
            Some(entry) => self.pager.begin_reading_at(entry),
            None => self
                .pager
                .begin_reading_at(self.game.session().transcript().end()),
        }
    }

    /// Whether the view holds nothing but the question, as it does in a menu taller than the screen.
    pub(super) fn is_inside_question(&mut self) -> bool {
        self.with_page(|pager, page| pager.top(page).entry == page.transcript.end())
    }

    pub(super) fn reveal_mark(&mut self) {
        if let Some((first, last)) = self.question().marked {
            // If the option is taller than the screen, its first row wins.
            self.with_page(|pager, page| {
                pager.reveal(page, last);
                pager.reveal(page, first);
            });
        }
    }

    /// Marks the first option that starts in view, if the marked one has scrolled out of it.
    fn bring_mark_along(&mut self) {
        let question = self.question();
        let top = self.with_page(|pager, page| pager.top(page)).row;
        let in_view = top..top + self.pager.height.saturating_sub(1);
        if question
            .marked
            .is_none_or(|(first, last)| in_view.contains(&first) && in_view.contains(&last))
        {
            return;
        }
        let mut previous = None;
        for (row, _, click) in question.clicks {
            if let Click::Item(position) = click
                && previous.replace(position) != Some(position)
                && row >= top
            {
                self.mark = Some(position);
                return;
            }
        }
    }
}
