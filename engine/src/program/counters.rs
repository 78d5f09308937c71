//! Counters: the hidden variables behind `first time`, `visits` and prose that varies.
//!
//! They start at 0, and ordinary instructions read and change them, so every analysis of a program
//! understands them. Only a save needs to know what each stands for.

use std::sync::Arc;

use super::instruction::Slot;
use crate::address::Address;

#[derive(Clone, Debug)]
pub struct Counter {
    pub slot: Slot,
    pub id: CounterId,
    /// The nearest `BeginQuestion` above it. No other question can have changed it halfway.
    pub(crate) question: Address,
}

/// A counter in the story's own terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CounterId {
    pub block: Arc<str>,
    pub of: Counted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Counted {
    /// How often the block has been entered.
    Visits,
    /// One spot in a command of the block. `ordinal` counts those of its kind there, from 0.
    Place {
        command: u32,
        kind: CounterKind,
        ordinal: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CounterKind {
    /// It holds 1 once it has been worked out.
    FirstTime,
    /// It holds the position of the part that is said next, from 0.
    InTurn,
    /// The same, and it goes back to 0 after the last.
    InALoop,
}
