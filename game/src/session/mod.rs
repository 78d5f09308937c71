//! A game in progress: a machine with its scrollback, its past turns and help with answers.
//! Every front end drives this, and it touches nothing outside itself either.

mod answering;
mod history;
mod loading;
mod replaying;
mod report;
mod running;
mod transcript;

use std::sync::Arc;
use std::time::Duration;

use bloks_engine::Story;
use bloks_engine::answers::Analyser;
use bloks_engine::machine::{Ending, Event, Machine, Repeats};
use bloks_engine::value::Text;

pub use history::{Record, Reply, Turn, UNDO_TURNS};
pub use loading::{Loaded, LostPlace, SavedGame, SavedTurn};
pub use report::LoadReport;
pub use running::WriteError;
pub use transcript::{Entry, Transcript, ending_banner, menu_line, numbered_lines};

use crate::edition::Edition;
use crate::journal::{Journal, Leg};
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
    /// It ends at the latest question. `None` if the game cannot be played again from its start.
    journal: Option<Journal>,
    /// What the story has been given since the latest question, and how many events it has had.
    leg: Leg,
    events: u32,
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
            // A story in a sibling language has no outline, so replay could find nothing in it.
            journal: edition.script().map(|_| Journal::default()),
            leg: Leg::default(),
            events: 0,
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
            ending: match &self.phase {
                Phase::Ended(Ending::Named(name)) => Some(name.clone()),
                _ => None,
            },
        })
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
        self.journal = turn.journal.clone();
        self.leg = Leg::default();
        self.repeats.show_again();
        true
    }

    /// Takes the waiting question and its text away, so that a saved turn can stand in for it.
    fn forget_current_turn(&mut self) {
        self.history.forget_latest();
        self.transcript.truncate(self.turn_start);
    }
}

/// The phase of a machine that is at a question.
fn phase_of(machine: &mut Machine) -> Phase {
    match machine.resume(0) {
        Event::Offers(labels) => Phase::Choosing(labels),
        _ => Phase::Asking,
    }
}
