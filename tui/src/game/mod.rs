//! A session together with its saves. Both players drive this, and only differ in how they show it.

pub mod command;
mod endings;
mod export;
mod resume;
mod slots;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use bloks_engine::text::printable_line;
use bloks_engine::{Ending, StartError};
use bloks_game::session::{Phase, Session, Turn};
use bloks_saves::{Autosaver, Home, Reason, Store, UNDO_TURNS};
use bloks_stories::Origin;

pub use endings::Endings;
pub use resume::{Dilemma, WayOn};
pub use slots::describe_slot;

use crate::clock;
use crate::messages::Message;

/// Steps for one call of [`Game::advance`]: well under a frame, and fewer than the scrollback holds.
const SLICE: u64 = 20_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    Continue,
    New,
    Load(String),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub start: Start,
    /// For new games.
    pub seed: Option<u64>,
    pub watch: bool,
    pub no_wait: bool,
}

pub struct Game {
    pub origin: Origin,
    pub title: String,
    pub store: Store,
    session: Session,
    options: Options,
    messages: Sender<Message>,
    saver: Autosaver,
    autosaved: Option<Arc<Turn>>,
    /// Set once the current ending has been recorded.
    endings: Option<Endings>,
    /// While there is one, the story does not move.
    dilemma: Option<Dilemma>,
    notices: Vec<String>,
    /// Counts the times that the scrollback was replaced or cut short.
    rewrites: u64,
    watcher: Option<notify::RecommendedWatcher>,
    /// Why the story as last saved by its author cannot start.
    pub broken: Option<StartError>,
    exported: Vec<PathBuf>,
}

impl Game {
    /// The error is for the player to read.
    pub fn open(
        origin: Origin,
        home: &Home,
        options: Options,
        messages: Sender<Message>,
    ) -> Result<Self, String> {
        let opened = origin.open();
        let story = opened.story.map_err(|error| error.to_string())?;
        let title = printable_line(&origin.title(&opened.metadata));
        let store = Store::new(home, &origin.identity(&opened.metadata), &title);
        let sender = messages.clone();
        let (saver, recovered) = Autosaver::open(&store, &story, move || {
            drop(sender.send(Message::AutosaveFailed))
        });
        let mut game = Self {
            session: Session::new(&story, options.seed.unwrap_or_else(clock::fresh_seed)),
            notices: opened
                .warnings
                .iter()
                .map(|warning| format!("Warning: {}.", warning.message()))
                .collect(),
            origin,
            title,
            store,
            options,
            messages,
            saver,
            autosaved: None,
            endings: None,
            dilemma: None,
            rewrites: 0,
            watcher: None,
            broken: None,
            exported: vec![],
        };
        game.begin(recovered)?;
        game.watch(&opened.paths);
        Ok(game)
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn phase(&self) -> &Phase {
        self.session.phase()
    }

    pub fn rewrites(&self) -> u64 {
        self.rewrites
    }

    pub fn is_running(&self) -> bool {
        matches!(self.phase(), Phase::Running) && self.dilemma.is_none()
    }

    /// Runs the story for a moment, and saves if it comes to a question.
    pub fn advance(&mut self) {
        if !self.is_running() {
            return;
        }
        if self.session.story().reads_clock() {
            self.session.set_clock(clock::time_of_day());
        }
        self.session.advance(SLICE);
        if self.options.no_wait {
            self.session.stop_waiting();
        }
        self.save_progress();
    }

    fn save_progress(&mut self) {
        match self.session.phase() {
            Phase::Asking | Phase::Choosing(_) => {
                let latest = self.session.turns().next_back();
                if latest.map(Arc::as_ptr) != self.autosaved.as_ref().map(Arc::as_ptr) {
                    self.autosaved = latest.cloned();
                    self.session
                        .record(UNDO_TURNS)
                        .into_iter()
                        .for_each(|record| self.saver.save(record));
                }
            }
            Phase::Ended(Ending::Failed(_)) | Phase::Running | Phase::Waiting(_) => {}
            Phase::Ended(ending) => self.finish(ending.clone()),
        }
    }

    /// A finished game is kept, but is no game to continue.
    fn finish(&mut self, ending: Ending) {
        let mut found = self.store.endings();
        let mut outcome = Ok(());
        if let Ending::Named(name) = ending
            && found.insert(name.clone())
        {
            outcome = self.store.record_ending(&name);
        }
        self.endings = Some(Endings::of(self.session.story().program().endings(), found));
        if let Some(record) = self.session.record(UNDO_TURNS) {
            outcome = outcome.and(
                self.store
                    .keep(Reason::Finished, &record)
                    .inspect(|()| self.saver.clear()),
            );
            self.autosaved = None;
        }
        if let Err(why) = outcome {
            self.tell(format!("This ending could not be saved: {why}."));
        }
    }

    /// The endings found, once the story has come to one.
    pub fn endings(&self) -> Option<&Endings> {
        self.endings.as_ref()
    }

    pub fn tell(&mut self, notice: impl Into<String>) {
        self.notices.push(notice.into());
    }

    /// What the player has not been told yet.
    pub fn take_notices(&mut self) -> Vec<String> {
        if let Some(why) = self.saver.take_failure() {
            self.tell(format!(
                "The game could not be saved: {why}. You can play on, and saving is tried again at each question."
            ));
        }
        std::mem::take(&mut self.notices)
    }

    pub fn wait_for_autosave(&self, patience: Duration) {
        self.saver.wait(patience);
    }

    /// Hurries through any pauses to the next question, so that leaving loses no answer.
    pub fn prepare_to_leave(&mut self) {
        const SLICES: usize = 200;
        for _ in 0..SLICES {
            self.session.stop_waiting();
            self.advance();
        }
    }

    /// Tells whether the line was an answer to the question.
    pub fn answer(&mut self, typed: &str) -> bool {
        self.session.answer(typed).is_ok()
    }

    pub fn choose(&mut self, position: usize) -> bool {
        self.session.choose(position).is_ok()
    }

    pub fn suggestions(&mut self) -> Vec<String> {
        self.session.suggestions()
    }

    pub fn stop_waiting(&mut self) {
        self.session.stop_waiting();
    }

    pub fn interrupt(&mut self) {
        self.session.interrupt();
    }

    pub fn undo(&mut self, turns: usize) {
        match (0..turns).take_while(|_| self.session.undo()).count() {
            0 => return self.tell("There is nothing to undo."),
            1 => self.tell("Took back one answer."),
            count => self.tell(format!("Took back {count} answers.")),
        }
        self.after_rewrite();
    }

    /// Goes back to the question at this position of the session's turns.
    pub fn rewind(&mut self, position: usize) {
        let is_current = position + 1 == self.session.turns().len() && self.phase().is_question();
        if !is_current {
            self.keep_current_game();
            self.session.rewind(position);
            self.after_rewrite();
        }
    }

    pub fn restart(&mut self) {
        self.keep_current_game();
        self.replace(Session::new(
            self.session.story(),
            self.options.seed.unwrap_or_else(clock::fresh_seed),
        ));
    }

    /// Whether there is progress that replacing the session would cost.
    pub fn is_in_progress(&self) -> bool {
        self.session.answers() > 0 && self.endings.is_none()
    }

    fn keep_current_game(&mut self) {
        if let Some(record) = self
            .session
            .record(UNDO_TURNS)
            .filter(|_| self.is_in_progress())
        {
            let outcome = self.store.keep(Reason::Previous, &record);
            self.report_keeping(Reason::Previous, outcome);
        }
    }

    /// Where the game could not be kept, its autosave is left alone instead.
    fn report_keeping(&mut self, reason: Reason, outcome: Result<(), bloks_saves::SaveError>) {
        let what = if reason == Reason::Backup {
            "The old save"
        } else {
            "The game you were in"
        };
        match outcome {
            Ok(()) => self.tell(format!(
                "{what} is kept: /load {} brings it back.",
                reason.name()
            )),
            Err(why) => {
                self.saver.leave_in_place();
                self.tell(format!(
                    "{what} could not be copied ({why}), so its last autosave is left as it is."
                ));
            }
        }
    }

    fn replace(&mut self, session: Session) {
        self.session = session;
        self.dilemma = None;
        self.after_rewrite();
    }

    fn after_rewrite(&mut self) {
        self.endings = None;
        self.rewrites += 1;
        self.save_progress();
    }

    pub fn tell_status(&mut self) {
        let status = Some(self.session.status())
            .filter(|status| !status.is_empty())
            .map(|status| format!("{status}\n"));
        let endings = Endings::of(
            self.session.story().program().endings(),
            self.store.endings(),
        )
        .tally()
        .map(|tally| format!(" {tally}."));
        let turn = self.session.answers().saturating_add(1);
        self.tell(format!(
            "{}{}, turn {turn}.{}",
            status.unwrap_or_default(),
            self.title,
            endings.unwrap_or_default()
        ));
    }
}
