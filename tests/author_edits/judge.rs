//! What became of one load.

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::value::Value;
use bloks_game::session::Loaded;

use crate::earlier_writes::may_have_been_set;
use crate::oracle::{NewGames, Step, Tagged, difference, is_among, may_be_read};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// At the same question, in the state of a new game given the same choices and dice.
    Sound,
    /// The edit removed the question itself, and the player was told.
    QuestionRemoved,
    /// At the same question with its saved values. No new game can make the same choices, so there
    /// is none to compare with.
    KeptAsSaved,
    /// At the same question, and told that the game may be unsound, though it is sound.
    WarnedNeedlessly,
    /// At the same question, and told that the game may be unsound.
    Warned,
    /// Sent back or offered a restart, and told.
    SentBack,
    SilentlyUnsound,
    WrongQuestion,
}

pub struct Case<'a> {
    /// The saved game's turns, the current one last.
    pub trail: &'a [Step],
    pub saved: &'a Machine,
    pub edited: &'a Tagged,
    pub renames: &'a [(String, String)],
    /// One for each step of the trail.
    pub new_games: &'a [NewGames],
}

impl Case<'_> {
    /// The outcome, and what is amiss with the state, if anything is.
    pub fn judge(&self, loaded: &Loaded) -> (Outcome, Option<String>) {
        let saved_question = self.trail.last().unwrap().question;
        let sent_back = if self.edited.has(saved_question) {
            Outcome::SentBack
        } else {
            Outcome::QuestionRemoved
        };
        let Loaded::Resumed(session, report) = loaded else {
            return (sent_back, None);
        };
        let machine = session.machine();
        let question = self.edited.question_of(machine);
        let turns_lost = report.turns_lost() as usize;
        let claimed = self.trail.iter().rev().nth(turns_lost);
        // Replay that stops short claims only that the answers so far lead here.
        let has_stopped_short = report.was_replayed && report.went_back.is_some();
        let is_as_claimed = if has_stopped_short {
            let games = self.new_games.iter().rev().nth(turns_lost);
            games.is_some_and(|games| is_among(machine, &games.anywhere))
        } else {
            claimed.is_some_and(|step| step.question == question)
        };
        if !is_as_claimed {
            let place = machine.snapshot(0).question.place;
            return (Outcome::WrongQuestion, Some(format!("{place:?}")));
        }
        if report.went_back.is_some() {
            return (sent_back, None);
        }
        let fault = self.fault_in(machine);
        let is_warned = !report.doubts.is_empty() || report.lost_marks;
        let outcome = match (&fault, self.expected().is_empty()) {
            (None, false) if is_warned => Outcome::WarnedNeedlessly,
            _ if is_warned => Outcome::Warned,
            (None, false) => Outcome::Sound,
            (None, true) => Outcome::KeptAsSaved,
            (Some(_), _) => Outcome::SilentlyUnsound,
        };
        (outcome, fault)
    }

    /// The new games that wait at the saved question.
    fn expected(&self) -> &[Machine] {
        &self.new_games.last().unwrap().arrived
    }

    fn fault_in(&self, loaded: &Machine) -> Option<String> {
        if self.expected().is_empty() {
            return self.change_since_saving(loaded);
        }
        let mut fault = None;
        for expected in self.expected() {
            fault = Some(difference(loaded, expected)?);
        }
        fault
    }

    /// A variable that can still matter, and that lost its saved value or is new and lacks one
    /// that the story may have given it by now.
    fn change_since_saving(&self, loaded: &Machine) -> Option<String> {
        for (name, slot) in &loaded.program().globals {
            let value = loaded.slot(*slot);
            let is_right = match self.saved.global(self.old_name(name)) {
                Some(saved) => saved == value,
                None => *value != Value::Unset || !may_have_been_set(loaded, *slot),
            };
            if !is_right && may_be_read(loaded, *slot) {
                return Some(format!("{name} is {value:?}, and no new game comes here"));
            }
        }
        None
    }

    fn old_name<'a>(&'a self, mut name: &'a str) -> &'a str {
        for (old, new) in self.renames.iter().rev() {
            if new == name {
                name = old;
            }
        }
        name
    }
}
