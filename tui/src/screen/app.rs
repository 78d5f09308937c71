//! The model of the whole screen. It knows keys and frames, but no terminal.

use std::time::{Duration, Instant};

use bloks_stories::Origin;
use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::destination::Destination;
use super::dialog::{Dialog, Outcome};
use super::display::{self, Change};
use super::input::{Click, Input, Mouse};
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
    /// It lies above the library or the story.
    display_dialog: Option<Dialog<Change>>,
    mouse: Mouse,
    /// The places in the last frame that can be clicked.
    clicks: Vec<(Rect, Click)>,
}

impl App {
    /// The error says why the story that was asked for cannot start.
    pub fn new(mut setup: Setup) -> Result<Self, String> {
        let story = setup.story.take();
        let notice = setup.notice.take();
        let theme = theme_of(&setup);
        let mouse = if setup.settings.mouse {
            Mouse::Captured
        } else {
            Mouse::Released
        };
        let mut app = Self {
            setup,
            theme,
            inbox: Inbox::new(),
            library: None,
            story: None,
            display_dialog: None,
            mouse,
            clicks: vec![],
        };
        match story {
            Some(origin) => app.play(origin, app.setup.options.clone())?,
            None => app.show_library(),
        }
        if let Some(notice) = notice {
            app.tell(notice);
        }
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
        for notice in notices {
            self.tell(notice);
        }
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

    pub(super) fn mouse(&self) -> Mouse {
        self.mouse
    }

    /// How long it may be until the next [`Self::tick`]; `None` for as long as nothing happens.
    pub fn time_to_next_tick(&self) -> Option<Duration> {
        self.story.as_ref()?.time_to_next_tick()
    }

    /// Lets the story run for a moment.
    pub fn tick(&mut self) {
        if let Some(story) = &mut self.story {
            story.tick();
        }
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
        self.handle_at(event, Instant::now())
    }

    pub fn handle_at(&mut self, event: Event, now: Instant) -> Option<Request> {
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
            Event::Mouse(mouse) => self.mouse_input(mouse)?,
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
            Input::Key(Some(Action::ToggleMouse), _) => {
                self.toggle_mouse();
                None
            }
            input if self.display_dialog.is_some() => {
                self.change_display(input);
                None
            }
            Input::Key(Some(Action::Display), _) => {
                let display = self.setup.settings.display();
                self.display_dialog = Some(display::dialog(display, Change::Theme(display.theme)));
                None
            }
            input => self.pass_on(input, now),
        }
    }

    /// A change shows at once, and the dialog stays open for the next.
    fn change_display(&mut self, input: Input) {
        let change = match self
            .display_dialog
            .as_mut()
            .map(|dialog| dialog.handle(input))
        {
            Some(Outcome::Done(change)) => change,
            Some(Outcome::Closed) => {
                self.display_dialog = None;
                return;
            }
            Some(Outcome::Open) | None => return,
        };
        let display = change.applied_to(self.setup.settings.display());
        self.display_dialog = Some(display::dialog(display, change));
        self.setup.settings.set_display(display);
        // A theme that the player picks here overrides NO_COLOR.
        self.setup.colour |= matches!(change, Change::Theme(_));
        self.theme = theme_of(&self.setup);
        if let Some(story) = &mut self.story {
            story.restyle(self.theme, display.width);
        }
        if let Err(why) = display.keep(&self.setup.home) {
            self.tell(format!(
                "This will last only until you quit, since it could not be saved: {why}."
            ));
        }
    }

    fn toggle_mouse(&mut self) {
        let (mouse, purpose) = match self.mouse {
            Mouse::Captured => (Mouse::Released, "selects text"),
            Mouse::Released => (Mouse::Captured, "clicks and scrolls"),
        };
        self.mouse = mouse;
        if let Some(story) = &mut self.story {
            story.clear_notices();
        }
        self.tell(format!("The mouse now {purpose}. F4 changes it back."));
    }

    fn mouse_input(&self, mouse: MouseEvent) -> Option<Input> {
        let position = Position::new(mouse.column, mouse.row);
        Some(match mouse.kind {
            MouseEventKind::ScrollUp => Input::Wheel(Action::Up),
            MouseEventKind::ScrollDown => Input::Wheel(Action::Down),
            MouseEventKind::Down(MouseButton::Left) => {
                // What was drawn last is on top.
                let (_, click) = self
                    .clicks
                    .iter()
                    .rfind(|(area, _)| area.contains(position))?;
                match *click {
                    Click::Key(action) => Input::Key(Some(action), None),
                    click => Input::Click(click),
                }
            }
            _ => return None,
        })
    }

    /// Gives input to the screen that is showing, and goes where that screen says.
    fn pass_on(&mut self, input: Input, now: Instant) -> Option<Request> {
        let destination = match &mut self.story {
            Some(story) => story.handle(input, now),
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
        if let Some(dialog) = &mut self.display_dialog {
            let mut area = canvas.frame.area();
            canvas.clicks.clear();
            canvas.key_bar(&mut area, &dialog.keys());
            dialog.draw(&mut canvas, area);
        }
        if let Some(cursor) = canvas.cursor {
            canvas.frame.set_cursor_position(cursor);
        }
        self.clicks = canvas.clicks;
    }
}

fn theme_of(setup: &Setup) -> Theme {
    Theme::new(if setup.colour {
        setup.settings.theme
    } else {
        bloks_saves::Theme::Plain
    })
}
