//! A session together with its saves. Every front end drives this, and they differ only in how they
//! show it.

mod answering;
mod keeping;
mod reading;
mod recovery;
mod resume;
mod save_files;
mod slots;
mod status;
mod undoing;

use std::sync::Arc;
use std::time::Duration;

use bloks_engine::Story;
use bloks_engine::machine::Glance;

pub use answering::{LOCKED_OPTION, not_an_option};
pub use recovery::{Recovery, RecoveryOffer};
pub use save_files::unusable_file;

use crate::autosaver::Autosaver;
use crate::edition::Edition;
use crate::endings::Endings;
use crate::host::Writer;
use crate::seen::Seen;
use crate::session::{Phase, Reply, Session, Turn};
use crate::store::Store;
use keeping::UndoneLine;
use slots::LoadedSlot;

/// The fuel for one call of [`Game::advance`]. It takes well under a frame to spend, and says fewer
/// lines than the scrollback holds.
const SLICE: u64 = 20_000;
/// Hurrying runs the story for this many slices at most, since it may never ask again.
const SLICES_IN_A_HURRY: usize = 200;

/// Which game to start with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    Continue,
    New,
    Load(String),
    /// The save in a file: what messages call it, and its text.
    File {
        name: String,
        text: String,
    },
}

#[derive(Clone, Debug, Default)]
pub struct GameOptions {
    pub start: Start,
    /// The seed of each new game. Without it, the clock gives one.
    pub seed: Option<u64>,
    /// Whether pauses are skipped.
    pub no_wait: bool,
}

pub struct Game {
    title: String,
    store: Store,
    session: Session,
    options: GameOptions,
    autosaver: Autosaver,
    /// The turn that was last handed to the autosaver.
    autosaved: Option<Arc<Turn>>,
    undone: Option<UndoneLine>,
    /// The answers that were taken back, the next to give again last.
    redo: Vec<Reply>,
    /// The word that the player was last told is a command.
    questioned_word: Option<String>,
    /// What the stats block showed at the latest question or ending.
    stats: Option<Glance>,
    seen: Seen,
    loaded_slot: Option<LoadedSlot>,
    /// Set once the current ending has been recorded.
    endings: Option<Endings>,
    recovery_offer: Option<RecoveryOffer>,
    notices: Vec<String>,
    rewrites: u64,
}

impl Game {
    /// The error is for the player to read.
    pub fn open(
        story: &Story,
        store: Store,
        writer: Box<dyn Writer>,
        options: GameOptions,
    ) -> Result<Self, String> {
        let edition = Edition::new(story);
        let (autosaver, found) = Autosaver::open(&store, &edition, writer);
        let seed = options.seed.unwrap_or_else(|| store.clock().fresh_seed());
        let start = options.start.clone();
        let mut game = Self {
            title: store.title().to_owned(),
            seen: Seen::read(&store),
            store,
            session: Session::of(&edition, seed),
            options,
            autosaver,
            autosaved: None,
            undone: None,
            redo: vec![],
            questioned_word: None,
            stats: None,
            loaded_slot: None,
            endings: None,
            recovery_offer: None,
            notices: vec![],
            rewrites: 0,
        };
        game.begin(&start, found)?;
        Ok(game)
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn phase(&self) -> &Phase {
        self.session.phase()
    }

    /// How often the scrollback was replaced or cut short. When this changes, what a front end has
    /// shown of it is out of date.
    pub fn rewrites(&self) -> u64 {
        self.rewrites
    }

    pub fn is_running(&self) -> bool {
        matches!(self.phase(), Phase::Running) && self.recovery_offer.is_none()
    }

    /// Runs the story for a moment, and saves if it comes to a question.
    pub fn advance(&mut self) {
        if !self.is_running() {
            return;
        }
        if self.session.story().reads_clock() {
            self.session.set_clock(self.store.clock().time_of_day());
        }
        self.session.advance(SLICE);
        if self.options.no_wait {
            self.session.stop_waiting();
        }
        self.save_progress();
    }

    /// The endings found, once the story has come to one.
    pub fn endings(&self) -> Option<&Endings> {
        self.endings.as_ref()
    }

    pub fn tell(&mut self, notice: impl Into<String>) {
        self.notices.push(notice.into());
    }

    /// Tells the player these before anything that is already waiting.
    pub fn tell_first(&mut self, notices: impl IntoIterator<Item = String>) {
        self.notices.splice(0..0, notices);
    }

    /// What the player has not been told yet.
    pub fn take_notices(&mut self) -> Vec<String> {
        self.tell_of_other_windows();
        if let Some(why) = self.autosaver.take_failure() {
            self.tell(format!(
                "The game could not be saved: {why}. \
                 You can play on, and saving is tried again at each question."
            ));
        }
        std::mem::take(&mut self.notices)
    }

    pub fn wait_for_autosave(&self, limit: Duration) {
        self.autosaver.wait(limit);
    }

    /// Hurries to the next question, so that leaving loses no answer.
    pub fn prepare_to_leave(&mut self) {
        // The next answer may come in a later sitting, which knows nothing of the undo.
        self.keep_undone_line(self.session.answers());
        self.note_ending_read();
        self.hurry();
        self.seen.write_all(&self.store);
    }

    /// Runs on through any pauses to the next question, if that comes soon.
    fn hurry(&mut self) {
        for _ in 0..SLICES_IN_A_HURRY {
            self.session.stop_waiting();
            self.advance();
        }
    }

    pub fn suggestions(&mut self) -> Vec<String> {
        self.session.suggestions()
    }

    pub fn earlier_lead_in(&mut self) -> Option<String> {
        self.session.earlier_lead_in()
    }

    pub fn stop_waiting(&mut self) {
        self.session.stop_waiting();
    }

    pub fn interrupt(&mut self) {
        self.session.interrupt();
    }

    pub fn restart(&mut self) {
        self.keep_current_game();
        self.replace(Session::of(
            self.session.edition(),
            self.seed_for_new_game(),
        ));
    }

    fn seed_for_new_game(&self) -> u64 {
        let fresh = || self.store.clock().fresh_seed();
        self.options.seed.unwrap_or_else(fresh)
    }

    fn replace(&mut self, session: Session) {
        self.note_ending_read();
        self.session = session;
        self.redo.clear();
        self.recovery_offer = None;
        self.after_rewrite();
    }

    fn after_rewrite(&mut self) {
        self.endings = None;
        self.stats = None;
        self.rewrites += 1;
        self.save_progress();
    }
}
