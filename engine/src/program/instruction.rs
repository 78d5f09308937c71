//! The instruction set of a register machine: instructions name their slots, and there is no
//! operand stack. `set x to y * 2 + z` is a `BinarySmall` that puts `y * 2` in a temporary, then a
//! `Binary` that adds `z` and stores the sum in `x`.
//!
//! A field's name means the same in every instruction:
//!
//! - `to` is the slot that receives the result.
//! - `a` and `b` are the left and right operands.
//! - `target` is where a jump leads. Until the builder finishes, it stands for a label or a block.
//! - `when` is the outcome of a test that makes its jump happen.
//! - `cost` is the fuel that a jump takes.
//! - `frame` is the number of frame slots that the current block uses.
//! - `option` is an index into `Program::options`.

use crate::address::Address;
use crate::value::{Binary, Unary};

/// An index into the machine's values: a global, a local, a loop's state or a temporary.
pub type Slot = u32;

/// Where an instruction finds a value, packed into one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Variable(Slot),
    /// Read once, so its value may be moved out.
    Temporary(Slot),
    Constant(u32),
}

impl Operand {
    const CONSTANT: u32 = 1 << 31;
    const TEMPORARY: u32 = 1 << 30;

    pub(super) fn new(origin: Origin) -> Self {
        Self(match origin {
            Origin::Variable(slot) => slot,
            Origin::Temporary(slot) => slot | Self::TEMPORARY,
            Origin::Constant(index) => index | Self::CONSTANT,
        })
    }

    #[inline(always)]
    pub fn origin(self) -> Origin {
        let index = self.0 & (Self::TEMPORARY - 1);
        match (self.0 & Self::CONSTANT != 0, self.0 & Self::TEMPORARY != 0) {
            (true, _) => Origin::Constant(index),
            (_, true) => Origin::Temporary(index),
            _ => Origin::Variable(index),
        }
    }

    #[inline(always)]
    pub fn slot(self) -> Option<Slot> {
        (self.0 & Self::CONSTANT == 0).then_some(self.0 & !Self::TEMPORARY)
    }
}

/// A run of operands in [`Program::operands`](super::Program::operands).
#[derive(Clone, Copy, Debug)]
pub struct Operands {
    pub(super) start: u32,
    pub(super) length: u32,
}

/// A change to a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Sets the item that the indexes lead to.
    Replace,
    /// Adds an item at the end.
    Put,
    /// Takes out the first item that is the value.
    Remove,
}

/// How control passes to another block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// Control comes back when the block ends.
    Call,
    /// A call with nothing left to do after it. It stays pending all the same if the latest pending
    /// call takes a result, which must not be this block's. So it adds one to each of those at most.
    Tail,
    /// Every pending call is forgotten.
    GoTo,
}

/// What becomes of a line of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Say,
    Heading,
    Status,
    Ending,
}

/// What becomes of the spaces in a paragraph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    AsWritten,
    /// Each run becomes one, and none is left at either end. An empty paragraph says nothing.
    Tidied,
}

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Instruction {
    /// A shorter `Binary`, for arithmetic on a slot and a small number.
    BinarySmall {
        operator: Binary,
        to: Slot,
        a: Slot,
        b: i32,
    },
    /// A shorter `JumpIf`, for comparing a slot with a small number.
    JumpIfSmall {
        operator: Binary,
        when: bool,
        a: Slot,
        b: i32,
        target: Address,
    },

    /// Stores the value of `from`.
    Move { to: Slot, from: Operand },
    /// Stores what `operator` makes of `a`.
    Unary {
        operator: Unary,
        to: Slot,
        a: Operand,
    },
    /// Stores what `operator` makes of `a` and `b`.
    Binary {
        operator: Binary,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    /// Stores the sum of `parts`, added from left to right.
    Sum {
        /// The first part is `to` and no other is, so a text or list there can grow without a copy.
        in_place: bool,
        to: Slot,
        parts: Operands,
    },
    /// Stores a new list of `items`.
    List { to: Slot, items: Operands },
    /// Stores what a language's own function makes of `arguments`.
    Apply {
        /// An index into `Program::functions`.
        function: u16,
        to: Slot,
        arguments: Operands,
    },
    /// Changes the list in the slot `list`, or a list inside it.
    Change {
        change: Change,
        list: Slot,
        /// The indexes that lead into the list, then the value.
        operands: Operands,
    },
    /// Stores a number from `low` to `high`, rolled with the dice.
    Random {
        to: Slot,
        low: Operand,
        high: Operand,
    },
    /// Stores the time of day, as text.
    Clock { to: Slot },

    /// Jumps forwards.
    Jump { target: Address },
    /// Compares `a` with `b`, and jumps if the outcome is `when`.
    JumpIf {
        operator: Binary,
        when: bool,
        a: Operand,
        b: Operand,
        target: Address,
    },
    /// Jumps if the truth of `a` is `when`.
    JumpIfTrue {
        when: bool,
        a: Operand,
        target: Address,
    },
    /// Jumps back to the top of a loop.
    JumpBack { cost: u32, target: Address },
    /// Starts a counted loop by putting `times` in `counter`, or jumps past a loop of no turns.
    BeginCount {
        counter: Slot,
        times: Operand,
        target: Address,
    },
    /// Takes one from `counter`, and jumps back to the top of the loop if turns are left.
    CountDown {
        counter: Slot,
        cost: u32,
        target: Address,
    },
    /// Starts a walk over the list `from`: keeps it in `list`, with `cursor` before its first item.
    BeginWalk {
        list: Slot,
        cursor: Slot,
        from: Operand,
    },
    /// Moves `cursor` to the next item of `list`, or ends the walk and jumps past the loop.
    NextItem {
        list: Slot,
        cursor: Slot,
        target: Address,
    },

    /// Passes control to the block that starts at `target`.
    Enter {
        transfer: Transfer,
        frame: u32,
        cost: u32,
        target: Address,
    },
    /// Passes control to the block whose name a variable holds.
    EnterNamed {
        transfer: Transfer,
        frame: u32,
        /// The variable, its own name for the message if there is no such block, and the number of
        /// values given.
        operands: Operands,
    },
    /// Goes back to the latest pending call, or ends the story if there is none.
    Return { frame: u32 },
    /// Ends the story.
    Stop,

    /// Joins `parts` into one line, and does with it what `output` says.
    Output { output: Output, parts: Operands },
    /// Says `parts` as one paragraph, each with its own emphasis.
    Prose {
        spacing: Spacing,
        /// The index in `Program::prose_parts` for the first part.
        first_part: u32,
        parts: Operands,
    },
    /// Asks the host for a pause.
    Wait { seconds: Operand },
    /// Marks the start of a command that may pause at a question. A loaded save starts here.
    BeginQuestion,
    /// Waits for a typed answer, and stores it.
    Ask {
        /// The answer finishes its command, so no save will need it again.
        is_last: bool,
        to: Slot,
    },
    /// Jumps past a `once` option that has been picked.
    JumpIfUsed { option: u32, target: Address },
    /// Adds an option with the text `label` to the menu. `target` is where its commands are.
    Offer {
        option: u32,
        label: Operand,
        target: Address,
    },
    /// Adds an option that is shown but cannot be picked.
    ShowLocked { option: u32, label: Operand },
    /// Waits for a pick from the menu, or goes on if nothing was offered.
    Choose,
    /// Reports a mistake that was found while compiling.
    Fail {
        /// An index into `Program::mistakes`.
        mistake: u32,
    },
    /// Records that the command with this number was reached. Only traced programs have it.
    Visit { command: u32 },
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_instruction_is_two_words() {
        assert_eq!(size_of::<super::Instruction>(), 16);
    }
}
