//! The rules for keeping games: the autosave at each question, and a copy of whatever is replaced.

use std::sync::Arc;

use bloks_engine::Ending;

use super::Game;
use crate::endings::Endings;
use crate::format::{SaveError, UNDO_TURNS};
use crate::session::{LoadReport, Phase, Record};
use crate::store::Reason;

/// Undoing fewer turns than this mends a slip. Undoing more gives up a line of play.
const TURNS_WORTH_KEEPING: u64 = 5;

/// The game as it was before the undos since the last answer.
pub(super) struct UndoneLine {
    record: Record,
    answers: u64,
}

impl Game {
    pub(super) fn save_progress(&mut self) {
        if !matches!(self.phase(), Phase::Running | Phase::Waiting(_)) {
            self.refresh_stats();
        }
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
            self.autosaver.save(record, self.seen.clone());
        }
    }

    /// A finished game is kept, but is no game to continue.
    fn finish(&mut self, ending: Ending) {
        let mut found = self.store.endings();
        let mut outcome = Ok(());
        let mut is_new = false;
        if let Ending::Named(name) = ending
            && found.insert(name.clone())
        {
            is_new = true;
            outcome = self.store.record_ending(&name);
        }
        let mut endings = Endings::of(self.session.story().program().endings(), found);
        endings.latest_is_new = is_new;
        self.endings = Some(endings);
        self.seen.write_all(&self.store);
        if let Some(record) = self.session.record(UNDO_TURNS) {
            let kept = self.store.keep(Reason::Finished, &record);
            if kept.is_ok() {
                self.autosaver.clear();
            }
            outcome = outcome.and(kept.map(|_file| ()));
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
        let undone = self.take_undone_line(self.session.answers());
        let current = self.session.record(UNDO_TURNS);
        let current = current.filter(|_| self.is_in_progress());
        if undone.is_none() && current.is_none() {
            return;
        }
        // The game in play is kept last, so that it is the one called `previous`.
        self.autosaver.keep_other_game();
        let undone = undone.map(|record| self.store.keep(Reason::Previous, &record));
        if let Some(record) = current {
            let outcome = self.store.keep(Reason::Previous, &record);
            self.report_keeping(Reason::Previous, outcome);
        }
        if let Some(outcome) = undone {
            self.report_undone_line(outcome);
        }
    }

    /// Notes where the game stands, unless an earlier undo already has.
    pub(super) fn before_undo(&mut self) {
        if self.undone.is_none() && self.is_in_progress() {
            let answers = self.session.answers();
            let record = self.session.record(UNDO_TURNS);
            self.undone = record.map(|record| UndoneLine { record, answers });
        }
    }

    /// Keeps the line that was undone back to this many answers, if it is long enough.
    pub(super) fn keep_undone_line(&mut self, answers: u64) {
        if let Some(record) = self.take_undone_line(answers) {
            self.autosaver.keep_other_game();
            let outcome = self.store.keep(Reason::Previous, &record);
            self.report_undone_line(outcome);
        }
    }

    fn take_undone_line(&mut self, answers: u64) -> Option<Record> {
        let line = self.undone.take()?;
        let turns = line.answers.saturating_sub(answers);
        (turns >= TURNS_WORTH_KEEPING).then_some(line.record)
    }

    fn report_undone_line(&mut self, outcome: Result<String, SaveError>) {
        match outcome {
            Ok(file) => self.tell_kept("The game as it was before you undid is kept", &file),
            Err(why) => self.tell(format!(
                "The game as it was before you undid could not be kept: {why}."
            )),
        }
    }

    pub(super) fn tell_of_other_windows(&mut self) {
        for other in self.autosaver.take_displaced() {
            let turn = other.answers.saturating_add(1);
            let what =
                format!("Another window was playing this story. Its game, at turn {turn}, is kept");
            self.tell_kept(&what, &other.file);
        }
    }

    fn tell_kept(&mut self, what: &str, file: &str) {
        if let Some(name) = self.store.name_of(file) {
            self.tell(format!("{what}: /load {name} brings it back."));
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
            Ok(_) => format!("{reach}: /load replayed goes back there."),
            Err(why) => format!("{reach}, but that game could not be saved: {why}."),
        });
    }

    /// Where the game could not be kept, its autosave is left alone instead.
    fn report_keeping(&mut self, reason: Reason, outcome: Result<String, SaveError>) {
        let what = match reason {
            Reason::Backup => "The old save",
            Reason::Previous | Reason::Finished | Reason::Replayed => "The game you were in",
        };
        match outcome {
            Ok(file) => self.tell_kept(&format!("{what} is kept"), &file),
            Err(why) => {
                self.autosaver.leave_in_place();
                self.tell(format!(
                    "{what} could not be copied ({why}), so its last autosave is left as it is."
                ));
            }
        }
    }
}
