//! Plays one move with the real machine, and notes what it finds on the way.

use std::sync::Arc;
use std::time::Instant;

use bloks_engine::diagnostic::Severity;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Instruction};
use bloks_engine::{Diagnostic, Machine, Story};

use super::finds::{Finds, ProblemPoint, WayHere};
pub(super) use super::player::Move;
use super::player::{Allowance, Halt, Player, Sight};
use super::reduce::{Fingerprint, Reducer, Reduction};
use super::running_out::Exits;

/// A story that goes this long without a question is given up on.
const TOO_LONG: u64 = 50_000_000;
/// Once that has happened it is likely to happen often, so it is given up on sooner.
const TOO_LONG_AGAIN: u64 = 500_000;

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

impl Arrival {
    fn at(halt: &Halt) -> Self {
        match halt {
            Halt::Question => Self::Question,
            Halt::Roll => Self::Roll,
            Halt::Ending(_) => Self::Ending,
            Halt::Limit(_) | Halt::EndlessLoop => Self::Failure,
            Halt::OutOfSteps | Halt::OutOfTime => Self::Unknown,
        }
    }
}

pub(super) struct Driver {
    pub story: Story,
    pub finds: Finds,
    pub deadline: Instant,
    pub player: Player,
    /// How long the story may run without a question before it is given up on.
    steps_allowed: u64,
    /// If so, another hour may open a way out of any loop.
    pub time_of_day_matters: bool,
}

impl Driver {
    /// `story` is traced, and has this many statements.
    pub fn new(story: Story, statements: usize, deadline: Instant) -> Self {
        let program = story.program();
        let reducer = Reducer::new(&story, Reduction::All);
        let mut finds = Finds::new(statements);
        for (at, instruction) in program.code.iter().enumerate() {
            let address = Address::new(at);
            if matches!(instruction, Instruction::Clock { .. })
                && reducer.result_matters(program, address)
            {
                let why = "the time of day changes what happens, and only midnight was tried";
                finds.note_gap(program, address, why);
            }
        }
        let player = Player::new(Arc::new(reducer), Arc::new(Exits::of(program)));
        Self {
            story,
            time_of_day_matters: !finds.gaps.is_empty(),
            finds,
            deadline,
            player,
            steps_allowed: TOO_LONG,
        }
    }

    pub fn start(&self) -> Machine {
        let mut machine = Machine::new(&self.story, 0);
        machine.start_exploring();
        machine.skip_text();
        machine
    }

    pub fn fingerprint(&mut self, machine: &Machine) -> Fingerprint {
        self.player.fingerprint(machine)
    }

    /// The moves from a question or a roll, and whether they stand for all possible ones.
    pub fn moves(&mut self, machine: &Machine) -> (Vec<Move>, bool) {
        let (moves, gap) = self.player.moves(machine);
        if let Some(why) = gap {
            self.note_gap(machine.address(), why);
        }
        (moves, gap.is_none())
    }

    /// Makes the move and runs to the next stop. `way` gives the moves so far, this one included.
    pub fn play(&mut self, machine: &mut Machine, step: &Move, way: WayHere) -> Arrival {
        let allowance = Allowance {
            steps: self.steps_allowed,
            deadline: self.deadline,
        };
        let finds = &mut self.finds;
        let see = |sight| match sight {
            Sight::Statement(statement) => finds.note_statement(statement),
            Sight::Problem(problem) => {
                let point = ProblemPoint::At(problem.point());
                finds.note_problem(point, || problem.diagnostic(), way);
            }
        };
        let halt = self.player.play(machine, step, allowance, see);
        let (arrival, address) = (Arrival::at(&halt), machine.address());
        match halt {
            Halt::Question | Halt::Roll => {}
            Halt::Ending(name) => self.note_ending(machine, name, way),
            Halt::Limit(failure) => {
                self.finds
                    .note_problem(ProblemPoint::At(address), || *failure, way);
            }
            Halt::EndlessLoop => self.note_endless_loop(address, way),
            Halt::OutOfSteps => self.note_long_run(machine, way),
            Halt::OutOfTime => self.note_gap(
                address,
                "the story was still running here when the time ran out",
            ),
        }
        arrival
    }

    /// Plays the move with another thread's player. It gives what [`Self::play`] would give, now or
    /// later, or `None` if that might have something to note.
    pub fn preview(
        &self,
        player: &mut Player,
        machine: &mut Machine,
        step: &Move,
    ) -> Option<Arrival> {
        let allowance = Allowance {
            steps: TOO_LONG_AGAIN,
            deadline: self.deadline,
        };
        let finds = &self.finds;
        let mut is_familiar = true;
        let halt = player.play(machine, step, allowance, |sight| {
            is_familiar &= match sight {
                Sight::Statement(statement) => finds.reached[statement as usize],
                Sight::Problem(problem) => finds.has_problem(ProblemPoint::At(problem.point())),
            }
        });
        let address = machine.address();
        is_familiar &= match &halt {
            Halt::Question | Halt::Roll => true,
            Halt::Ending(name) => {
                let run_out = self.run_out_at(machine, name);
                finds.has_ending(address, name) && run_out.is_none_or(|at| finds.has_run_out(at))
            }
            Halt::Limit(_) => finds.has_problem(ProblemPoint::At(address)),
            Halt::EndlessLoop => finds.has_problem(self.loop_at(address)),
            Halt::OutOfSteps => self.steps_allowed == TOO_LONG_AGAIN && finds.has_gap(address),
            Halt::OutOfTime => false,
        };
        is_familiar.then(|| Arrival::at(&halt))
    }

    pub fn note_gap(&mut self, address: Address, why: &str) {
        self.finds.note_gap(self.story.program(), address, why);
    }

    fn run_out_at(&self, machine: &Machine, name: &Option<String>) -> Option<Address> {
        match name {
            Some(_) => None,
            None => self.player.exits.run_out_at(machine),
        }
    }

    fn note_ending(&mut self, machine: &Machine, name: Option<String>, way: WayHere) {
        let address = machine.address();
        if let Some(exit) = self.run_out_at(machine, &name) {
            self.finds.note_run_out(exit, machine.empty_menu(), way);
        }
        if self.finds.has_ending(address, &name) {
            return;
        }
        self.finds
            .note_ending(machine.program(), address, name.clone(), way);
        if self.player.reducer.names_a_family(address) {
            self.finds.count_sample(address, &name);
        }
    }

    fn note_long_run(&mut self, machine: &Machine, way: WayHere) {
        let address = machine.address();
        self.note_gap(
            address,
            "the story was still running here when it was given up on",
        );
        if self.steps_allowed == TOO_LONG {
            self.steps_allowed = TOO_LONG_AGAIN;
            let message =
                "this may be an endless loop: 50,000,000 steps went by without a question";
            let problem =
                || machine.place(Diagnostic::new(Severity::Problem, "endless-loop", message));
            self.finds
                .note_problem(ProblemPoint::At(address), problem, way);
        }
    }

    fn loop_at(&self, address: Address) -> ProblemPoint {
        let block = self.story.program().command_at(address).block;
        if self.time_of_day_matters {
            ProblemPoint::LoopAtMidnight(block)
        } else {
            ProblemPoint::LoopInBlock(block)
        }
    }

    pub fn note_endless_loop(&mut self, address: Address, way: WayHere) {
        let program = self.story.program();
        let command = program.command_at(address);
        let message = if self.time_of_day_matters {
            "this may be an endless loop: while it is midnight, the story never asks or ends again"
        } else {
            "this is in an endless loop: the story never asks or ends again"
        };
        let problem = || {
            Diagnostic::new(Severity::Problem, "endless-loop", message)
                .at(program.source_of(command), command.span)
        };
        self.finds.note_problem(self.loop_at(address), problem, way);
    }
}
