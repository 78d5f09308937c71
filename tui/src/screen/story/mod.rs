//! The screen on which a story is played.

mod controls;
mod ending;
mod entries;
mod inspector;
mod moving;
mod notices;
mod operations;
mod pager;
mod question;
mod search;
mod timeline;
mod view;

use std::time::{Duration, Instant};

use bloks_game::game::Game;
use bloks_game::session::Phase;
use bloks_saves::Settings;

use super::dialog::Dialog;
use super::editor::Editor;
use super::theme::Theme;
use crate::story_files::{LAST_SAVE_WAIT, StoryFiles};
use notices::Notices;
use operations::Operation;
use pager::{Page, Pager};
use search::Search;

/// How long the story runs between two frames.
const FRAME: Duration = Duration::from_millis(12);
/// A story can ask for any pause. Waiting in pieces keeps the deadline within the clock's range.
const LONGEST_SLEEP: Duration = Duration::from_secs(3_600);

pub struct StoryScreen {
    game: Game,
    files: StoryFiles,
    theme: Theme,
    column_width: u16,
    suggests: bool,
    pager: Pager,
    editor: Editor,
    /// The marked option. An ending has none at first, so that one Enter too many undoes nothing.
    mark: Option<usize>,
    suggestions: Vec<String>,
    completion: Option<Completion>,
    /// The lines typed before, oldest first.
    history: Vec<String>,
    recall: Option<Recall>,
    search: Option<Search>,
    dialog: Option<Dialog<Operation>>,
    shows_inspector: bool,
    inspector_overflows: bool,
    notices: Notices,
    /// When Enter last turned a page, or was ignored for coming straight after that.
    paged_at: Option<Instant>,
    waiting_since: Option<Instant>,
    /// The question or ending that `mark` and `suggestions` were set up for.
    prepared_for: Option<Moment>,
    /// The game's count of rewrites when the screen last looked. `None` before the first look.
    seen_rewrites: Option<u64>,
}

/// Tells one question or ending of a game from another.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Moment {
    rewrites: u64,
    answers: u64,
}

/// Tab is going round the suggestions.
struct Completion {
    /// What had been typed before the first Tab, folded for comparing.
    prefix: String,
    presses: usize,
}

/// Up and Down are going through the history.
struct Recall {
    index: usize,
    /// The line that was being typed. It comes back after the newest line of the history.
    draft: String,
}

impl StoryScreen {
    pub fn new(game: Game, files: StoryFiles, settings: &Settings, theme: Theme) -> Self {
        let mut screen = Self {
            theme,
            column_width: settings.width,
            suggests: settings.suggestions,
            pager: Pager::new(theme),
            editor: Editor::default(),
            mark: None,
            suggestions: vec![],
            completion: None,
            history: vec![],
            recall: None,
            search: None,
            dialog: None,
            shows_inspector: false,
            inspector_overflows: false,
            notices: Notices::default(),
            paged_at: None,
            waiting_since: None,
            prepared_for: None,
            seen_rewrites: None,
            game,
            files,
        };
        screen.tick();
        screen
    }

    /// Saves, and gives what the player has still to be told.
    pub fn close(mut self) -> Vec<String> {
        self.game.prepare_to_leave();
        self.game.wait_for_autosave(LAST_SAVE_WAIT);
        self.game.take_notices()
    }

    pub fn tell(&mut self, notice: String) {
        self.notices.push(notice);
    }

    pub fn clear_notices(&mut self) {
        self.notices.clear();
    }

    pub fn restyle(&mut self, theme: Theme, column_width: u16) {
        self.theme = theme;
        self.column_width = column_width;
        self.pager.set_theme(theme);
    }

    pub fn reload(&mut self) {
        self.notices.clear();
        let had_offer = self.game.recovery_offer().is_some();
        self.files.reload(&mut self.game);
        if had_offer || self.seen_rewrites != Some(self.game.rewrites()) {
            // The dialog's items may point to turns that are gone.
            self.dialog = None;
        }
    }

    /// Whether the story is between two questions.
    pub fn is_busy(&self) -> bool {
        self.game.is_running() || matches!(self.game.phase(), Phase::Waiting(_))
    }

    /// `None` if nothing will happen until the player acts.
    pub fn time_to_next_tick(&self) -> Option<Duration> {
        if self.dialog.is_some() {
            return None;
        }
        if let (Phase::Waiting(length), Some(since)) = (self.game.phase(), self.waiting_since) {
            return Some(length.saturating_sub(since.elapsed()).min(LONGEST_SLEEP));
        }
        self.is_busy().then_some(Duration::ZERO)
    }

    /// Runs the story for up to a frame, and brings the screen's state up to date with it.
    pub fn tick(&mut self) {
        let rewrites = self.game.rewrites();
        if self.seen_rewrites != Some(rewrites) {
            self.seen_rewrites = Some(rewrites);
            self.reset_view();
        }
        self.run_for_a_frame();
        let moment = Moment {
            rewrites,
            answers: self.game.session().answers(),
        };
        if !self.is_busy() && self.prepared_for != Some(moment) {
            self.prepared_for = Some(moment);
            self.mark = self.game.phase().is_question().then_some(0);
            self.suggestions = if self.suggests {
                self.game.suggestions()
            } else {
                vec![]
            };
        }
        for notice in self.game.take_notices() {
            self.notices.push(notice);
        }
        if self.dialog.is_none() {
            self.dialog = self.recovery_dialog();
        }
    }

    /// An undo, a load or a reload has replaced the text, so positions in it mean nothing.
    fn reset_view(&mut self) {
        self.search = None;
        self.waiting_since = None;
        self.pager.clear_cache();
        self.pager
            .begin_reading_at(self.game.session().turn_start());
        if !self.game.is_running() {
            self.pager.follow_end();
        }
    }

    fn run_for_a_frame(&mut self) {
        let start = Instant::now();
        while self.time_to_next_tick() == Some(Duration::ZERO) && start.elapsed() < FRAME {
            if self.waiting_since.is_some() {
                self.game.stop_waiting();
            }
            self.game.advance();
            self.waiting_since = matches!(self.game.phase(), Phase::Waiting(_)).then(Instant::now);
        }
    }

    /// Lets `act` move the view over the text and the current question.
    fn with_page<T>(&mut self, act: impl FnOnce(&mut Pager, Page) -> T) -> T {
        let page = Page {
            transcript: self.game.session().transcript(),
            question_rows: self.question().rows.len(),
        };
        act(&mut self.pager, page)
    }
}
