//! What line mode writes: new text, notices and the current question.

use std::io::{self, Write};

use bloks_game::session::{Entry, Phase, ending_banner, menu_line, numbered_lines};

use super::LineMode;
use crate::lines::{note, write_line};

impl LineMode {
    /// Writes to standard error, after any story text that is still in the buffer.
    pub(super) fn note(&mut self, message: impl std::fmt::Display) -> io::Result<()> {
        self.out.flush()?;
        note(message);
        Ok(())
    }

    /// Writes what is new. After an undo or a load, that is the text since the last answer.
    pub(super) fn write_new_text(&mut self) -> io::Result<()> {
        for notice in self.game.take_notices() {
            self.note(notice)?;
        }
        if self.rewrites != Some(self.game.rewrites()) {
            self.rewrites = Some(self.game.rewrites());
            self.shown = self.game.session().turn_start();
            self.is_announced = false;
            if let Some(lead_in) = self.game.earlier_lead_in() {
                self.note(format_args!("(Earlier: {lead_in})"))?;
            }
        }
        let session = self.game.session();
        let new_entries = session.transcript().since(self.shown);
        self.shown = session.transcript().end();
        for entry in new_entries {
            match entry {
                Entry::Said(line) => write_line(&mut self.out, line.text())?,
                Entry::Ending(name) => write_line(&mut self.out, &ending_banner(name))?,
                Entry::Problem(message) => {
                    self.out.flush()?;
                    note(format_args!("{message}\n"));
                }
                Entry::Answer(_) => {}
            }
        }
        Ok(())
    }

    /// This is a note, so that the story's own text stays as `bloks run` prints it.
    fn note_picked_before(&mut self) -> io::Result<()> {
        let picked = self.game.picked_before();
        let numbered = (1_usize..)
            .zip(&picked)
            .filter(|(_, was_picked)| **was_picked);
        let numbers: Vec<String> = numbered.map(|(number, _)| number.to_string()).collect();
        if self.suggests && picked.len() > 1 && !numbers.is_empty() {
            self.note(format_args!("(Picked before: {})", numbers.join(", ")))?;
        }
        Ok(())
    }

    /// Tells the player what can be typed now.
    pub(super) fn announce(&mut self) -> io::Result<()> {
        if let Some(offer) = self.game.recovery_offer() {
            let labels: Vec<String> = offer
                .choices()
                .into_iter()
                .map(|(_, label)| label)
                .collect();
            let mut lines = vec![offer.explanation()];
            lines.extend(numbered_lines(&labels));
            return self.note(lines.join("\n"));
        }
        match self.game.phase() {
            Phase::Choosing(_) => {
                for entry in self.game.session().menu() {
                    let mut line = menu_line(&entry);
                    if entry.is_locked() {
                        line += " (locked)";
                    }
                    write_line(&mut self.out, &line)?;
                }
                self.note_picked_before()?;
            }
            Phase::Asking if self.suggests => {
                let suggestions = self.game.suggestions().join(", ");
                if !suggestions.is_empty() {
                    self.note(format_args!("(You could try: {suggestions})"))?;
                }
            }
            Phase::Ended(_) => {
                let tally = match self.game.endings().and_then(|endings| endings.tally()) {
                    Some(tally) => format!(" {tally}."),
                    None => String::new(),
                };
                self.note(format_args!(
                    "The story has ended.{tally} Type /undo, /restart or /quit."
                ))?;
            }
            Phase::Asking | Phase::Running | Phase::Waiting(_) => {}
        }
        Ok(())
    }
}
