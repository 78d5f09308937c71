//! RON text in and out, within limits.

use std::{fmt, io};

use bloks_engine::text::shorten;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The largest save that is written or read.
pub const SAVE_BYTES: usize = 64 << 20;
/// Room for the deepest list inside the deepest part of a save. RON counts each level up to twice.
const RON_DEPTH: usize = 160;
/// Deeper parts stay on one line, which gives each variable a line of its own.
const INDENTED_LEVELS: usize = 3;

/// Each reads as the end of "the save cannot be used: …".
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("there is no such save")]
    Missing,
    #[error("it is damaged (the file is empty)")]
    Empty,
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it was written by a newer version of bloks (save format {0})")]
    Newer(u64),
    #[error("it passes the limit of 64 MiB in one save")]
    TooLarge,
    #[error("{0}")]
    Io(#[from] io::Error),
}

pub fn from_ron<T: DeserializeOwned>(text: &str) -> Result<T, SaveError> {
    let options = ron::Options::default().with_recursion_limit(RON_DEPTH);
    options.from_str(text).map_err(|mistake| {
        let cause = shorten(&mistake.code.to_string(), 200);
        SaveError::Damaged(format!("line {}: {cause}", mistake.span.end.line))
    })
}

pub(super) fn to_pretty_ron(value: &impl Serialize) -> Result<String, SaveError> {
    let layout = ron::ser::PrettyConfig::new()
        .depth_limit(INDENTED_LEVELS)
        .indentor("  ")
        .new_line("\n");
    let mut text = BoundedText(String::new());
    ron::Options::default()
        .with_recursion_limit(RON_DEPTH)
        .to_writer_pretty(&mut text, value, layout)
        .map_err(|_| SaveError::TooLarge)?;
    Ok(text.0 + "\n")
}

/// Refuses to grow past the limit, so that a huge game fails before it fills the memory.
struct BoundedText(String);

impl fmt::Write for BoundedText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() >= SAVE_BYTES {
            return Err(fmt::Error);
        }
        self.0.push_str(text);
        Ok(())
    }
}
