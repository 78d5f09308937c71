//! The choice that a player is given when the place of a saved game is gone.

use crate::session::LostPlace;

/// While there is one, the story does not move.
pub struct RecoveryOffer {
    pub(super) lost: Box<LostPlace>,
    /// The autosave that going on would overwrite.
    pub(super) autosave: Option<String>,
    /// Whether there is no other game to stay in.
    pub(super) is_at_start: bool,
}

/// One way to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// The last turn that the player's answers reach in the edited story.
    Replayed,
    RestartBlock,
    RestartStory,
    NewGame,
    Cancel,
}

impl RecoveryOffer {
    pub fn explanation(&self) -> String {
        if self.lost.edition().story().script().is_none() {
            return "The saved game does not fit the story as it is now. \
                Only a story in BLOKS can find its place after an edit."
                .to_owned();
        }
        format!(
            "The saved game does not fit the story as it is now: {}. None of its saved turns fits either.",
            self.lost.reason
        )
    }

    /// Each way to go on, with its label.
    pub fn choices(&self) -> Vec<(Recovery, String)> {
        let mut choices = vec![];
        if let Some(replayed) = &self.lost.replayed {
            let turn = replayed.answers().saturating_add(1);
            let label = format!("Go back to turn {turn}, the last that your answers lead to");
            choices.push((Recovery::Replayed, label));
        }
        if let Some(block) = self.lost.block()
            && !block.eq_ignore_ascii_case("main")
        {
            let label = format!("Restart the part called `{block}`, with your variables kept");
            choices.push((Recovery::RestartBlock, label));
        }
        let restart = "Restart the story, with your variables kept";
        let cancel = if self.is_at_start {
            "Leave, and keep the save as it is"
        } else {
            "Stay in the game you are in"
        };
        choices.push((Recovery::RestartStory, restart.to_owned()));
        choices.push((Recovery::NewGame, "Start a new game".to_owned()));
        choices.push((Recovery::Cancel, cancel.to_owned()));
        choices
    }
}
