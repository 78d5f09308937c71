//! A story's folder of saves on disk, with bounded reads and atomic writes.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use bloks_game::format::{SAVE_BYTES, SaveError};
use bloks_game::host::{IfExists, Lock, Storage};
use bloks_game::store::Store;
use tempfile::NamedTempFile;

use crate::clock::SystemClock;
use crate::owner::{OWNER_FILE, Owner};

/// How the name of a file starts while it is being written.
const UNFINISHED: &str = ".writing";
/// An unfinished file that is younger may be another window's, still being written.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

/// An empty file that windows take turns to lock.
const LOCK_FILE: &str = ".lock";
/// A window that holds the lock for longer is probably suspended, and must not stop this one saving.
const LONGEST_LOCK_WAIT: Duration = Duration::from_secs(3);
/// About as long as a write takes.
const LOCK_RETRY: Duration = Duration::from_millis(2);

/// The folder is made by the first write.
#[derive(Clone)]
pub struct Folder {
    path: PathBuf,
    /// The record to write along with the first save, where the one on disk is missing or outdated.
    claim: Arc<Mutex<Option<Owner>>>,
}

impl Folder {
    pub(crate) fn at(path: PathBuf) -> Self {
        Self {
            path,
            claim: Arc::default(),
        }
    }

    pub(crate) fn claimed_by(self, owner: Owner) -> Self {
        Self {
            claim: Arc::new(Mutex::new(Some(owner))),
            ..self
        }
    }

    /// Records whose folder it is now. The first save does this by itself.
    pub fn write_claim(&self) -> io::Result<()> {
        let mut claim = self.claim.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(owner) = &*claim {
            let text = ron::to_string(owner).map_err(io::Error::other)?;
            stage(&self.path, &text)?.persist(self.path.join(OWNER_FILE))?;
            *claim = None;
        }
        Ok(())
    }

    /// The saves in this folder, for the story of this title.
    pub fn into_store(self, title: &str) -> Store {
        Store::new(Arc::new(self), Arc::new(SystemClock), title)
    }

    /// When anything was last saved here.
    pub fn last_changed(&self) -> Option<SystemTime> {
        fs::metadata(&self.path).ok()?.modified().ok()
    }

    /// Removes the unfinished files that crashes have left.
    pub fn sweep(&self) {
        for name in self.names_in("") {
            let path = self.path.join(&name);
            if name.starts_with(UNFINISHED) && age(&path) > Some(ABANDONED_AFTER) {
                let _ = fs::remove_file(path);
            }
        }
    }
}

impl Storage for Folder {
    fn names_in(&self, folder: &str) -> Vec<String> {
        let Ok(entries) = fs::read_dir(self.path.join(folder)) else {
            return vec![];
        };
        let mut names: Vec<String> = entries
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .collect();
        names.sort();
        names
    }

    fn exists(&self, file: &str) -> bool {
        self.path.join(file).exists()
    }

    fn read(&self, file: &str) -> Result<String, SaveError> {
        read_text(&self.path.join(file))
    }

    fn write(&self, file: &str, text: &str, if_exists: IfExists) -> io::Result<()> {
        // The save matters more than the record, which is tried again with the next one.
        let _ = self.write_claim();
        let path = self.path.join(file);
        let staged = stage(path.parent().unwrap_or(&self.path), text)?;
        match if_exists {
            IfExists::Replace => staged.persist(path)?,
            IfExists::Fail => staged.persist_noclobber(path)?,
            IfExists::MoveTo(other) => {
                // Between these two renames there is only the old file, under its new name.
                match fs::rename(&path, self.path.join(other)) {
                    Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                    _ => staged.persist(path)?,
                }
            }
        };
        Ok(())
    }

    fn remove(&self, file: &str) -> io::Result<()> {
        fs::remove_file(self.path.join(file))
    }

    fn location(&self, file: &str) -> String {
        self.path.join(file).display().to_string()
    }

    /// Where the disk has no locks, saving goes on without one.
    fn lock(&self) -> Lock {
        Box::new(lock(&self.path).ok())
    }
}

fn lock(folder: &Path) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    let file = File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .open(folder.join(LOCK_FILE))?;
    let start = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) if start.elapsed() < LONGEST_LOCK_WAIT => {
                std::thread::sleep(LOCK_RETRY);
            }
            Err(error) => return Err(error.into()),
        }
    }
}

fn age(path: &Path) -> Option<Duration> {
    fs::metadata(path).ok()?.modified().ok()?.elapsed().ok()
}

/// Writes a file that is whole on the disk, and only needs its name.
pub(crate) fn stage(folder: &Path, text: &str) -> io::Result<NamedTempFile> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(UNFINISHED)
        .tempfile_in(folder)?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// Reads a file that should hold a save, or other RON.
pub fn read_text(path: &Path) -> Result<String, SaveError> {
    let metadata = fs::metadata(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => SaveError::Missing,
        _ => cause.into(),
    })?;
    if !metadata.is_file() {
        return Err(SaveError::Damaged("it is not a file".to_owned()));
    }
    if metadata.len() > SAVE_BYTES as u64 {
        return Err(SaveError::TooLarge);
    }
    let mut bytes = vec![];
    File::open(path)?
        .take(SAVE_BYTES as u64)
        .read_to_end(&mut bytes)?;
    // A Windows editor may have added a byte-order mark, or turned it into UTF-16.
    let (text, _, is_garbled) = encoding_rs::UTF_8.decode(&bytes);
    if is_garbled {
        return Err(SaveError::Damaged("it is not text".to_owned()));
    }
    if text.trim().is_empty() {
        return Err(SaveError::Empty);
    }
    Ok(text.into_owned())
}
