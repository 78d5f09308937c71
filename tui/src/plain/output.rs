//! What line mode writes: new text, notices and the current question.

use std::io::{self, Write};

use bloks_game::session::{Entry, Phase, ending_banner, menu_lines};

use super::LineMode;
use crate::lines::{note, write_line};

impl LineMode {
    pub(super) fn note(&mut self, message: impl std::fmt::Display) -> io::Result<()> {
        self.out.flush()?;
        note(message);
        Ok(())
    }

    /// Writes what is new. After an undo or a load, that is the text since the last answer.
    pub(super) fn write_new_text(&mut self) -> io::Result<()> {
        self.game
            .take_notices()
            .into_iter()
            .try_for_each(|notice| self.note(notice))?;
        let session = self.game.session();
        if std::mem::replace(&mut self.rewrites, self.game.rewrites()) != self.rewrites {
            (self.shown, self.is_announced) = (session.turn_start(), false);
        }
        for entry in session.transcript().since(std::mem::replace(
            &mut self.shown,
            session.transcript().end(),
        )) {
            match entry {
                Entry::Said(line) => write_line(&mut self.out, line.text())?,
                Entry::Ending(name) => write_line(&mut self.out, &ending_banner(name))?,
                Entry::Problem(message) => self
                    .out
                    .flush()
                    .map(|()| note(format_args!("{message}\n")))?,
                Entry::Answer(_) => {}
            }
        }
        Ok(())
    }

    pub(super) fn announce(&mut self) -> io::Result<()> {
        if let Some(offer) = self.game.recovery_offer() {
            let labels: Vec<String> = offer
                .choices()
                .into_iter()
                .map(|(_, label)| label)
                .collect();
            return self.note(
                [offer.explanation()]
                    .into_iter()
                    .chain(menu_lines(&labels))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
        }
        match self.game.phase() {
            Phase::Choosing(labels) => {
                menu_lines(labels).try_for_each(|line| write_line(&mut self.out, &line))
            }
            Phase::Asking if self.suggests => match self.game.suggestions().join(", ") {
                none if none.is_empty() => Ok(()),
                suggestions => self.note(format_args!("(You could try: {suggestions})")),
            },
            Phase::Ended(_) => {
                let tally = self
                    .game
                    .endings()
                    .and_then(|endings| endings.tally())
                    .map(|tally| format!(" {tally}."));
                self.note(format_args!(
                    "The story has ended.{} Type /undo, /restart or /quit.",
                    tally.unwrap_or_default()
                ))
            }
            _ => Ok(()),
        }
    }
}
