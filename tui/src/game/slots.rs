//! Saving, loading and deleting by name.

use std::path::Path;

use bloks_engine::text::{printable_line, shorten};
use bloks_saves::{Save, Slot, UNDO_TURNS};

use super::Game;
use crate::clock;

/// When a save was made and how far it got, or why it cannot be used.
pub fn describe_slot(slot: &Slot) -> String {
    match &slot.summary {
        Ok(summary) => {
            let time = summary
                .saved_at
                .map(|moment| clock::local_time(moment) + ", ")
                .unwrap_or_default();
            format!("{time}turn {}", summary.answers.saturating_add(1))
        }
        Err(why) => format!("cannot be used: {why}"),
    }
}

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
        let at = if self.phase().is_question() {
            ""
        } else {
            " at the last question,"
        };
        match self.store.save(name, &record) {
            Ok(()) => self.tell(format!("Saved{at} as {}.", quoted(name))),
            Err(why) => self.tell(format!(
                "The game could not be saved as {}: {why}.",
                quoted(name)
            )),
        }
    }

    pub fn load_named(&mut self, name: &str) {
        self.wait_for_autosave(std::time::Duration::from_secs(1));
        match self.store.find(name) {
            Some(path) => self.load(name, &path),
            None => self.tell(self.no_such_save(name)),
        }
    }

    pub fn load(&mut self, name: &str, path: &Path) {
        match self.read_save(name, path) {
            Ok(loaded) => {
                if matches!(loaded, bloks_game::session::Loaded::Resumed(..)) {
                    self.tell(format!("Loaded {}.", quoted(name)));
                    self.keep_current_game();
                }
                self.take_up(loaded, None);
            }
            Err(message) => self.tell(message),
        }
    }

    pub(super) fn read_save(
        &self,
        name: &str,
        path: &Path,
    ) -> Result<bloks_game::session::Loaded, String> {
        Save::read(path)
            .and_then(|save| save.resume(self.session.story()))
            .map_err(|why| {
                format!(
                    "The save {} cannot be used: {why}. The file is left as it is: {}",
                    quoted(name),
                    path.display()
                )
            })
    }

    pub fn no_such_save(&self, name: &str) -> String {
        let names: Vec<String> = self
            .store
            .slots()
            .iter()
            .map(|slot| quoted(&slot.name))
            .collect();
        let others = if names.is_empty() {
            String::new()
        } else {
            format!(" The saves are {}.", names.join(", "))
        };
        format!("There is no save called {}.{others}", quoted(name))
    }

    pub fn delete(&mut self, name: &str, path: &Path) {
        match std::fs::remove_file(path) {
            Ok(()) => self.tell(format!("Deleted {}.", quoted(name))),
            Err(why) => self.tell(format!(
                "The save {} could not be deleted: {why}.",
                quoted(name)
            )),
        }
    }
}
