//! A game in progress: a machine with its scrollback, its past turns and help with answers.
//! Every front end drives this, and it touches nothing outside itself either.

mod history;
mod report;
mod resume;
mod transcript;

use std::sync::Arc;
use std::time::Duration;

use bloks_engine::Story;
use bloks_engine::answers::Analyser;
use bloks_engine::diagnostic::{Diagnostic, Severity};
use bloks_engine::machine::{Ending, Event, Machine, Misuse, Repeats};
use bloks_engine::value::{Text, Value};

pub use history::{Reply, Turn};
pub use report::LoadReport;
pub use resume::{Loaded, LostPlace, SavedTurn};
pub use transcript::{Entry, Transcript, ending_banner, menu_lines};

use crate::answer_help;
use crate::edition::Edition;
use history::History;

#[derive(Clone, Debug)]
pub enum Phase {
    /// [`Session::advance`] has more to do.
    Running,
    /// Until [`Session::stop_waiting`].
    Waiting(Duration),
    Asking,
    Choosing(Vec<String>),
    Ended(Ending),
}

impl Phase {
    pub fn is_question(&self) -> bool {
        matches!(self, Self::Asking | Self::Choosing(_))
    }
}

/// Why a host could not set a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteError {
    NoSuchVariable,
    QuestionWouldVanish,
}

/// The latest turns of a game: what a save is made from. It can be sent to another thread.
#[derive(Clone, Debug)]
pub struct Record {
    pub edition: Edition,
    pub seed: u64,
    /// The latest first.
    pub turns: Vec<Arc<Turn>>,
}

pub struct Session {
    edition: Edition,
    seed: u64,
    machine: Machine,
    phase: Phase,
    status: Text,
    transcript: Transcript,
    history: History,
    /// Where the current turn's text starts, and the answer that started it.
    turn_start: usize,
    reply: Option<Reply>,
    answers: u64,
    /// The time of day that the host last gave. Unlike the machine, it does not go back on an undo.
    clock: u32,
    repeats: Repeats,
    analyser: Analyser,
}

impl Session {
    pub fn new(story: &Story, seed: u64) -> Self {
        Self::of(&Edition::new(story), seed)
    }

    pub fn of(edition: &Edition, seed: u64) -> Self {
        Self {
            edition: edition.clone(),
            seed,
            machine: Machine::new(edition.story(), seed),
            phase: Phase::Running,
            status: Text::default(),
            transcript: Transcript::default(),
            history: History::default(),
            turn_start: 0,
            reply: None,
            answers: 0,
            clock: 0,
            repeats: Repeats::default(),
            analyser: Analyser::default(),
        }
    }

    pub fn story(&self) -> &Story {
        self.edition.story()
    }

    pub fn edition(&self) -> &Edition {
        &self.edition
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    pub fn phase(&self) -> &Phase {
        &self.phase
    }

    pub fn status(&self) -> &str {
        &self.status
    }

    pub fn transcript(&self) -> &Transcript {
        &self.transcript
    }

    /// The index in the transcript of the latest answer, or of the story's first words.
    pub fn turn_start(&self) -> usize {
        self.turn_start.max(self.transcript.start())
    }

    /// How many answers have been given.
    pub fn answers(&self) -> u64 {
        self.answers
    }

    /// The questions that can be gone back to, the oldest first. The current one is among them.
    pub fn turns(&self) -> impl DoubleEndedIterator<Item = &Arc<Turn>> + ExactSizeIterator {
        self.history.turns()
    }

    /// The latest question and up to `earlier` before it; `None` before the first.
    pub fn record(&self, earlier: usize) -> Option<Record> {
        let turns: Vec<_> = self
            .turns()
            .rev()
            .take(earlier.saturating_add(1))
            .cloned()
            .collect();
        (!turns.is_empty()).then(|| Record {
            edition: self.edition.clone(),
            seed: self.seed,
            turns,
        })
    }

    pub fn set_clock(&mut self, seconds: u32) {
        self.clock = seconds;
    }

    /// Runs the story until it pauses, or for about `fuel` steps.
    pub fn advance(&mut self, fuel: u64) {
        let limit = self.machine.steps().saturating_add(fuel);
        while matches!(self.phase, Phase::Running) && self.machine.steps() < limit {
            let event = self.resume_machine(limit - self.machine.steps());
            self.take(event);
        }
    }

    /// Runs the story up to its next event, for a host that shows each one and makes its own pauses.
    pub fn next_event(&mut self, fuel: u64) -> Event {
        self.stop_waiting();
        let event = self.resume_machine(fuel);
        if matches!(self.phase, Phase::Running) {
            self.take(event.clone());
        }
        event
    }

    fn resume_machine(&mut self, fuel: u64) -> Event {
        self.machine.set_clock(self.clock);
        self.machine.resume(fuel)
    }

    /// Sets a global variable. A waiting question is asked again with the new value, as it would be
    /// after a load, so that saving and loading still changes nothing.
    pub fn set_variable(&mut self, name: &str, value: Value) -> Result<(), WriteError> {
        let mut machine = self.machine.clone();
        if !machine.set_global(name, value) {
            return Err(WriteError::NoSuchVariable);
        }
        if !self.phase.is_question() {
            self.machine = machine;
            return Ok(());
        }
        self.machine = Machine::restore(self.story(), &machine.snapshot(0))
            .ok_or(WriteError::QuestionWouldVanish)?;
        self.phase = phase_of(&mut self.machine);
        self.history.forget_latest();
        self.remember_turn();
        Ok(())
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Said(line) => self.transcript.push(Entry::Said(line)),
            Event::Status(status) => self.status = status.into(),
            Event::Problem(problem) => {
                if let Some(message) = self.repeats.admit(&problem) {
                    self.report(&message);
                }
            }
            Event::Waits(length) => self.phase = Phase::Waiting(length),
            Event::Asks | Event::Offers(_) => {
                self.phase = phase_of(&mut self.machine);
                self.remember_turn();
            }
            Event::Ended(ending) => self.end(ending),
            // Running out of fuel changes nothing. The engine keeps the right to add events.
            _ => {}
        }
    }

    fn report(&mut self, message: &Diagnostic) {
        self.transcript
            .push(Entry::Problem(message.to_string().into()));
    }

    fn end(&mut self, ending: Ending) {
        match &ending {
            Ending::Named(name) => self.transcript.push(Entry::Ending(name.as_str().into())),
            Ending::Failed(message) => self.report(message),
            _ => {}
        }
        self.phase = Phase::Ended(ending);
    }

    fn remember_turn(&mut self) {
        self.history.push(Turn {
            number: self.answers,
            machine: self.machine.clone(),
            status: self.status.clone(),
            text: history::recent_text(&self.transcript, self.turn_start),
            reply: self.reply.clone(),
            entries: self.turn_start..self.transcript.end(),
        });
    }

    pub fn stop_waiting(&mut self) {
        if matches!(self.phase, Phase::Waiting(_)) {
            self.phase = Phase::Running;
        }
    }

    /// Ends a story that will not pause by itself, and says which line it was on.
    pub fn interrupt(&mut self) {
        if !matches!(self.phase, Phase::Running | Phase::Waiting(_)) {
            return;
        }
        let here = |words: String| {
            self.machine
                .place(Diagnostic::new(Severity::Fatal, "stopped", words))
        };
        let line = here(String::new()).line().unwrap_or(1);
        let stopped = here(format!("you stopped the story at line {line}"))
            .with_hint("if it was going round in circles, the loop is here");
        self.end(Ending::Failed(stopped));
    }

    /// Answers the current question with a typed line. At a menu, the line must name an option.
    pub fn answer(&mut self, typed: &str) -> Result<(), Misuse> {
        match self.phase {
            Phase::Choosing(_) => self.choose(
                self.machine
                    .find_option(typed)
                    .ok_or(Misuse::NoSuchOption)?,
            ),
            Phase::Asking => {
                let expected = self.analyser.expectations(&self.machine);
                self.answer_exactly(answer_help::correct(&expected, typed).into())
            }
            _ => Err(Misuse::NotAsking),
        }
    }

    /// Answers an `input()` without correcting a near miss.
    pub fn answer_exactly(&mut self, answer: Text) -> Result<(), Misuse> {
        self.machine.answer(&answer)?;
        self.begin_turn(answer.clone(), Reply::Typed(answer));
        Ok(())
    }

    pub fn choose(&mut self, position: usize) -> Result<(), Misuse> {
        let Phase::Choosing(labels) = &self.phase else {
            return Err(Misuse::NoSuchOption);
        };
        let picked = labels
            .iter()
            .zip(self.machine.offered_places())
            .nth(position);
        let (label, place) = picked
            .map(|(label, place)| (label.as_str().into(), place))
            .ok_or(Misuse::NoSuchOption)?;
        self.machine.choose(position)?;
        self.begin_turn(label, Reply::Picked(place));
        Ok(())
    }

    fn begin_turn(&mut self, shown: Text, reply: Reply) {
        self.turn_start = self.transcript.end();
        self.transcript.push(Entry::Answer(shown));
        self.reply = Some(reply);
        self.answers = self.answers.saturating_add(1);
        self.phase = Phase::Running;
    }

    /// The lines that would bring `bloks run` to this point, if every turn is still remembered.
    pub fn answer_lines(&self) -> Option<Vec<String>> {
        let turns: Vec<&Arc<Turn>> = self.turns().collect();
        let mut lines = vec![];
        for number in 0..self.answers {
            let turn = turns
                .get(lines.len())
                .filter(|turn| turn.number == number)?;
            // A turn holds the reply that led to it, so this turn's reply is in the next.
            let reply = turns
                .get(lines.len() + 1)
                .map_or(&self.reply, |next| &next.reply);
            lines.push(match reply.as_ref()? {
                Reply::Typed(answer) => answer.to_string(),
                Reply::Picked(place) => {
                    let position = turn
                        .machine
                        .offered_places()
                        .position(|other| other == *place)?;
                    turn.machine.line_for(position)?
                }
            });
        }
        Some(lines)
    }

    /// The answers that the story both expects and has mentioned since the last one.
    pub fn suggestions(&mut self) -> Vec<String> {
        const RECENT_BYTES: usize = 16 << 10;
        let Some(turn) = self
            .history
            .last()
            .filter(|_| matches!(self.phase, Phase::Asking))
        else {
            return vec![];
        };
        let said = turn
            .text
            .iter()
            .filter(|entry| matches!(entry, Entry::Said(_)));
        let said = said.map(Entry::text).collect::<Vec<_>>().join("\n");
        let recent = &said[said.ceil_char_boundary(said.len().saturating_sub(RECENT_BYTES))..];
        answer_help::suggestions(&self.analyser.expectations(&self.machine), recent)
    }

    /// Takes back the latest answer. Tells whether there was one to take back.
    pub fn undo(&mut self) -> bool {
        // A waiting question is itself the latest turn.
        let steps_back = if self.phase.is_question() { 2 } else { 1 };
        let earlier = self.turns().len().checked_sub(steps_back);
        earlier.is_some_and(|position| self.rewind(position))
    }

    /// Goes back to the question at this position of [`Self::turns`].
    pub fn rewind(&mut self, position: usize) -> bool {
        let Some(turn) = self.turns().nth(position).cloned() else {
            return false;
        };
        self.history.truncate(position + 1);
        // The turn's own copy of its text stands in for any that the scrollback has dropped.
        self.transcript.truncate(turn.entries.end - turn.text.len());
        for entry in &turn.text {
            self.transcript.push(entry.clone());
        }
        self.machine = turn.machine.clone();
        self.phase = phase_of(&mut self.machine);
        self.status = turn.status.clone();
        self.reply = turn.reply.clone();
        self.turn_start = turn.entries.start;
        self.answers = turn.number;
        self.repeats.show_again();
        true
    }
}

/// The phase of a machine that is at a question.
fn phase_of(machine: &mut Machine) -> Phase {
    match machine.resume(0) {
        Event::Offers(labels) => Phase::Choosing(labels),
        _ => Phase::Asking,
    }
}
