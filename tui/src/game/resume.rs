//! Taking up a saved game, or a new version of the story, and telling the player how it went.

use std::path::{Path, PathBuf};

use bloks_game::session::{Fit, Loaded, Rescue, Session};
use bloks_saves::{Reason, Recovered};

use super::{Game, Start};
use crate::clock;
use crate::watch::watch;

/// A save whose place in the story is gone. The player decides how to go on.
pub struct Dilemma {
    rescue: Box<Rescue>,
    /// The autosave that going on would overwrite.
    autosave: Option<PathBuf>,
    /// Whether there is no other game to stay in.
    is_at_start: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WayOn {
    RestartBlock,
    RestartStory,
    NewGame,
    Cancel,
}

impl Dilemma {
    pub fn explanation(&self) -> String {
        format!(
            "The saved game does not fit the story as it is now: {}. No earlier turn fits either.",
            self.rescue.why
        )
    }

    pub fn ways_on(&self) -> Vec<(WayOn, String)> {
        let block = self
            .rescue
            .block()
            .filter(|block| !block.eq_ignore_ascii_case("main"));
        let block = block.map(|block| {
            (
                WayOn::RestartBlock,
                format!("Restart the part called `{block}`, with your variables kept"),
            )
        });
        let cancel = if self.is_at_start {
            "Leave, and keep the save as it is"
        } else {
            "Stay in the game you are in"
        };
        let others = [
            (
                WayOn::RestartStory,
                "Restart the story, with your variables kept",
            ),
            (WayOn::NewGame, "Start a new game"),
            (WayOn::Cancel, cancel),
        ];
        block
            .into_iter()
            .chain(others.map(|(way, label)| (way, label.to_owned())))
            .collect()
    }
}

impl Game {
    pub(super) fn begin(&mut self, Recovered { game, unusable }: Recovered) -> Result<(), String> {
        let asked_for = match &self.options.start {
            Start::Load(name) => {
                let path = self.store.find(name).ok_or_else(|| self.no_such_save(name));
                Some(
                    path.and_then(|path| self.read_save(name, &path))
                        .map_err(|message| format!("error: {message}"))?,
                )
            }
            _ => None,
        };
        let continues = self.options.start == Start::Continue;
        if let Some((path, why)) = unusable.first() {
            let instead = match game {
                _ if !continues => "",
                Some(_) => " The previous autosave was loaded instead.",
                None => " This is a new game.",
            };
            self.tell(format!(
                "The autosave cannot be used: {why}.{instead} The file is left as it is: {}",
                path.display()
            ));
        }
        match game {
            Some((loaded, path)) if continues => self.take_up(loaded, Some(&path)),
            Some((Loaded::Resumed(session, _), _)) if session.answers() == 0 => {}
            Some((_, path)) => self.keep_autosave(Reason::Previous, &path),
            None => {}
        }
        asked_for
            .into_iter()
            .for_each(|loaded| self.take_up(loaded, None));
        self.dilemma
            .iter_mut()
            .for_each(|dilemma| dilemma.is_at_start = true);
        Ok(())
    }

    fn keep_autosave(&mut self, reason: Reason, path: &Path) {
        let outcome = self.store.keep_file(reason, path);
        self.report_keeping(reason, outcome);
    }

    /// `autosave` is the file that the game came from, if playing on would overwrite it.
    pub(super) fn take_up(&mut self, loaded: Loaded, autosave: Option<&Path>) {
        match loaded {
            Loaded::Resumed(session, fit) => {
                if fit.story_changed && fit.went_back.is_none() {
                    self.tell("The story has changed since this game was saved. You are at the same question.");
                }
                self.explain(&fit);
                if let Some(path) =
                    autosave.filter(|_| fit.story_changed || fit.went_back.is_some())
                {
                    self.keep_autosave(Reason::Backup, path);
                }
                self.replace(*session);
            }
            Loaded::Lost(rescue) => {
                self.dilemma = Some(Dilemma {
                    rescue,
                    autosave: autosave.map(Path::to_owned),
                    is_at_start: false,
                });
            }
        }
    }

    fn explain(&mut self, fit: &Fit) {
        if let Some((turns, why)) = &fit.went_back {
            let cause = if fit.story_changed {
                "The story has changed"
            } else {
                "The save does not fit the story"
            };
            let plural = if *turns == 1 { "" } else { "s" };
            self.tell(format!(
                "{cause}: {why}. You went back {turns} turn{plural}, to the latest one that still fits."
            ));
        }
        if fit.lost_marks {
            self.tell("An option that you had used is gone. If it was rewritten, you may be offered it again.");
        }
    }

    pub fn dilemma(&self) -> Option<&Dilemma> {
        self.dilemma.as_ref()
    }

    /// Tells whether there is a game to play afterwards.
    pub fn resolve(&mut self, way: WayOn) -> bool {
        let Some(dilemma) = self.dilemma.take() else {
            return true;
        };
        let session = match way {
            WayOn::RestartBlock => dilemma.rescue.restart_block(),
            WayOn::RestartStory => dilemma.rescue.restart_story(),
            WayOn::NewGame => Session::new(
                dilemma.rescue.story().story(),
                self.options.seed.unwrap_or_else(clock::fresh_seed),
            ),
            WayOn::Cancel => {
                // Kept in place, it stops a new game from starting over the save.
                self.dilemma = Some(dilemma).filter(|dilemma| dilemma.is_at_start);
                return self.dilemma.is_none();
            }
        };
        match dilemma.autosave {
            Some(path) => self.keep_autosave(Reason::Backup, &path),
            None => self.keep_current_game(),
        }
        self.replace(session);
        true
    }

    pub(super) fn watch(&mut self, paths: &[PathBuf]) {
        if !self.options.watch {
            return;
        }
        if paths.is_empty() {
            return self.tell("A bundled story has no file to watch.");
        }
        match watch(paths, self.messages.clone()) {
            Ok(watcher) => self.watcher = Some(watcher),
            Err(why) => self.tell(format!("The story's files cannot be watched: {why}.")),
        }
    }

    /// Reads the story again. If it cannot start, the old version stays.
    pub fn reload(&mut self) {
        let opened = self.origin.open();
        self.watch(&opened.paths);
        let was_stuck = self.broken.take().is_some()
            | self
                .dilemma
                .take_if(|dilemma| !dilemma.is_at_start)
                .is_some();
        let story = match opened.story {
            Ok(story) if story.has_same_source(self.session.story()) && !was_stuck => return,
            Ok(story) => story,
            Err(error) => return self.broken = Some(error),
        };
        if self.dilemma.is_some() {
            return;
        }
        self.title = bloks_engine::text::printable_line(&self.origin.title(&opened.metadata));
        match self.session.reload(&bloks_game::Edition::new(&story)) {
            Loaded::Resumed(session, fit) => {
                self.tell("Reloaded the story.");
                self.explain(&fit);
                if fit.went_back.is_some() {
                    self.keep_current_game();
                }
                self.replace(*session);
            }
            lost => self.take_up(lost, None),
        }
    }
}
