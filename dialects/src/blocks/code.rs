//! A compiled blocks program: a list of stack operations for each code block.
//!
//! For example, `x: it + 1;` becomes `PlaceOfName(x)`, `It`, `Constant(1)`, `Binary(Add)`, `Assign`
//! and `Discard`. A "place" is somewhere to store to, and places have a stack of their own.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};

use super::heap::{Kind, Value};
pub use super::heap::{Name, UnitId};
use crate::common::tree::Operator;

pub struct Code {
    pub source: Arc<Source>,
    /// The file itself comes first.
    pub units: Vec<Unit>,
    pub names: Vec<String>,
}

/// The compiled form of one code block.
#[derive(Default)]
pub struct Unit {
    pub operations: Vec<(Operation, Span)>,
    /// The block's parameters, which a link fills in order.
    pub vacancies: Vec<(Name, Kind)>,
    /// The position of the place of each `name: value` that stands directly in the block.
    pub assignments: Vec<usize>,
    /// Whether a `return` inside it goes no further out.
    pub catches_return: bool,
}

impl Unit {
    /// Makes the names that it assigns its own, as the members of an object or the arguments of a link are.
    pub fn declare_its_names(&mut self) {
        for at in &self.assignments {
            let (operation, _) = &mut self.operations[*at];
            if let Operation::PlaceOfName(name) = *operation {
                *operation = Operation::PlaceOfOwnName(name);
            }
        }
    }
}

/// How a block that is being run takes part in a link, `left~right`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Linkage {
    /// The block is a link's right side. The scope that the left side gave is on the stack.
    pub is_fed: bool,
    /// The block is a link's left side, so it must give a scope of values.
    pub feeds: bool,
}

#[derive(Clone, Debug)]
pub enum Operation {
    /// Pushes the value.
    Constant(Value),
    /// Pushes a new scope that holds these characters.
    Text(Box<str>),
    /// Pushes the value of the name, from the nearest scope that has it.
    Load(Name),
    /// Pops a scope and pushes its member of this name.
    Member(Name),
    /// Pops an index and a scope, and pushes that item.
    Item,
    /// Opens the place that `Load` would read, for an `Assign` to come.
    PlaceOfName(Name),
    /// The same, but the `Assign` stores in the current scope, and declares the name there.
    PlaceOfOwnName(Name),
    /// Pops a scope and opens the place of its member.
    PlaceOfMember(Name),
    /// Pops an index and a scope, and opens the place of that item.
    PlaceOfItem,
    /// Pushes the value in the innermost open place.
    It,
    /// Stores the top value in the innermost open place and closes it. The value stays on the
    /// stack.
    Assign,
    /// Pops two values and pushes the operator's result.
    Binary(Operator),
    /// Pops a value and pushes the operator's result.
    Prefix(Operator),
    /// Goes on at this position in the unit.
    Jump(u32),
    /// Pops a value, and jumps if its truth is the one given.
    JumpIf(bool, u32),
    /// Pops a value and forgets it.
    Discard,
    /// Pops a value and adds it to the scope as an unnamed item. With `only_returned`, it is added
    /// only if the last block returned it and it is not null.
    Keep { only_returned: bool },

    /// Runs a static block in a new scope inside the current one.
    Run(UnitId, Linkage),
    /// Pops a dynamic block and runs it.
    Call(Linkage),
    /// Pops this many values and pushes a dynamic block that keeps them. They are the "baked"
    /// results of its pseudo-static blocks, `!{…}`, which run once, where it is defined.
    Dynamic(UnitId, u32),
    /// Pushes the running dynamic block's baked value at this position.
    Baked(u32),
    /// Pops a value and pushes a scope that holds only it, to pass through a link.
    Wrap,

    /// Notes that the pre-check has passed and the block's code runs.
    Begin,
    /// Pops the value of a last line that has no semicolon, and keeps it as the block's result.
    Result,
    /// Notes where the expression of a `dreturn` starts, to be worked out when the block ends.
    Defer(u32),
    /// Jumps to the `dreturn` if there is one. Otherwise ends the block with its result or its
    /// scope.
    Exit,
    /// Pops a value and ends this block with it.
    Finish,
    /// Pops a value and ends every block up to the nearest one that catches a `return`.
    Return,
}
