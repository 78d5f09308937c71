//! What can go wrong while a command runs.

use super::{Text, Value};
use crate::diagnostic::Diagnostic;
use crate::limits::Limit;

/// A fault is cheap to make: its words are only written if someone reads them.
#[derive(Clone, Debug)]
pub enum Fault {
    NotANumber(Value),
    NotAList(Value),
    OutOfRange {
        index: i64,
        length: usize,
    },
    DivisionByZero,
    Overflow,
    BackwardRange {
        low: i64,
        high: i64,
    },
    /// The name after `call`, and what the variable of that name holds.
    UnknownBlock(Text, Text),
    Limit(Limit),
    /// A message that a front end wrote. The machine adds the place if it has none.
    Described(std::sync::Arc<Diagnostic>),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Described(diagnostic.into())
    }
}
