//! What keys and clicks do while a story is played.

use std::time::{Duration, Instant};

use bloks_engine::text::fold;
use bloks_game::commands::{Command, Typed, interpret};
use bloks_game::game::{LOCKED_OPTION, Recovery, not_an_option};
use bloks_game::session::Phase;
use crossterm::event::KeyEvent;

use super::operations::Operation;
use super::search::Search;
use super::timeline::timeline;
use super::{Completion, Recall, StoryScreen};
use crate::screen::destination::Destination;
use crate::screen::dialog::Outcome;
use crate::screen::editor::typed_char;
use crate::screen::input::{Click, Input};
use crate::screen::keys::{Action, moved_mark};

/// What terminals usually scroll for one notch of the wheel.
const WHEEL_ROWS: isize = 3;
/// An Enter that comes this soon after one that turned a page was meant for another page. It is a
/// little longer than systems wait before they repeat a key that is held.
const KEY_REPEAT: Duration = Duration::from_millis(700);

impl StoryScreen {
    pub fn handle(&mut self, input: Input, now: Instant) -> Option<Destination> {
        self.notices.clear_if_read(now);
        let is_enter = matches!(input, Input::Key(Some(Action::Accept), Some(_)));
        let paged_at = self.paged_at.take();
        if is_enter && self.dialog.is_none() && self.search.is_none() {
            if !self.with_page(|pager, page| pager.shows_question(page)) {
                self.paged_at = Some(now);
            } else if paged_at.is_some_and(|then| now.duration_since(then) < KEY_REPEAT) {
                self.paged_at = Some(now);
                return None;
            }
        }
        let destination = self.route(input);
        if destination.is_none() {
            self.tick();
        }
        destination
    }

    /// Input goes to the dialog if there is one, then to the search, then to the question.
    fn route(&mut self, input: Input) -> Option<Destination> {
        if let Some(mut dialog) = self.dialog.take() {
            match dialog.handle(input) {
                Outcome::Open => self.dialog = Some(dialog),
                Outcome::Closed => return self.carry_out(Operation::Recover(Recovery::Cancel)),
                Outcome::Done(operation) => return self.carry_out(operation),
            }
            return None;
        }
        match input {
            Input::Wheel(Action::Up) => self.scroll(-WHEEL_ROWS),
            Input::Wheel(_) => self.scroll(WHEEL_ROWS),
            Input::Key(Some(action @ (Action::PageUp | Action::PageDown)), _) => {
                self.turn_page(action)
            }
            input if self.search.is_some() => self.search_input(input),
            Input::Paste(text) => {
                self.editor.paste(&text);
                self.after_typing();
            }
            Input::Click(Click::Item(position)) => return self.pick(position),
            Input::Click(Click::Suggestion(at)) => {
                self.editor.set(self.suggestions.get(at)?);
                return self.submit();
            }
            Input::Click(Click::Key(_)) => {}
            Input::Key(action, key) => return self.press(action, key),
        }
        None
    }

    fn press(&mut self, action: Option<Action>, key: Option<KeyEvent>) -> Option<Destination> {
        // The player is reading for as long as the question is below the view.
        let is_reading = !self.with_page(|pager, page| pager.shows_question(page));
        let is_typing = !self.editor.is_empty() && !is_reading;
        let is_space = key.and_then(typed_char) == Some(' ');
        if action != Some(Action::Complete) {
            self.completion = None;
        }
        match action {
            Some(Action::Back) if matches!(self.game.phase(), Phase::Waiting(_)) => {
                self.skip_pause()
            }
            Some(Action::Stop | Action::Back) if self.is_busy() => {
                self.game.interrupt();
                self.pager.follow_end();
            }
            Some(Action::Back | Action::Undo) if is_typing && key.is_some() => self.editor.set(""),
            Some(Action::Back) => return Some(Destination::Library),
            Some(Action::Help) => return self.run_command(Command::Help),
            Some(Action::Undo) => return self.run_command(Command::Undo(1)),
            // While something is typed, or with nothing to redo, the key is the line editor's.
            Some(Action::Redo) if self.editor.is_empty() && self.game.can_redo() => {
                return self.run_command(Command::Redo(1));
            }
            Some(Action::Stats) => return self.run_command(Command::Stats),
            Some(Action::Skip) => self.skip_read_text(),
            Some(Action::Save) => return self.run_command(Command::Save(String::new())),
            Some(Action::Load) => return self.run_command(Command::Load(String::new())),
            Some(Action::Restart) => return self.run_command(Command::Restart),
            Some(Action::Export) => return self.run_command(Command::Transcript(String::new())),
            Some(Action::Timeline) => self.dialog = Some(timeline(self.game.session())),
            Some(Action::Search) => self.search = Some(Search::default()),
            Some(Action::Inspect) => self.toggle_inspector(),
            Some(Action::Top) if !is_typing => self.pager.start_at(0),
            Some(Action::Bottom) if !is_typing => self.pager.follow_end(),
            Some(Action::Up) if is_reading => self.scroll(-1),
            Some(Action::Down) if is_reading => self.scroll(1),
            _ if is_reading && (is_space || action == Some(Action::Accept)) => {
                self.turn_page(Action::PageDown)
            }
            _ if matches!(self.game.phase(), Phase::Waiting(_)) => self.skip_pause(),
            Some(Action::Accept) => return self.submit(),
            Some(direction @ (Action::Up | Action::Down)) => self.step(direction),
            Some(Action::Complete) => self.complete(),
            // One Space too many while paging must not start the answer.
            _ if is_space && self.editor.is_empty() => self.turn_page(Action::PageDown),
            _ if key.is_some_and(|key| self.editor.press(key)) => self.after_typing(),
            _ => {}
        }
        None
    }

    fn skip_pause(&mut self) {
        self.waiting_since = None;
        self.game.stop_waiting();
    }

    fn after_typing(&mut self) {
        self.recall = None;
        self.pager.follow_end();
        self.reveal_mark();
    }

    /// Moves through the menu, or else through the lines typed before.
    fn step(&mut self, direction: Action) {
        let options = self.menu().len();
        if options == 0 {
            self.recall_line(direction);
            return;
        }
        self.mark = match self.marked_option().or(self.mark) {
            Some(from) => moved_mark(direction, from, options, 1),
            None if direction == Action::Up => Some(options - 1),
            None => Some(0),
        };
        self.editor.set("");
        self.reveal_mark();
    }

    fn recall_line(&mut self, direction: Action) {
        let recall = self.recall.get_or_insert_with(|| Recall {
            index: self.history.len(),
            draft: self.editor.text().to_owned(),
        });
        recall.index = if direction == Action::Up {
            recall.index.saturating_sub(1)
        } else {
            (recall.index + 1).min(self.history.len())
        };
        self.editor
            .set(self.history.get(recall.index).unwrap_or(&recall.draft));
    }

    /// Fills in the next suggestion that starts with what was typed. At a menu, moves down.
    fn complete(&mut self) {
        if !self.menu().is_empty() {
            self.step(Action::Down);
            return;
        }
        let mut completion = self.completion.take().unwrap_or_else(|| Completion {
            prefix: fold(self.editor.text().trim_start()),
            presses: 0,
        });
        let fitting: Vec<&String> = self
            .suggestions
            .iter()
            .filter(|suggestion| fold(suggestion).starts_with(&completion.prefix))
            .collect();
        if !fitting.is_empty() {
            self.editor.set(fitting[completion.presses % fitting.len()]);
            completion.presses += 1;
            self.completion = Some(completion);
            self.pager.follow_end();
        }
    }

    fn submit(&mut self) -> Option<Destination> {
        let line = self.editor.text().to_owned();
        let options = self.menu().len();
        self.notices.clear();
        match interpret(&line) {
            Typed::Mistake(message) => self.tell(message),
            Typed::Command(command) => {
                self.accept_line();
                return self.run_command(command);
            }
            Typed::Answer(answer) if options > 0 => match self.marked_option() {
                Some(position) => return self.pick(position),
                None if answer.trim().is_empty() => {
                    self.tell("Pick with Up and Down, or type a number.".to_owned())
                }
                None => {
                    if self.has_typed_locked_option() {
                        self.tell(LOCKED_OPTION.to_owned());
                    } else if !self.game.points_to_command(answer) {
                        self.tell(not_an_option(options));
                    }
                    self.editor.set("");
                }
            },
            // What is typed ahead waits for its question.
            Typed::Answer(_) if self.is_busy() => {}
            Typed::Answer(answer) => {
                self.accept_line();
                if self.game.answer(answer) {
                    self.pager
                        .begin_reading_at(self.game.session().turn_start());
                }
            }
        }
        None
    }

    /// Moves the typed line into the history.
    fn accept_line(&mut self) {
        let line = self.editor.take();
        if !line.trim().is_empty() && self.history.last() != Some(&line) {
            self.history.push(line);
        }
        self.recall = None;
    }

    fn pick(&mut self, position: usize) -> Option<Destination> {
        self.editor.set("");
        self.notices.clear();
        if matches!(self.game.phase(), Phase::Ended(_)) {
            let (_, operation) = self.ending_menu().into_iter().nth(position)?;
            return self.carry_out(operation);
        }
        if self.game.choose(position) {
            self.pager
                .begin_reading_at(self.game.session().turn_start());
        }
        None
    }
}
