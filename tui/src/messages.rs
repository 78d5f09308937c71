//! Everything that can wake a front end arrives on one channel, so it can sleep while it is idle.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use bloks_saves::Folder;
use bloks_stories::Listing;

#[cfg_attr(not(unix), expect(dead_code, reason = "signals are for Unix only"))]
pub enum Message {
    Terminal(crossterm::event::Event),
    /// A line of standard input, or `None` at its end.
    Line(Option<String>),
    /// The stories that were found, each with its folder of saves.
    Listings(Vec<(Listing, Folder)>),
    AutosaveNotice,
    StoryChanged,
    /// Ctrl+C, outside raw mode.
    Interrupt,
    /// Leave now, with this exit status.
    Terminate(u8),
    Suspend,
    Continued,
}

/// The mode that a front end keeps the terminal in. It decides what signals mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TerminalMode {
    /// Ctrl+C arrives as SIGINT, and job control needs no help.
    Normal,
    /// Ctrl+C is a key, and the terminal has to be given back before the process is suspended.
    Raw,
}

pub struct Inbox {
    pub sender: Sender<Message>,
    receiver: Receiver<Message>,
}

impl Inbox {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { sender, receiver }
    }

    /// The next message, or `None` once `timeout` has passed.
    pub fn next(&self, timeout: Option<Duration>) -> Option<Message> {
        match timeout {
            Some(Duration::ZERO) => self.receiver.try_recv().ok(),
            Some(timeout) => self.receiver.recv_timeout(timeout).ok(),
            None => self.receiver.recv().ok(),
        }
    }

    /// Turns signals into messages.
    #[cfg(unix)]
    pub fn forward_signals(&self, mode: TerminalMode) -> std::io::Result<()> {
        use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};

        // With SIGXFSZ caught, a file that grows too large fails to write. It would otherwise end
        // the program.
        let mut wanted = vec![SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ];
        if mode == TerminalMode::Raw {
            wanted.extend([SIGTSTP, SIGCONT]);
        }
        let mut signals = signal_hook::iterator::Signals::new(wanted)?;
        let sender = self.sender.clone();
        std::thread::spawn(move || {
            for signal in signals.forever() {
                let message = match signal {
                    SIGXFSZ => continue,
                    SIGINT if mode == TerminalMode::Normal => Message::Interrupt,
                    SIGTSTP => Message::Suspend,
                    SIGCONT => Message::Continued,
                    signal => Message::Terminate(128 + signal as u8),
                };
                if sender.send(message).is_err() {
                    break;
                }
            }
        });
        Ok(())
    }

    #[cfg(not(unix))]
    pub fn forward_signals(&self, _: TerminalMode) -> std::io::Result<()> {
        Ok(())
    }
}
