//! The inner loop: arithmetic, jumps and calls in their common cases, where nothing can go wrong.
//! It is only a shortcut. [`State::step`] does the same for every case.

use super::State;
use super::calls::Call;
use crate::program::{Instruction, Operand, Origin, Program, Slot, Transfer};
use crate::value::operations::is_among;
use crate::value::{Binary, Value};

/// Runs until it meets an instruction that it leaves to `step` (true) or the fuel is spent (false).
#[inline(never)]
pub(super) fn run(program: &Program, state: &mut State, fuel_left: &mut i64) -> bool {
    let code = &program.code[..];
    let slots = &mut state.slots[..];
    let room = state.calls.room();
    let calls = &mut state.calls.recent;
    let mut address = state.address as usize;
    let mut fuel = *fuel_left;

    macro_rules! or_leave {
        ($attempt:expr) => {
            match $attempt {
                Some(value) => value,
                None => break true,
            }
        };
    }
    macro_rules! arithmetic {
        ($operator:expr, $to:expr, $a:expr, $b:expr) => {{
            let result = or_leave!($operator.arithmetic(or_leave!($a), or_leave!($b)));
            or_leave!(store(slots, $to, result));
            address += 1;
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                address = $target as usize;
            } else {
                // Keeps this a branch, which the processor can run ahead of.
                std::hint::cold_path();
                address += 1;
            }
        };
    }
    macro_rules! pay_and_jump {
        ($cost:expr, $target:expr) => {{
            address = $target as usize;
            fuel -= i64::from($cost);
            if fuel <= 0 {
                break false;
            }
        }};
    }

    let stuck = loop {
        let operand = |slots: &[Value], operand: Operand| match operand.origin() {
            Origin::Constant(index) => number(&program.constants, index),
            Origin::Variable(slot) | Origin::Temporary(slot) => number(slots, slot),
        };
        match *or_leave!(code.get(address)) {
            Instruction::AddSmall { to, a, b } => arithmetic!(Binary::Add, to, number(slots, a), Some(b.into())),
            Instruction::SubtractSmall { to, a, b } => {
                arithmetic!(Binary::Subtract, to, number(slots, a), Some(b.into()));
            }
            Instruction::MultiplySmall { to, a, b } => {
                arithmetic!(Binary::Multiply, to, number(slots, a), Some(b.into()));
            }
            Instruction::DivideSmall { to, a, b } => arithmetic!(Binary::Divide, to, number(slots, a), Some(b.into())),
            Instruction::RemainderSmall { to, a, b } => {
                arithmetic!(Binary::Remainder, to, number(slots, a), Some(b.into()));
            }
            Instruction::Binary { operator, to, a, b } => {
                arithmetic!(operator, to, operand(slots, a), operand(slots, b))
            }
            Instruction::Move { to, from } => {
                let value = or_leave!(operand(slots, from));
                or_leave!(store(slots, to, value));
                address += 1;
            }
            Instruction::JumpIfSmall { orderings, a, b, target, .. } => {
                jump_if!(is_among_small(orderings, or_leave!(number(slots, a)), b), target);
            }
            Instruction::JumpIf { operator: operator @ (Binary::Is | Binary::IsNot), when, a, b, target }
                if let Some(same) = is_same_short_text(slots, a, program.constant(b)) =>
            {
                jump_if!((same == (operator == Binary::Is)) == when, target);
            }
            Instruction::JumpIf { operator, when, a, b, target } => {
                let (a, b) = (or_leave!(operand(slots, a)), or_leave!(operand(slots, b)));
                jump_if!(is_among(or_leave!(operator.orderings()), a, b) == when, target);
            }
            Instruction::JumpIfTrue { when, a, target } => {
                jump_if!((or_leave!(operand(slots, a)) != 0) == when, target)
            }
            Instruction::Jump { target } => address = target as usize,
            Instruction::Loop { cost, target } => pay_and_jump!(cost, target),
            Instruction::CountDown { counter, cost, target } => {
                let Some(Value::Number(left @ 2..)) = slots.get_mut(counter as usize) else { break true };
                *left -= 1;
                pay_and_jump!(cost, target);
            }
            Instruction::Enter { transfer, frame: 0, cost, target } => {
                match transfer {
                    Transfer::Call if calls.len() < room.min(calls.capacity()) => {
                        calls.push(Call { return_to: address as u32 + 1, kept: 0 });
                    }
                    Transfer::Tail => {}
                    _ => break true,
                }
                pay_and_jump!(cost, target);
            }
            Instruction::Return { frame: 0 } => {
                address = or_leave!(calls.pop_if(|call| call.kept == 0)).return_to as usize;
            }
            _ => break true,
        }
    };
    state.address = address as u32;
    *fuel_left = fuel;
    stuck
}

#[inline(always)]
fn number(values: &[Value], index: u32) -> Option<i64> {
    match values.get(index as usize)? {
        Value::Number(number) => Some(*number),
        _ => None,
    }
}

/// [`is_among`], arranged so that a single comparison waits for `a`. A branch that was guessed
/// wrong is then put right sooner.
#[inline(always)]
fn is_among_small(orderings: u8, a: i64, b: i32) -> bool {
    let (b, takes_equal) = (i64::from(b), orderings & 0b010 != 0);
    match orderings & 0b101 {
        0b001 => a < b + i64::from(takes_equal),
        0b100 => a > b - i64::from(takes_equal),
        _ => (a == b) == takes_equal,
    }
}

/// Long texts are left out, since comparing them costs fuel.
#[inline(always)]
fn is_same_short_text(slots: &[Value], variable: Operand, constant: Option<&Value>) -> Option<bool> {
    let Origin::Variable(slot) = variable.origin() else { return None };
    match (slots.get(slot as usize)?, constant?) {
        (Value::Text(held), Value::Text(wanted)) if wanted.len() < 256 => Some(**held == **wanted),
        _ => None,
    }
}

/// Stores a number over another; any other value might need dropping.
#[inline(always)]
fn store(slots: &mut [Value], slot: Slot, result: i64) -> Option<()> {
    match slots.get_mut(slot as usize)? {
        Value::Number(number) => *number = result,
        _ => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_comparison_agrees_with_the_plain_one() {
        for orderings in (1..7).flat_map(|orderings: u8| [orderings, !orderings]) {
            for (a, b) in
                [i64::MIN, -1, 0, 1, i64::MAX].into_iter().flat_map(|a| [i32::MIN, 0, i32::MAX].map(|b| (a, b)))
            {
                assert_eq!(super::is_among_small(orderings, a, b), super::is_among(orderings, a, b.into()));
            }
        }
    }
}
