//! Styles. The background is always the terminal's own, and colour never carries a meaning alone.

use bloks_saves::Theme as Choice;
use ratatui::style::{Color, Style};

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    /// The player's answers and prompts.
    pub accent: Style,
    pub heading: Style,
    pub quiet: Style,
    pub trouble: Style,
    /// The bar across the marked row of a menu or a list.
    pub selected: Style,
    /// Laid over text that has been read, and over a screen that is behind a dialog.
    pub faded: Style,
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
        let bar = |text: u8, back: u8| {
            Style::new()
                .fg(Color::Indexed(text))
                .bg(Color::Indexed(back))
        };
        let selected = match choice {
            Choice::Plain => Style::new().reversed(),
            Choice::Auto | Choice::Light => bar(231, 25),
            Choice::Dark => bar(16, 117),
        };
        let faded = match choice {
            Choice::Plain => Style::new().dim(),
            Choice::Auto | Choice::Light => Style::new().fg(Color::Indexed(244)),
            Choice::Dark => Style::new().fg(Color::Indexed(245)),
        };
        Self {
            selected: selected.bold(),
            faded,
            accent: accent.bold(),
            heading: heading.bold(),
            quiet,
            trouble,
        }
    }
}
