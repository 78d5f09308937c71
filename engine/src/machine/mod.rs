//! The resumable machine. Its state is plain data, and it touches nothing outside itself.

mod calls;
mod chances;
mod compute;
mod control;
mod dice;
mod fast;
#[cfg(test)]
mod fast_tests;
mod host;
mod input;
mod messages;
mod operands;
mod probe;
mod restore;
mod run;
mod snapshot;
mod state;
mod step;
mod variables;

pub use crate::event::{Ending, Event, Line, Misuse, Problem, Repeats};
pub use crate::foreign::ForeignMachine;
pub use crate::fuel::Fuel;
pub use chances::{Chances, Roll};
pub use dice::Dice;
pub use messages::{describe_fault, unknown_block};
pub use probe::Probe;
pub use run::Machine;
pub use snapshot::{Frame, LoopState, Place, Progress, Snapshot};
