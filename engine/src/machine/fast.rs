//! The inner loop: a fast path for arithmetic, jumps and calls, in the cases where nothing can go
//! wrong. [`State::step`] is the plain form, which does the same for every case.
//!
//! `set x to x + 1` is done here while `x` holds a number and the sum fits. If `x` holds a text,
//! the loop stops before it has changed anything, and `step` runs that instruction.

use super::calls::Call;
use super::state::{Offer, State};
use crate::fuel::Fuel;
use crate::program::{Address, FastForm, Formula, Operand, Origin, Program, Slot};
use crate::value::operations::is_among;
use crate::value::{Binary, Value};

/// Runs until it meets an instruction that it leaves to `step` (true) or the fuel is spent (false).
#[inline(always)]
pub(super) fn run(program: &Program, state: &mut State, fuel_left: &mut Fuel) -> bool {
    // Setting the loop up costs as much as several instructions.
    matches!(
        program.fast_forms.get(state.address.index()),
        Some(FastForm::None)
    ) || run_on(program, state, fuel_left)
}

#[inline(never)]
fn run_on(program: &Program, state: &mut State, fuel_left: &mut Fuel) -> bool {
    let code = &program.fast_forms[..];
    let slots = &mut state.slots[..];
    let room = state.calls.room();
    let calls = &mut state.calls.recent;
    let mut address = state.address.index();
    let mut fuel = *fuel_left;

    // Gives the value, or leaves the loop so that `step` runs this instruction.
    macro_rules! or_hand_back {
        ($attempt:expr) => {
            match $attempt {
                Some(value) => value,
                None => break true,
            }
        };
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                address = $target.index();
            } else {
                // Keeps this a branch, which the processor can run ahead of.
                std::hint::cold_path();
                address += 1;
            }
        };
    }
    // Stores a result, and moves past the `$length` instructions that it stands for.
    macro_rules! store {
        ($to:expr, $result:expr, $length:expr) => {{
            let result = or_hand_back!($result);
            or_hand_back!(store(slots, $to, result));
            address += $length as usize;
            // A result is often tested at once, and need not be read back for that.
            if let Some(&FastForm::JumpIfWithin {
                a,
                target,
                low,
                span,
            }) = code.get(address)
                && a == $to
            {
                jump_if!(is_within(result, low, span), target);
            }
        }};
    }
    // Only these jumps cost fuel, so only they need to check it.
    macro_rules! pay_and_jump {
        ($cost:expr, $target:expr) => {{
            address = $target.index();
            fuel.spend($cost as usize);
            if fuel.is_spent() {
                break false;
            }
        }};
    }

    let needs_step = loop {
        let operand = |slots: &[Value], operand: Operand| match operand.origin() {
            Origin::Constant(index) => number(&program.constants, index),
            Origin::Variable(slot) | Origin::Temporary(slot) => number(slots, slot),
        };
        match *or_hand_back!(code.get(address)) {
            FastForm::None => break true,
            FastForm::Move { to, from } => store!(to, operand(slots, from), 1),
            FastForm::Binary { operator, to, a, b } => {
                store!(
                    to,
                    operator.arithmetic(
                        or_hand_back!(operand(slots, a)),
                        or_hand_back!(operand(slots, b))
                    ),
                    1
                );
            }
            FastForm::Linear(formula) => store!(formula.to, linear(slots, formula), formula.length),
            FastForm::Quotient(formula, divisor) => {
                let dividend = or_hand_back!(linear(slots, formula));
                store!(
                    formula.to,
                    Binary::Divide.arithmetic(dividend, divisor.into()),
                    formula.length
                );
            }
            FastForm::Remainder(formula, divisor) => {
                let dividend = or_hand_back!(linear(slots, formula));
                store!(
                    formula.to,
                    Binary::Remainder.arithmetic(dividend, divisor.into()),
                    formula.length
                );
            }
            FastForm::JumpIfWithin {
                a,
                target,
                low,
                span,
            } => {
                jump_if!(
                    is_within(or_hand_back!(number(slots, a)), low, span),
                    target
                );
            }
            FastForm::JumpIf {
                orderings,
                a,
                b,
                target,
            } => {
                jump_if!(
                    is_among(
                        orderings,
                        or_hand_back!(operand(slots, a)),
                        or_hand_back!(operand(slots, b))
                    ),
                    target
                );
            }
            FastForm::JumpIfText {
                when_same,
                a,
                constant,
                target,
            } => {
                let texts = (
                    slots.get(a as usize),
                    program.constants.get(constant as usize),
                );
                let (Some(Value::Text(held)), Some(Value::Text(wanted))) = texts else {
                    break true;
                };
                jump_if!((**held == **wanted) == when_same, target);
            }
            FastForm::Jump { target } => address = target.index(),
            FastForm::JumpBack { cost, target } => pay_and_jump!(cost, target),
            FastForm::CountDown {
                counter,
                cost,
                target,
            } => {
                let Some(Value::Number(left @ 2..)) = slots.get_mut(counter as usize) else {
                    break true;
                };
                *left -= 1;
                pay_and_jump!(cost, target);
            }
            FastForm::Call { cost, target } => {
                if calls.len() >= room.min(calls.capacity()) {
                    break true;
                }
                calls.push(Call {
                    return_to: Address::new(address).next(),
                    kept: 0,
                });
                pay_and_jump!(cost, target);
            }
            FastForm::Return => {
                address = or_hand_back!(calls.pop_if(|call| call.kept == 0))
                    .return_to
                    .index()
            }
            FastForm::Offer { option, target } => {
                let offer = Offer {
                    option,
                    label: None,
                    target,
                };
                or_hand_back!(push_if_room(&mut state.question.offers, offer));
                address += 1;
            }
            FastForm::Visit { command } => {
                let probe = or_hand_back!(state.probe.as_mut());
                or_hand_back!(push_if_room(&mut probe.visited, command));
                address += 1;
            }
        }
    };
    state.address = Address::new(address);
    *fuel_left = fuel;
    needs_step
}

#[inline(always)]
fn number(values: &[Value], index: u32) -> Option<i64> {
    match values.get(index as usize)? {
        Value::Number(number) => Some(*number),
        _ => None,
    }
}

#[inline(always)]
fn linear(slots: &[Value], formula: Formula) -> Option<i64> {
    number(slots, formula.from)?
        .checked_mul(formula.times.into())?
        .checked_add(formula.plus.into())
}

#[inline(always)]
fn is_within(number: i64, low: i64, span: u64) -> bool {
    number.wrapping_sub(low).cast_unsigned() <= span
}

/// Growing a list would call the allocator, and a call in the loop slows all of it.
#[inline(always)]
fn push_if_room<T>(list: &mut Vec<T>, item: T) -> Option<()> {
    (list.len() < list.capacity()).then(|| list.push(item))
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
