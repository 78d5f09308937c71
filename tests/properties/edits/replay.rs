//! A game that replay carried over equals a new game on the edited story, given the same choices.

use bloks_engine::machine::Place;
use bloks_game::session::{Loaded, Session};

use super::oracle::{NewGames, Tagged, difference_but_for_marks, is_among, new_games, trail_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// At the same question, in the state of a new game.
    Replayed,
    /// At the same question by the snapshot, in the state of a new game.
    BySnapshot,
    /// At the same question by the snapshot. No new game can make the same choices.
    KeptAsSaved,
    /// At the same question, and told that the game may be unsound.
    Warned,
    /// Went back or was offered a restart, since its question was removed.
    QuestionRemoved,
    /// The same, though it is still there.
    WentBack,
    /// At the same question by the snapshot and not warned, though a new game would differ.
    UnlikeNewGame,
    /// Replayed, but not into the state of any new game given the same choices.
    Unsound,
    WrongQuestion,
}

pub fn judge(played: &Session, old: &Tagged, loaded: &Loaded, new: &Tagged) -> Outcome {
    let fell_back = if new.has(old.question_of(played.machine())) {
        Outcome::WentBack
    } else {
        Outcome::QuestionRemoved
    };
    let Loaded::Resumed(session, report) = loaded else {
        return fell_back;
    };
    let turns_lost = report.turns_lost() as usize;
    let machine = session.machine();
    let games_at_claimed_turn = || {
        let games = new_games(&trail_of(played, old), old, new);
        games.into_iter().rev().nth(turns_lost).unwrap_or_default()
    };
    // Replay that stops short claims only that the answers so far lead here.
    let is_as_claimed = if report.was_replayed && report.went_back.is_some() {
        is_among(machine, &games_at_claimed_turn().anywhere)
    } else {
        let claimed = played.turns().rev().nth(turns_lost);
        claimed.is_some_and(|turn| old.question_of(&turn.machine) == new.question_of(machine))
    };
    if !is_as_claimed {
        return Outcome::WrongQuestion;
    }
    if report.went_back.is_some() {
        return fell_back;
    }
    if !report.doubts.is_empty() || report.lost_marks {
        return Outcome::Warned;
    }
    let NewGames { arrived, .. } = games_at_claimed_turn();
    // The snapshot has not been through any new menu, so it has used none of the new options.
    let is_new = |option: &Place| !old.has(new.identities[option]);
    let fits_snapshot = |game| difference_but_for_marks(machine, game, is_new).is_none();
    match report.was_replayed {
        true if is_among(machine, &arrived) => Outcome::Replayed,
        true => Outcome::Unsound,
        false if arrived.iter().any(fits_snapshot) => Outcome::BySnapshot,
        false if arrived.is_empty() => Outcome::KeptAsSaved,
        false => Outcome::UnlikeNewGame,
    }
}
