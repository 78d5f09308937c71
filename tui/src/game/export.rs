//! Writing a game out: as a transcript to read, or as a walkthrough to test with.

use std::path::{Path, PathBuf};

use bloks_engine::text::printable;
use bloks_game::session::{Entry, ending_banner};
use bloks_stories::replace_file;
use bloks_stories::walkthrough::{Book, Walkthrough};

use super::Game;

impl Game {
    /// The file that a typed name means.
    pub fn transcript_path(&self, typed: &str) -> PathBuf {
        match (typed.trim().trim_matches('"'), std::env::home_dir()) {
            ("", _) => PathBuf::from("transcript.txt"),
            (path, Some(home)) if path.starts_with("~/") => home.join(&path[2..]),
            (path, _) => PathBuf::from(path),
        }
    }

    /// Whether writing there would replace something other than this game's own transcript.
    pub fn would_overwrite(&self, path: &Path) -> bool {
        path.metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0)
            && !self.exported.iter().any(|own| own == path)
    }

    pub fn export_transcript(&mut self, path: &Path) {
        let line = |entry: &Entry| match entry {
            Entry::Answer(answer) => format!("\n> {answer}\n\n"),
            Entry::Ending(name) => ending_banner(name) + "\n",
            other => format!("{}\n", other.text()),
        };
        let text: String = self.session.transcript().since(0).map(line).collect();
        match replace_file(path, printable(&text).as_bytes()) {
            Ok(()) => {
                self.exported.push(path.to_owned());
                self.tell(format!("Wrote the transcript to {}.", path.display()));
            }
            Err(why) => self.tell(format!(
                "The transcript could not be written to {}: {why}.",
                path.display()
            )),
        }
    }

    pub fn export_walkthrough(&mut self, name: &str) {
        let (Ok(message) | Err(message)) = self.add_walkthrough(&self.slot_name(name));
        self.tell(message);
    }

    fn add_walkthrough(&self, name: &str) -> Result<String, String> {
        let path = Book::path_for(
            self.origin
                .path()
                .ok_or("A bundled story has no folder to keep a walkthrough in.")?,
        );
        let answers = self
            .session
            .answer_lines()
            .ok_or("This game's first turns are no longer known. Restart it first.")?;
        let mut book = Book::read(&path)?;
        if !book.add(Walkthrough::record(
            self.session.story(),
            name,
            self.session.seed(),
            &[],
            &answers,
        )) {
            return Err(format!(
                "{} already has a walkthrough of that name.",
                path.display()
            ));
        }
        book.write(&path)
            .map_err(|why| format!("{} could not be written: {why}.", path.display()))?;
        Ok(format!("Added the walkthrough to {}.", path.display()))
    }
}
