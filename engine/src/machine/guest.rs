//! A language with a machine of its own, behind the same events.

use std::sync::Arc;

use super::Event;
use crate::source::{Source, Span};

/// A guest never asks a question, so no save holds one.
pub trait Guest: Send + Sync {
    /// A copy that is ready to run from the start, with its dice seeded.
    fn start(&self, seed: u64) -> Box<dyn Guest>;

    /// A copy in the same state.
    fn duplicate(&self) -> Box<dyn Guest>;

    /// Runs until there is something to tell, taking what it spends from `fuel`.
    fn resume(&mut self, fuel: &mut i64) -> Event;

    /// The part of the source that it has come to.
    fn place(&self) -> (Arc<Source>, Span);
}

impl Clone for Box<dyn Guest> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
