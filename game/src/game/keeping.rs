//! The rules for keeping games: the autosave at each question, and a copy of whatever is replaced.

use std::sync::Arc;

use bloks_engine::Ending;

use super::Game;
use crate::endings::Endings;
use crate::format::{SaveError, UNDO_TURNS};
use crate::session::{LoadReport, Phase};
use crate::store::Reason;

impl Game {
    pub(super) fn save_progress(&mut self) {
        match self.session.phase() {
            Phase::Asking | Phase::Choosing(_) => self.autosave(),
            Phase::Ended(Ending::Failed(_)) | Phase::Running | Phase::Waiting(_) => {}
            Phase::Ended(ending) => self.finish(ending.clone()),
        }
    }

    fn autosave(&mut self) {
        let latest = self.session.turns().next_back();
        if latest.map(Arc::as_ptr) == self.autosaved.as_ref().map(Arc::as_ptr) {
            return;
        }
        self.autosaved = latest.cloned();
        if let Some(record) = self.session.record(UNDO_TURNS) {
            self.autosaver.save(record);
        }
    }

    /// A finished game is kept, but is no game to continue.
    fn finish(&mut self, ending: Ending) {
        let mut found = self.store.endings();
        let mut outcome = Ok(());
        if let Ending::Named(name) = ending
            && found.insert(name.clone())
        {
            outcome = self.store.record_ending(&name);
        }
        self.endings = Some(Endings::of(self.session.story().program().endings(), found));
        if let Some(record) = self.session.record(UNDO_TURNS) {
            let kept = self.store.keep(Reason::Finished, &record);
            if kept.is_ok() {
                self.autosaver.clear();
            }
            outcome = outcome.and(kept);
            self.autosaved = None;
        }
        if let Err(why) = outcome {
            self.tell(format!("This ending could not be saved: {why}."));
        }
    }

    /// Whether there is progress that replacing the session would cost.
    pub fn is_in_progress(&self) -> bool {
        self.session.answers() > 0 && self.endings.is_none()
    }

    pub(super) fn keep_current_game(&mut self) {
        if self.is_in_progress()
            && let Some(record) = self.session.record(UNDO_TURNS)
        {
            let outcome = self.store.keep(Reason::Previous, &record);
            self.report_keeping(Reason::Previous, outcome);
        }
    }

    pub(super) fn keep_autosave(&mut self, reason: Reason, file: &str) {
        let outcome = self.store.keep_file(reason, file);
        self.report_keeping(reason, outcome);
    }

    /// Keeps the game that replaying the answers reached, if the report offers one.
    pub(super) fn keep_replayed(&mut self, report: &LoadReport) {
        let Some(record) = &report.replayed else {
            return;
        };
        let Some(latest) = record.turns.first() else {
            return;
        };
        let turn = latest.number.saturating_add(1);
        let reach = format!("Your answers reach turn {turn} of the story as it is now");
        self.tell(match self.store.keep(Reason::Replayed, record) {
            Ok(()) => format!("{reach}: /load replayed goes back there."),
            Err(why) => format!("{reach}, but that game could not be saved: {why}."),
        });
    }

    /// Where the game could not be kept, its autosave is left alone instead.
    fn report_keeping(&mut self, reason: Reason, outcome: Result<(), SaveError>) {
        let what = match reason {
            Reason::Backup => "The old save",
            Reason::Previous | Reason::Finished | Reason::Replayed => "The game you were in",
        };
        match outcome {
            Ok(()) => {
                let name = reason.name();
                self.tell(format!("{what} is kept: /load {name} brings it back."));
            }
            Err(why) => {
                self.autosaver.leave_in_place();
                self.tell(format!(
                    "{what} could not be copied ({why}), so its last autosave is left as it is."
                ));
            }
        }
    }
}
