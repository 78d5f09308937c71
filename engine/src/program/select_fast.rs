//! Peephole selection of the [`FastForm`] for each instruction.
//!
//! `set x to (x * 3 + 1) % 7` is three instructions. The first gets one `Remainder` that does all
//! three. The other two still get forms of their own, so that a jump may land on them.

use super::compiled::Program;
use super::fast_form::{FastForm, Formula};
use super::instruction::{Instruction, Origin, Slot, Transfer};
use crate::address::Address;
use crate::value::{Binary, Value};

/// Comparing a longer text costs fuel, and the inner loop does not count bytes.
const SHORT_TEXT: usize = 256;

/// Code past this address has no entries, and runs more slowly. This bounds their memory at 64 MiB.
const MOST_FAST_FORMS: usize = 2 << 20;

impl Program {
    pub(super) fn find_fast_forms(&self) -> Vec<FastForm> {
        (0..self.code.len().min(MOST_FAST_FORMS))
            .map(|address| self.fast_form_at(address))
            .collect()
    }

    fn fast_form_at(&self, address: usize) -> FastForm {
        use Instruction as I;
        let may_be_a_number =
            |operand| matches!(self.constant(operand), None | Some(Value::Number(_)));
        match self.code[address] {
            I::BinarySmall { a, .. } => self.formula_at(address, a),
            I::Move { to, from } if may_be_a_number(from) => FastForm::Move { to, from },
            I::Binary { operator, to, a, b }
                if operator.is_arithmetic() && may_be_a_number(a) && may_be_a_number(b) =>
            {
                FastForm::Binary { operator, to, a, b }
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
                FastForm::JumpIfText {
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
            } if let Some(orderings) = operator.orderings() => FastForm::JumpIf {
                orderings: if when { orderings } else { !orderings },
                a,
                b,
                target,
            },
            I::Jump { target } => FastForm::Jump { target },
            I::JumpBack { cost, target } => FastForm::JumpBack { cost, target },
            // Where calls take results, a tail call may have to stay pending. A trace notes it.
            I::Enter {
                transfer: Transfer::Tail,
                frame: 0,
                cost,
                target,
            } if self.result.is_none() && !self.is_traced => FastForm::JumpBack { cost, target },
            I::CountDown {
                counter,
                cost,
                target,
            } => FastForm::CountDown {
                counter,
                cost,
                target,
            },
            I::Enter {
                transfer: Transfer::Call,
                frame: 0,
                cost,
                target,
            } => FastForm::Call { cost, target },
            I::Return { frame: 0 } => FastForm::Return,
            I::Offer { option, target, .. } if self.options[option as usize].label.is_some() => {
                FastForm::Offer { option, target }
            }
            I::Visit { command } => FastForm::Visit { command },
            // This is safe for any instruction: without a fast form, the plain step runs it.
            _ => FastForm::None,
        }
    }

    /// Joins up to three instructions: a multiplication, an addition or subtraction, and a division,
    /// in that order. Any of them may be missing.
    fn formula_at(&self, address: usize, from: Slot) -> FastForm {
        let mut formula = Formula {
            length: 0,
            to: from,
            from,
            times: 1,
            plus: 0,
        };
        for instruction in self.code[address..].iter().take(3) {
            let Instruction::BinarySmall { operator, to, a, b } = *instruction else {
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
                Binary::Divide => return FastForm::Quotient(longer, b),
                Binary::Remainder => return FastForm::Remainder(longer, b),
                _ => break,
            };
        }
        if formula.length == 0 {
            FastForm::None
        } else {
            FastForm::Linear(formula)
        }
    }
}

/// Any comparison with a small number is one test of a range.
fn jump_by_order(operator: Binary, when: bool, a: Slot, b: i64, target: Address) -> FastForm {
    let (first, last) = match operator {
        Binary::Less => (i64::MIN, b - 1),
        Binary::AtMost => (i64::MIN, b),
        Binary::Is => (b, b),
        Binary::IsNot => (b + 1, b - 1),
        Binary::AtLeast => (b, i64::MAX),
        Binary::Greater => (b + 1, i64::MAX),
        _ => return FastForm::None,
    };
    let (low, high) = if when {
        (first, last)
    } else {
        (last.wrapping_add(1), first.wrapping_sub(1))
    };
    FastForm::JumpIfWithin {
        a,
        target,
        low,
        span: high.wrapping_sub(low).cast_unsigned(),
    }
}
