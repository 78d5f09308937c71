//! A game as the text of one save, to carry between a terminal and a web page.

use super::Game;
use super::slots::quoted;
use crate::format::{SAVE_BYTES, Save, SaveError};
use crate::session::Loaded;

/// Why the file of this name was not loaded, for the player to read.
pub fn unusable_file(name: &str, why: &SaveError) -> String {
    format!("The file {} cannot be used: {why}.", quoted(name))
}

impl Game {
    /// The game at its latest question. If there is none to give, the player is told why.
    pub fn save_text(&mut self) -> Option<String> {
        let record = self.record_to_save()?;
        let text = self.store.text_of(&record, &self.slot_name(""));
        text.inspect_err(|why| self.tell(format!("The game could not be saved: {why}.")))
            .ok()
    }

    /// `name` is what messages call the file.
    pub fn load_text(&mut self, name: &str, text: &str) {
        match self.read_text(name, text) {
            Ok(loaded) => self.switch_to(name, loaded, None),
            Err(message) => self.tell(message),
        }
    }

    pub(super) fn read_text(&self, name: &str, text: &str) -> Result<Loaded, String> {
        let unusable = |why| unusable_file(name, &why);
        if text.len() > SAVE_BYTES {
            return Err(unusable(SaveError::TooLarge));
        }
        let save = Save::parse(text).map_err(unusable)?;
        let edition = self.session.edition();
        // Either sign alone may only mean that the story was retitled, or much rewritten.
        if save.story_title() != self.title && save.is_of_another_story(edition) {
            return Err(format!(
                "The file {} is a save of another story, {}.",
                quoted(name),
                quoted(save.story_title())
            ));
        }
        save.resume(edition).map_err(unusable)
    }
}
