//! Bounded reads and atomic writes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use bloks_engine::text::shorten;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

pub(crate) const MOST_BYTES: usize = 64 << 20;
/// Room for the deepest list inside the deepest part of a save; each level counts up to twice.
pub(crate) const RON_DEPTH: usize = 160;
const UNFINISHED: &str = ".writing";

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

pub(crate) fn read_text(path: &Path) -> Result<String, SaveError> {
    let metadata = fs::metadata(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => SaveError::Missing,
        _ => cause.into(),
    })?;
    if !metadata.is_file() {
        return Err(SaveError::Damaged("it is not a file".to_owned()));
    }
    if metadata.len() > MOST_BYTES as u64 {
        return Err(SaveError::TooLarge);
    }
    let mut bytes = vec![];
    File::open(path)?
        .take(MOST_BYTES as u64)
        .read_to_end(&mut bytes)?;
    // A Windows editor may have added a byte-order mark, or turned it into UTF-16.
    let (text, _, is_garbled) = encoding_rs::UTF_8.decode(&bytes);
    match text.trim() {
        _ if is_garbled => Err(SaveError::Damaged("it is not text".to_owned())),
        "" => Err(SaveError::Empty),
        _ => Ok(text.into_owned()),
    }
}

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, SaveError> {
    let parsed = ron::Options::default()
        .with_recursion_limit(RON_DEPTH)
        .from_str(text);
    parsed.map_err(|mistake| {
        SaveError::Damaged(format!(
            "line {}: {}",
            mistake.span.end.line,
            shorten(&mistake.code.to_string(), 200)
        ))
    })
}

/// A file that is whole on the disk, and only needs its name.
pub(crate) fn stage(folder: &Path, text: &str) -> io::Result<NamedTempFile> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .tempfile_in(folder)?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file)
}

pub(crate) fn write(path: &Path, text: &str) -> io::Result<()> {
    stage(path.parent().unwrap_or(path), text)?.persist(path)?;
    Ok(())
}

/// The names of the files in a folder, in order.
pub(crate) fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.sort();
    names
}

/// Removes what crashes have left. A recent file may be another player's, still being written.
pub(crate) fn sweep(folder: &Path) {
    for name in names_in(folder)
        .into_iter()
        .filter(|name| name.starts_with(UNFINISHED))
    {
        let age = fs::metadata(folder.join(&name))
            .and_then(|file| file.modified())
            .ok()
            .and_then(|time| time.elapsed().ok());
        if age.is_some_and(|age| age > Duration::from_secs(600)) {
            let _ = fs::remove_file(folder.join(name));
        }
    }
}
