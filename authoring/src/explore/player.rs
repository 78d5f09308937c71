//! Makes moves on the real machine. It keeps no record of them, so each thread can have its own.

use std::sync::Arc;
use std::time::Instant;

use bloks_engine::answers::Analyser;
use bloks_engine::machine::{Probe, Problem};
use bloks_engine::{Diagnostic, Ending, Event, Machine};

use super::candidates;
use super::reduce::{Fingerprint, Reducer};
use super::running_out::Exits;

/// The fuel between two looks at a story that runs on.
const SLICE: u64 = 1_024;
/// A story that goes this long without a question is looked at for a cycle.
const LONG: u64 = 4 * SLICE;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Start,
    Pick(u32),
    Type(Arc<str>),
    Roll(i64),
}

impl Move {
    pub fn make(&self, machine: &mut Machine) {
        // A move comes from the machine's own question, so none is a misuse.
        match self {
            Self::Start => {}
            Self::Pick(position) => drop(machine.choose(*position as usize)),
            Self::Type(answer) => drop(machine.answer(answer)),
            Self::Roll(number) => machine.load_dice([*number]),
        }
    }

    /// Plays a move that is already known to lead to a question or a roll.
    pub fn play_again(&self, machine: &mut Machine) {
        self.make(machine);
        loop {
            let event = machine.resume(SLICE);
            machine.drain_visited(drop);
            if matches!(event, Event::Asks | Event::Offers(_) | Event::Ended(_))
                || machine.wanted_roll().is_some()
            {
                return;
            }
        }
    }
}

/// What a move passes on its way.
pub(super) enum Sight {
    Statement(u32),
    Problem(Problem),
}

/// Where a move stops.
pub(super) enum Halt {
    Question,
    Roll,
    Ending(Option<String>),
    Limit(Box<Diagnostic>),
    EndlessLoop,
    OutOfSteps,
    OutOfTime,
}

/// How long a move may run.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub steps: u64,
    pub deadline: Instant,
}

pub(super) struct Player {
    pub reducer: Arc<Reducer>,
    pub exits: Arc<Exits>,
    analyser: Analyser,
    scratch: Vec<u8>,
}

impl Player {
    pub fn new(reducer: Arc<Reducer>, exits: Arc<Exits>) -> Self {
        Self {
            reducer,
            exits,
            analyser: Analyser::default(),
            scratch: vec![],
        }
    }

    /// A player of the same story, for another thread.
    pub fn another(&self) -> Self {
        Self::new(Arc::clone(&self.reducer), Arc::clone(&self.exits))
    }

    pub fn fingerprint(&mut self, machine: &Machine) -> Fingerprint {
        let [low, high] = self.reducer.fingerprint(machine, &mut self.scratch);
        [low, high ^ self.exits.marks(machine)]
    }

    /// The moves from a question or a roll, and the reason if they do not stand for all possible ones.
    pub fn moves(&mut self, machine: &Machine) -> (Vec<Move>, Option<&'static str>) {
        let (program, address) = (machine.program(), machine.address());
        match machine.wanted_roll() {
            None if machine.option_count() > 0 => (
                (0..machine.option_count() as u32).map(Move::Pick).collect(),
                None,
            ),
            Some(range) if !self.reducer.result_matters(program, address) => {
                (vec![Move::Roll(*range.start())], None)
            }
            Some(range) => {
                let rolls = candidates::rolls(range, program);
                let gap =
                    (!rolls.is_exhaustive).then_some("this range is too wide to roll every number");
                (rolls.values.into_iter().map(Move::Roll).collect(), gap)
            }
            None => {
                let expectations = self.analyser.expectations(machine);
                let answers = candidates::answers(&expectations);
                // A typed number can overflow even in a sum that is only shown.
                let is_exhaustive = answers.is_exhaustive
                    || !(expectations.is_in_arithmetic
                        || self.reducer.result_matters(program, address));
                let gap = (!is_exhaustive)
                    .then_some("this answer is used in a way that no list of answers can cover");
                (
                    answers
                        .values
                        .into_iter()
                        .map(|answer| Move::Type(answer.into()))
                        .collect(),
                    gap,
                )
            }
        }
    }

    /// Makes the move and runs to the next stop.
    pub fn play(
        &mut self,
        machine: &mut Machine,
        step: &Move,
        allowance: Allowance,
        mut see: impl FnMut(Sight),
    ) -> Halt {
        step.make(machine);
        let start = machine.steps();
        let mut cycle = CycleFinder::default();
        loop {
            let event = machine.resume(SLICE);
            machine.drain_visited(|statement| see(Sight::Statement(statement)));
            match event {
                Event::Asks | Event::Offers(_) => return Halt::Question,
                Event::OutOfFuel if machine.wanted_roll().is_some() => return Halt::Roll,
                Event::Problem(problem) => see(Sight::Problem(problem)),
                Event::Ended(Ending::Failed(failure)) => return Halt::Limit(Box::new(failure)),
                Event::Ended(Ending::Named(name)) => return Halt::Ending(Some(name)),
                Event::Ended(_) => return Halt::Ending(None),
                _ => {}
            }
            let spent = machine.steps() - start;
            if spent <= LONG {
                continue;
            }
            if cycle.has_seen(self.fingerprint(machine)) {
                return Halt::EndlessLoop;
            } else if spent > allowance.steps {
                return Halt::OutOfSteps;
            } else if cycle.count.is_multiple_of(16) && Instant::now() > allowance.deadline {
                return Halt::OutOfTime;
            }
        }
    }
}

/// Brent's method: compares each state with the one at the latest power of two.
#[derive(Default)]
struct CycleFinder {
    mark: Fingerprint,
    count: u64,
}

impl CycleFinder {
    fn has_seen(&mut self, state: Fingerprint) -> bool {
        let is_repeat = state == self.mark;
        self.count += 1;
        if self.count.is_power_of_two() {
            self.mark = state;
        }
        is_repeat
    }
}
