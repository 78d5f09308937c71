//! Line mode, for screen readers and scripts. It only ever appends: story text to standard
//! output, notes to standard error.

mod input;
mod output;
mod reader;

use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use bloks_engine::Ending;
use bloks_game::game::Game;
use bloks_game::session::Phase;
use bloks_saves::{Home, Settings};
use bloks_stories::Origin;

use crate::lines::{BUFFER_BYTES, note};
use crate::messages::{Inbox, Message, TerminalMode};
use crate::story_files::{self, LAST_SAVE_WAIT, Options, StoryFiles};
use reader::read_lines;

/// How long a question is held back so that its autosave is on the disk first.
const AUTOSAVE_WAIT: Duration = Duration::from_millis(250);
/// If the next line comes within this time, a script is typing, and the autosave is not waited for.
const TYPE_AHEAD_WAIT: Duration = Duration::from_micros(200);
/// The exit status that a shell shows after Ctrl+C.
const INTERRUPTED: u8 = 130;

/// Plays on standard input and output, and gives the exit status. The error is for the player to read.
pub fn play(
    origin: Origin,
    home: &Home,
    settings: &Settings,
    options: Options,
) -> Result<u8, String> {
    let inbox = Inbox::new();
    inbox
        .forward_signals(TerminalMode::Normal)
        .map_err(|error| format!("error: {error}"))?;
    let (game, files) = story_files::open(origin, home, options, inbox.sender.clone())?;
    let mut mode = LineMode {
        shown: game.session().turn_start(),
        rewrites: None,
        permits: read_lines(&inbox),
        game,
        files,
        inbox,
        out: BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock()),
        lines: VecDeque::new(),
        suggests: settings.suggestions,
        is_announced: false,
    };
    let status = loop {
        match mode.step() {
            Ok(()) => {}
            Err(Leave::With(status)) => break status,
            Err(Leave::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => break 0,
            Err(Leave::Output(error)) => {
                note(format_args!(
                    "error: cannot write the story's output: {error}"
                ));
                break 1;
            }
        }
    };
    mode.game.prepare_to_leave();
    mode.game.wait_for_autosave(LAST_SAVE_WAIT);
    let _ = mode.out.flush();
    for notice in mode.game.take_notices() {
        note(notice);
    }
    Ok(status)
}

/// Why line mode stops.
enum Leave {
    /// With this exit status.
    With(u8),
    /// Standard output could not be written.
    Output(io::Error),
}

impl From<io::Error> for Leave {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

struct LineMode {
    game: Game,
    files: StoryFiles,
    inbox: Inbox,
    out: BufWriter<StdoutLock<'static>>,
    /// Each one sent lets the reading thread read another line.
    permits: SyncSender<()>,
    /// Read, and not yet used. `None` is the end of the input.
    lines: VecDeque<Option<String>>,
    /// How much of the transcript has been written.
    shown: usize,
    /// The game's count of rewrites when text was last written.
    rewrites: Option<u64>,
    suggests: bool,
    /// Whether the current question or ending has been put to the player.
    is_announced: bool,
}

impl LineMode {
    /// Runs the story for a moment, or waits out a pause, or puts a question and takes a line.
    fn step(&mut self) -> Result<(), Leave> {
        self.write_new_text()?;
        self.game.advance();
        if self.game.is_running() {
            self.out.flush()?;
            return self.receive(Some(Duration::ZERO));
        }
        self.write_new_text()?;
        if let Phase::Waiting(length) = *self.game.phase() {
            // A line typed ahead skips the pause.
            if self.lines.is_empty() {
                self.out.flush()?;
                self.receive(Some(length))?;
            }
            self.game.stop_waiting();
            return Ok(());
        }
        if self.lines.is_empty() {
            self.receive(Some(TYPE_AHEAD_WAIT))?;
        }
        if self.lines.is_empty() {
            self.game.wait_for_autosave(AUTOSAVE_WAIT);
        }
        self.write_new_text()?;
        if self.game.is_running() {
            // The story was reloaded meanwhile.
            return Ok(());
        }
        if !self.is_announced {
            self.is_announced = true;
            self.announce()?;
        }
        if self.lines.is_empty() {
            self.out.flush()?;
            if io::stdin().is_terminal() {
                let _ = write!(io::stderr(), "> ");
            }
            self.receive(None)?;
        }
        if !self.is_announced {
            // A reload has changed the question, so it has to be put again first.
            return Ok(());
        }
        match self.lines.pop_front() {
            Some(Some(line)) => {
                let _ = self.permits.try_send(());
                self.handle_line(&line)
            }
            Some(None) => Err(self.leave()),
            None => Ok(()),
        }
    }

    fn leave(&self) -> Leave {
        let has_failed = matches!(self.game.phase(), Phase::Ended(Ending::Failed(_)));
        Leave::With(u8::from(has_failed))
    }

    /// Handles one message, if one comes within `timeout`.
    fn receive(&mut self, timeout: Option<Duration>) -> Result<(), Leave> {
        match self.inbox.next(timeout) {
            Some(Message::Line(line)) => self.lines.push_back(line),
            Some(Message::Interrupt) if self.game.is_running() => self.game.interrupt(),
            Some(Message::Interrupt) => return Err(Leave::With(INTERRUPTED)),
            Some(Message::Terminate(status)) => return Err(Leave::With(status)),
            Some(Message::StoryChanged) => {
                self.files.reload(&mut self.game);
                if let Some(error) = &self.files.broken {
                    note(format_args!(
                        "{error}\nThe version before this one is still playing."
                    ));
                }
                if self.rewrites != Some(self.game.rewrites())
                    || self.game.recovery_offer().is_some()
                {
                    self.is_announced = false;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
