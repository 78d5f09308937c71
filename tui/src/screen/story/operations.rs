//! The story screen's dialogs, and carrying out what is decided in them.

use std::path::PathBuf;
use std::time::Duration;

use bloks_engine::text::shorten;
use bloks_game::commands::Command;
use bloks_game::game::Recovery;
use bloks_game::store::{Slot, Store};

use super::StoryScreen;
use crate::screen::destination::Destination;
use crate::screen::dialog::{Dialog, Item};
use crate::screen::keys::Scope;
use crate::story_files::{load_save_file, transcript_path, write_save_file};

/// Long enough for the latest autosave to be listed, and too short to feel like a delay.
const AUTOSAVE_WAIT: Duration = Duration::from_millis(100);

/// What a dialog, or the menu after an ending, can ask the screen to do.
#[derive(Clone, Debug)]
pub enum Operation {
    /// Save under the typed name, asking first if it is taken.
    Save(String),
    /// Write the transcript to the typed file, asking first if it exists.
    Export(String),
    /// Ask whether to delete a save.
    Delete {
        name: String,
        file: String,
    },
    ConfirmedSave(String),
    ConfirmedExport(PathBuf),
    ConfirmedDelete {
        name: String,
        file: String,
    },
    Load {
        name: String,
        file: String,
    },
    /// Go back to the turn at this position in the timeline.
    Rewind(usize),
    Undo,
    Restart,
    Recover(Recovery),
    Library,
    Quit,
    Nothing,
}

/// Asks before an operation. "No" is marked, unless the operation can be taken back.
fn confirm(title: &str, question: &str, operation: Operation) -> Dialog<Operation> {
    let can_be_taken_back = matches!(operation, Operation::Restart);
    let mark = if can_be_taken_back { 0 } else { 1 };
    let items = vec![
        Item::new("Yes", operation),
        Item::new("No", Operation::Nothing),
    ];
    Dialog::new(title, question).with_items(items, mark)
}

impl StoryScreen {
    pub(super) fn run_command(&mut self, command: Command) -> Option<Destination> {
        self.notices.clear();
        match command {
            Command::Save(name) if name.is_empty() => self.dialog = Some(self.save_dialog()),
            Command::Save(name) => return self.carry_out(Operation::Save(name)),
            Command::Load(name) | Command::Delete(name) if name.is_empty() => {
                self.dialog = Some(self.load_dialog())
            }
            Command::Load(name) => self.game.load_named(&name),
            Command::Delete(name) => match self.game.store().find(&name) {
                Some(file) => return self.carry_out(Operation::Delete { name, file }),
                None => self.tell(self.game.no_such_save(&name)),
            },
            Command::SaveFile(file) => write_save_file(&mut self.game, &file),
            Command::LoadFile(file) => load_save_file(&mut self.game, &file),
            Command::Undo(turns) => self.game.undo(turns),
            Command::Redo(turns) => {
                let moves_on = self.game.can_redo();
                self.game.redo(turns);
                if moves_on {
                    self.pager
                        .begin_reading_at(self.game.session().turn_start());
                }
            }
            Command::Stats => match self.game.stats_page() {
                Ok(lines) => self.dialog = Some(Dialog::page("Stats", lines)),
                Err(why) => self.tell(why.to_owned()),
            },
            Command::Restart if self.game.is_in_progress() => {
                let question = "Start the story again? This game will be kept among the saves, as \"previous\".";
                self.dialog = Some(confirm("Restart", question, Operation::Restart));
            }
            Command::Restart => self.game.restart(),
            Command::Status => self.game.tell_status(),
            Command::Transcript(file) if file.is_empty() => {
                let question = format!(
                    "Name the file, or press Enter for {}.",
                    transcript_path("").display()
                );
                self.dialog =
                    Some(Dialog::new("Transcript", &question).with_input(Operation::Export));
            }
            Command::Transcript(file) => return self.carry_out(Operation::Export(file)),
            Command::Walkthrough(name) => self.files.export_walkthrough(&mut self.game, &name),
            Command::Help => self.dialog = Some(Dialog::help(Scope::Story)),
            Command::Quit => return Some(Destination::Quit),
        }
        None
    }

    pub(super) fn carry_out(&mut self, operation: Operation) -> Option<Destination> {
        self.notices.clear();
        match operation {
            Operation::Save(typed) => match self.game.slot_name(&typed) {
                name if self.game.store().has_slot(&name) => {
                    let question = format!(
                        "There is already a save called \"{}\". Overwrite it?",
                        shorten(&name, 60)
                    );
                    self.dialog = Some(confirm(
                        "Overwrite",
                        &question,
                        Operation::ConfirmedSave(name),
                    ));
                }
                name => self.game.save(&name),
            },
            Operation::Export(typed) => match transcript_path(&typed) {
                path if self.files.would_overwrite(&path) => {
                    let question = format!("{} already exists. Overwrite it?", path.display());
                    self.dialog = Some(confirm(
                        "Overwrite",
                        &question,
                        Operation::ConfirmedExport(path),
                    ));
                }
                path => self.files.export_transcript(&mut self.game, &path),
            },
            Operation::Delete { name, file } => {
                let question = format!("Delete the save \"{}\" for good?", shorten(&name, 60));
                self.dialog = Some(confirm(
                    "Delete",
                    &question,
                    Operation::ConfirmedDelete { name, file },
                ));
            }
            Operation::ConfirmedSave(name) => self.game.save(&name),
            Operation::ConfirmedExport(path) => self.files.export_transcript(&mut self.game, &path),
            Operation::ConfirmedDelete { name, file } => self.game.delete(&name, &file),
            Operation::Load { name, file } => self.game.load(&name, &file),
            Operation::Rewind(position) => self.game.rewind(position),
            Operation::Undo => self.game.undo(1),
            Operation::Restart => self.game.restart(),
            Operation::Recover(way) => {
                if !self.game.recover(way) {
                    return Some(Destination::Library);
                }
            }
            Operation::Library => return Some(Destination::Library),
            Operation::Quit => return Some(Destination::Quit),
            Operation::Nothing => {}
        }
        None
    }

    fn save_dialog(&self) -> Dialog<Operation> {
        let default_name = self.game.slot_name("");
        let question = format!("Name this save, or press Enter for \"{default_name}\".");
        let store = self.game.store();
        let named = store.slots().into_iter().filter(|slot| slot.is_named);
        let items = named.map(|slot| slot_item(store, slot)).collect();
        Dialog::new("Save", &question)
            .with_items(items, 0)
            .with_input(Operation::Save)
    }

    fn load_dialog(&self) -> Dialog<Operation> {
        self.game.wait_for_autosave(AUTOSAVE_WAIT);
        let store = self.game.store();
        let slots = store.slots();
        let text = if slots.is_empty() {
            "There are no saves yet."
        } else {
            ""
        };
        let items = slots.into_iter().map(|slot| slot_item(store, slot));
        Dialog::new("Load", text).with_items(items.collect(), 0)
    }

    pub(super) fn recovery_dialog(&self) -> Option<Dialog<Operation>> {
        let offer = self.game.recovery_offer()?;
        let items = offer
            .choices()
            .into_iter()
            .map(|(way, label)| Item::new(label, Operation::Recover(way)));
        Some(Dialog::new("Your place is gone", &offer.explanation()).with_items(items.collect(), 0))
    }
}

fn slot_item(store: &Store, slot: Slot) -> Item<Operation> {
    let (detail, preview) = match &slot.summary {
        Ok(summary) => (store.describe(&slot), summary.preview.clone()),
        Err(_) => (
            "cannot be used".to_owned(),
            format!("This save {}", store.describe(&slot)),
        ),
    };
    let on_delete = Some(Operation::Delete {
        name: slot.name.clone(),
        file: slot.file.clone(),
    });
    Item {
        heading: None,
        label: slot.name.clone(),
        detail,
        preview,
        value: Operation::Load {
            name: slot.name,
            file: slot.file,
        },
        on_delete,
    }
}
