//! The one table that turns keys into actions. It also prints the help and the bar of keys.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Accept,
    Back,
    Up,
    Down,
    PageUp,
    PageDown,
    Top,
    Bottom,
    Complete,
    Delete,
    Undo,
    Redo,
    Skip,
    Stats,
    Display,
    Timeline,
    Save,
    Load,
    Restart,
    Search,
    Export,
    Inspect,
    NewGame,
    ToggleMouse,
    Help,
    Stop,
    Quit,
    Suspend,
    Redraw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Story,
    Library,
    Everywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    Plain(KeyCode),
    Control(char),
}

pub struct Binding {
    keys: &'static [Key],
    pub action: Action,
    pub scope: Scope,
    pub help: &'static str,
}

const fn bind(scope: Scope, keys: &'static [Key], action: Action, help: &'static str) -> Binding {
    Binding {
        keys,
        action,
        scope,
        help,
    }
}

pub const BINDINGS: &[Binding] = {
    use Key::{Control, Plain};
    use KeyCode::{Delete, Down, End, Enter, Esc, F, Home, PageDown, PageUp, Tab, Up};
    use Scope::{Everywhere, Library, Story};
    &[
        bind(
            Story,
            &[Plain(Enter)],
            Action::Accept,
            "Answer, or pick the marked option; with more to read, turn the page",
        ),
        bind(
            Story,
            &[Plain(Up)],
            Action::Up,
            "Previous option, or an earlier answer; while reading, up a line",
        ),
        bind(
            Story,
            &[Plain(Down)],
            Action::Down,
            "Next option, or a later answer; while reading, down a line",
        ),
        bind(
            Story,
            &[Plain(Tab)],
            Action::Complete,
            "Fill in a suggested answer; again for the next",
        ),
        bind(Story, &[Plain(PageUp)], Action::PageUp, "Back a page"),
        bind(
            Story,
            &[Plain(PageDown)],
            Action::PageDown,
            "Forward a page, as Space does",
        ),
        bind(
            Story,
            &[Plain(Home)],
            Action::Top,
            "To the start of the text, or of what you are typing",
        ),
        bind(
            Story,
            &[Plain(End)],
            Action::Bottom,
            "To the question, or the end of what you are typing",
        ),
        bind(
            Story,
            &[Control('u')],
            Action::Undo,
            "Undo your last answer, or clear what you are typing",
        ),
        bind(
            Story,
            &[Control('y')],
            Action::Redo,
            "Give an answer that you undid again",
        ),
        bind(
            Story,
            &[Control('n')],
            Action::Skip,
            "Skip text that you have read before, up to new text or the question",
        ),
        bind(
            Story,
            &[Plain(F(5)), Control('b')],
            Action::Stats,
            "The story's stats page",
        ),
        bind(
            Story,
            &[Control('t')],
            Action::Timeline,
            "Go back to any earlier turn",
        ),
        bind(Story, &[Control('s'), Plain(F(2))], Action::Save, "Save"),
        bind(Story, &[Control('o'), Plain(F(3))], Action::Load, "Load"),
        bind(
            Story,
            &[Plain(Delete)],
            Action::Delete,
            "In the list of saves, delete the marked one",
        ),
        bind(Story, &[Control('r')], Action::Restart, "Restart"),
        bind(Story, &[Control('f')], Action::Search, "Search the text"),
        bind(
            Story,
            &[Control('p')],
            Action::Export,
            "Write a transcript to a file",
        ),
        bind(
            Story,
            &[Control('g'), Plain(F(12))],
            Action::Inspect,
            "The author's panel: variables, calls and the current line",
        ),
        bind(
            Story,
            &[Plain(Esc)],
            Action::Back,
            "Close a dialog, stop a story that will not pause, or go to the library",
        ),
        bind(
            Library,
            &[Plain(Enter)],
            Action::Accept,
            "Play the marked story, or continue it",
        ),
        bind(Library, &[Control('n')], Action::NewGame, "Start it afresh"),
        bind(Library, &[Plain(Up)], Action::Up, "Previous story"),
        bind(Library, &[Plain(Down)], Action::Down, "Next story"),
        bind(Library, &[Plain(PageUp)], Action::PageUp, "Back a page"),
        bind(
            Library,
            &[Plain(PageDown)],
            Action::PageDown,
            "Forward a page",
        ),
        bind(Library, &[Plain(Home)], Action::Top, "First story"),
        bind(Library, &[Plain(End)], Action::Bottom, "Last story"),
        bind(Library, &[Plain(Esc)], Action::Back, "Clear the search"),
        bind(Everywhere, &[Plain(F(1))], Action::Help, "Help"),
        bind(
            Everywhere,
            &[Control('d'), Plain(F(6))],
            Action::Display,
            "Change the theme and the width of the text",
        ),
        bind(
            Everywhere,
            &[Plain(F(4))],
            Action::ToggleMouse,
            "Let the mouse select text; again to click and scroll",
        ),
        bind(
            Everywhere,
            &[Control('l')],
            Action::Redraw,
            "Draw the screen again",
        ),
        bind(
            Everywhere,
            &[Control('z')],
            Action::Suspend,
            "Suspend to the shell",
        ),
        bind(
            Everywhere,
            &[Control('c')],
            Action::Stop,
            "Stop a story that will not pause; otherwise quit",
        ),
        bind(
            Everywhere,
            &[Control('q')],
            Action::Quit,
            "Quit; the game is saved",
        ),
    ]
};

impl Key {
    fn name(self) -> String {
        match self {
            Self::Control(letter) => format!("Ctrl+{}", letter.to_ascii_uppercase()),
            Self::Plain(KeyCode::F(number)) => format!("F{number}"),
            Self::Plain(code) => format!("{code:?}"),
        }
    }
}

impl Binding {
    pub fn names(&self) -> String {
        self.keys
            .iter()
            .map(|key| key.name())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn bindings(scope: Scope) -> impl Iterator<Item = &'static Binding> {
    BINDINGS
        .iter()
        .filter(move |binding| binding.scope == scope || binding.scope == Scope::Everywhere)
}

/// A key with both Ctrl and Alt held has no action: that is AltGr, which types a character.
pub fn action_for(event: KeyEvent, scope: Scope) -> Option<Action> {
    let key = match (event.code, event.modifiers - KeyModifiers::SHIFT) {
        // A terminal sends this for a line feed.
        (KeyCode::Char('j'), KeyModifiers::CONTROL) => Key::Plain(KeyCode::Enter),
        (KeyCode::Char(letter), KeyModifiers::CONTROL) => Key::Control(letter.to_ascii_lowercase()),
        (code, KeyModifiers::NONE) => Key::Plain(code),
        _ => return None,
    };
    bindings(scope)
        .find(|binding| binding.keys.contains(&key))
        .map(|binding| binding.action)
}

/// The name of an action's first key.
pub fn name_of(action: Action) -> String {
    BINDINGS
        .iter()
        .find(|binding| binding.action == action)
        .map(|binding| binding.keys[0].name())
        .unwrap_or_default()
}

/// Where a movement key takes a mark in a list of `count` things, `page` of which are in view.
pub fn moved_mark(action: Action, mark: usize, count: usize, page: usize) -> Option<usize> {
    let last = count.checked_sub(1)?;
    Some(match action {
        Action::Up => mark.checked_sub(1).unwrap_or(last),
        Action::Down => (mark + 1) % count,
        Action::PageUp => mark.saturating_sub(page.max(1)),
        Action::PageDown => (mark + page.max(1)).min(last),
        Action::Top => 0,
        Action::Bottom => last,
        _ => return None,
    })
}
