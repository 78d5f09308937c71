//! The theme and width that were last picked in the player.
//!
//! They have a file of their own, so that the settings file, with its owner's comments, is never
//! rewritten. Whichever of the two was changed last decides.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::SystemTime;

use bloks_game::format::from_ron;
use serde::{Deserialize, Serialize};

use crate::folder::{read_text, stage};
use crate::home::Home;

pub(crate) const WIDTHS: RangeInclusive<u16> = 20..=1_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Theme {
    /// Colours that can be read on any background.
    #[default]
    #[serde(alias = "auto")]
    Auto,
    #[serde(alias = "dark")]
    Dark,
    #[serde(alias = "light")]
    Light,
    /// No colour at all.
    #[serde(alias = "plain")]
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Display {
    pub theme: Theme,
    pub width: u16,
}

impl Display {
    /// With this width, or the nearest that is allowed.
    pub fn with_width(self, width: u16) -> Self {
        let width = width.clamp(*WIDTHS.start(), *WIDTHS.end());
        Self { width, ..self }
    }

    /// What was picked in the player, unless the settings file has been changed since.
    pub(crate) fn picked(home: &Home) -> Option<Self> {
        let path = home.display();
        if modified(&home.settings()) > modified(&path) {
            return None;
        }
        let display: Self = from_ron(&read_text(&path).ok()?).ok()?;
        Some(display.with_width(display.width))
    }

    pub fn keep(self, home: &Home) -> io::Result<()> {
        let path = home.display();
        let text = ron::to_string(&self).map_err(io::Error::other)?;
        stage(path.parent().unwrap_or(&path), &text)?.persist(&path)?;
        Ok(())
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
