//! The model of the whole screen. It knows keys and frames, but no terminal.

use std::time::Duration;

use bloks_stories::Origin;
use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::destination::Destination;
use super::input::{Click, Input};
use super::keys::{Action, Scope, action_for};
use super::library::Library;
use super::setup::Setup;
use super::story::StoryScreen;
use super::theme::Theme;
use crate::messages::{Inbox, Message};
use crate::story_files::{self, Options};

/// What the model asks of the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Suspend,
    Redraw,
}

pub struct App {
    setup: Setup,
    theme: Theme,
    inbox: Inbox,
    /// Made when it is first shown.
    library: Option<Library>,
    story: Option<StoryScreen>,
    has_mouse: bool,
    clicks: Vec<(Rect, Click)>,
}

impl App {
    /// The error says why the story that was asked for cannot start.
    pub fn new(mut setup: Setup) -> Result<Self, String> {
        let (story, notice) = (setup.story.take(), setup.notice.take());
        let (theme, has_mouse) = (
            Theme::new(setup.settings.theme, setup.colour),
            setup.settings.mouse,
        );
        let mut app = Self {
            setup,
            theme,
            inbox: Inbox::new(),
            library: None,
            story: None,
            has_mouse,
            clicks: vec![],
        };
        match story {
            Some(origin) => app.play(origin, app.setup.options.clone())?,
            None => app.show_library(),
        }
        notice.into_iter().for_each(|notice| app.tell(notice));
        Ok(app)
    }

    fn play(&mut self, origin: Origin, options: Options) -> Result<(), String> {
        let (game, files) =
            story_files::open(origin, &self.setup.home, options, self.inbox.sender.clone())?;
        self.story = Some(StoryScreen::new(
            game,
            files,
            &self.setup.settings,
            self.theme,
        ));
        Ok(())
    }

    fn show_library(&mut self) {
        let notices = self.close();
        let library = self
            .library
            .get_or_insert_with(|| Library::new(&self.setup.home));
        library.refresh(&self.setup.folders, self.inbox.sender.clone());
        notices.into_iter().for_each(|notice| self.tell(notice));
    }

    /// Leaves the story, and gives what the player has still to be told.
    pub fn close(&mut self) -> Vec<String> {
        self.story
            .take()
            .map(StoryScreen::close)
            .unwrap_or_default()
    }

    fn tell(&mut self, notice: String) {
        match (&mut self.story, &mut self.library) {
            (Some(story), _) => story.tell(notice),
            (None, Some(library)) => library.notice = notice,
            (None, None) => {}
        }
    }

    pub(super) fn inbox(&self) -> &Inbox {
        &self.inbox
    }

    pub(super) fn wants_mouse(&self) -> bool {
        self.has_mouse
    }

    /// How long it may be until the next [`Self::tick`]; `None` for as long as nothing happens.
    pub fn time_to_next_tick(&self) -> Option<Duration> {
        self.story.as_ref()?.time_to_next_tick()
    }

    /// Lets the story run for a moment.
    pub fn tick(&mut self) {
        self.story.iter_mut().for_each(StoryScreen::tick);
    }

    pub(super) fn receive(&mut self, message: Message) -> Option<Request> {
        match (message, &mut self.story, &mut self.library) {
            (Message::Terminal(event), ..) => return self.handle(event),
            (Message::StoryChanged, Some(story), _) => story.reload(),
            (Message::Listings(listings), _, Some(library)) => library.show(listings),
            _ => {}
        }
        None
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        let scope = if self.story.is_some() {
            Scope::Story
        } else {
            Scope::Library
        };
        let input = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                Input::Key(action_for(key, scope), Some(key))
            }
            Event::Paste(text) => Input::Paste(text),
            Event::Mouse(mouse) => self.mouse(mouse)?,
            _ => return None,
        };
        match input {
            Input::Key(Some(Action::Quit), _) => Some(Request::Quit),
            Input::Key(Some(Action::Stop), _)
                if !self.story.as_ref().is_some_and(StoryScreen::is_busy) =>
            {
                Some(Request::Quit)
            }
            Input::Key(Some(Action::Suspend), _) => Some(Request::Suspend),
            Input::Key(Some(Action::Redraw), _) => Some(Request::Redraw),
            Input::Key(Some(Action::Select), _) => {
                self.has_mouse ^= true;
                let now = if self.has_mouse {
                    "clicks and scrolls"
                } else {
                    "selects text"
                };
                self.tell(format!("The mouse now {now}. F4 changes it back."));
                None
            }
            input => self.pass_on(input),
        }
    }

    fn mouse(&self, mouse: MouseEvent) -> Option<Input> {
        let position = Position::new(mouse.column, mouse.row);
        Some(match mouse.kind {
            MouseEventKind::ScrollUp => Input::Wheel(Action::Up),
            MouseEventKind::ScrollDown => Input::Wheel(Action::Down),
            MouseEventKind::Down(MouseButton::Left) => {
                match self
                    .clicks
                    .iter()
                    .rfind(|(area, _)| area.contains(position))?
                    .1
                {
                    Click::Key(action) => Input::Key(Some(action), None),
                    click => Input::Click(click),
                }
            }
            _ => return None,
        })
    }

    fn pass_on(&mut self, input: Input) -> Option<Request> {
        let destination = match &mut self.story {
            Some(story) => story.handle(input),
            None => self.library.as_mut()?.handle(input),
        };
        match destination? {
            Destination::Quit => return Some(Request::Quit),
            Destination::Library => self.show_library(),
            Destination::Story(origin, start) => {
                let mut options = self.setup.options.clone();
                options.game.start = start;
                if let Err(error) = self.play(origin, options) {
                    self.library.as_mut()?.show_error(&error);
                }
            }
        }
        None
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let mut canvas = Canvas {
            frame,
            theme: self.theme,
            clicks: vec![],
            cursor: None,
        };
        match (&mut self.story, &mut self.library) {
            (Some(story), _) => story.draw(&mut canvas),
            (None, Some(library)) => library.draw(&mut canvas),
            (None, None) => {}
        }
        canvas
            .cursor
            .into_iter()
            .for_each(|cursor| canvas.frame.set_cursor_position(cursor));
        self.clicks = canvas.clicks;
    }
}
