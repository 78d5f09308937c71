//! Saving, loading and deleting by name.

use std::time::Duration;

use bloks_engine::text::{printable_line, shorten};

use super::Game;
use crate::format::UNDO_TURNS;
use crate::session::Loaded;

/// `/load autosave` means the latest one, so loading waits this long for it to be written.
const AUTOSAVE_WAIT: Duration = Duration::from_secs(1);

fn quoted(name: &str) -> String {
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

    pub fn save(&mut self, name: &str) {
        let Some(record) = self.session.record(UNDO_TURNS) else {
            return self.tell("There is nothing to save before the story's first question.");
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
            Ok(loaded) => {
                if matches!(loaded, Loaded::Resumed(..)) {
                    self.tell(format!("Loaded {}.", quoted(name)));
                    self.keep_current_game();
                }
                self.take_up(loaded, None);
            }
            Err(message) => self.tell(message),
        }
    }

    pub(super) fn read_named(&self, name: &str) -> Result<Loaded, String> {
        match self.store.find(name) {
            Some(file) => self.read_save(name, &file),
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
