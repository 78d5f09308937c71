//! The machine's outer loop, which runs instructions until there is an event or no more fuel.

use std::sync::Arc;

use super::dice::Dice;
use super::fast;
use super::state::{Pause, State};
use crate::diagnostic::Diagnostic;
use crate::event::{Ending, Event, Problem};
use crate::fuel::Fuel;
use crate::limits::{self, Limit};
use crate::program::{Address, Program};
use crate::story::Story;
use crate::value::{Fault, Value};

/// How many bytes an instruction may read or copy for one unit of fuel.
const BYTES_PER_FUEL: usize = 256;

/// One playthrough of a [`Story`]. Cloning it is cheap, and the clone plays on independently:
/// keep one to undo a turn.
pub struct Machine {
    pub(super) program: Arc<Program>,
    pub(super) state: State,
}

impl Machine {
    /// A machine at the start of the story. The same seed gives the same dice in every release.
    pub fn new(story: &Story, seed: u64) -> Self {
        Self::of(Arc::clone(story.program()), seed)
    }

    pub(crate) fn of(program: Arc<Program>, seed: u64) -> Self {
        let mut slots = vec![Value::Unset; program.slot_count];
        for counter in &program.counters {
            slots[counter.slot as usize] = Value::Number(0);
        }
        let state = State {
            address: program.start,
            slots,
            dice: Dice(seed),
            bytes_between_checks: limits::VALUE_BYTES,
            foreign: program.foreign.as_ref().map(|foreign| foreign.start(seed)),
            ..State::default()
        };
        Self { program, state }
    }

    /// Runs until there is something to tell, or until about `fuel` steps are spent.
    ///
    /// A step is a turn of a loop, a call or an event; work on large values costs more. A million
    /// steps take some milliseconds.
    pub fn resume(&mut self, fuel: u64) -> Event {
        if let Some(event) = self.state.waiting_event(&self.program) {
            return event;
        }
        let granted = Fuel::new(fuel);
        let mut left = granted;
        let event = match &mut self.state.foreign {
            Some(foreign) => foreign.resume(&mut left),
            None => self.run(&mut left),
        };
        self.state.steps = self.state.steps.saturating_add(left.spent_since(granted));
        if let Event::Ended(ending) = &event {
            self.state.pause = Pause::Ended(Box::new(ending.clone()));
        }
        // The machine is paused already, so the question or the end comes on the next call.
        if self.state.unfinished.is_some() && !matches!(self.state.pause, Pause::Running) {
            return self.state.say_unfinished().unwrap_or(event);
        }
        event
    }

    fn run(&mut self, fuel: &mut Fuel) -> Event {
        let (program, state) = (&*self.program, &mut self.state);
        loop {
            if fuel.is_spent() {
                return Event::OutOfFuel;
            }
            let needs_step = fast::run(program, state, fuel);
            if !needs_step {
                continue;
            }
            let address = state.address;
            let mut work = 0;
            let mut outcome = state.step(program, fuel, &mut work);
            fuel.spend(work / BYTES_PER_FUEL);
            state.bytes_since_check += work;
            if state.bytes_since_check > state.bytes_between_checks && !state.values_fit() {
                outcome = Err(Limit::Values.into());
            }
            match outcome {
                Ok(None) => {}
                Ok(Some(event)) => {
                    fuel.spend(1);
                    return event;
                }
                Err(fault) => {
                    fuel.spend(1);
                    return self.report_fault(address, fault);
                }
            }
        }
    }

    /// Skips the rest of the command at `address`, or ends the story if the fault is fatal.
    #[cold]
    fn report_fault(&mut self, address: Address, fault: Fault) -> Event {
        let fatal = self.program.stops_at_problems || matches!(fault, Fault::Limit(_));
        let problem = Problem {
            program: self.program.clone(),
            address,
            fault: Box::new(fault),
        };
        self.state.address = self.program.command_at(address).skip;
        if fatal {
            Event::Ended(Ending::Failed(problem.diagnostic()))
        } else {
            Event::Problem(problem)
        }
    }

    /// The steps spent so far.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// Points a message at the command that the machine has come to.
    #[doc(hidden)]
    pub fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        if let Some((source, span)) = self.state.foreign.as_ref().map(|foreign| foreign.place()) {
            return diagnostic.at(&source, span);
        }
        let command = self.program.command_at(self.state.address);
        diagnostic.at(self.program.source_of(command), command.span)
    }
}
