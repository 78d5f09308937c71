//! The dialog that changes the theme and the width of the text.

use bloks_saves::{Display, Theme};

use super::dialog::{Dialog, Item};

/// Small enough to find a width that suits, and large enough to get there in a few presses.
const WIDTH_STEP: i16 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Theme(Theme),
    Width(i16),
}

const CHANGES: [(&str, Change); 6] = [
    ("Colours for any background", Change::Theme(Theme::Auto)),
    ("Colours for a dark background", Change::Theme(Theme::Dark)),
    (
        "Colours for a light background",
        Change::Theme(Theme::Light),
    ),
    ("No colours", Change::Theme(Theme::Plain)),
    ("Wider text", Change::Width(WIDTH_STEP)),
    ("Narrower text", Change::Width(-WIDTH_STEP)),
];

impl Change {
    pub fn applied_to(self, display: Display) -> Display {
        match self {
            Self::Theme(theme) => Display { theme, ..display },
            Self::Width(step) => display.with_width(display.width.saturating_add_signed(step)),
        }
    }
}

/// The dialog for the present choices, with `marked` marked.
pub fn dialog(display: Display, marked: Change) -> Dialog<Change> {
    let item = |(label, change): (&str, Change)| Item {
        detail: match change {
            Change::Theme(theme) if theme == display.theme => "in use".to_owned(),
            Change::Theme(_) => String::new(),
            Change::Width(_) => format!("now {} columns", display.width),
        },
        ..Item::new(label, change)
    };
    let mark = CHANGES.iter().position(|(_, change)| *change == marked);
    Dialog::new("Display", "").with_items(CHANGES.map(item).into(), mark.unwrap_or(0))
}
