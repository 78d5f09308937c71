//! Writing a game out: as a transcript to read, or as a walkthrough to test with.

use std::path::{Path, PathBuf};

use bloks_game::game::Game;
use bloks_game::session::Session;
use bloks_stories::replace_file;
use bloks_stories::walkthrough::{Book, Walkthrough};

use super::StoryFiles;

pub fn transcript_path(typed: &str) -> PathBuf {
    typed_path(typed, "transcript.txt")
}

/// The file that a typed name means, or the usual one if none was typed.
pub(super) fn typed_path(typed: &str, usual: &str) -> PathBuf {
    match (typed.trim().trim_matches('"'), std::env::home_dir()) {
        ("", _) => PathBuf::from(usual),
        (path, Some(home)) if path.starts_with("~/") => home.join(&path[2..]),
        (path, _) => PathBuf::from(path),
    }
}

impl StoryFiles {
    /// Whether writing there would replace something other than this game's own transcript.
    pub fn would_overwrite(&self, path: &Path) -> bool {
        let has_content = path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0);
        has_content && !self.exported.iter().any(|own| own == path)
    }

    pub fn export_transcript(&mut self, game: &mut Game, path: &Path) {
        let text = game.session().transcript().to_plain_text();
        let shown = path.display();
        match replace_file(path, text.as_bytes()) {
            Ok(()) => {
                self.exported.push(path.to_owned());
                game.tell(format!("Wrote the transcript to {shown}."));
            }
            Err(why) => game.tell(format!(
                "The transcript could not be written to {shown}: {why}."
            )),
        }
    }

    pub fn export_walkthrough(&self, game: &mut Game, name: &str) {
        match self.add_walkthrough(game.session(), &game.slot_name(name)) {
            Ok(path) => game.tell(format!("Added the walkthrough to {}.", path.display())),
            Err(message) => game.tell(message),
        }
    }

    /// Gives the file that it was added to.
    fn add_walkthrough(&self, session: &Session, name: &str) -> Result<PathBuf, String> {
        let story_path = self
            .origin
            .path()
            .ok_or("A bundled story has no folder to keep a walkthrough in.")?;
        let answers = session
            .answer_lines()
            .ok_or("This game's first turns are no longer known. Restart it first.")?;
        let path = Book::path_for(story_path);
        let shown = path.display();
        let mut book = Book::read(&path)?;
        let walkthrough = Walkthrough::record(session.story(), name, session.seed(), &[], &answers);
        if !book.add(walkthrough) {
            return Err(format!("{shown} already has a walkthrough of that name."));
        }
        book.write(&path)
            .map_err(|why| format!("{shown} could not be written: {why}."))?;
        Ok(path)
    }
}
