//! Writes a page, and never over anything but an earlier one.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bloks_stories::replace_file;

/// How every export starts. Later releases must go on recognising this.
const OPENING: &str =
    "<!doctype html>\n<!-- Made by `bloks export`, which may replace this file. -->\n";

pub fn write_page(path: &Path, page: &str) -> io::Result<()> {
    if path.is_file() && !is_export(path)? {
        return Err(io::Error::other(
            "a file of that name is already there, and is not an earlier export",
        ));
    }
    replace_file(path, page.as_bytes())
}

fn is_export(path: &Path) -> io::Result<bool> {
    // There is room for a carriage return on each line, which a checkout on Windows may add.
    let mut start = vec![];
    let length = OPENING.len() + OPENING.lines().count();
    File::open(path)?
        .take(length as u64)
        .read_to_end(&mut start)?;
    start.retain(|byte| *byte != b'\r');
    Ok(start.starts_with(OPENING.as_bytes()))
}
