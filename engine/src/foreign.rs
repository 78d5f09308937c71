//! A language with a machine of its own, behind the same events.

use std::sync::Arc;

use crate::event::Event;
use crate::fuel::Fuel;
use crate::source::{Source, Span};

/// Runs in place of the engine's instructions. It never asks a question, so no save holds one.
pub trait ForeignMachine: Send + Sync {
    /// A copy that is ready to run from the start, with its dice seeded.
    fn start(&self, seed: u64) -> Box<dyn ForeignMachine>;

    /// A copy in the same state.
    fn duplicate(&self) -> Box<dyn ForeignMachine>;

    /// Runs until there is something to tell, taking what it spends from `fuel`.
    fn resume(&mut self, fuel: &mut Fuel) -> Event;

    /// The part of the source that it has come to.
    fn place(&self) -> (Arc<Source>, Span);
}

impl Clone for Box<dyn ForeignMachine> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
