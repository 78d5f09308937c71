//! The player's dialogs, and carrying out what is decided in them.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bloks_engine::text::shorten;
use bloks_game::commands::Command;
use bloks_game::game::Recovery;
use bloks_game::session::{Entry, Turn};
use bloks_game::store::{Slot, Store};

use super::StoryScreen;
use crate::screen::destination::Destination;
use crate::screen::dialog::{Dialog, Item};
use crate::screen::keys::Scope;
use crate::story_files::transcript_path;

#[derive(Clone, Debug)]
pub enum Operation {
    /// Each of these asks first where it would destroy something.
    Save(String),
    Export(String),
    Delete(String, String),

    SaveOver(String),
    ExportOver(PathBuf),
    DeleteForGood(String, String),
    Load(String, String),
    Rewind(usize),
    Undo,
    Restart,
    Recover(Recovery),
    Library,
    Quit,
    Nothing,
}

/// "No" is marked where "Yes" cannot be taken back.
fn confirm(title: &str, question: &str, operation: Operation) -> Dialog<Operation> {
    let mark = usize::from(!matches!(operation, Operation::Restart));
    Dialog::new(title, question).with_items(
        vec![
            Item::new("Yes", operation),
            Item::new("No", Operation::Nothing),
        ],
        mark,
    )
}

impl StoryScreen {
    pub(super) fn run_command(&mut self, command: Command) -> Option<Destination> {
        self.notices.clear();
        match command {
            Command::Save(name) if name.is_empty() => {
                let question = format!(
                    "Name this save, or press Enter for \"{}\".",
                    self.game.slot_name("")
                );
                let own = self
                    .game
                    .store()
                    .slots()
                    .into_iter()
                    .filter(|slot| slot.is_named);
                self.dialog = Some(
                    Dialog::new("Save", &question)
                        .with_items(
                            own.map(|slot| slot_item(self.game.store(), slot)).collect(),
                            0,
                        )
                        .with_input(Operation::Save),
                );
            }
            Command::Save(name) => return self.carry_out(Operation::Save(name)),
            Command::Load(name) | Command::Delete(name) if name.is_empty() => {
                self.dialog = Some(self.load_dialog())
            }
            Command::Load(name) => self.game.load_named(&name),
            Command::Delete(name) => match self.game.store().find(&name) {
                Some(file) => return self.carry_out(Operation::Delete(name, file)),
                None => self.tell(self.game.no_such_save(&name)),
            },
            Command::Undo(turns) => self.game.undo(turns),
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
        match operation {
            Operation::Save(typed) => match self.game.slot_name(&typed) {
                name if self.game.store().has_slot(&name) => {
                    let question = format!(
                        "There is already a save called \"{}\". Overwrite it?",
                        shorten(&name, 60)
                    );
                    self.dialog = Some(confirm("Overwrite", &question, Operation::SaveOver(name)));
                }
                name => self.game.save(&name),
            },
            Operation::Export(typed) => match transcript_path(&typed) {
                path if self.files.would_overwrite(&path) => {
                    let question = format!("{} already exists. Overwrite it?", path.display());
                    self.dialog =
                        Some(confirm("Overwrite", &question, Operation::ExportOver(path)));
                }
                path => self.files.export_transcript(&mut self.game, &path),
            },
            Operation::Delete(name, file) => {
                let question = format!("Delete the save \"{}\" for good?", shorten(&name, 60));
                self.dialog = Some(confirm(
                    "Delete",
                    &question,
                    Operation::DeleteForGood(name, file),
                ));
            }
            Operation::SaveOver(name) => self.game.save(&name),
            Operation::ExportOver(path) => self.files.export_transcript(&mut self.game, &path),
            Operation::DeleteForGood(name, file) => self.game.delete(&name, &file),
            Operation::Load(name, file) => self.game.load(&name, &file),
            Operation::Rewind(position) => self.game.rewind(position),
            Operation::Undo => self.game.undo(1),
            Operation::Restart => self.game.restart(),
            Operation::Recover(way) => {
                return (!self.game.recover(way)).then_some(Destination::Library);
            }
            Operation::Library => return Some(Destination::Library),
            Operation::Quit => return Some(Destination::Quit),
            Operation::Nothing => {}
        }
        None
    }

    fn load_dialog(&self) -> Dialog<Operation> {
        self.game.wait_for_autosave(Duration::from_millis(100));
        let items: Vec<_> = self
            .game
            .store()
            .slots()
            .into_iter()
            .map(|slot| slot_item(self.game.store(), slot))
            .collect();
        Dialog::new(
            "Load",
            if items.is_empty() {
                "There are no saves yet."
            } else {
                ""
            },
        )
        .with_items(items, 0)
    }

    pub(super) fn timeline(&self) -> Dialog<Operation> {
        let turns: Vec<&Arc<Turn>> = self.game.session().turns().collect();
        let answers = turns.iter().skip(1).map(|next| {
            next.text
                .first()
                .filter(|first| matches!(first, Entry::Answer(_)))
        });
        let item = |(position, (turn, answer)): (usize, (&&Arc<Turn>, Option<&Entry>))| {
            let said = turn
                .text
                .iter()
                .rfind(|entry| matches!(entry, Entry::Said(_)) && !entry.text().trim().is_empty());
            let preview = shorten(said.map_or("", Entry::text), 240);
            let detail = answer.map_or("(latest)".to_owned(), |answer| {
                format!("> {}", shorten(answer.text(), 24))
            });
            let label = format!("{:>3}  {preview}", turn.number.saturating_add(1));
            Item {
                label,
                detail,
                preview,
                value: Operation::Rewind(position),
                on_delete: None,
            }
        };
        let items: Vec<_> = turns
            .iter()
            .zip(answers.chain([None]))
            .enumerate()
            .map(item)
            .collect();
        let text = if items.is_empty() {
            "The story has asked nothing yet."
        } else {
            ""
        };
        Dialog::new("Go back to a turn", text).with_items(items, turns.len().saturating_sub(1))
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
    let on_delete = Some(Operation::Delete(slot.name.clone(), slot.file.clone()));
    Item {
        label: slot.name.clone(),
        detail,
        preview,
        value: Operation::Load(slot.name, slot.file),
        on_delete,
    }
}
