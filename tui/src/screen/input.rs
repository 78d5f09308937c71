//! What the player does, in the terms that the screens and dialogs use.

use crossterm::event::KeyEvent;

use super::keys::Action;

/// What the player did, as a screen sees it.
#[derive(Clone, Debug)]
pub enum Input {
    /// A key with its action, if it has one; or an action that was clicked.
    Key(Option<Action>, Option<KeyEvent>),
    Paste(String),
    Click(Click),
    Wheel(Action),
}

/// What a click on some part of the screen means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Click {
    Key(Action),
    /// An option, a story or a dialog's item.
    Item(usize),
    Suggestion(usize),
}

/// What the mouse is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mouse {
    /// Clicks and the wheel come to this program.
    Captured,
    /// The terminal keeps the mouse, for selecting text.
    Released,
}
