//! The full-screen front end: the library and the story screen. [`App`] is the model, and the
//! loop in this file only connects it to a terminal.

mod app;
mod canvas;
mod destination;
mod dialog;
mod display;
mod editor;
mod input;
mod keyboard;
mod keys;
mod layout;
mod library;
mod measure;
mod passage;
mod said;
mod setup;
mod story;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

use std::io;
use std::time::Duration;

pub use app::App;
pub use setup::Setup;

use crate::messages::{Inbox, Message, TerminalMode};
use app::Request;
use terminal::Screen;

/// Keys that are already waiting are handled before drawing, so that the screen keeps up with
/// fast input. The limit lets it still draw during a flood.
const KEYS_PER_FRAME: usize = 256;

/// Runs until the player leaves, and gives the exit status. The error is for the player to read.
pub fn run(setup: Setup) -> Result<u8, String> {
    let mut app = App::new(setup)?;
    let outcome = event_loop(&mut app);
    for notice in app.close() {
        crate::note(notice);
    }
    outcome.map_err(|error| format!("error: the terminal failed: {error}"))
}

fn event_loop(app: &mut App) -> io::Result<u8> {
    app.inbox().forward_signals(TerminalMode::Raw)?;
    let mut screen = Screen::open(app.inbox())?;
    loop {
        app.tick();
        screen.draw(app.mouse(), |frame| app.draw(frame))?;
        for message in next_messages(app.inbox(), app.time_to_next_tick()) {
            let request = match message {
                Message::Terminate(status) => return Ok(status),
                Message::Suspend => {
                    screen.suspend()?;
                    None
                }
                Message::Continued => {
                    screen.reclaim()?;
                    None
                }
                message => app.receive(message),
            };
            match request {
                Some(Request::Quit) => return Ok(0),
                Some(Request::Suspend) => screen.suspend_job()?,
                Some(Request::Redraw) => screen.reclaim()?,
                None => {}
            }
        }
    }
}

/// Waits for one message, and takes those that are queued behind it.
fn next_messages(inbox: &Inbox, timeout: Option<Duration>) -> Vec<Message> {
    let waiting = std::iter::from_fn(|| inbox.next(Some(Duration::ZERO))).take(KEYS_PER_FRAME);
    inbox.next(timeout).into_iter().chain(waiting).collect()
}
