//! Taking up a saved game, or a new version of the story, and telling the player how it went.

use bloks_engine::Story;

use super::recovery::{Recovery, RecoveryOffer};
use super::{Game, Start};
use crate::autosaver::FoundAutosave;
use crate::edition::Edition;
use crate::session::{LoadReport, Loaded, Session};
use crate::store::Reason;

impl Game {
    /// Decides which game to start with. The error is for the player to read.
    pub(super) fn begin(&mut self, start: &Start, found: FoundAutosave) -> Result<(), String> {
        let as_error = |message| format!("error: {message}");
        let asked_for = match start {
            Start::Load(name) => {
                let (loaded, file) = self.read_named(name).map_err(as_error)?;
                Some((loaded, Some(file)))
            }
            Start::File { name, text } => {
                Some((self.read_text(name, text).map_err(as_error)?, None))
            }
            Start::Continue | Start::New => None,
        };
        let continues = *start == Start::Continue;
        if let Some((file, why)) = found.unusable.first() {
            let instead = match found.game {
                _ if !continues => "",
                Some(_) => " The previous autosave was loaded instead.",
                None => " This is a new game.",
            };
            self.tell(format!(
                "The autosave cannot be used: {why}.{instead} The file is left as it is: {}",
                self.store.storage().location(file)
            ));
        }
        let asked_for_session = match &asked_for {
            Some((Loaded::Resumed(session, _), _)) => Some(session),
            Some((Loaded::Lost(_), _)) | None => None,
        };
        match found.game {
            Some((loaded, file)) if continues => self.take_up(loaded, Some(&file)),
            Some((Loaded::Resumed(session, _), _)) if session.answers() == 0 => {}
            Some((Loaded::Resumed(session, _), _))
                if asked_for_session.is_some_and(|asked| self.is_same_game(&session, asked)) => {}
            Some((_, file)) => self.keep_autosave(Reason::Previous, &file),
            None => {}
        }
        if let Some((loaded, file)) = asked_for {
            if let Loaded::Resumed(session, _) = &loaded {
                self.note_loaded(file.as_deref(), session);
            }
            self.take_up(loaded, None);
        }
        if let Some(offer) = &mut self.recovery_offer {
            offer.is_at_start = true;
        }
        Ok(())
    }

    /// `autosave` is the file that the game came from, if playing on would overwrite it.
    pub(super) fn take_up(&mut self, loaded: Loaded, autosave: Option<&str>) {
        match loaded {
            Loaded::Resumed(session, report) => {
                self.notices.extend(report.notices());
                self.keep_replayed(&report);
                if let Some(file) = autosave {
                    if report.story_changed || report.went_back.is_some() {
                        self.keep_autosave(Reason::Backup, file);
                    } else if self.autosaver.writes_to(file) {
                        // It is saved already, and saving it again could displace another window's game.
                        self.autosaved = session.turns().next_back().cloned();
                    }
                }
                self.replace(*session);
            }
            Loaded::Lost(lost) => {
                self.recovery_offer = Some(RecoveryOffer {
                    lost,
                    autosave: autosave.map(str::to_owned),
                    is_at_start: false,
                });
            }
        }
    }

    pub fn recovery_offer(&self) -> Option<&RecoveryOffer> {
        self.recovery_offer.as_ref()
    }

    /// Tells whether there is a game to play afterwards.
    pub fn recover(&mut self, choice: Recovery) -> bool {
        let Some(mut offer) = self.recovery_offer.take() else {
            return true;
        };
        let session = match choice {
            Recovery::Replayed => {
                let replayed = offer.lost.replayed.take();
                replayed.unwrap_or_else(|| offer.lost.restart_story())
            }
            Recovery::RestartBlock => offer.lost.restart_block(),
            Recovery::RestartStory => offer.lost.restart_story(),
            Recovery::NewGame => Session::of(offer.lost.edition(), self.seed_for_new_game()),
            Recovery::Cancel if offer.is_at_start => {
                // The offer stays, so that no new game starts over the save.
                self.recovery_offer = Some(offer);
                return false;
            }
            Recovery::Cancel => return true,
        };
        match offer.autosave {
            Some(file) => self.keep_autosave(Reason::Backup, &file),
            None => self.keep_current_game(),
        }
        self.replace(session);
        true
    }

    /// Withdraws an offer that is about a version of the story that the author has since replaced.
    /// Tells whether there was one.
    pub fn withdraw_recovery_offer(&mut self) -> bool {
        let withdrawn = self.recovery_offer.take_if(|offer| !offer.is_at_start);
        withdrawn.is_some()
    }

    /// Carries the game over to a new version of its story.
    pub fn reload(&mut self, story: &Story, title: String) {
        if self.recovery_offer.is_some() {
            return;
        }
        self.title = title;
        match self.session.reload(&Edition::new(story)) {
            Loaded::Resumed(session, report) => self.take_up_reloaded(*session, &report),
            lost => self.take_up(lost, None),
        }
    }

    /// Becomes the game of another story, in a way that a front end notices as a rewrite.
    pub fn give_way_to(&mut self, mut other: Self) {
        other.rewrites += self.rewrites + 1;
        other.tell_first(self.take_notices());
        *self = other;
    }

    fn take_up_reloaded(&mut self, session: Session, report: &LoadReport) {
        self.tell("Reloaded the story.");
        self.notices.extend(report.warnings());
        self.keep_replayed(report);
        if report.went_back.is_some() {
            self.keep_current_game();
        }
        self.replace(session);
    }
}
