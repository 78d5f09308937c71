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
    pub fn new(choice: Choice, colour: bool) -> Self {
        // From the fixed part of the 256 colours, so that their contrast is known.
        let [accent, heading, quiet, trouble] = match choice {
            _ if !colour => [None; 4],
            Choice::Plain => [None; 4],
            Choice::Auto => [32, 166, 244, 167].map(Some),
            Choice::Dark => [117, 215, 248, 210].map(Some),
            Choice::Light => [25, 130, 241, 124].map(Some),
        }
        .map(|index| index.map_or(Style::new(), |index| Style::new().fg(Color::Indexed(index))));
        Self {
            accent: accent.bold(),
            heading: heading.bold(),
            quiet,
            trouble,
        }
    }
}
