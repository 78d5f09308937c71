//! Saving, loading and deleting by name.

use std::sync::Arc;
use std::time::Duration;

use bloks_engine::text::{printable_line, shorten};

use super::Game;
use crate::format::{Save, UNDO_TURNS};
use crate::session::{Loaded, Record, Session, Turn};
use crate::store::is_slot;

/// `/load autosave` means the latest one, so loading waits this long for it to be written.
const AUTOSAVE_WAIT: Duration = Duration::from_secs(1);

/// The named save that was loaded last.
pub(super) struct LoadedSlot {
    file: String,
    text: String,
    /// The turn that loading it led to.
    turn: Arc<Turn>,
}

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", shorten(&printable_line(name), 60))
}

impl Game {
    /// The name to save under, where the player may have given none.
    pub fn slot_name(&self, typed: &str) -> String {
        match typed.trim() {
            "" => format!("turn {}", self.session.answers().saturating_add(1)),
            name => name.to_owned(),
        }
    }

    pub(super) fn record_to_save(&mut self) -> Option<Record> {
        let record = self.session.record(UNDO_TURNS);
        if record.is_none() {
            self.tell("There is nothing to save before the story's first question.");
        }
        record
    }

    pub fn save(&mut self, name: &str) {
        let Some(record) = self.record_to_save() else {
            return;
        };
        let outcome = self.store.save(name, &record);
        let name = quoted(name);
        self.tell(match outcome {
            Ok(()) if self.phase().is_question() => format!("Saved as {name}."),
            Ok(()) => format!("Saved at the last question, as {name}."),
            Err(why) => format!("The game could not be saved as {name}: {why}."),
        });
    }

    pub fn load_named(&mut self, name: &str) {
        self.wait_for_autosave(AUTOSAVE_WAIT);
        match self.store.find(name) {
            Some(file) => self.load(name, &file),
            None => self.tell(self.no_such_save(name)),
        }
    }

    pub fn load(&mut self, name: &str, file: &str) {
        match self.read_save(name, file) {
            Ok(loaded) => self.switch_to(name, loaded, Some(file)),
            Err(message) => self.tell(message),
        }
    }

    /// `file` is where the save is in the story's storage, if it came from there.
    pub(super) fn switch_to(&mut self, name: &str, loaded: Loaded, file: Option<&str>) {
        if let Loaded::Resumed(session, _) = &loaded {
            self.tell(format!("Loaded {}.", quoted(name)));
            if self.is_at_loaded_slot() || self.is_same_game(&self.session, session) {
                self.keep_undone_line(self.session.answers());
            } else {
                self.keep_current_game();
            }
            self.note_loaded(file, session);
        }
        self.take_up(loaded, None);
    }

    pub(super) fn note_loaded(&mut self, file: Option<&str>, session: &Session) {
        self.loaded_slot = None;
        if let Some(file) = file.filter(|file| is_slot(file))
            && let Ok(text) = self.store.storage().read(file)
            && let Some(turn) = session.turns().next_back()
        {
            self.loaded_slot = Some(LoadedSlot {
                file: file.to_owned(),
                text,
                turn: Arc::clone(turn),
            });
        }
    }

    /// Whether the game is just as it was loaded from a named save, and that save is still there.
    fn is_at_loaded_slot(&self) -> bool {
        let (Some(slot), Some(turn)) = (&self.loaded_slot, self.session.turns().next_back()) else {
            return false;
        };
        let stored = self.store.storage().read(&slot.file);
        Arc::ptr_eq(&slot.turn, turn) && stored.is_ok_and(|text| text == slot.text)
    }

    pub(super) fn is_same_game(&self, one: &Session, other: &Session) -> bool {
        if one.answers() != other.answers() || one.seed() != other.seed() {
            return false;
        }
        match (self.save_of(one), self.save_of(other)) {
            (Some(one), Some(other)) => one.is_same_game(&other),
            _ => false,
        }
    }

    fn save_of(&self, session: &Session) -> Option<Save> {
        self.store.save_of(&session.record(UNDO_TURNS)?)
    }

    /// The game in the save of this name, and its file.
    pub(super) fn read_named(&self, name: &str) -> Result<(Loaded, String), String> {
        match self.store.find(name) {
            Some(file) => Ok((self.read_save(name, &file)?, file)),
            None => Err(self.no_such_save(name)),
        }
    }

    fn read_save(&self, name: &str, file: &str) -> Result<Loaded, String> {
        self.store
            .read(file)
            .and_then(|save| save.resume(self.session.edition()))
            .map_err(|why| {
                format!(
                    "The save {} cannot be used: {why}. The file is left as it is: {}",
                    quoted(name),
                    self.store.storage().location(file)
                )
            })
    }

    pub fn no_such_save(&self, name: &str) -> String {
        let slots = self.store.slots();
        let names: Vec<String> = slots.iter().map(|slot| quoted(&slot.name)).collect();
        let mut message = format!("There is no save called {}.", quoted(name));
        if !names.is_empty() {
            message += &format!(" The saves are {}.", names.join(", "));
        }
        message
    }

    pub fn delete(&mut self, name: &str, file: &str) {
        let name = quoted(name);
        self.tell(match self.store.storage().remove(file) {
            Ok(()) => format!("Deleted {name}."),
            Err(why) => format!("The save {name} could not be deleted: {why}."),
        });
    }
}
