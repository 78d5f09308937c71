//! The code again, in the form that the machine's inner loop reads. Each address has its entry, so
//! a jump may land inside a run of instructions that an earlier entry does all at once.

use super::{Address, Instruction, Operand, Origin, Program, Slot, Transfer};
use crate::value::{Binary, Value};

/// Comparing a longer text costs fuel, which is not the inner loop's business.
const SHORT_TEXT: usize = 256;

/// Code past this address has no entries, and runs more slowly. This bounds their memory at 64 MiB.
const MOST: usize = 2 << 20;

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Shortcut {
    Missing,
    Move {
        to: Slot,
        from: Operand,
    },
    Binary {
        operator: Binary,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    Linear(Formula),
    Quotient(Formula, i32),
    Remainder(Formula, i32),
    /// Jumps if the number is at most `span` above `low`, counting on from the largest to the smallest.
    JumpIfWithin {
        a: Slot,
        target: Address,
        low: i64,
        span: u64,
    },
    JumpIf {
        orderings: u8,
        a: Operand,
        b: Operand,
        target: Address,
    },
    JumpIfText {
        when_same: bool,
        a: Slot,
        constant: u32,
        target: Address,
    },
    Jump {
        target: Address,
    },
    /// A jump that costs fuel: round a loop, or into a block that is called last.
    Loop {
        cost: u32,
        target: Address,
    },
    CountDown {
        counter: Slot,
        cost: u32,
        target: Address,
    },
    Call {
        cost: u32,
        target: Address,
    },
    Return,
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

impl Program {
    pub(super) fn find_shortcuts(&self) -> Vec<Shortcut> {
        (0..self.code.len().min(MOST))
            .map(|address| self.shortcut_at(address))
            .collect()
    }

    fn shortcut_at(&self, address: usize) -> Shortcut {
        use Instruction as I;
        let may_be_a_number =
            |operand| matches!(self.constant(operand), None | Some(Value::Number(_)));
        match self.code[address] {
            I::Small { a, .. } => self.formula_at(address, a),
            I::Move { to, from } if may_be_a_number(from) => Shortcut::Move { to, from },
            I::Binary { operator, to, a, b }
                if operator.is_arithmetic() && may_be_a_number(a) && may_be_a_number(b) =>
            {
                Shortcut::Binary { operator, to, a, b }
            }
            I::JumpIfSmall {
                operator,
                when,
                a,
                b,
                target,
            } => jump_by_order(operator, when, a, b.into(), target),
            I::JumpIfTrue { when, a, target } if let Some(a) = a.slot() => {
                jump_by_order(Binary::IsNot, when, a, 0, target)
            }
            I::JumpIf {
                operator: operator @ (Binary::Is | Binary::IsNot),
                when,
                a,
                b,
                target,
            } if let (Origin::Variable(a), Origin::Constant(constant)) =
                (a.origin(), b.origin())
                && matches!(self.constant(b), Some(Value::Text(text)) if text.len() < SHORT_TEXT) =>
            {
                Shortcut::JumpIfText {
                    when_same: when == (operator == Binary::Is),
                    a,
                    constant,
                    target,
                }
            }
            I::JumpIf {
                operator,
                when,
                a,
                b,
                target,
            } if let Some(orderings) = operator.orderings() => Shortcut::JumpIf {
                orderings: if when { orderings } else { !orderings },
                a,
                b,
                target,
            },
            I::Jump { target } => Shortcut::Jump { target },
            I::Loop { cost, target }
            | I::Enter {
                transfer: Transfer::Tail,
                frame: 0,
                cost,
                target,
            } => Shortcut::Loop { cost, target },
            I::CountDown {
                counter,
                cost,
                target,
            } => Shortcut::CountDown {
                counter,
                cost,
                target,
            },
            I::Enter {
                transfer: Transfer::Call,
                frame: 0,
                cost,
                target,
            } => Shortcut::Call { cost, target },
            I::Return { frame: 0 } => Shortcut::Return,
            _ => Shortcut::Missing,
        }
    }

    /// Takes in as much as there is of: multiply, add or subtract, divide.
    fn formula_at(&self, address: usize, from: Slot) -> Shortcut {
        let mut formula = Formula {
            length: 0,
            to: from,
            from,
            times: 1,
            plus: 0,
        };
        for instruction in self.code[address..].iter().take(3) {
            let Instruction::Small { operator, to, a, b } = *instruction else {
                break;
            };
            // The result so far is never stored, so nothing else may need it.
            if a != formula.to || !(formula.length == 0 || a == to || self.is_temporary(a)) {
                break;
            }
            let longer = Formula {
                length: formula.length + 1,
                to,
                ..formula
            };
            formula = match operator {
                Binary::Multiply if formula.length == 0 => Formula { times: b, ..longer },
                Binary::Add if formula.plus == 0 => Formula { plus: b, ..longer },
                Binary::Subtract if formula.plus == 0 && b != i32::MIN => {
                    Formula { plus: -b, ..longer }
                }
                Binary::Divide => return Shortcut::Quotient(longer, b),
                Binary::Remainder => return Shortcut::Remainder(longer, b),
                _ => break,
            };
        }
        if formula.length == 0 {
            Shortcut::Missing
        } else {
            Shortcut::Linear(formula)
        }
    }
}

/// Any comparison with a small number is one test of a range.
fn jump_by_order(operator: Binary, when: bool, a: Slot, b: i64, target: Address) -> Shortcut {
    let (first, last) = match operator {
        Binary::Less => (i64::MIN, b - 1),
        Binary::AtMost => (i64::MIN, b),
        Binary::Is => (b, b),
        Binary::IsNot => (b + 1, b - 1),
        Binary::AtLeast => (b, i64::MAX),
        Binary::Greater => (b + 1, i64::MAX),
        _ => return Shortcut::Missing,
    };
    let (low, high) = if when {
        (first, last)
    } else {
        (last.wrapping_add(1), first.wrapping_sub(1))
    };
    Shortcut::JumpIfWithin {
        a,
        target,
        low,
        span: high.wrapping_sub(low).cast_unsigned(),
    }
}
