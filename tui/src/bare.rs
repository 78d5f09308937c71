//! `bloks run`: plays a story on standard input and output, with no saves and no commands.

use std::io::{self, BufWriter, IsTerminal, Read, Write};

use bloks_engine::diagnostic::Severity;
use bloks_engine::machine::{Probe, Repeats};
use bloks_engine::{Diagnostic, Ending, Event, Machine, Story};
use bloks_game::game::{LOCKED_OPTION, not_an_option};
use bloks_game::host::Clock;
use bloks_game::session::{ending_banner, menu_line};
use bloks_saves::SystemClock;

use crate::lines::{BUFFER_BYTES, LineReader, note, write_line};

/// Output is held back for no more than this many steps: a millisecond or so of computing.
const STEPS_PER_FLUSH: u64 = 100_000;

const FINISHED: u8 = 0;
const HAD_PROBLEMS: u8 = 1;
const INPUT_RAN_OUT: u8 = 3;

#[derive(Debug, Default)]
pub struct RunOptions {
    pub seed: Option<u64>,
    pub rolls: Vec<i64>,
    pub no_wait: bool,
    pub max_steps: Option<u64>,
}

/// Plays the story on standard input and output, and gives the exit status.
pub fn run(story: &Story, options: &RunOptions) -> u8 {
    let mut machine = Machine::new(
        story,
        options.seed.unwrap_or_else(|| SystemClock.fresh_seed()),
    );
    if !options.rolls.is_empty() {
        machine.load_dice(options.rolls.iter().copied());
    }
    let mut run = Run {
        machine,
        input: LineReader::new(io::stdin().lock()),
        out: BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock()),
        prompts: io::stdin().is_terminal(),
        repeats: Repeats::default(),
    };
    let outcome = run
        .play(story, options)
        .and_then(|status| run.out.flush().map(|()| status));
    match run.repeats.hidden() {
        0 => {}
        1 => note("A problem came up once more, and was not shown again."),
        times => note(format_args!(
            "Problems came up {times} more times, and were not shown again."
        )),
    }
    match outcome {
        Ok(FINISHED) if run.repeats.any() => HAD_PROBLEMS,
        Ok(status) => status,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => FINISHED,
        Err(error) => {
            note(format_args!(
                "error: cannot write the story's output: {error}"
            ));
            HAD_PROBLEMS
        }
    }
}

struct Run<R, W> {
    machine: Machine,
    input: LineReader<R>,
    out: W,
    /// Whether a person is typing, and so needs a prompt.
    prompts: bool,
    repeats: Repeats,
}

impl<R: Read, W: Write> Run<R, W> {
    fn play(&mut self, story: &Story, options: &RunOptions) -> io::Result<u8> {
        let most_steps = options.max_steps.unwrap_or(u64::MAX);
        let reads_clock = story.reads_clock();
        let mut flush_at = STEPS_PER_FLUSH;
        loop {
            if self.machine.steps() >= flush_at {
                self.out.flush()?;
                flush_at = self.machine.steps() + STEPS_PER_FLUSH;
            }
            if reads_clock {
                self.machine.set_clock(SystemClock.time_of_day());
            }
            let event = self
                .machine
                .resume(flush_at.min(most_steps.saturating_add(1)) - self.machine.steps());
            if self.machine.steps() > most_steps && !matches!(event, Event::Ended(_)) {
                let message =
                    format!("this passes the limit of {most_steps} steps that --max-steps set");
                self.report(&self.machine.place(Diagnostic::new(
                    Severity::Fatal,
                    "limit",
                    message,
                )))?;
                return Ok(HAD_PROBLEMS);
            }
            match event {
                Event::Said(line) => write_line(&mut self.out, line.text())?,
                Event::Asks if !self.answer(None)? => return self.input_ran_out(),
                Event::Offers(labels) => {
                    for entry in self.machine.menu() {
                        write_line(&mut self.out, &menu_line(&entry))?;
                    }
                    if !self.answer(Some(labels.len()))? {
                        return self.input_ran_out();
                    }
                }
                Event::Waits(length) if !options.no_wait => {
                    self.out.flush()?;
                    std::thread::sleep(length);
                }
                Event::Problem(problem) => {
                    if let Some(new) = self.repeats.message_if_new(&problem) {
                        self.report(&new)?;
                    }
                }
                Event::Ended(Ending::Failed(failure)) => {
                    self.report(&failure)?;
                    return Ok(HAD_PROBLEMS);
                }
                Event::Ended(Ending::Named(name)) => {
                    write_line(&mut self.out, &ending_banner(&name))?;
                    return Ok(FINISHED);
                }
                Event::Ended(_) => return Ok(FINISHED),
                _ => {}
            }
        }
    }

    /// Reads lines until one answers the question, and gives `false` if the input runs out first.
    /// For a menu, `options` is how many it has.
    fn answer(&mut self, options: Option<usize>) -> io::Result<bool> {
        loop {
            if !self.input.has_line() {
                self.out.flush()?;
                if self.prompts {
                    let _ = write!(io::stderr(), "> ");
                }
            }
            let Some(line) = self.input.next_line() else {
                return Ok(false);
            };
            let Some(count) = options else {
                return Ok(self.machine.answer(&line).is_ok());
            };
            if let Some(position) = self.machine.find_option(&line) {
                return Ok(self.machine.choose(position).is_ok());
            }
            self.out.flush()?;
            if self.machine.names_locked_option(&line) {
                note(LOCKED_OPTION);
            } else {
                note(not_an_option(count));
            }
        }
    }

    fn input_ran_out(&mut self) -> io::Result<u8> {
        let message = Diagnostic::new(
            Severity::Fatal,
            "no-input",
            "the input ran out while the story waited for an answer",
        );
        self.report(&self.machine.place(message))?;
        Ok(INPUT_RAN_OUT)
    }

    fn report(&mut self, message: &Diagnostic) -> io::Result<()> {
        self.out.flush()?;
        note(format_args!("{message}\n"));
        Ok(())
    }
}
