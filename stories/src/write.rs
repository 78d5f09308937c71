//! Rewrites an author's file so that it is never seen half written.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::open::real_path;

/// Keeps the file's permissions, and writes through a link rather than over it.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(real_path(path))?;
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    // Opening the file first refuses a read-only one, and gives a new one the usual permissions.
    let original = fs::OpenOptions::new()
        .append(true)
        .create(true)
        .open(&path)?;
    let permissions = original.metadata()?.permissions();
    // Windows may refuse to replace a file that is open.
    drop(original);
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    file.as_file().set_permissions(permissions)?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
