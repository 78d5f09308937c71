//! Styles. The background is always the terminal's own, and colour never carries a meaning alone.

use bloks_saves::Theme as Choice;
use ratatui::style::{Color, Style};

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    /// The player's answers, and whatever is selected.
    pub accent: Style,
    pub heading: Style,
    pub quiet: Style,
    pub trouble: Style,
}

impl Theme {
    pub fn new(choice: Choice) -> Self {
        // These come from the part of the 256 colours that terminals do not redefine, so their
        // contrast is known.
        let colours = match choice {
            Choice::Plain => [None; 4],
            Choice::Auto => [32, 166, 244, 167].map(Some),
            Choice::Dark => [117, 215, 248, 210].map(Some),
            Choice::Light => [25, 130, 241, 124].map(Some),
        };
        let [accent, heading, quiet, trouble] = colours.map(|colour| match colour {
            Some(index) => Style::new().fg(Color::Indexed(index)),
            None => Style::new(),
        });
        Self {
            accent: accent.bold(),
            heading: heading.bold(),
            quiet,
            trouble,
        }
    }
}
