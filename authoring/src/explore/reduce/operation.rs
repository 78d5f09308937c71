//! An instruction as an operation on cells, which is the form that the other analyses read.
//!
//! Slots are shared: all blocks keep their locals in the same few, and all commands their
//! temporaries. A cell is one global, one block's local, one constant, or one value on its way
//! through an expression, so what is learnt about it is not mixed up with its neighbours.

use bloks_engine::program::{Change, Slot};
use bloks_engine::value::{Binary, Unary, Value};

/// The number of a cell. A global's is its slot.
pub(super) type Cell = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Holder {
    Variable,
    Temporary,
    Constant(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Copy,
    /// Adds or joins its inputs, from left to right.
    Sum,
    Binary(Binary),
    Unary(Unary),
    List,
    /// Its inputs are the list, the indexes and the value.
    Change(Change),
    Random,
    /// Gives a text from outside: an answer or the time.
    Receive,
    /// Branches on a comparison.
    Test(Binary),
    /// Branches on whether its input is true.
    Truth,
    /// Starts a counted loop.
    Count,
    /// Starts a walk over a list.
    Walk,
    Wait,
    Ending,
    /// Shows its inputs, if it has any, and does nothing else with them.
    Show,
    /// May fail, or do anything with its inputs, so no reduction applies to them.
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Input {
    pub cell: Cell,
    /// `None` for a constant.
    pub slot: Option<Slot>,
}

pub(super) struct Operation {
    pub action: Action,
    pub inputs: Vec<Input>,
    pub output: Option<Cell>,
}
