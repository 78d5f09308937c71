//! The inner loop: arithmetic, jumps and calls in their common cases, where nothing can go wrong.
//! It is only a shortcut. [`State::step`] does the same for every case.

use super::State;
use super::calls::Call;
use crate::program::{Formula, Operand, Origin, Program, Shortcut, Slot};
use crate::value::operations::is_among;
use crate::value::{Binary, Value};

/// Runs until it meets an instruction that it leaves to `step` (true) or the fuel is spent (false).
#[inline(always)]
pub(super) fn run(program: &Program, state: &mut State, fuel_left: &mut i64) -> bool {
    // Setting the loop up costs as much as several instructions.
    matches!(
        program.shortcuts.get(state.address as usize),
        Some(Shortcut::Missing)
    ) || run_on(program, state, fuel_left)
}

#[inline(never)]
fn run_on(program: &Program, state: &mut State, fuel_left: &mut i64) -> bool {
    let code = &program.shortcuts[..];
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
    macro_rules! store {
        ($to:expr, $result:expr, $length:expr) => {{
            let result = or_leave!($result);
            or_leave!(store(slots, $to, result));
            address += $length as usize;
            // A result is often tested at once, and need not be read back for that.
            if let Some(&Shortcut::JumpIfWithin {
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
            Shortcut::Missing => break true,
            Shortcut::Move { to, from } => store!(to, operand(slots, from), 1),
            Shortcut::Binary { operator, to, a, b } => {
                store!(
                    to,
                    operator.arithmetic(or_leave!(operand(slots, a)), or_leave!(operand(slots, b))),
                    1
                );
            }
            Shortcut::Linear(formula) => store!(formula.to, linear(slots, formula), formula.length),
            Shortcut::Quotient(formula, divisor) => {
                let dividend = or_leave!(linear(slots, formula));
                store!(
                    formula.to,
                    Binary::Divide.arithmetic(dividend, divisor.into()),
                    formula.length
                );
            }
            Shortcut::Remainder(formula, divisor) => {
                let dividend = or_leave!(linear(slots, formula));
                store!(
                    formula.to,
                    Binary::Remainder.arithmetic(dividend, divisor.into()),
                    formula.length
                );
            }
            Shortcut::JumpIfWithin {
                a,
                target,
                low,
                span,
            } => {
                jump_if!(is_within(or_leave!(number(slots, a)), low, span), target);
            }
            Shortcut::JumpIf {
                orderings,
                a,
                b,
                target,
            } => {
                jump_if!(
                    is_among(
                        orderings,
                        or_leave!(operand(slots, a)),
                        or_leave!(operand(slots, b))
                    ),
                    target
                );
            }
            Shortcut::JumpIfText {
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
            Shortcut::Jump { target } => address = target as usize,
            Shortcut::Loop { cost, target } => pay_and_jump!(cost, target),
            Shortcut::CountDown {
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
            Shortcut::Call { cost, target } => {
                if calls.len() >= room.min(calls.capacity()) {
                    break true;
                }
                calls.push(Call {
                    return_to: address as u32 + 1,
                    kept: 0,
                });
                pay_and_jump!(cost, target);
            }
            Shortcut::Return => {
                address = or_leave!(calls.pop_if(|call| call.kept == 0)).return_to as usize
            }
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
    use crate::compile::{Mode, compile};
    use crate::machine::{Dice, Event, Machine};
    use crate::story::Story;

    const VALUES: [&str; 11] = [
        "0",
        "1",
        "-1",
        "7",
        "-8",
        "2147483647",
        "-2147483648",
        "9223372036854775807",
        "-9223372036854775808",
        "\"7\"",
        "y",
    ];

    fn random_story(dice: &mut Dice) -> String {
        let mut pick = |among: &[&str]| among[dice.pick(among.len())].to_owned();
        let mut body = String::new();
        for _ in 0..8 {
            let mut sum = pick(&["x", "y"]);
            for _ in 0..pick(&["1", "12", "123", "1234"]).len() {
                sum += &format!(" {} {}", pick(&["*", "+", "-", "/", "%"]), pick(&VALUES));
            }
            let set = format!("set {} to {sum}", pick(&["x", "x", "y"]));
            let comparison = pick(&["<", "<=", "is", "is not", ">=", ">"]);
            let test = format!("{} x {comparison} {}", pick(&["", "not"]), pick(&VALUES));
            let branch = format!("if {}\n{set}\nend", pick(&[&test, &test, "y"]));
            body += &(pick(&[&set, &set, &branch, "say [x, y]"]) + "\n");
        }
        format!(
            "BLOK main\nrepeat 3 times\nset x to {}\nset y to {}\n{body}end\nsay [x, y]\nEND",
            pick(&VALUES),
            pick(&VALUES)
        )
    }

    fn play(text: &str, has_shortcuts: bool) -> Vec<String> {
        let mut program = compile(
            Story::compile("test", text).unwrap().script().unwrap(),
            Mode::Play,
        );
        if !has_shortcuts {
            program.shortcuts.clear();
        }
        let mut machine = Machine::of(program.into(), 0);
        let mut next =
            || Some(machine.resume(1_000)).filter(|event| !matches!(event, Event::Ended(_)));
        std::iter::from_fn(|| Some(format!("{:?}", next()?))).collect()
    }

    #[test]
    fn shortcuts_change_nothing() {
        let mut dice = Dice(1);
        for _ in 0..3_000 {
            let text = random_story(&mut dice);
            assert_eq!(play(&text, true), play(&text, false), "{text}");
        }
    }
}
