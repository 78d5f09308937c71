//! Takes the terminal over, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

use super::input::Mouse;
use super::keyboard::Keyboard;
use crate::lines::BUFFER_BYTES;
use crate::messages::{Inbox, Message};

/// The exit status that a shell shows after SIGHUP.
const HUNG_UP: u8 = 129;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// The signal that suspends the player. SIGTSTP is caught, so it would not stop anything. SIGSTOP
/// would stop the player for good where no job-control shell is above it, as under `ssh -t`. The
/// kernel drops SIGTTIN there, and stops the process everywhere else.
#[cfg(unix)]
const STOP: rustix::process::Signal = rustix::process::Signal::TTIN;

pub struct Screen {
    /// Never dropped: ratatui would then print, and so panic, if the terminal has closed.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    mouse: Mouse,
}

impl Screen {
    pub fn open(inbox: &Inbox) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
            // Without its helper threads, the screen would wait for ever. They have no names.
            if std::thread::current().name().is_none() {
                std::process::exit(101);
            }
        }));
        let backend = CrosstermBackend::new(BufWriter::with_capacity(BUFFER_BYTES, io::stdout()));
        let screen = Self {
            terminal: ManuallyDrop::new(Terminal::new(backend)?),
            mouse: Mouse::Released,
        };
        take()?;
        let sender = inbox.sender.clone();
        std::thread::spawn(move || {
            let mut keyboard = Keyboard::default();
            while let Ok(events) = keyboard.read() {
                for event in events {
                    if sender.send(Message::Terminal(event)).is_err() {
                        return;
                    }
                }
            }
            let _ = sender.send(Message::Terminate(HUNG_UP));
        });
        #[cfg(unix)]
        watch_for_hangup(inbox);
        Ok(screen)
    }

    /// Does nothing between Ctrl+Z and the stop that follows it.
    pub fn draw(&mut self, mouse: Mouse, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        if IS_TAKEN.load(Ordering::SeqCst) {
            self.set_mouse(mouse)?;
            self.terminal.draw(draw)?;
        }
        Ok(())
    }

    fn set_mouse(&mut self, mouse: Mouse) -> io::Result<()> {
        if self.mouse == mouse {
            return Ok(());
        }
        self.mouse = mouse;
        match mouse {
            // This asks for clicks and the wheel only. Reports of movement would keep waking the screen.
            #[cfg(unix)]
            Mouse::Captured => execute!(io::stdout(), style::Print("\x1b[?1000h\x1b[?1006h")),
            #[cfg(not(unix))]
            Mouse::Captured => execute!(io::stdout(), crossterm::event::EnableMouseCapture),
            Mouse::Released => execute!(io::stdout(), DisableMouseCapture),
        }
    }

    /// Sets the terminal up again, and draws everything afresh next time.
    pub fn reclaim(&mut self) -> io::Result<()> {
        // A shell may have reset the modes while this process was stopped.
        terminal::disable_raw_mode()?;
        take()?;
        self.set_mouse(Mouse::Released)?;
        // This forgets what was drawn. `Terminal::clear` would ask the terminal where the cursor
        // is, and the thread that reads keys could take the reply.
        self.terminal.swap_buffers();
        Ok(())
    }

    /// Stops this process until it is continued.
    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        #[cfg(unix)]
        signal_hook::low_level::raise(STOP.as_raw())?;
        self.reclaim()
    }

    /// Does what Ctrl+Z does outside raw mode: stops the whole job, a wrapping script included.
    pub fn suspend_job(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        if reads_controlling_terminal() {
            // Given back first, since the shell takes over as soon as the script stops.
            give_back();
            // One signal stops them all. If this process stopped after the others, a quick `fg`
            // could come in between, and nothing would continue it.
            rustix::process::kill_current_process_group(STOP)?;
            return self.reclaim();
        }
        self.suspend()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}

fn take() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    if !IS_TAKEN.swap(true, Ordering::SeqCst) {
        execute!(io::stdout(), EnterAlternateScreen)?;
    }
    // Older Windows consoles have no bracketed paste.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    execute!(io::stdout(), Clear(ClearType::All))
}

fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), DisableMouseCapture);
        let _ = execute!(
            io::stdout(),
            style::ResetColor,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Whether the keys come from the terminal that this process is a job of.
///
/// No group or session ids are compared: in a container they can be 0, and rustix panics at that.
#[cfg(unix)]
fn reads_controlling_terminal() -> bool {
    rustix::termios::tcgetpgrp(io::stdin()) != Err(rustix::io::Errno::NOTTY)
}

/// A closed terminal does not always send SIGHUP, and crossterm then reads it in an endless loop.
#[cfg(unix)]
fn watch_for_hangup(inbox: &Inbox) {
    use rustix::event::{PollFd, PollFlags, poll};

    let sender = inbox.sender.clone();
    std::thread::spawn(move || {
        let input = io::stdin();
        // macOS reports a hang-up only if it is asked for.
        let mut watched = [PollFd::new(&input, PollFlags::HUP)];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0]
            .revents()
            .intersects(PollFlags::HUP | PollFlags::ERR)
        {
            let _ = sender.send(Message::Terminate(HUNG_UP));
        }
    });
}
