//! The optional settings file, which the program reads and never writes.

use std::path::{Path, PathBuf};

use bloks_game::format::{SaveError, from_ron};
use directories::BaseDirs;
use serde::Deserialize;

use crate::display::{Display, Theme, WIDTHS};
use crate::folder::read_text;
use crate::home::Home;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub theme: Theme,
    /// The widest that the column of text gets.
    pub width: u16,
    /// More folders for the library.
    pub folders: Vec<PathBuf>,
    pub suggestions: bool,
    pub mouse: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::Auto,
            width: 72,
            folders: vec![],
            suggestions: true,
            mouse: true,
        }
    }
}

impl Settings {
    /// The settings; or the defaults, and what is wrong with the file.
    pub fn load(home: &Home) -> (Self, Option<String>) {
        let (mut settings, mistake) = Self::read(home);
        if let Some(display) = Display::picked(home) {
            settings.set_display(display);
        }
        (settings, mistake)
    }

    pub fn display(&self) -> Display {
        Display {
            theme: self.theme,
            width: self.width,
        }
    }

    pub fn set_display(&mut self, display: Display) {
        self.theme = display.theme;
        self.width = display.width;
    }

    fn read(home: &Home) -> (Self, Option<String>) {
        let path = home.settings();
        let mistake = match read_text(&path).and_then(|text| from_ron::<Self>(&text)) {
            Ok(settings) if WIDTHS.contains(&settings.width) => {
                return (settings.with_full_paths(&path), None);
            }
            Ok(_) => format!(
                "`width` must be from {} to {}",
                WIDTHS.start(),
                WIDTHS.end()
            ),
            Err(SaveError::Missing | SaveError::Empty) => return (Self::default(), None),
            Err(SaveError::Damaged(mistake)) => mistake,
            Err(other) => other.to_string(),
        };
        (
            Self::default(),
            Some(format!(
                "There is a mistake in {}: {mistake}. The default settings are used.",
                path.display()
            )),
        )
    }

    /// A folder may start from `~`, or from where the settings file is.
    fn with_full_paths(mut self, file: &Path) -> Self {
        for folder in &mut self.folders {
            *folder = match (folder.strip_prefix("~"), BaseDirs::new()) {
                (Ok(rest), Some(base)) => base.home_dir().join(rest),
                _ => file.parent().unwrap_or(file).join(&*folder),
            };
        }
        self
    }
}
