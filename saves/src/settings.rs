//! The optional settings file, which the program reads and never writes.

use std::path::{Path, PathBuf};

use bloks_game::format::{SaveError, from_ron};
use directories::BaseDirs;
use serde::Deserialize;

use crate::display::{Display, Theme, WIDTHS};
use crate::folder::read_text;
use crate::home::Home;

const BACKSLASH_HINT: &str = "write a path with `/`, as in \"D:/stories\"";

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
        let mistake = match read_text(&path).and_then(|text| Self::parse(&text)) {
            Ok(settings) if WIDTHS.contains(&settings.width) => {
                let mut settings = settings.with_full_paths(&path);
                let warning = settings.drop_misread_folders().then(|| {
                    format!("A folder in {} was left out, since `\\` starts an escape there: {BACKSLASH_HINT}.", path.display())
                });
                return (settings, warning);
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

    fn parse(text: &str) -> Result<Self, SaveError> {
        // RON wants brackets even around nothing, and a file may hold only comments.
        let parsed =
            from_ron(text).or_else(|mistake| from_ron(&format!("({text}\n)")).or(Err(mistake)));
        match parsed {
            Err(SaveError::Damaged(mistake)) if mistake.to_lowercase().contains("escape") => {
                Err(SaveError::Damaged(format!("{mistake}; {BACKSLASH_HINT}")))
            }
            parsed => parsed,
        }
    }

    /// In `"D:\new"`, the `\n` is a line end. Tells whether there was such a folder.
    fn drop_misread_folders(&mut self) -> bool {
        let before = self.folders.len();
        self.folders
            .retain(|folder| !folder.to_string_lossy().contains(char::is_control));
        self.folders.len() < before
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
