//! The screen on which a story is played.

mod controls;
mod entries;
mod inspector;
mod operations;
mod pager;
mod question;
mod search;
mod view;

use std::time::{Duration, Instant};

use bloks_game::game::Game;
use bloks_game::session::Phase;
use bloks_saves::Settings;

use super::dialog::Dialog;
use super::editor::Editor;
use super::theme::Theme;
use crate::story_files::StoryFiles;
use operations::Operation;
use pager::{Page, Pager};
use search::Search;

/// How long the story runs between two frames.
const FRAME: Duration = Duration::from_millis(12);

pub struct StoryScreen {
    game: Game,
    files: StoryFiles,
    theme: Theme,
    column_width: u16,
    suggests: bool,
    pager: Pager,
    editor: Editor,
    /// The marked option.
    mark: usize,
    suggestions: Vec<String>,
    /// While Tab goes round the suggestions: what had been typed, and how many times it was pressed.
    completing: Option<(String, usize)>,
    /// Lines typed before; and, while going through them, where, and the line that was being typed.
    history: Vec<String>,
    recalling: Option<(usize, String)>,
    search: Option<Search>,
    dialog: Option<Dialog<Operation>>,
    shows_inspector: bool,
    inspector_overflows: bool,
    notices: Vec<String>,
    waiting_since: Option<Instant>,
    /// The game's rewrites and answers when its current question or ending was first shown.
    settled: Option<(u64, u64)>,
    rewrites: u64,
}

impl StoryScreen {
    pub fn new(game: Game, files: StoryFiles, settings: &Settings, theme: Theme) -> Self {
        let mut screen = Self {
            theme,
            column_width: settings.width,
            suggests: settings.suggestions,
            pager: Pager::new(theme),
            editor: Editor::default(),
            mark: 0,
            suggestions: vec![],
            completing: None,
            history: vec![],
            recalling: None,
            search: None,
            dialog: None,
            shows_inspector: false,
            inspector_overflows: false,
            notices: vec![],
            waiting_since: None,
            settled: None,
            rewrites: u64::MAX,
            game,
            files,
        };
        screen.tick();
        screen
    }

    /// Saves, and gives what the player has still to be told.
    pub fn close(mut self) -> Vec<String> {
        self.game.prepare_to_leave();
        self.game.wait_for_autosave(Duration::from_secs(5));
        self.game.take_notices()
    }

    pub fn tell(&mut self, notice: String) {
        self.notices.push(notice);
    }

    pub fn reload(&mut self) {
        self.notices.clear();
        let had_offer = self.game.recovery_offer().is_some();
        self.files.reload(&mut self.game);
        if had_offer || self.game.rewrites() != self.rewrites {
            // Its items may point to turns that are gone.
            self.dialog = None;
        }
    }

    /// Whether the story is between two questions.
    pub fn is_busy(&self) -> bool {
        self.game.is_running() || matches!(self.game.phase(), Phase::Waiting(_))
    }

    pub fn time_to_next_tick(&self) -> Option<Duration> {
        match (self.game.phase(), self.waiting_since) {
            _ if self.dialog.is_some() => None,
            (Phase::Waiting(length), Some(since)) => Some(
                length
                    .saturating_sub(since.elapsed())
                    .min(Duration::from_secs(3_600)),
            ),
            _ => self.is_busy().then_some(Duration::ZERO),
        }
    }

    /// Runs the story for up to a frame, and brings the screen's state up to date with it.
    pub fn tick(&mut self) {
        if std::mem::replace(&mut self.rewrites, self.game.rewrites()) != self.rewrites {
            (self.search, self.waiting_since) = (None, None);
            self.pager.clear_cache();
            match self.game.phase() {
                Phase::Running => self.pager.start_at(self.game.session().turn_start()),
                _ => self.pager.follow_end(),
            }
        }
        let start = Instant::now();
        while self.time_to_next_tick() == Some(Duration::ZERO) && start.elapsed() < FRAME {
            if self.waiting_since.take().is_some() {
                self.game.stop_waiting();
            }
            self.game.advance();
            self.waiting_since = matches!(self.game.phase(), Phase::Waiting(_)).then(Instant::now);
        }
        let moment = Some((self.rewrites, self.game.session().answers()));
        if !self.is_busy() && std::mem::replace(&mut self.settled, moment) != moment {
            self.mark = 0;
            self.suggestions = if self.suggests {
                self.game.suggestions()
            } else {
                vec![]
            };
        }
        self.notices.append(&mut self.game.take_notices());
        if self.dialog.is_none() {
            self.dialog = self.recovery_dialog();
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
