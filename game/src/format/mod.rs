//! The save format. docs/saves.md describes it.

mod compare;
mod counts;
mod cycles;
mod entries;
mod journal;
mod notes;
mod outline;
mod patch;
mod read;
mod schema;
mod seal;
mod text;
mod value;
mod write;

use bloks_engine::text::{printable_line, shorten};
use serde::Deserialize;

pub use crate::session::UNDO_TURNS;
pub use text::{SAVE_BYTES, SaveError, from_ron};
pub use write::{Label, to_ron};

/// A list of saves has one row for each.
const PLACE_CHARS: usize = 40;

/// A save that has been read, and not yet matched with a story.
pub struct Save(schema::SaveFile);

/// What a list of saves shows.
#[derive(Clone, Debug)]
pub struct Summary {
    pub name: String,
    /// As [`Clock::now`](crate::host::Clock::now) gave it.
    pub saved_at: String,
    /// How many answers had been given.
    pub answers: u64,
    pub preview: String,
    /// The name of its ending, or else the latest heading, or else the status line.
    pub place: Option<String>,
}

impl Summary {
    /// How far the game got, such as "turn 12, The Cellar".
    pub fn progress(&self) -> String {
        let turn = self.answers.saturating_add(1);
        match &self.place {
            Some(place) => format!(
                "turn {turn}, {}",
                shorten(&printable_line(place), PLACE_CHARS)
            ),
            None => format!("turn {turn}"),
        }
    }
}

impl Save {
    pub fn parse(text: &str) -> Result<Self, SaveError> {
        match version(text) {
            Some(newer) if newer > schema::VERSION => Err(SaveError::Newer(newer)),
            Some(0) => Err(SaveError::Damaged("there is no format 0".to_owned())),
            _ => from_ron(text).map(Self),
        }
    }

    /// The title that its story had.
    pub(crate) fn story_title(&self) -> &str {
        &self.0.story
    }

    pub fn summary(&self) -> Summary {
        let file = &self.0;
        let ending = file.ending.as_ref().map(|name| format!("ended: {name}"));
        let status = Some(file.turn.status.clone()).filter(|status| !status.is_empty());
        Summary {
            name: file.name.clone(),
            saved_at: file.saved_at.clone(),
            answers: file.turn.number,
            preview: file.preview.clone(),
            place: ending.or_else(|| file.heading.clone()).or(status),
        }
    }
}

/// The `format` field. Reading stops there, since what follows may be unknown to this version.
fn version(text: &str) -> Option<u64> {
    #[derive(Deserialize)]
    struct Header {
        format: u64,
    }
    let head = &text[..text.floor_char_boundary(200)];
    let first_field = head
        .find(',')
        .and_then(|end| from_ron::<Header>(&format!("{})", &head[..end])).ok());
    first_field
        .or_else(|| from_ron(text).ok())
        .map(|header| header.format)
}
