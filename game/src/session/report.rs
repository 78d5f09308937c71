//! What a player needs to know about a game that was just loaded.

use super::history::Record;
use crate::edits::LostReason;
use crate::variables::Doubt;

/// A notice names this many doubts, and counts the rest.
const DOUBTS_NAMED: usize = 3;

/// How well a save fitted its story.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadReport {
    /// Whether the story has been edited since the save was made.
    pub story_changed: bool,
    /// Whether the game is the player's answers, played again on the edited story.
    pub was_replayed: bool,
    #[doc(hidden)]
    pub doubts: Vec<Doubt>,
    /// How many turns had to be given up, and why the latest did not fit.
    #[doc(hidden)]
    pub went_back: Option<(u64, LostReason)>,
    /// Whether a used `once` option could not be found.
    #[doc(hidden)]
    pub lost_marks: bool,
    /// The game as far as its answers reach in the edited story, where that is worth offering.
    #[doc(hidden)]
    pub replayed: Option<Record>,
}

impl LoadReport {
    /// How many answers had to be taken back, because the saved question is no longer in the story.
    pub fn turns_lost(&self) -> u64 {
        self.went_back.as_ref().map_or(0, |(turns, _)| *turns)
    }

    /// Whether the game may be one that the edited story could not have led to: it may lack a value
    /// that the story needs, for example.
    pub fn may_be_unsound(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// Whether replay arrived at the saved question.
    pub(crate) fn is_exact_replay(&self) -> bool {
        self.was_replayed && self.went_back.is_none()
    }

    /// Sentences to show the player. There are none if the save fitted its story exactly.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = vec![];
        if self.story_changed && self.went_back.is_none() {
            let how = if self.was_replayed {
                "Your answers were played again on it, and you are at the same question."
            } else {
                "You are at the same question."
            };
            notices.push(format!(
                "The story has changed since this game was saved. {how}"
            ));
        }
        notices.extend(self.warnings());
        notices
    }

    /// The notices that tell of something lost.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = vec![];
        if let Some((turns, reason)) = &self.went_back {
            let cause = if self.story_changed {
                "The story has changed"
            } else {
                "The save does not fit the story"
            };
            let outcome = match turns {
                0 => "Your answers were played again, and this is where they lead".to_owned(),
                1 => "You went back 1 turn, to the latest one that still fits".to_owned(),
                _ => format!("You went back {turns} turns, to the latest one that still fits"),
            };
            warnings.push(format!("{cause}: {reason}. {outcome}."));
        }
        if self.may_be_unsound() {
            let named = self.doubts.iter().take(DOUBTS_NAMED);
            let mut doubts: Vec<String> = named.map(Doubt::to_string).collect();
            if self.doubts.len() > DOUBTS_NAMED {
                doubts.push(format!("and {} more", self.doubts.len() - DOUBTS_NAMED));
            }
            warnings.push(format!(
                "This game may not go on as its author meant: {}.",
                doubts.join("; ")
            ));
        }
        if self.lost_marks {
            warnings.push(
                "An option that you had used is gone. \
                 If it was rewritten, you may be offered it again."
                    .to_owned(),
            );
        }
        warnings
    }
}
