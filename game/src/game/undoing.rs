//! Taking answers back, and giving them again.

use super::Game;

fn answers(count: usize) -> String {
    match count {
        1 => "one answer".to_owned(),
        _ => format!("{count} answers"),
    }
}

impl Game {
    pub fn undo(&mut self, turns: usize) {
        self.before_undo();
        self.note_ending_read();
        let mut undone = 0;
        while undone < turns {
            let reply = self.session.latest_reply().cloned();
            if !self.session.undo() {
                break;
            }
            self.redo.extend(reply);
            undone += 1;
        }
        if undone == 0 {
            return self.tell("There is nothing to undo.");
        }
        self.tell(format!("Took back {}.", answers(undone)));
        self.after_rewrite();
    }

    /// Goes back to the question at this position of the session's turns.
    pub fn rewind(&mut self, position: usize) {
        let is_at_question = self.phase().is_question();
        if position + 1 == self.session.turns().len() && is_at_question {
            return;
        }
        self.keep_current_game();
        self.note_ending_read();
        if !is_at_question {
            self.redo.extend(self.session.latest_reply().cloned());
        }
        let later_turns = self.session.turns().skip(position + 1).rev();
        self.redo
            .extend(later_turns.filter_map(|turn| turn.reply.clone()));
        self.session.rewind(position);
        self.after_rewrite();
    }

    pub fn can_undo(&self) -> bool {
        // A waiting question is itself the latest turn.
        self.session.turns().len() > usize::from(self.phase().is_question())
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty() && self.phase().is_question()
    }

    /// Gives the answers that were taken back again. The dice roll as they did.
    pub fn redo(&mut self, turns: usize) {
        let mut redone = 0;
        while redone < turns && self.phase().is_question() {
            let Some(reply) = self.redo.pop() else { break };
            if self.session.give_again(&reply).is_err() {
                // The time of day has led the story somewhere else.
                self.redo.clear();
                break;
            }
            self.hurry();
            redone += 1;
        }
        match redone {
            0 => self.tell("There is nothing to redo."),
            count => self.tell(format!("Gave {} again.", answers(count))),
        }
    }
}
