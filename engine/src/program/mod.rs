//! A compiled program, and the interface through which any language builds one.

mod builder;
mod compiled;
mod control;
mod counters;
mod effects;
mod fast_form;
mod finish;
mod instruction;
mod select_fast;
mod values;

pub use crate::address::Address;
pub use builder::{BlockId, Builder, Label, Variable};
pub(crate) use compiled::Loop;
pub use compiled::{Block, Command, Function, OptionInfo, Program, ProsePart};
pub use control::{Arm, OpenLoop};
pub use counters::{Counted, Counter, CounterId, CounterKind};
pub use effects::{Control, Write};
pub(crate) use fast_form::{FastForm, Formula};
pub use instruction::{
    Change, Instruction, Operand, Operands, Origin, Output, Slot, Spacing, Transfer,
};
