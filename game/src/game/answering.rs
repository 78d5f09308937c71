//! Giving the story an answer, and telling the player why a line was not taken as one.

use super::Game;
use crate::commands::command_meant_by;
use crate::session::Phase;

/// The note for a line that names a locked option.
pub const LOCKED_OPTION: &str = "That option is locked. Pick one that has a number.";

/// The note for a line that names no option of a menu that has this many.
pub fn not_an_option(count: usize) -> String {
    format!("That is not one of the options. Type a number from 1 to {count}, or an option's text.")
}

impl Game {
    /// Tells whether the line was taken as the answer. If a question waits and it was not, the
    /// player is told why.
    pub fn answer(&mut self, typed: &str) -> bool {
        if self.points_to_command(typed) {
            return false;
        }
        let (answers, read) = (self.session.answers(), self.reading_now());
        if self.session.answer(typed).is_ok() {
            self.after_answer(answers, read);
            return true;
        }
        match self.phase() {
            Phase::Choosing(_) if self.session.names_locked_option(typed) => {
                self.tell(LOCKED_OPTION)
            }
            Phase::Choosing(labels) => self.tell(not_an_option(labels.len())),
            Phase::Asking | Phase::Running | Phase::Waiting(_) | Phase::Ended(_) => {}
        }
        false
    }

    /// Tells whether the menu has an option at this position.
    pub fn choose(&mut self, position: usize) -> bool {
        let (answers, read) = (self.session.answers(), self.reading_now());
        let is_taken = self.session.choose(position).is_ok();
        if is_taken {
            self.after_answer(answers, read);
        }
        is_taken
    }

    /// If the line is a command without its slash, and the story cannot want it, tells the player
    /// so. A question takes the same word when it is typed again.
    pub fn points_to_command(&mut self, typed: &str) -> bool {
        let earlier = self.questioned_word.take();
        let Some(advice) = command_meant_by(typed) else {
            return false;
        };
        let is_asking = matches!(self.phase(), Phase::Asking);
        if self.session.could_want(typed) || (is_asking && earlier.as_deref() == Some(typed)) {
            return false;
        }
        if is_asking {
            self.questioned_word = Some(typed.to_owned());
            self.tell(format!("{advice} To say it to the story, type it again."));
        } else {
            self.tell(advice);
        }
        true
    }

    /// `answers` is how many there were before this one, and `read` what had been on show.
    fn after_answer(&mut self, answers: u64, read: Vec<u64>) {
        self.keep_undone_line(answers);
        self.redo.clear();
        self.questioned_word = None;
        self.note_answered(read);
    }
}
