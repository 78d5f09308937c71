//! The resumable machine. Its state is plain data, and it touches nothing outside itself.

mod calls;
mod chances;
mod compute;
mod control;
mod copying;
mod dice;
mod draft;
mod fast;
#[cfg(test)]
mod fast_tests;
mod glance;
mod host;
mod input;
mod menu;
mod messages;
mod operands;
mod paragraph;
mod probe;
mod restore;
mod run;
mod snapshot;
mod state;
mod step;
mod variables;

pub use crate::diagnostic::{unknown_block, wrong_count};
pub use crate::event::{Ending, Event, Line, Misuse, Problem, Repeats};
pub use crate::foreign::ForeignMachine;
pub use crate::fuel::Fuel;
pub use crate::program::{Counted, CounterId, CounterKind};
pub use chances::{Chances, Roll};
pub use dice::Dice;
pub use glance::Glance;
pub use menu::MenuEntry;
pub use messages::describe_fault;
pub use probe::Probe;
pub use run::Machine;
pub use snapshot::{Frame, LoopState, Place, Progress, Snapshot};
