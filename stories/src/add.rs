//! Copies a story into the player's own folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use bloks_engine::text::file_name_for;

use crate::open::{Opened, Origin, is_story_file, real_path};

/// Copies a story that starts, with all that it includes, into a folder of its own below `shelf`.
/// An earlier version of the same story is replaced. Gives the path of the copy.
pub fn add(origin: &Origin, opened: &Opened, shelf: &Path) -> io::Result<PathBuf> {
    let main = real_path(&opened.paths[0]);
    let mut name = PathBuf::from(main.file_name().unwrap_or_default());
    if !is_story_file(&name) {
        name.add_extension("bloks");
    }
    fs::create_dir_all(shelf)?;
    // Hidden until it is whole.
    let staging = tempfile::Builder::new()
        .prefix(".adding")
        .tempdir_in(shelf)?;
    let copy = staging.path().join("new");
    fs::create_dir(&copy)?;
    fs::copy(&main, copy.join(&name))?;
    let folder = if opened.paths[0].is_symlink() {
        main.parent()
    } else {
        opened.paths[0].parent()
    };
    for path in &opened.paths[1..] {
        let target = copy.join(
            path.strip_prefix(folder.unwrap_or(Path::new("")))
                .map_err(io::Error::other)?,
        );
        fs::create_dir_all(target.parent().unwrap_or(&copy))?;
        fs::copy(path, target)?;
    }

    let identity = origin.identity(&opened.metadata);
    let destination = shelf.join(file_name_for(&identity));
    let replaced = staging.path().join("old");
    if destination.exists() {
        fs::rename(&destination, &replaced)?;
    }
    fs::rename(&copy, &destination).inspect_err(|_| drop(fs::rename(&replaced, &destination)))?;
    Ok(destination.join(name))
}
