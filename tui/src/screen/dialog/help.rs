//! The help. Its first page has all that a reader needs, and the rest has every key and command.

use bloks_engine::Line;
use bloks_game::commands::COMMANDS;

use super::{Dialog, Paragraph};
use crate::screen::keys::{Action, BINDINGS, Scope, name_of};

/// Some keys, and what they do.
type Row = (&'static [Action], &'static str);

/// With their headings, these fit on a screen of 80 by 24.
const ESSENTIALS: [(&str, &[Row]); 3] = [
    (
        "Reading and answering",
        &[
            (
                &[Action::Accept],
                "Turn the page, as Space does; answer; pick an option",
            ),
            (
                &[Action::Up, Action::Down],
                "Move in a menu, or type an option's number",
            ),
            (&[Action::Complete], "Fill in a suggested answer"),
            (
                &[Action::PageUp, Action::PageDown],
                "Look back, and on again",
            ),
            (
                &[Action::Skip],
                "Skip what you have read before; ✓ marks old picks",
            ),
            (&[Action::Stats], "The story's stats page"),
        ],
    ),
    (
        "Changing your mind",
        &[
            (&[Action::Undo, Action::Redo], "Undo, redo"),
            (
                &[Action::Timeline, Action::Restart],
                "Go back to any turn, restart",
            ),
            (&[Action::Save, Action::Load], "Save under a name, load"),
        ],
    ),
    (
        "Anything else",
        &[
            (&[Action::Display], "Theme and width"),
            (
                &[Action::Back, Action::Quit],
                "The library, quit; the game is always saved",
            ),
        ],
    ),
];

/// The width of the column of keys.
const KEY_COLUMNS: usize = 19;

impl<T: Clone> Dialog<T> {
    pub fn help(scope: Scope) -> Self {
        let mut dialog = Self::new("Help", "");
        if scope == Scope::Library {
            dialog.add_bindings("In the library", Scope::Library);
            dialog.add_row("Typing", "Search by title, author or description");
        } else {
            for (heading, rows) in ESSENTIALS {
                dialog.add_heading(heading);
                for (actions, help) in rows {
                    let names: Vec<String> = actions.iter().copied().map(name_of).collect();
                    dialog.add_row(&names.join(", "), help);
                }
            }
            dialog.add_heading("Commands, to type at any question");
            for (usage, help) in COMMANDS {
                dialog.add_row(usage, help);
            }
            dialog.add_bindings("Every key in a story", Scope::Story);
        }
        dialog.add_bindings("Everywhere", Scope::Everywhere);
        dialog
    }

    fn add_bindings(&mut self, heading: &str, scope: Scope) {
        self.add_heading(heading);
        for binding in BINDINGS.iter().filter(|binding| binding.scope == scope) {
            self.add_row(&binding.names(), binding.help);
        }
    }

    fn add_heading(&mut self, heading: &str) {
        if !self.text.is_empty() {
            self.text
                .push(Paragraph::Plain(String::new(), String::new()));
        }
        self.text
            .push(Paragraph::Styled(Line::heading(heading.into())));
    }

    fn add_row(&mut self, keys: &str, help: &str) {
        self.text.push(Paragraph::Plain(
            format!("{keys:KEY_COLUMNS$}"),
            help.to_owned(),
        ));
    }
}
