//! Rewrites an author's file so that a failure halfway loses nothing.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::open::real_path;

/// Keeps the file's permissions, owner and other names, and writes through a link rather than over it.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    // Opening the file first refuses a read-only one, and gives a new one the usual permissions.
    // It also makes the file that a dangling link points to, so that the link can be followed.
    let original = fs::OpenOptions::new()
        .append(true)
        .create(true)
        .open(path)?
        .metadata()?;
    let path = std::path::absolute(real_path(path))?;
    let mut file = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    if !take_the_place_of(file.as_file(), &original) {
        return overwrite(&path, bytes, file);
    }
    file.as_file().set_permissions(original.permissions())?;
    file.persist(&path)?;
    Ok(())
}

/// Gives a new file the original's owner, and tells whether it can then stand in for it.
#[cfg(unix)]
fn take_the_place_of(file: &File, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    original.nlink() == 1 && fchown(file, Some(original.uid()), Some(original.gid())).is_ok()
}

/// Elsewhere, a file's other names and access rules cannot be seen, so they are left in place.
#[cfg(not(unix))]
fn take_the_place_of(_: &File, _: &Metadata) -> bool {
    false
}

/// Writes into the file itself. If that fails halfway, `copy` stays, with the whole text in it.
fn overwrite(path: &Path, bytes: &[u8], copy: NamedTempFile) -> io::Result<()> {
    let written = fs::OpenOptions::new()
        .write(true)
        .open(path)
        .and_then(|mut file| {
            file.write_all(bytes)?;
            file.set_len(bytes.len() as u64)?;
            file.sync_all()
        });
    let Err(why) = written else {
        return Ok(());
    };
    let (_, kept) = copy.keep()?;
    Err(io::Error::other(format!(
        "{why}; the whole text is in {}",
        kept.display()
    )))
}
