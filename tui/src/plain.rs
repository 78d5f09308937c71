//! Line mode, for screen readers and scripts. It only ever appends: story text to standard
//! output, notes to standard error.

use std::collections::VecDeque;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::mpsc::{self, SyncSender};
use std::time::Duration;

use bloks_engine::Ending;
use bloks_engine::text::printable_line;
use bloks_game::commands::{COMMANDS, Command, Typed, interpret};
use bloks_game::game::Game;
use bloks_game::session::{Entry, Phase, ending_banner, menu_lines};
use bloks_saves::{Home, Settings};
use bloks_stories::Origin;

use crate::lines::{BUFFER_BYTES, LineReader, not_an_option, note, write_line};
use crate::messages::{Inbox, Message};
use crate::story_files::{self, Options, StoryFiles, transcript_path};

/// How long a question is held back so that its autosave is on the disk first.
const AUTOSAVE_WAIT: Duration = Duration::from_millis(250);
/// How long it takes to tell that a script has its next line ready, and so will not notice the wait.
const TYPE_AHEAD_WAIT: Duration = Duration::from_micros(200);
const LINES_AHEAD: usize = 16;

/// Plays on standard input and output, and gives the exit status. The error is for the player to read.
pub fn play(
    origin: Origin,
    home: &Home,
    settings: &Settings,
    options: Options,
) -> Result<u8, String> {
    let inbox = Inbox::new();
    inbox
        .forward_signals(false)
        .map_err(|error| format!("error: {error}"))?;
    let (game, files) = story_files::open(origin, home, options, inbox.sender.clone())?;
    let mut mode = LineMode {
        shown: game.session().turn_start(),
        rewrites: game.rewrites(),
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
    mode.game.wait_for_autosave(Duration::from_secs(5));
    let _ = mode.out.flush();
    mode.game.take_notices().into_iter().for_each(note);
    Ok(status)
}

/// Reads one line for each permit, so that endless input cannot fill the memory.
fn read_lines(inbox: &Inbox) -> SyncSender<()> {
    let (permits, permitted) = mpsc::sync_channel(LINES_AHEAD);
    let sender = inbox.sender.clone();
    std::thread::spawn(move || {
        let mut input = LineReader::new(io::stdin().lock());
        while permitted.recv().is_ok() {
            let line = input.next_line().map(String::from);
            let is_last = line.is_none();
            if sender.send(Message::Line(line)).is_err() || is_last {
                break;
            }
        }
    });
    (0..LINES_AHEAD).for_each(|_| _ = permits.try_send(()));
    permits
}

enum Leave {
    With(u8),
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
    permits: SyncSender<()>,
    /// Read, and not yet used. `None` is the end of the input.
    lines: VecDeque<Option<String>>,
    /// How much of the transcript has been written.
    shown: usize,
    rewrites: u64,
    suggests: bool,
    /// Whether the current question or ending has been put to the player.
    is_announced: bool,
}

impl LineMode {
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
        if !std::mem::replace(&mut self.is_announced, true) {
            self.announce()?;
        }
        if self.lines.is_empty() {
            self.out.flush()?;
            if io::stdin().is_terminal() {
                let _ = write!(io::stderr(), "> ");
            }
            self.receive(None)?;
        }
        match self.lines.pop_front_if(|_| self.is_announced) {
            Some(Some(line)) => {
                let _ = self.permits.try_send(());
                self.handle_line(&line)
            }
            Some(None) => Err(self.leave()),
            None => Ok(()),
        }
    }

    fn leave(&self) -> Leave {
        Leave::With(matches!(self.game.phase(), Phase::Ended(Ending::Failed(_))).into())
    }

    fn receive(&mut self, timeout: Option<Duration>) -> Result<(), Leave> {
        match self.inbox.next(timeout) {
            Some(Message::Line(line)) => self.lines.push_back(line),
            Some(Message::Interrupt) if self.game.is_running() => self.game.interrupt(),
            Some(Message::Interrupt) => return Err(Leave::With(130)),
            Some(Message::Terminate(status)) => return Err(Leave::With(status)),
            Some(Message::StoryChanged) => {
                self.files.reload(&mut self.game);
                if let Some(error) = &self.files.broken {
                    note(format_args!(
                        "{error}\nThe version before this one is still playing."
                    ));
                }
                self.is_announced &=
                    self.rewrites == self.game.rewrites() && self.game.recovery_offer().is_none();
            }
            _ => {}
        }
        Ok(())
    }

    fn note(&mut self, message: impl std::fmt::Display) -> io::Result<()> {
        self.out.flush()?;
        note(message);
        Ok(())
    }

    /// Writes what is new. After an undo or a load, that is the text since the last answer.
    fn write_new_text(&mut self) -> io::Result<()> {
        self.game
            .take_notices()
            .into_iter()
            .try_for_each(|notice| self.note(notice))?;
        let session = self.game.session();
        if std::mem::replace(&mut self.rewrites, self.game.rewrites()) != self.rewrites {
            (self.shown, self.is_announced) = (session.turn_start(), false);
        }
        for entry in session.transcript().since(std::mem::replace(
            &mut self.shown,
            session.transcript().end(),
        )) {
            match entry {
                Entry::Said(line) => write_line(&mut self.out, line.text())?,
                Entry::Ending(name) => write_line(&mut self.out, &ending_banner(name))?,
                Entry::Problem(message) => self
                    .out
                    .flush()
                    .map(|()| note(format_args!("{message}\n")))?,
                Entry::Answer(_) => {}
            }
        }
        Ok(())
    }

    fn announce(&mut self) -> io::Result<()> {
        if let Some(offer) = self.game.recovery_offer() {
            let labels: Vec<String> = offer
                .choices()
                .into_iter()
                .map(|(_, label)| label)
                .collect();
            return self.note(
                [offer.explanation()]
                    .into_iter()
                    .chain(menu_lines(&labels))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
        }
        match self.game.phase() {
            Phase::Choosing(labels) => {
                menu_lines(labels).try_for_each(|line| write_line(&mut self.out, &line))
            }
            Phase::Asking if self.suggests => match self.game.suggestions().join(", ") {
                none if none.is_empty() => Ok(()),
                suggestions => self.note(format_args!("(You could try: {suggestions})")),
            },
            Phase::Ended(_) => {
                let tally = self
                    .game
                    .endings()
                    .and_then(|endings| endings.tally())
                    .map(|tally| format!(" {tally}."));
                self.note(format_args!(
                    "The story has ended.{} Type /undo, /restart or /quit.",
                    tally.unwrap_or_default()
                ))
            }
            _ => Ok(()),
        }
    }

    fn handle_line(&mut self, line: &str) -> Result<(), Leave> {
        let answer = match interpret(line) {
            Typed::Command(command)
                if self.game.recovery_offer().is_none() || command == Command::Quit =>
            {
                return self.run(command);
            }
            Typed::Command(_) => line,
            Typed::Mistake(message) => return Ok(self.note(message)?),
            Typed::Answer(answer) => answer,
        };
        if let Some(ways) = self.game.recovery_offer().map(|offer| offer.choices()) {
            let Some((way, _)) = answer
                .trim()
                .parse()
                .ok()
                .and_then(|number: usize| ways.get(number.checked_sub(1)?))
            else {
                return Ok(self.note(format_args!("Type a number from 1 to {}.", ways.len()))?);
            };
            self.is_announced = false;
            return if self.game.recover(*way) {
                Ok(())
            } else {
                Err(Leave::With(0))
            };
        }
        if self.game.answer(answer) {
            self.is_announced = false;
            return Ok(());
        }
        match self.game.phase() {
            Phase::Choosing(labels) => Ok(self.note(not_an_option(labels.len()))?),
            _ => Err(self.leave()),
        }
    }

    fn run(&mut self, command: Command) -> Result<(), Leave> {
        let game = &mut self.game;
        match command {
            Command::Save(name) => game.save(&game.slot_name(&name)),
            Command::Load(name) | Command::Delete(name) if name.is_empty() => {
                game.wait_for_autosave(AUTOSAVE_WAIT);
                let slots = game.store().slots();
                let lines: Vec<String> = slots
                    .iter()
                    .map(|slot| {
                        format!(
                            "{}: {}",
                            printable_line(&slot.name),
                            game.store().describe(slot)
                        )
                    })
                    .collect();
                game.tell(if lines.is_empty() {
                    "There are no saves yet.".to_owned()
                } else {
                    lines.join("\n")
                });
            }
            Command::Load(name) => game.load_named(&name),
            Command::Delete(name) => match game.store().find(&name) {
                Some(file) => game.delete(&name, &file),
                None => game.tell(game.no_such_save(&name)),
            },
            Command::Undo(turns) => game.undo(turns),
            Command::Restart => game.restart(),
            Command::Status => game.tell_status(),
            Command::Transcript(file) => match transcript_path(&file) {
                path if self.files.would_overwrite(&path) => game.tell(format!(
                    "{} already exists. Give another name.",
                    path.display()
                )),
                path => self.files.export_transcript(game, &path),
            },
            Command::Walkthrough(name) => self.files.export_walkthrough(game, &name),
            Command::Help => game.tell(
                COMMANDS
                    .map(|(usage, help)| format!("{usage}: {help}."))
                    .join("\n"),
            ),
            Command::Quit => return Err(Leave::With(0)),
        }
        self.is_announced &= self.game.recovery_offer().is_none();
        Ok(())
    }
}
