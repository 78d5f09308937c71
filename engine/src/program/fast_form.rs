//! The code again, in the form that the machine's inner loop reads. Each address has one entry.
//! Fields are named as in [`Instruction`](super::Instruction).

use super::instruction::{Operand, Slot};
use crate::address::Address;
use crate::value::Binary;

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum FastForm {
    /// The instruction is left to the plain step.
    None,
    /// Copies a number.
    Move { to: Slot, from: Operand },
    /// Does arithmetic on two numbers.
    Binary {
        operator: Binary,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    /// Stores the formula's value.
    Linear(Formula),
    /// Stores the formula's value divided by the number.
    Quotient(Formula, i32),
    /// Stores the remainder of that division.
    Remainder(Formula, i32),
    /// Jumps if the number is from `low` to `low + span`. The range may wrap round from the largest
    /// number to the smallest, so `is not 5` is the range from 6 to 4.
    JumpIfWithin {
        a: Slot,
        target: Address,
        low: i64,
        span: u64,
    },
    /// Jumps if the order of two numbers is one of `orderings`, as [`Binary::orderings`] gives them.
    JumpIf {
        orderings: u8,
        a: Operand,
        b: Operand,
        target: Address,
    },
    /// Compares a text with the short text at this index of the constants.
    JumpIfText {
        when_same: bool,
        a: Slot,
        constant: u32,
        target: Address,
    },
    /// Jumps forwards.
    Jump { target: Address },
    /// A jump that costs fuel: round a loop, or into a block that is called last.
    JumpBack { cost: u32, target: Address },
    /// Goes round a counted loop that has turns left.
    CountDown {
        counter: Slot,
        cost: u32,
        target: Address,
    },
    /// Calls a block from one that has no frame slots to put aside.
    Call { cost: u32, target: Address },
    /// Returns from a block that has no frame slots, to a call that put none aside.
    Return,
    /// Adds an option whose text is fixed to the menu.
    Offer { option: u32, target: Address },
    /// Records that a command was reached.
    Visit { command: u32 },
}

/// `from * times + plus`, which stands for `length` instructions, a division after it included.
#[derive(Clone, Copy)]
pub(crate) struct Formula {
    pub length: u32,
    pub to: Slot,
    pub from: Slot,
    pub times: i32,
    pub plus: i32,
}
