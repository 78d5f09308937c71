//! A menu as the player sees it, with the options that are locked.

use super::run::Machine;
use super::state::Pause;
use crate::text::fold;

/// One line of a menu.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MenuEntry {
    label: String,
    position: Option<usize>,
}

impl MenuEntry {
    /// Its text.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether it is shown but cannot be picked, because what it `needs` is false.
    pub fn is_locked(&self) -> bool {
        self.position.is_none()
    }

    /// What [`Machine::choose`] takes to pick it, unless it is locked.
    pub fn position(&self) -> Option<usize> {
        self.position
    }
}

impl Machine {
    /// The waiting menu in the story's order: the options of
    /// [`Event::Offers`](crate::Event::Offers), and the locked ones among them. It is empty if no
    /// menu waits.
    pub fn menu(&self) -> Vec<MenuEntry> {
        let question = &self.state.question;
        if !matches!(self.state.pause, Pause::Choosing) {
            return vec![];
        }
        let mut entries = vec![];
        let mut locked = question.locked.iter().peekable();
        for position in 0..=question.offers.len() {
            while let Some((_, label)) = locked.next_if(|(above, _)| *above == position) {
                entries.push(MenuEntry {
                    label: label.to_string(),
                    position: None,
                });
            }
            entries.extend(question.offers.get(position).map(|offer| MenuEntry {
                label: offer.label(&self.program).to_owned(),
                position: Some(position),
            }));
        }
        entries
    }

    /// Whether the line is the text of a locked option, and picks no other.
    #[doc(hidden)]
    pub fn names_locked_option(&self, line: &str) -> bool {
        let wanted = fold(line.trim());
        let mut locked = self.state.question.locked.iter();
        locked.any(|(_, label)| fold(label.trim()) == wanted) && self.find_option(line).is_none()
    }
}
