//! What a player needs to know about a game that was just loaded.

use super::Record;
use crate::edits::LostReason;

/// How well a save fitted its story.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadReport {
    /// Whether the story has been edited since the save was made.
    pub story_changed: bool,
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

    /// Sentences to show the player. There are none if the save fitted its story exactly.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = vec![];
        if self.story_changed && self.went_back.is_none() {
            notices.push(
                "The story has changed since this game was saved. You are at the same question."
                    .to_owned(),
            );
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
            let plural = if *turns == 1 { "" } else { "s" };
            warnings.push(format!(
                "{cause}: {reason}. \
                 You went back {turns} turn{plural}, to the latest one that still fits."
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
