//! Restores a save's turns from their snapshots.

use std::sync::Arc;

use bloks_engine::Machine;

use super::lead_in::refresh_text;
use super::lost::LostPlace;
use super::{Loaded, SavedGame, SavedTurn};
use crate::edition::Edition;
use crate::edits::{LostReason, Relocator};
use crate::journal::Journal;
use crate::session::history::{HISTORY_BYTES, weight_of};
use crate::session::replaying::Replay;
use crate::session::{LoadReport, Reply, Session, UNDO_TURNS, phase_of};
use crate::variables::{Carrier, Renames, missing_parameters};

pub(super) struct Restorer<'a> {
    pub edition: &'a Edition,
    pub saved: &'a SavedGame,
    pub relocator: Relocator<'a>,
    /// With the places of the story as it is now.
    pub journal: Option<Journal>,
    pub renames: Renames,
    /// There is one if the story has changed.
    pub carrier: Option<Carrier<'a>>,
}

/// A saved turn, and its machine if it has a place in the story.
struct Restored {
    turn: SavedTurn,
    machine: Result<Machine, LostReason>,
    has_lost_marks: bool,
}

impl Restorer<'_> {
    /// Goes on from the latest turn that fits, or from where `replayed` stopped if that is no earlier.
    pub fn restore(
        &mut self,
        mut turns: impl Iterator<Item = SavedTurn>,
        replayed: Option<Replay>,
    ) -> Option<Loaded> {
        let mut report = LoadReport {
            story_changed: self.relocator.story_changed(),
            ..LoadReport::default()
        };
        let mut saved = turns.next()?;
        let mut current = self.restore_turn(saved.clone());
        if let Err(reason) = current.machine.clone() {
            let mut latest = current.turn;
            let replayed_answers = replayed.as_ref().map(|replay| replay.answers);
            let answers = latest.number;
            let went_back = |to: u64| Some((answers.saturating_sub(to), reason.clone()));
            let fitting = turns
                .by_ref()
                .map(|turn| (turn.clone(), self.restore_turn(turn)))
                .find(|(_, restored)| restored.machine.is_ok());
            let best = fitting
                .as_ref()
                .map_or(latest.number, |(turn, _)| turn.number);
            if replayed_answers >= Some(best) {
                return replayed
                    .map(|replay| replay.into_loaded(went_back(replayed_answers.unwrap_or(0))));
            }
            report.went_back = went_back(best);
            let Some((earlier, restored)) = fitting else {
                // A restart keeps the variables as they were, whatever replay made of them.
                self.renames.apply(&mut saved.state);
                latest.state.variables.extend(saved.state.variables);
                return Some(self.lose(latest, reason, replayed));
            };
            saved = earlier;
            current = restored;
        }
        report.lost_marks = current.has_lost_marks;
        if let (Some(carrier), Ok(machine)) = (&self.carrier, &current.machine) {
            self.renames.apply(&mut saved.state);
            report.doubts = carrier.doubts(&saved.state, machine);
        }
        if !report.doubts.is_empty() {
            report.replayed = replayed
                .as_ref()
                .and_then(|replay| replay.session.record(UNDO_TURNS));
        }
        let session = self.with_history(current, turns, replayed);
        Some(Loaded::Resumed(Box::new(session), report))
    }

    fn restore_turn(&mut self, mut turn: SavedTurn) -> Restored {
        self.renames.apply(&mut turn.state);
        let has_corrected = self
            .carrier
            .as_ref()
            .is_some_and(|carrier| carrier.fill(&mut turn.state));
        let has_lost_marks = !self.relocator.carry_over(&mut turn.state);
        if let Some(carrier) = &self.carrier {
            carrier.fill_counts(&mut turn.state);
        }
        if let Some(Reply::Picked(place)) = &turn.reply {
            turn.reply = self.relocator.place(place).ok().map(Reply::Picked);
        }
        let machine = self.relocator.relocate(&turn.state).and_then(|moved| {
            let block = Arc::clone(&turn.state.question.place.block);
            Machine::restore(self.edition.story(), &moved).ok_or(LostReason::NoQuestion(block))
        });
        if let Ok(machine) = &machine
            && self.relocator.story_changed()
            && (has_corrected || self.asks_in_edited_block(machine))
        {
            refresh_text(self.edition.story(), machine, &mut turn.text);
        }
        Restored {
            turn,
            machine,
            has_lost_marks,
        }
    }

    /// Whether the block that asks, or the one that called it, is not exactly as it was.
    fn asks_in_edited_block(&self, machine: &Machine) -> bool {
        let mut places = machine
            .caller_places()
            .take(1)
            .chain([machine.question_place()]);
        places.any(|place| {
            let old = self.saved.outline.summary.blocks.get(&place.block);
            let new = self.edition.outline().summary.blocks.get(&place.block);
            old.map(|block| block.digest.whole) != new.map(|block| block.digest.whole)
        })
    }

    /// A session at `current`. Its undo goes through the earlier snapshots, and then through the
    /// turns that replay made, which are the better witness as far as they go.
    fn with_history(
        &mut self,
        current: Restored,
        earlier: impl Iterator<Item = SavedTurn>,
        replayed: Option<Replay>,
    ) -> Session {
        let replayed_answers = replayed.as_ref().map_or(0, |replay| replay.answers);
        let mut later = current.machine.clone().ok();
        let mut restored = vec![current];
        let mut bytes = 0;
        for turn in earlier.take_while(|turn| turn.number >= replayed_answers) {
            let mut next = self.restore_turn(turn);
            if let (Ok(machine), Some(later)) = (&next.machine, &mut later) {
                bytes += weight_of(machine, &next.turn.text, later);
                later.clone_from(machine);
            }
            if bytes > HISTORY_BYTES {
                break;
            }
            // Only its text is needed from here on.
            next.turn.state.calls = vec![];
            next.turn.state.variables.clear();
            next.turn.state.counts.clear();
            restored.push(next);
        }
        let oldest = restored.last().map_or(0, |oldest| oldest.turn.number);
        let mut session = match replayed {
            Some(replay) if oldest == replay.answers && replay.session.answers <= oldest => {
                let mut session = replay.session;
                session.forget_current_turn();
                session
            }
            _ => Session::of(self.edition, self.saved.seed),
        };
        for Restored { turn, machine, .. } in restored.into_iter().rev() {
            session.show(&turn);
            if let Ok(machine) = machine {
                session.journal = self.journal_of(&machine, turn.number);
                session.machine = machine;
                session.remember_turn();
            }
        }
        session.phase = phase_of(&mut session.machine);
        session
    }

    /// The journal up to a turn, if it does end at that turn's question.
    fn journal_of(&self, machine: &Machine, answers: u64) -> Option<Journal> {
        let length = usize::try_from(answers).ok()?.checked_add(1)?;
        let journal = self.journal.as_ref()?.first(length);
        let is_there = journal.last()?.question.place == Some(machine.question_place());
        (is_there && journal.length() == length).then_some(journal)
    }

    fn lose(
        &mut self,
        mut turn: SavedTurn,
        reason: LostReason,
        replayed: Option<Replay>,
    ) -> Loaded {
        let calls = turn.state.calls.iter();
        turn.state.calls = calls
            .filter_map(|frame| self.relocator.frame(frame).ok())
            .collect();
        // A block cannot start again without its values.
        let question = &turn.state.question;
        let block = self.relocator.block(&question.place.block);
        let block =
            block.filter(|it| missing_parameters(self.edition.story(), *it, question).is_empty());
        Loaded::Lost(Box::new(LostPlace {
            reason,
            edition: self.edition.clone(),
            seed: self.saved.seed,
            block,
            turn,
            replayed: replayed
                .filter(|replay| replay.answers > 0)
                .map(|replay| replay.session),
        }))
    }
}
