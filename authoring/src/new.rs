//! `bloks new`: a small story to start from.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use bloks_engine::text::printable_line;

const TEMPLATE: &str = include_str!("template.bloks");

/// Gives the path of the new file. The error is for the author to read.
pub fn create(name: &Path) -> Result<PathBuf, String> {
    crate::require_bloks(name, "new")?;
    let path = if bloks_stories::is_story_file(name) {
        name.to_owned()
    } else {
        name.with_added_extension("bloks")
    };
    let stem = printable_line(&path.file_stem().unwrap_or_default().to_string_lossy());
    let words: Vec<&str> = stem
        .split([' ', '-', '_'])
        .filter(|word| !word.is_empty())
        .collect();
    let capitalised = |word: &&str| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    if words.is_empty() {
        return Err("error: give the story a name, as in `bloks new cave`".to_owned());
    }
    let title = words.iter().map(capitalised).collect::<Vec<_>>().join(" ");
    // Two authors may pick the same name, and their stories must not share saves.
    let id = format!(
        "{}-{:04x}",
        words.join("-").to_lowercase(),
        RandomState::new().hash_one(0) as u16
    );
    let text = format!("# title: {title}\n# id: {id}\n{TEMPLATE}");
    File::create_new(&path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => format!(
                "error: `{}` already exists, and is left as it is",
                path.display()
            ),
            _ => format!("error: cannot write `{}`: {cause}", path.display()),
        })?;
    Ok(path)
}
