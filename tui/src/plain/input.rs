//! What line mode does with a typed line: an answer, a command, or a way to recover a lost place.

use bloks_engine::text::printable_line;
use bloks_game::answer_help::normalised;
use bloks_game::commands::{COMMANDS, Command, Typed, interpret};
use bloks_game::game::{Game, Recovery};
use bloks_game::session::{Phase, Reply};

use super::{AUTOSAVE_WAIT, Leave, LineMode};
use crate::story_files::{load_save_file, transcript_path, write_save_file};

impl LineMode {
    pub(super) fn handle_line(&mut self, line: &str) -> Result<(), Leave> {
        let answer = match interpret(line) {
            Typed::Command(command)
                if self.game.recovery_offer().is_none() || command == Command::Quit =>
            {
                return self.run_command(command);
            }
            // While a way to recover is being asked for, other commands count as wrong answers.
            Typed::Command(_) => line,
            Typed::Mistake(message) => return Ok(self.note(message)?),
            Typed::Answer(answer) => answer,
        };
        if let Some(offer) = self.game.recovery_offer() {
            let ways: Vec<Recovery> = offer.choices().into_iter().map(|(way, _)| way).collect();
            return self.recover(&ways, answer);
        }
        if matches!(self.game.phase(), Phase::Ended(_)) {
            let stays = normalised(answer) != "quit" && self.game.points_to_command(answer);
            return if stays { Ok(()) } else { Err(self.leave()) };
        }
        if self.game.answer(answer) {
            self.is_announced = false;
            self.note_understanding(answer)?;
        }
        Ok(())
    }

    /// Line mode echoes nothing, so it says when a phrase was taken for a shorter answer.
    fn note_understanding(&mut self, typed: &str) -> std::io::Result<()> {
        match self.game.session().latest_reply() {
            Some(Reply::Typed(given)) if normalised(given) != normalised(typed) => {
                self.note(format!("(Taken as \"{}\".)", &**given))
            }
            _ => Ok(()),
        }
    }

    /// Takes the way to recover whose number was typed.
    fn recover(&mut self, ways: &[Recovery], typed: &str) -> Result<(), Leave> {
        let way = match typed.trim().parse::<usize>() {
            Ok(number) if (1..=ways.len()).contains(&number) => ways[number - 1],
            _ => {
                self.note(format_args!("Type a number from 1 to {}.", ways.len()))?;
                return Ok(());
            }
        };
        self.is_announced = false;
        if self.game.recover(way) {
            Ok(())
        } else {
            Err(Leave::With(0))
        }
    }

    fn run_command(&mut self, command: Command) -> Result<(), Leave> {
        let game = &mut self.game;
        match command {
            Command::Save(name) => game.save(&game.slot_name(&name)),
            Command::Load(name) | Command::Delete(name) if name.is_empty() => list_saves(game),
            Command::Load(name) => game.load_named(&name),
            Command::Delete(name) => match game.store().find(&name) {
                Some(file) => game.delete(&name, &file),
                None => game.tell(game.no_such_save(&name)),
            },
            Command::SaveFile(file) => write_save_file(game, &file),
            Command::LoadFile(file) => load_save_file(game, &file),
            Command::Undo(turns) => game.undo(turns),
            Command::Redo(turns) => {
                self.is_announced &= !game.can_redo();
                game.redo(turns);
            }
            Command::Stats => game.tell(stats_text(game)),
            Command::Restart => game.restart(),
            Command::Status => game.tell_status(),
            Command::Transcript(file) => match transcript_path(&file) {
                path if self.files.would_overwrite(&path) => game.tell(format!(
                    "{} already exists. Give another name.",
                    path.display()
                )),
                path => self.files.export_transcript(game, &path),
            },
            Command::Walkthrough(name) => self.files.export_walkthrough(game, &name),
            Command::Help => game.tell(
                COMMANDS
                    .map(|(usage, help)| format!("{usage}: {help}."))
                    .join("\n"),
            ),
            Command::Quit => return Err(Leave::With(0)),
        }
        if self.game.recovery_offer().is_some() {
            self.is_announced = false;
        }
        Ok(())
    }
}

fn stats_text(game: &Game) -> String {
    match game.stats_page() {
        Ok(lines) => lines
            .iter()
            .map(|line| line.text())
            .collect::<Vec<_>>()
            .join("\n"),
        Err(why) => why.to_owned(),
    }
}

fn list_saves(game: &mut Game) {
    game.wait_for_autosave(AUTOSAVE_WAIT);
    let mut lines = vec![];
    for slot in game.store().slots() {
        let name = printable_line(&slot.name);
        lines.push(format!("{name}: {}", game.store().describe(&slot)));
    }
    if lines.is_empty() {
        game.tell("There are no saves yet.");
    } else {
        game.tell(lines.join("\n"));
    }
}
