//! Plays one move with the real machine, and notes what happens on the way.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use bloks_engine::answers::Analyser;
use bloks_engine::diagnostic::Severity;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Instruction};
use bloks_engine::{Diagnostic, Ending, Event, Machine, Story};
use rustc_hash::FxHashMap;

use super::candidates;
pub(super) use super::reduce::Fingerprint;
use super::reduce::{Reducer, Reduction};

const SLICE: u64 = 1_024;
/// A story that goes this long without a question is looked at for a cycle.
const LONG: u64 = 4 * SLICE;
/// One that goes this long is given up on; sooner once that has happened before.
const TOO_LONG: u64 = 50_000_000;
const TOO_LONG_AGAIN: u64 = 500_000;
/// For an ending whose name is worked out during play.
const MOST_NAMES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Start,
    Pick(u32),
    Type(Rc<str>),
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    Question,
    Roll,
    Ending,
    /// At a limit, or in a loop that provably never ends.
    Failure,
    /// It was still going when the time or the steps allowed ran out.
    Unknown,
}

/// Only the first problem at each of these is reported.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum ProblemPoint {
    At(Address),
    LoopInBlock(u32),
}

/// Each thing found, with the first way to it.
#[derive(Default)]
pub(super) struct Finds {
    pub endings: Vec<(Address, Option<String>, Vec<Move>)>,
    pub problems: Vec<(Diagnostic, Vec<Move>)>,
    /// By statement.
    pub reached: Vec<bool>,
    /// Why the search does not stand for every playthrough.
    pub gaps: BTreeSet<String>,
    names_at: FxHashMap<Address, Vec<Option<String>>>,
    problem_points: BTreeSet<ProblemPoint>,
    gap_points: BTreeSet<Address>,
}

pub(super) struct Driver {
    pub story: Story,
    pub finds: Finds,
    pub deadline: Instant,
    reducer: Reducer,
    analyser: Analyser,
    bytes: Vec<u8>,
    /// How long the story may run without a question before it is given up on.
    steps_allowed: u64,
}

impl Driver {
    /// `story` is traced, and has this many statements.
    pub fn new(story: Story, statements: usize, deadline: Instant) -> Self {
        let reducer = Reducer::new(&story, Reduction::All);
        let finds = Finds {
            reached: vec![false; statements],
            ..Finds::default()
        };
        let mut driver = Self {
            story,
            finds,
            deadline,
            reducer,
            analyser: Analyser::default(),
            bytes: vec![],
            steps_allowed: TOO_LONG,
        };
        let program = driver.story.program().clone();
        for (at, instruction) in program.code.iter().enumerate() {
            let address = Address::new(at);
            if matches!(instruction, Instruction::Clock { .. })
                && driver.reducer.result_matters(&program, address)
            {
                driver.note_gap(
                    address,
                    "the time of day changes what happens, and only midnight was tried",
                );
            }
        }
        driver
    }

    pub fn start(&self) -> Machine {
        let mut machine = Machine::new(&self.story, 0);
        machine.start_exploring();
        machine
    }

    fn note_gap(&mut self, address: Address, why: &str) {
        if self.finds.gap_points.insert(address) {
            let (file, line) = super::lines::line_at(self.story.program(), address);
            self.finds.gaps.insert(format!("{file}:{line}: {why}"));
        }
    }

    pub fn fingerprint(&mut self, machine: &Machine) -> Fingerprint {
        self.reducer.fingerprint(machine, &mut self.bytes)
    }

    /// The moves from a question or a roll, and whether they stand for all possible ones.
    pub fn moves(&mut self, machine: &Machine) -> (Vec<Move>, bool) {
        let (program, address) = (self.story.program(), machine.address());
        let (moves, gap) = match machine.wanted_roll() {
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
        };
        gap.into_iter().for_each(|why| self.note_gap(address, why));
        (moves, gap.is_none())
    }

    /// Makes the move and runs to the next stop. `way` gives the moves so far, this one included.
    pub fn play(
        &mut self,
        machine: &mut Machine,
        step: &Move,
        way: &dyn Fn() -> Vec<Move>,
    ) -> Arrival {
        step.make(machine);
        let start = machine.steps();
        let mut cycle = CycleFinder::default();
        loop {
            let event = machine.resume(SLICE);
            machine.drain_visited(|statement| self.finds.reached[statement as usize] = true);
            match event {
                Event::Asks | Event::Offers(_) => return Arrival::Question,
                Event::OutOfFuel if machine.wanted_roll().is_some() => return Arrival::Roll,
                Event::Problem(problem) => self.note_problem(
                    ProblemPoint::At(problem.point()),
                    || problem.diagnostic(),
                    way,
                ),
                Event::Ended(Ending::Failed(failure)) => {
                    self.note_problem(ProblemPoint::At(machine.address()), || failure, way);
                    return Arrival::Failure;
                }
                Event::Ended(ending) => {
                    self.note_ending(
                        machine.address(),
                        if let Ending::Named(name) = ending {
                            Some(name)
                        } else {
                            None
                        },
                        way,
                    );
                    return Arrival::Ending;
                }
                _ => {}
            }
            let spent = machine.steps() - start;
            if spent > LONG
                && let Some(arrival) = self.judge_long_run(machine, spent, &mut cycle, way)
            {
                return arrival;
            }
        }
    }

    fn judge_long_run(
        &mut self,
        machine: &Machine,
        spent: u64,
        cycle: &mut CycleFinder,
        way: &dyn Fn() -> Vec<Move>,
    ) -> Option<Arrival> {
        if cycle.has_seen(self.fingerprint(machine)) {
            self.note_endless_loop(machine.address(), way);
            return Some(Arrival::Failure);
        }
        if spent > self.steps_allowed {
            self.note_gap(
                machine.address(),
                "the story was still running here when it was given up on",
            );
            if self.steps_allowed == TOO_LONG {
                self.steps_allowed = TOO_LONG_AGAIN;
                let message =
                    "this may be an endless loop: 50,000,000 steps went by without a question";
                self.note_problem(
                    ProblemPoint::At(machine.address()),
                    || machine.place(Diagnostic::new(Severity::Problem, "endless-loop", message)),
                    way,
                );
            }
            return Some(Arrival::Unknown);
        }
        (cycle.count.is_multiple_of(16) && Instant::now() > self.deadline).then(|| {
            self.note_gap(
                machine.address(),
                "the story was still running here when the time ran out",
            );
            Arrival::Unknown
        })
    }

    pub fn note_endless_loop(&mut self, address: Address, way: &dyn Fn() -> Vec<Move>) {
        let program = self.story.program().clone();
        let command = program.command_at(address);
        let message = "this is in an endless loop: the story never asks or ends again";
        let problem = || {
            Diagnostic::new(Severity::Problem, "endless-loop", message)
                .at(program.source_of(command), command.span)
        };
        // One loop is met at many of its lines.
        self.note_problem(ProblemPoint::LoopInBlock(command.block), problem, way);
    }

    fn note_problem(
        &mut self,
        point: ProblemPoint,
        problem: impl FnOnce() -> Diagnostic,
        way: &dyn Fn() -> Vec<Move>,
    ) {
        if self.finds.problem_points.insert(point) {
            self.finds.problems.push((problem(), way()));
        }
    }

    fn note_ending(&mut self, address: Address, name: Option<String>, way: &dyn Fn() -> Vec<Move>) {
        let names = self.finds.names_at.entry(address).or_default();
        if names.len() < MOST_NAMES && !names.contains(&name) {
            names.push(name.clone());
            self.finds.endings.push((address, name, way()));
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
