//! Carries a running game over to the version of the story that its author has just saved.

use bloks_engine::machine::Place;

use super::{Loaded, SavedGame, SavedTurn};
use crate::edition::Edition;
use crate::edits::{Outline, Relocator};
use crate::session::{LoadReport, Reply, Session};

/// How many turns a reload keeps, where it has to go by their snapshots.
const RELOADED_TURNS: usize = 200;

impl Session {
    /// The same game in a new version of its story. The current turn is played again if it can be,
    /// so that the author sees the edit, even if that is a new question.
    pub fn reload(&self, edition: &Edition) -> Loaded {
        let afresh = || {
            let session = Self::of(edition, self.seed);
            Loaded::Resumed(Box::new(session), LoadReport::default())
        };
        if self.answers == 0 {
            return afresh();
        }
        let whole = self
            .load_up_to(self.answers, edition)
            .map(|(loaded, _)| loaded);
        let has_arrived =
            matches!(&whole, Some(Loaded::Resumed(_, report)) if report.is_exact_replay());
        if !(has_arrived && self.phase.is_question())
            && let Some(again) = self.play_turn_again(edition)
        {
            return again;
        }
        whole.unwrap_or_else(afresh)
    }

    /// Loads the question before the current turn, and gives it the same answer.
    fn play_turn_again(&self, edition: &Edition) -> Option<Loaded> {
        let (loaded, outline) = self.load_up_to(self.answers - 1, edition)?;
        let Loaded::Resumed(mut session, report) = loaded else {
            return None;
        };
        if report.went_back.is_some() {
            return None;
        }
        match self.reply.as_ref()? {
            Reply::Typed(answer) => session.answer_exactly(answer.clone()).ok()?,
            Reply::Picked(place) => {
                let place = Relocator::new(edition, &outline).place(place).ok()?;
                let position = session
                    .machine
                    .offered_places()
                    .position(|offered| offered == place)?;
                session.choose(position).ok()?;
            }
        }
        Some(Loaded::Resumed(session, report))
    }

    /// Loads the game as it was after this many answers, or at its latest question before that.
    fn load_up_to(&self, answers: u64, edition: &Edition) -> Option<(Loaded, Outline)> {
        let kept = || {
            self.turns()
                .rev()
                .skip_while(move |turn| turn.number > answers)
        };
        let journal = kept().next()?.journal.clone();
        let turns: Vec<SavedTurn> = kept()
            .take(RELOADED_TURNS)
            .map(|turn| SavedTurn {
                number: turn.number,
                state: turn.machine.snapshot(0),
                status: turn.status.clone(),
                text: turn.text.clone(),
                reply: turn.reply.clone(),
            })
            .collect();
        let mut places: Vec<Place> = turns.iter().flat_map(|turn| turn.state.places()).collect();
        for leg in journal.iter().flat_map(|journal| journal.legs()) {
            places.extend(
                leg.clone()
                    .places_mut()
                    .into_iter()
                    .filter_map(Option::take),
            );
        }
        let saved = SavedGame {
            seed: self.seed,
            outline: Outline::of(&self.edition, &places),
            variables: Some(self.edition.variables().notes.clone()),
            counters: self.edition.counters().cloned().collect(),
            journal,
        };
        let loaded = Self::load(edition, &saved, turns.into_iter())?;
        Some((loaded, saved.outline))
    }
}
