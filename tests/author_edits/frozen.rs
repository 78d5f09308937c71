//! The frozen copies of the bundled stories, and their games.

use std::fs;
use std::path::{Path, PathBuf};

use bloks_engine::{Machine, Story};
use bloks_game::format::{Label, Save, UNDO_TURNS, to_ron};
use bloks_game::session::Session;

use crate::oracle::{Step, Tagged, trail_of};
use crate::patch::Manuscript;

/// A game of the earlier release.
pub struct Game {
    pub trail: Vec<Step>,
    /// One for each step of the trail.
    pub saves: Vec<(Save, Machine)>,
}

pub struct FrozenStory {
    pub manuscript: Manuscript,
    answers: String,
    /// The release that was last played, and its games. Most edits start from the same one.
    played: Option<(Story, Vec<Game>)>,
}

impl FrozenStory {
    pub fn read(folder: &Path) -> Self {
        Self {
            manuscript: read_manuscript(folder),
            answers: fs::read_to_string(folder.join("answers.txt")).unwrap(),
            played: None,
        }
    }

    pub fn games_of(&mut self, release: &Tagged) -> &[Game] {
        self.played
            .take_if(|(story, _)| !story.has_same_source(&release.story));
        let play = || (release.story.clone(), play_games(&self.answers, release));
        &self.played.get_or_insert_with(play).1
    }
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn read_manuscript(folder: &Path) -> Manuscript {
    let mut files = files_in(folder);
    files.retain(|file| file.extension().is_some_and(|ending| ending == "bloks"));
    files.sort_by_key(|file| stem(file) != stem(folder));
    let mut manuscript = Manuscript::default();
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        manuscript.add_file(&format!("{}.bloks", stem(&file)), &text);
    }
    manuscript
}

/// Plays the text of `answers.txt`: each game is `=== seed N` and then its `> answer` lines.
fn play_games(answers: &str, release: &Tagged) -> Vec<Game> {
    let mut games = vec![];
    for game in answers.split("=== seed ").skip(1) {
        let mut lines = game.lines();
        let mut session = Session::new(&release.story, lines.next().unwrap().parse().unwrap());
        let mut saves = vec![save_at_next_question(&mut session)];
        for line in lines {
            session.answer(line[1..].trim()).expect(line);
            saves.push(save_at_next_question(&mut session));
        }
        let trail = trail_of(&session, release);
        games.push(Game { trail, saves });
    }
    games
}

fn save_at_next_question(session: &mut Session) -> (Save, Machine) {
    session.advance(100_000);
    assert!(session.phase().is_question());
    let text = to_ron(&session.record(UNDO_TURNS).unwrap(), Label::default()).unwrap();
    (Save::parse(&text).unwrap(), session.machine().clone())
}
