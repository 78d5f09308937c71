//! The autosave: finding it when a story is opened, and writing it at each question.
//!
//! Two windows may play one story. Each remembers the autosave that it last read or wrote. If it
//! finds another there when it comes to write, it first keeps that one as `previous`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::edition::Edition;
use crate::format::{Save, SaveError};
use crate::host::{IfExists, Writer, Written};
use crate::seen::Seen;
use crate::session::{Loaded, Record};
use crate::store::{AutosaveFiles, Store};

/// What was found where the autosave should be.
#[derive(Default)]
pub struct FoundAutosave {
    /// The game, and the file that it came from.
    pub game: Option<(Loaded, String)>,
    /// The files that could not be used, and why.
    pub unusable: Vec<(String, SaveError)>,
}

/// Another window's game, which was kept before its autosave was replaced.
pub struct Displaced {
    /// Where it is kept.
    pub file: String,
    pub answers: u64,
}

pub struct Autosaver {
    shared: Arc<Shared>,
    writer: Box<dyn Writer>,
    files: AutosaveFiles,
}

/// The part that the writer's jobs use too.
struct Shared {
    store: Store,
    /// The text of the autosave that this window last read or wrote.
    known: Mutex<Option<Arc<str>>>,
    /// The games that the player has yet to be told of.
    displaced: Mutex<Vec<Displaced>>,
}

/// What was in the way of a write.
enum Obstacle {
    /// Nothing, or only a game that this window has too.
    None,
    /// Another window's game, which has been kept.
    Kept,
    /// A file that cannot be read, and so must not be lost.
    Unreadable,
}

impl Autosaver {
    /// Reads the autosave, and picks where the next ones go.
    pub fn open(
        store: &Store,
        edition: &Edition,
        writer: Box<dyn Writer>,
    ) -> (Self, FoundAutosave) {
        let mut files = AutosaveFiles::in_use(store.storage());
        let mut found = FoundAutosave::default();
        let mut known = None;
        for file in [&files.latest, &files.fallback] {
            let read = read_between_writes(store, file).and_then(|text| {
                let game = Save::parse(&text)?.resume(edition)?;
                Ok((game, text))
            });
            match read {
                Ok((game, text)) => {
                    found.game = Some((game, file.clone()));
                    known = Some(text.into());
                    break;
                }
                Err(SaveError::Missing) => {}
                Err(why) => found.unusable.push((file.clone(), why)),
            }
        }
        if !found.unusable.is_empty() {
            files = files.next();
        }
        let shared = Arc::new(Shared {
            store: store.clone(),
            known: Mutex::new(known),
            displaced: Mutex::default(),
        });
        let autosaver = Self {
            shared,
            writer,
            files,
        };
        (autosaver, found)
    }

    /// Whether this is the file that autosaves are written to.
    pub fn writes_to(&self, file: &str) -> bool {
        self.files.latest == file
    }

    /// Saves the game, and after it what the player has seen.
    pub fn save(&self, record: Record, seen: Seen) {
        let shared = Arc::clone(&self.shared);
        let files = self.files.clone();
        self.writer.submit(Box::new(move || {
            let written = shared.write(&files, &record)?;
            seen.write_if_due(&shared.store);
            Ok(written)
        }));
    }

    /// Waits until everything is written, for no longer than `limit`.
    pub fn wait(&self, limit: Duration) {
        self.writer.wait(limit);
    }

    /// Why writing began to fail, once.
    pub fn take_failure(&self) -> Option<SaveError> {
        self.writer.take_failure()
    }

    pub fn take_displaced(&self) -> Vec<Displaced> {
        std::mem::take(&mut locked(&self.shared.displaced))
    }

    /// Keeps another window's game at once, so that a game kept next is the latest `previous`.
    pub fn keep_other_game(&self) {
        let _lock = self.shared.store.storage().lock();
        // After a failure the next autosave tries again, and reports it.
        let _ = self.shared.clear_the_way(&self.files, None);
    }

    /// Leaves the present autosave as it is for good, and writes later ones beside it.
    pub fn leave_in_place(&mut self) {
        self.files = self.files.next();
    }

    /// Removes the autosave, so that there is no game to continue. Another window's stays if it
    /// cannot be kept.
    pub fn clear(&self) {
        self.writer.cancel();
        let storage = self.shared.store.storage();
        let _lock = storage.lock();
        match self.shared.clear_the_way(&self.files, None) {
            Ok(Obstacle::None | Obstacle::Kept) => {}
            Ok(Obstacle::Unreadable) | Err(_) => return,
        }
        if let Some(placeholder) = self.files.placeholder() {
            let _ = storage.write(&placeholder, "", IfExists::Replace);
        }
        let _ = storage.remove(&self.files.fallback);
        let _ = storage.remove(&self.files.latest);
        *locked(&self.shared.known) = None;
    }
}

impl Shared {
    fn write(&self, files: &AutosaveFiles, record: &Record) -> Result<Written, SaveError> {
        let text = self.store.text_of(record, "autosave")?;
        let storage = self.store.storage();
        let _lock = storage.lock();
        let obstacle = self.clear_the_way(files, Some(&text))?;
        let old_name = match obstacle {
            Obstacle::None | Obstacle::Kept => files.fallback.clone(),
            Obstacle::Unreadable => self.store.name_for_unreadable(&files.latest),
        };
        storage.write(&files.latest, &text, IfExists::MoveTo(&old_name))?;
        *locked(&self.known) = Some(text.into());
        Ok(match obstacle {
            Obstacle::Kept => Written::WithNotice,
            Obstacle::None | Obstacle::Unreadable => Written::Quietly,
        })
    }

    /// Keeps the stored autosave if it is another window's game. `replacement` is the text that is
    /// about to be written. The caller holds the storage's lock.
    fn clear_the_way(
        &self,
        files: &AutosaveFiles,
        replacement: Option<&str>,
    ) -> Result<Obstacle, SaveError> {
        let text = match self.store.storage().read(&files.latest) {
            Ok(text) => text,
            Err(SaveError::Missing) => return Ok(Obstacle::None),
            Err(_) => return Ok(Obstacle::Unreadable),
        };
        let known = locked(&self.known).clone();
        if known.as_deref() == Some(&text) {
            return Ok(Obstacle::None);
        }
        let Ok(other) = Save::parse(&text) else {
            return Ok(Obstacle::Unreadable);
        };
        let answers = other.summary().answers;
        let is_ours_too = [known.as_deref(), replacement]
            .into_iter()
            .filter_map(|ours| Save::parse(ours?).ok())
            .any(|ours| ours.is_same_game(&other));
        if answers == 0 || is_ours_too {
            return Ok(Obstacle::None);
        }
        let file = self.store.keep_displaced(&text)?;
        locked(&self.displaced).push(Displaced { file, answers });
        *locked(&self.known) = Some(text.into());
        Ok(Obstacle::Kept)
    }
}

/// Reads an autosave. It is missing for an instant while another window replaces it, and taking
/// that for a crash would resume the older game and then write it over the newer.
fn read_between_writes(store: &Store, file: &str) -> Result<String, SaveError> {
    match store.storage().read(file) {
        Err(SaveError::Missing) if store.has_game() => {
            let _lock = store.storage().lock();
            store.storage().read(file)
        }
        read => read,
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
