//! The types that a save is written from. Released saves look like this, so a field may be added,
//! with a default, but none may change or go. That is how these types read every earlier format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::journal::SavedJournal;
use super::outline::SavedOutline;
use super::value::SavedValue;

pub const VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
pub struct SaveFile {
    pub format: u64,
    pub story: String,
    pub name: String,
    pub saved_at: String,
    pub preview: String,
    /// For lists: the latest heading, and the ending that the game went on to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heading: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ending: Option<String>,
    pub seed: u64,
    pub turn: Turn,
    /// The latest first. Each holds only how it differs from the turn after it.
    pub earlier: Vec<Turn>,
    /// Format 2 added the fields that have defaults.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub journal: Option<SavedJournal>,
    #[serde(default)]
    pub seal: String,
    /// How the story uses each variable.
    #[serde(default)]
    pub variables: BTreeMap<String, String>,
    /// Every counter of the story, so that one at 0 can be told from one that an edit added.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counters: Vec<Counter>,
    pub outline: SavedOutline,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
pub struct Turn {
    pub number: u64,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub variables: BTreeMap<String, SavedValue>,
    /// Long lists and texts that differ in one stretch only.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub patches: BTreeMap<String, Patch>,
    /// How many of the oldest pending calls are those of the turn after it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shared_calls: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<Calls>,
    pub question: Frame,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub given: Vec<SavedValue>,
    pub dice: u64,
    /// `once` options that are used here, and not in the turn after it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub used: Vec<Place>,
    /// The other way round.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unused: Vec<Place>,
    /// A counter that no turn from here on names is at 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counts: Vec<(Counter, i64)>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub status: String,
    /// The option that led here, if it was not a typed answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picked: Option<Place>,
    #[serde(default)]
    pub text: Vec<Entry>,
}

/// Replaces `length` items, or bytes of a text, from position `at`.
#[derive(Serialize, Deserialize)]
pub struct Patch {
    pub at: usize,
    pub length: usize,
    pub with: SavedValue,
}

/// Some pending calls, the oldest first, repeated.
#[derive(Serialize, Deserialize)]
pub struct Calls {
    pub times: usize,
    pub frames: Vec<Frame>,
}

/// A block's name, and a command's position in it from 0.
pub type Place = (String, u32);

/// A block's name; then a command's position in it, and the counter's among its kind there.
#[derive(Serialize, Deserialize)]
pub enum Counter {
    Visits(String),
    FirstTime(String, u32, u32),
    InTurn(String, u32, u32),
    InALoop(String, u32, u32),
}

#[derive(Serialize, Deserialize)]
pub struct Frame {
    pub at: Place,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loops: Vec<Loop>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub locals: BTreeMap<String, SavedValue>,
}

#[derive(Serialize, Deserialize)]
pub enum Loop {
    Times {
        command: u32,
        left: i64,
    },
    Each {
        command: u32,
        list: SavedValue,
        item: usize,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Entry {
    Said(String),
    Prose(String, Vec<(usize, usize, Stress)>),
    Heading(String),
    Answer(String),
    Problem(String),
    Ending(String),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Stress {
    Italic,
    Strong,
    Both,
}
