//! The instruction set. Instructions name their slots directly; there is no operand stack.

use crate::value::{Binary, Unary};

/// An index into the machine's values: a global, a local, a loop's state or a temporary.
pub type Slot = u32;

/// An index into the code. While building, a label's number.
pub type Address = u32;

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
    Replace,
    Put,
    Remove,
}

/// How control passes to another block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Call,
    /// A call with nothing left to do after it.
    Tail,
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

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Instruction {
    // Shorter forms of `Binary` and `JumpIf`, for a slot and a small number.
    Small {
        operator: Binary,
        to: Slot,
        a: Slot,
        b: i32,
    },
    JumpIfSmall {
        operator: Binary,
        when: bool,
        a: Slot,
        b: i32,
        target: Address,
    },

    Move {
        to: Slot,
        from: Operand,
    },
    Unary {
        operator: Unary,
        to: Slot,
        a: Operand,
    },
    Binary {
        operator: Binary,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    /// Several values added from left to right. `in_place`: the first is `to`, and no other is.
    Sum {
        in_place: bool,
        to: Slot,
        parts: Operands,
    },
    List {
        to: Slot,
        items: Operands,
    },
    /// Calls a function that a front end supplied.
    Apply {
        function: u16,
        to: Slot,
        arguments: Operands,
    },
    /// The operands are the indexes that lead into `list`, then the value.
    Change {
        change: Change,
        list: Slot,
        operands: Operands,
    },
    Random {
        to: Slot,
        low: Operand,
        high: Operand,
    },
    Clock {
        to: Slot,
    },

    Jump {
        target: Address,
    },
    JumpIf {
        operator: Binary,
        when: bool,
        a: Operand,
        b: Operand,
        target: Address,
    },
    JumpIfTrue {
        when: bool,
        a: Operand,
        target: Address,
    },
    /// A jump backwards, which costs fuel.
    Loop {
        cost: u32,
        target: Address,
    },
    /// Starts a counted loop, or jumps past it.
    Count {
        counter: Slot,
        times: Operand,
        target: Address,
    },
    CountDown {
        counter: Slot,
        cost: u32,
        target: Address,
    },
    /// Starts a walk over a list.
    Walk {
        list: Slot,
        cursor: Slot,
        from: Operand,
    },
    /// Moves to the next item, or ends the walk and jumps.
    Advance {
        list: Slot,
        cursor: Slot,
        target: Address,
    },

    /// `frame` is the number of frame slots that the current block uses.
    Enter {
        transfer: Transfer,
        frame: u32,
        cost: u32,
        target: Address,
    },
    /// Enters the block that a variable names. The operands are the variable and its own name.
    EnterNamed {
        transfer: Transfer,
        frame: u32,
        operands: Operands,
    },
    Return {
        frame: u32,
    },
    Stop,

    /// Shows its parts one after another.
    Output {
        output: Output,
        parts: Operands,
    },
    /// Says its parts, each with its own emphasis, starting at this index of `Program::emphasis`.
    Prose {
        emphasis: u32,
        parts: Operands,
    },
    Wait {
        seconds: Operand,
    },
    /// Starts a command that may pause at a question.
    Begin,
    /// `is_last`: the answer finishes its command, so no save will need it again.
    Ask {
        is_last: bool,
        to: Slot,
    },
    JumpIfUsed {
        option: u32,
        target: Address,
    },
    /// Adds an option to the menu. `target` is where its commands are.
    Offer {
        option: u32,
        label: Operand,
        target: Address,
    },
    /// Waits for a pick, or goes on if nothing was offered.
    Choose,
    /// Reports the mistake at this index of `Program::mistakes`.
    Fail {
        mistake: u32,
    },
    /// Records that a command was reached. Only traced programs have it.
    Visit {
        command: u32,
    },
}

impl Instruction {
    /// Whether some value could make it a problem, so that its command is skipped. A sum that
    /// overflows is not counted.
    pub fn may_be_a_problem(self) -> bool {
        use Instruction as I;
        match self {
            I::Small { operator, .. }
            | I::Binary { operator, .. }
            | I::JumpIf { operator, .. }
            | I::JumpIfSmall { operator, .. } => !matches!(
                operator,
                Binary::Add | Binary::Is | Binary::IsNot | Binary::Contains
            ),
            I::Unary { operator, .. } => operator == Unary::Negate,
            I::Change { .. }
            | I::Random { .. }
            | I::Apply { .. }
            | I::Count { .. }
            | I::Walk { .. } => true,
            I::Wait { .. } | I::EnterNamed { .. } | I::Fail { .. } => true,
            _ => false,
        }
    }

    /// The slot that receives a whole new value.
    pub fn result(mut self) -> Option<Slot> {
        self.result_mut().copied()
    }

    pub(super) fn result_mut(&mut self) -> Option<&mut Slot> {
        match self {
            Self::Small { to, .. }
            | Self::Move { to, .. }
            | Self::Unary { to, .. }
            | Self::Binary { to, .. }
            | Self::Sum { to, .. }
            | Self::List { to, .. }
            | Self::Apply { to, .. }
            | Self::Random { to, .. }
            | Self::Clock { to }
            | Self::Ask { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Where it may send control, other than to the next instruction.
    pub fn target(mut self) -> Option<Address> {
        self.target_mut().copied()
    }

    pub(super) fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::JumpIfSmall { target, .. }
            | Self::Jump { target }
            | Self::JumpIf { target, .. }
            | Self::JumpIfTrue { target, .. }
            | Self::Loop { target, .. }
            | Self::Count { target, .. }
            | Self::CountDown { target, .. }
            | Self::Advance { target, .. }
            | Self::Enter { target, .. }
            | Self::JumpIfUsed { target, .. }
            | Self::Offer { target, .. } => Some(target),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_instruction_is_two_words() {
        assert_eq!(size_of::<super::Instruction>(), 16);
    }
}
