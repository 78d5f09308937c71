//! The autosave: finding it when a story is opened, and writing it at each question.

use std::time::Duration;

use crate::edition::Edition;
use crate::format::SaveError;
use crate::host::{IfExists, Writer};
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

pub struct Autosaver {
    store: Store,
    writer: Box<dyn Writer>,
    files: AutosaveFiles,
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
        for file in [&files.latest, &files.fallback] {
            match store.read(file).and_then(|save| save.resume(edition)) {
                Ok(game) => {
                    found.game = Some((game, file.clone()));
                    break;
                }
                Err(SaveError::Missing) => {}
                Err(why) => found.unusable.push((file.clone(), why)),
            }
        }
        if !found.unusable.is_empty() {
            files = files.next();
        }
        let store = store.clone();
        (
            Self {
                store,
                writer,
                files,
            },
            found,
        )
    }

    pub fn save(&self, record: Record) {
        let store = self.store.clone();
        let files = self.files.clone();
        self.writer.submit(Box::new(move || {
            let text = store.text_of(&record, "autosave")?;
            let if_exists = IfExists::MoveTo(&files.fallback);
            Ok(store.storage().write(&files.latest, &text, if_exists)?)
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

    /// Leaves the present autosave as it is for good, and writes later ones beside it.
    pub fn leave_in_place(&mut self) {
        self.files = self.files.next();
    }

    /// Removes the autosave, so that there is no game to continue.
    pub fn clear(&self) {
        self.writer.cancel();
        let storage = self.store.storage();
        if let Some(placeholder) = self.files.placeholder() {
            let _ = storage.write(&placeholder, "", IfExists::Replace);
        }
        let _ = storage.remove(&self.files.fallback);
        let _ = storage.remove(&self.files.latest);
    }
}
