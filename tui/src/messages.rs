//! Everything that can wake a player arrives on one channel, so an idle player uses no time.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use bloks_stories::Listing;

#[cfg_attr(not(unix), expect(dead_code, reason = "signals are for Unix only"))]
pub enum Message {
    Terminal(crossterm::event::Event),
    /// A line of standard input, or `None` at its end.
    Line(Option<String>),
    Listings(Vec<Listing>),
    AutosaveFailed,
    StoryChanged,
    /// Ctrl+C, outside raw mode.
    Interrupt,
    /// Leave now, with this exit status.
    Terminate(u8),
    Suspend,
    Continued,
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

    /// Turns signals into messages. Only a player that changes the terminal's modes needs to hear
    /// of job control.
    #[cfg(unix)]
    pub fn forward_signals(&self, job_control: bool) -> std::io::Result<()> {
        use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};

        // Hearing SIGXFSZ makes a file that grows too large a failed write, not the end of the program.
        let wanted = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ].into_iter();
        let mut signals = signal_hook::iterator::Signals::new(
            wanted.chain([SIGTSTP, SIGCONT].into_iter().filter(|_| job_control)),
        )?;
        let sender = self.sender.clone();
        std::thread::spawn(move || {
            signals
                .forever()
                .filter(|signal| *signal != SIGXFSZ)
                .try_for_each(|signal| {
                    let message = match signal {
                        SIGINT if !job_control => Message::Interrupt,
                        SIGTSTP => Message::Suspend,
                        SIGCONT => Message::Continued,
                        signal => Message::Terminate(128 + signal as u8),
                    };
                    sender.send(message).ok()
                })
        });
        Ok(())
    }

    #[cfg(not(unix))]
    pub fn forward_signals(&self, _: bool) -> std::io::Result<()> {
        Ok(())
    }
}
