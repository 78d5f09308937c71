//! A compiled blocks program: a list of stack operations for each code block.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};

use super::heap::Value;
use crate::common::tree::Operator;

/// An index into [`Code::names`].
pub type Name = u32;
/// An index into [`Code::units`].
pub type UnitId = u32;

pub struct Code {
    pub source: Arc<Source>,
    /// The file itself comes first.
    pub units: Vec<Unit>,
    pub names: Vec<String>,
}

#[derive(Default)]
pub struct Unit {
    pub operations: Vec<(Operation, Span)>,
    pub vacancies: Vec<(Name, Kind)>,
    /// Whether a `return` inside it goes no further out.
    pub catches_return: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Float,
    Char,
    Ptr,
    Null,
}

/// How a block is being run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linkage {
    /// What a link passes in is on the stack.
    pub is_fed: bool,
    /// It gives a link a scope of values, not its own value.
    pub feeds: bool,
}

#[derive(Clone, Debug)]
pub enum Operation {
    Constant(Value),
    Text(Box<str>),
    Load(Name),
    Member(Name),
    Item,
    /// Each of these three makes the same thing the place that `Assign` will store to.
    PlaceOfName(Name),
    PlaceOfMember(Name),
    PlaceOfItem,
    It,
    Assign,
    Binary(Operator),
    Prefix(Operator),
    Jump(u32),
    JumpIf(bool, u32),
    Discard,
    /// Adds an unnamed item to the scope. A block that only did something gives none, if `only_returned`.
    Keep {
        only_returned: bool,
    },

    Run(UnitId, Linkage),
    /// Runs the dynamic block on the stack.
    Call(Linkage),
    /// Makes a dynamic block, with this many values baked into it.
    Dynamic(UnitId, u32),
    Baked(u32),
    /// Makes a scope of one value, to pass through a link.
    Wrap,

    /// The pre-check has passed.
    Begin,
    /// The last line has no semicolon.
    Result,
    Defer(u32),
    /// Runs the deferred return, if there is one; otherwise as `Finish`.
    Exit,
    /// Ends this block with the value on the stack.
    Finish,
    Return,
}
