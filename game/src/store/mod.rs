//! One story's saves: its slots, the games kept for safety, and the endings found.

mod autosave_files;
mod kept;

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;

use bloks_engine::text::{file_name_for, fold};

pub(crate) use autosave_files::AutosaveFiles;
pub use kept::Reason;
use kept::SLOT_PREFIX;

use crate::format::{Label, Save, SaveError, Summary, from_ron, to_ron};
use crate::host::{Clock, IfExists, Storage};
use crate::session::Record;

const ENDINGS_FOLDER: &str = "endings";

/// A save, as a list shows it.
#[derive(Debug)]
pub struct Slot {
    pub name: String,
    pub file: String,
    /// Whether the player made it.
    pub is_named: bool,
    pub summary: Result<Summary, SaveError>,
}

#[derive(Clone)]
pub struct Store {
    storage: Arc<dyn Storage>,
    clock: Arc<dyn Clock>,
    title: String,
}

impl Store {
    /// Touches nothing. `title` is written in each save, for whoever reads the file.
    pub fn new(storage: Arc<dyn Storage>, clock: Arc<dyn Clock>, title: &str) -> Self {
        Self {
            storage,
            clock,
            title: title.to_owned(),
        }
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn storage(&self) -> &dyn Storage {
        &*self.storage
    }

    pub(crate) fn clock(&self) -> &dyn Clock {
        &*self.clock
    }

    pub(crate) fn text_of(&self, record: &Record, name: &str) -> Result<String, SaveError> {
        let label = Label {
            story: &self.title,
            name,
            saved_at: &self.clock.now(),
        };
        to_ron(record, label)
    }

    pub(crate) fn read(&self, file: &str) -> Result<Save, SaveError> {
        Save::parse(&self.storage.read(file)?)
    }

    /// Whether there is an autosave to continue from.
    pub fn has_game(&self) -> bool {
        let files = AutosaveFiles::in_use(self.storage());
        self.storage.exists(&files.latest) || self.storage.exists(&files.fallback)
    }

    /// Whether the player has made a save of this name.
    pub fn has_slot(&self, name: &str) -> bool {
        self.storage.exists(&format!("{}.ron", slot_stem(name)))
    }

    /// Writes a slot. A file there that cannot be read is set aside, not overwritten.
    pub(crate) fn save(&self, name: &str, record: &Record) -> Result<(), SaveError> {
        let file = format!("{}.ron", slot_stem(name));
        let text = self.text_of(record, name.trim())?;
        if matches!(self.read(&file), Ok(_) | Err(SaveError::Missing)) {
            return Ok(self.storage.write(&file, &text, IfExists::Replace)?);
        }
        let aside = self.name_for_unreadable(&file);
        Ok(self.storage.write(&file, &text, IfExists::MoveTo(&aside))?)
    }

    /// A free name for a file that cannot be read and is in the way.
    pub(crate) fn name_for_unreadable(&self, file: &str) -> String {
        let stem = file.trim_end_matches(".ron");
        (1_u32..)
            .map(|number| format!("{stem}.unreadable-{number}.ron"))
            .find(|aside| !self.storage.exists(aside))
            .unwrap_or_default()
    }

    /// The file of the player's own slot of this name, or else of a kept game or an autosave.
    pub fn find(&self, name: &str) -> Option<String> {
        if self.has_slot(name) {
            return Some(format!("{}.ron", slot_stem(name)));
        }
        let wanted = fold(name.trim());
        self.automatic_saves()
            .into_iter()
            .find(|(name, _)| *name == wanted)
            .map(|(_, file)| file)
    }

    /// The player's own slots, the latest first, and then the automatic ones.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = vec![];
        for file in self.storage.names_in("") {
            let Some(rest) = file.strip_prefix(SLOT_PREFIX) else {
                continue;
            };
            let summary = self.read(&file).map(|save| save.summary());
            let name = match &summary {
                Ok(summary) => summary.name.clone(),
                // The start of the file's name is all that is left of the slot's.
                Err(_) => rest.split('_').next().unwrap_or_default().to_owned(),
            };
            slots.push(Slot {
                name,
                file,
                is_named: true,
                summary,
            });
        }
        slots.sort_by_cached_key(|slot| {
            let saved_at = slot.summary.as_ref().ok().map(|save| save.saved_at.clone());
            std::cmp::Reverse(saved_at)
        });
        for (name, file) in self.automatic_saves() {
            slots.push(Slot {
                name,
                summary: self.read(&file).map(|save| save.summary()),
                file,
                is_named: false,
            });
        }
        slots
    }

    /// When a save was made and how far it got, or why it cannot be used.
    pub fn describe(&self, slot: &Slot) -> String {
        let summary = match &slot.summary {
            Ok(summary) => summary,
            Err(why) => return format!("cannot be used: {why}"),
        };
        match self.clock.local_time(&summary.saved_at) {
            Some(time) => format!("{time}, {}", summary.progress()),
            None => summary.progress(),
        }
    }

    /// The name and the file of each autosave and kept game: `previous`, `previous 2` and so on.
    /// A name that the player has given to a save is passed over, so that each can be loaded.
    fn automatic_saves(&self) -> Vec<(String, String)> {
        let autosaves = AutosaveFiles::all(self.storage())
            .into_iter()
            .map(|files| files.latest)
            .filter(|file| self.storage.exists(file));
        let mut groups = vec![("autosave", autosaves.collect())];
        for reason in Reason::ALL {
            groups.push((reason.name(), kept::files(self.storage(), reason)));
        }
        let mut saves = vec![];
        for (name, files) in groups {
            let names = (1_u64..).map(|number| match number {
                1 => name.to_owned(),
                _ => format!("{name} {number}"),
            });
            let free_names = names.filter(|name| !self.has_slot(name));
            for (file, name) in files.into_iter().zip(free_names) {
                saves.push((name, file));
            }
        }
        saves
    }

    /// The name that loads an autosave or a kept game. It changes as more games are kept.
    pub(crate) fn name_of(&self, file: &str) -> Option<String> {
        let mut saves = self.automatic_saves().into_iter();
        saves.find(|(_, other)| other == file).map(|(name, _)| name)
    }

    /// The save that says most about the game last played here.
    pub fn latest_save(&self) -> Option<Save> {
        let autosaves = AutosaveFiles::in_use(self.storage());
        let mut files = vec![autosaves.latest, autosaves.fallback];
        files.extend(kept::files(self.storage(), Reason::Finished));
        files.extend(self.storage.names_in(""));
        files.iter().find_map(|file| self.read(file).ok())
    }

    /// The game as a save, to compare with others.
    pub(crate) fn save_of(&self, record: &Record) -> Option<Save> {
        Save::parse(&self.text_of(record, "").ok()?).ok()
    }

    /// Gives the file that the game is kept in.
    pub(crate) fn keep(&self, reason: Reason, record: &Record) -> Result<String, SaveError> {
        let text = self.text_of(record, reason.name())?;
        let _lock = self.storage.lock();
        kept::keep(self.storage(), reason, &text)
    }

    /// Keeps a copy of a save file as it is.
    pub(crate) fn keep_file(&self, reason: Reason, file: &str) -> Result<String, SaveError> {
        let _lock = self.storage.lock();
        kept::keep(self.storage(), reason, &self.storage.read(file)?)
    }

    /// Keeps the autosave of another window. The caller holds the storage's lock.
    pub(crate) fn keep_displaced(&self, text: &str) -> Result<String, SaveError> {
        kept::keep_displaced(self.storage(), text)
    }

    /// Each ending has a file of its own, so that two windows cannot undo each other's finds.
    pub(crate) fn record_ending(&self, name: &str) -> Result<(), SaveError> {
        let text = ron::to_string(name).map_err(io::Error::other)?;
        let file = format!("{ENDINGS_FOLDER}/{}.ron", file_name_for(name));
        Ok(self.storage.write(&file, &text, IfExists::Replace)?)
    }

    /// The names of the endings found.
    pub fn endings(&self) -> BTreeSet<String> {
        let name_in = |file: &String| {
            let text = self
                .storage
                .read(&format!("{ENDINGS_FOLDER}/{file}"))
                .ok()?;
            from_ron(&text).ok()
        };
        let files = self.storage.names_in(ENDINGS_FOLDER);
        files.iter().filter_map(name_in).collect()
    }
}

/// Whether the player made the save in this file.
pub(crate) fn is_slot(file: &str) -> bool {
    file.starts_with(SLOT_PREFIX)
}

/// The name of a slot's file, without its extension. Case and outer spaces do not matter.
fn slot_stem(name: &str) -> String {
    format!("{SLOT_PREFIX}{}", file_name_for(&fold(name.trim())))
}
