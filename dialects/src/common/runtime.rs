//! Operations that run on the engine's machine. Each checks its operands, since a type is not
//! always known beforehand, and a save may have been edited.

use std::cmp::Ordering;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::limits::{self, Limit};
use bloks_engine::program::Function;
use bloks_engine::value::{Binary, Fault, List, Value};

use super::tree::Operator;

pub type Outcome = Result<Value, Fault>;

pub fn fault(message: impl Into<String>, hint: &str) -> Fault {
    Diagnostic::new(Severity::Fatal, "type", message)
        .with_hint(hint)
        .into()
}

pub fn wrong_value(what: &str, found: &Value) -> Fault {
    match found {
        Value::Unset => fault(
            format!("{what} is needed here, but this has no value"),
            "give the variable a value first",
        ),
        found => fault(
            format!("{what} is needed here, but this is {}", found.brief()),
            "check what the variable was given",
        ),
    }
}

/// The function that carries out an operator, unless a language has its own rule for it.
pub fn function_of(operator: Operator) -> Function {
    match operator {
        Operator::Add => add,
        Operator::Subtract => subtract,
        Operator::Multiply => multiply,
        Operator::Divide => divide,
        Operator::Remainder => remainder,
        Operator::Power => power,
        Operator::Equal => |operands| Ok(Value::Truth(are_equal(&operands[0], &operands[1]))),
        Operator::Unequal => |operands| Ok(Value::Truth(!are_equal(&operands[0], &operands[1]))),
        Operator::Less => |operands| compare(operands, Ordering::is_lt),
        Operator::AtLeast => |operands| compare(operands, Ordering::is_ge),
        Operator::Greater => |operands| compare(operands, Ordering::is_gt),
        Operator::AtMost => |operands| compare(operands, Ordering::is_le),
        Operator::Not => not,
        Operator::Negate => negate,
        Operator::Plus => plus,
        // The compilers turn these into jumps and joins, and do not ask for a function.
        Operator::And | Operator::Or | Operator::Join => |_| {
            Err(fault(
                "this operator cannot be used here",
                "use another one",
            ))
        },
    }
}

fn decimal(value: &Value) -> Result<f64, Fault> {
    match value {
        Value::Number(number) => Ok(*number as f64),
        Value::Decimal(number) => Ok(*number),
        other => Err(wrong_value("a number", other)),
    }
}

fn arithmetic(
    operands: &[Value],
    whole: fn(i64, i64) -> Option<i64>,
    fractional: fn(f64, f64) -> f64,
) -> Outcome {
    match operands {
        [Value::Number(a), Value::Number(b)] => {
            whole(*a, *b).map(Value::Number).ok_or(Fault::Overflow)
        }
        _ => match fractional(decimal(&operands[0])?, decimal(&operands[1])?) {
            result if result.is_finite() => Ok(Value::Decimal(result)),
            _ => Err(fault(
                "the result is too big for a decimal, or is no number at all",
                "work with smaller numbers",
            )),
        },
    }
}

pub fn add(operands: &[Value]) -> Outcome {
    arithmetic(operands, i64::checked_add, |a, b| a + b)
}

/// `+` where the types were not known: it also joins texts, and lists.
pub fn add_or_join(operands: &[Value]) -> Outcome {
    match operands {
        [Value::Unset | Value::List(_), Value::Text(_)]
        | [Value::Text(_), Value::Unset | Value::List(_)] => add(operands),
        [a @ Value::Text(_), b]
        | [a, b @ Value::Text(_)]
        | [a @ Value::List(_), b @ Value::List(_)] => Binary::Add.apply(a, b, &mut 0),
        _ => add(operands),
    }
}

pub fn subtract(operands: &[Value]) -> Outcome {
    arithmetic(operands, i64::checked_sub, |a, b| a - b)
}

pub fn multiply(operands: &[Value]) -> Outcome {
    arithmetic(operands, i64::checked_mul, |a, b| a * b)
}

fn nonzero(operands: &[Value]) -> Result<&[Value], Fault> {
    if decimal(&operands[1])? == 0.0 {
        Err(Fault::DivisionByZero)
    } else {
        Ok(operands)
    }
}

/// Two whole numbers divide toward zero.
pub fn divide(operands: &[Value]) -> Outcome {
    arithmetic(nonzero(operands)?, i64::checked_div, |a, b| a / b)
}

pub fn remainder(operands: &[Value]) -> Outcome {
    arithmetic(
        nonzero(operands)?,
        |a, b| Some(a.wrapping_rem(b)),
        |a, b| a % b,
    )
}

fn power(operands: &[Value]) -> Outcome {
    if let [Value::Number(_), Value::Number(..0)] = operands {
        return Err(fault(
            "a negative power of a whole number is not whole",
            "make the first number a decimal, as in `2.0 ** -1`",
        ));
    }
    let whole_power = |base: i64, exponent: i64| {
        // A huge exponent overflows unless the base is 0, 1 or -1. For those only its parity
        // matters, so 64 or 65 gives the same result.
        let exponent = u32::try_from(exponent).unwrap_or(64 + (exponent % 2) as u32);
        base.checked_pow(exponent)
    };
    arithmetic(operands, whole_power, f64::powf)
}

pub fn negate(operands: &[Value]) -> Outcome {
    subtract(&[Value::Number(0), operands[0].clone()])
}

pub fn plus(operands: &[Value]) -> Outcome {
    decimal(&operands[0]).map(|_| operands[0].clone())
}

pub fn not(operands: &[Value]) -> Outcome {
    as_truth(operands).map(|truth| Value::Truth(!truth.is_true()))
}

/// A whole number equals a decimal of the same value, inside lists too.
pub fn are_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| are_equal(a, b))
        }
        (Value::Decimal(_), Value::Number(_) | Value::Decimal(_))
        | (Value::Number(_), Value::Decimal(_)) => decimal(a).ok() == decimal(b).ok(),
        _ => a == b,
    }
}

/// Orders two numbers or two texts, and tells whether that order passes the test.
fn compare(operands: &[Value], test: fn(Ordering) -> bool) -> Outcome {
    let order = match operands {
        [Value::Number(a), Value::Number(b)] => a.cmp(b),
        [Value::Text(a), Value::Text(b)] => (**a).cmp(b),
        _ => decimal(&operands[0])?
            .partial_cmp(&decimal(&operands[1])?)
            .unwrap_or(Ordering::Equal),
    };
    Ok(Value::Truth(test(order)))
}

/// Gives the first operand unchanged if it passes the test. The `as_` functions use it.
fn checked(operands: &[Value], what: &str, test: fn(&Value) -> bool) -> Outcome {
    if test(&operands[0]) {
        Ok(operands[0].clone())
    } else {
        Err(wrong_value(what, &operands[0]))
    }
}

pub fn as_truth(operands: &[Value]) -> Outcome {
    checked(operands, "true or false", |value| {
        matches!(value, Value::Truth(_))
    })
}

pub fn as_whole(operands: &[Value]) -> Outcome {
    checked(operands, "a whole number", |value| {
        matches!(value, Value::Number(_))
    })
}

/// Accepts a whole number that fits in 32 bits.
pub fn as_small(operands: &[Value]) -> Outcome {
    match operands[0] {
        Value::Number(number) if i32::try_from(number).is_err() => Err(fault(
            format!("{number} is too big for a number (overflow)"),
            "a number has 4 bytes, and goes from -2147483648 to 2147483647; a decimal holds more",
        )),
        _ => as_whole(operands),
    }
}

pub fn as_decimal(operands: &[Value]) -> Outcome {
    decimal(&operands[0]).map(Value::Decimal)
}

pub fn as_letter(operands: &[Value]) -> Outcome {
    checked(
        operands,
        "one character",
        |value| matches!(value, Value::Text(text) if text.char_count() <= 1),
    )
}

pub fn as_text(operands: &[Value]) -> Outcome {
    checked(operands, "a text", |value| matches!(value, Value::Text(_)))
}

pub fn as_list(operands: &[Value]) -> Outcome {
    checked(operands, "a list", |value| matches!(value, Value::List(_)))
}

/// Accepts any value that can be joined to a text.
pub fn as_plain(operands: &[Value]) -> Outcome {
    checked(operands, "a text or a number", |value| {
        !matches!(value, Value::Unset | Value::List(_))
    })
}

pub fn show(operands: &[Value]) -> Outcome {
    Ok(Value::Text(operands[0].shown()?))
}

/// The number, whole or decimal, that a text spells.
pub fn parse_number(text: &str) -> Option<Value> {
    let text = text.trim();
    if let Ok(whole) = text.parse() {
        return Some(Value::Number(whole));
    }
    // Rust would also read `1e5`, `inf` and `NaN`, which these languages treat as text.
    let unsigned = text.trim_start_matches(['+', '-']);
    if !unsigned
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
    {
        return None;
    }
    let number: f64 = text.parse().ok()?;
    number.is_finite().then_some(Value::Decimal(number))
}

fn numeric(value: &Value) -> Outcome {
    match value {
        Value::Text(text) => parse_number(text).ok_or_else(|| {
            fault(
                format!("{} is not a number", value.brief()),
                "only digits can be turned into one",
            )
        }),
        other => Ok(other.clone()),
    }
}

/// Korn's `toNum`. A decimal loses its fraction, but a text must spell a whole number.
pub fn to_whole(operands: &[Value]) -> Outcome {
    match (&operands[0], numeric(&operands[0])?) {
        (Value::Decimal(number), _) => as_small(&[Value::Number(*number as i64)]),
        (original, Value::Decimal(_)) => Err(wrong_value("a whole number", original)),
        (_, number) => as_small(&[number]),
    }
}

pub fn to_decimal(operands: &[Value]) -> Outcome {
    as_decimal(&[numeric(&operands[0])?])
}

/// Makes an array of copies of the first operand. The second operand is its length.
pub fn fill(operands: &[Value]) -> Outcome {
    match operands[1] {
        Value::Number(length) if length > limits::LIST_ITEMS as i64 => Err(Limit::ListItems.into()),
        Value::Number(length @ 1..) => Ok(Value::List(List::new(std::iter::repeat_n(
            operands[0].clone(),
            length as usize,
        ))?)),
        _ => Err(wrong_value("a length of 1 or more", &operands[1])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Value::{Decimal, Number};

    #[test]
    fn whole_numbers_divide_toward_zero() {
        assert_eq!(divide(&[Number(-7), Number(2)]).ok(), Some(Number(-3)));
        assert!(matches!(
            divide(&[Number(1), Decimal(0.0)]),
            Err(Fault::DivisionByZero)
        ));
        assert!(matches!(
            divide(&[Number(i64::MIN), Number(-1)]),
            Err(Fault::Overflow)
        ));
    }

    #[test]
    fn a_huge_exponent_keeps_its_parity() {
        assert_eq!(
            power(&[Number(-1), Number(i64::MAX)]).ok(),
            Some(Number(-1))
        );
        assert!(matches!(
            power(&[Number(2), Number(i64::MAX)]),
            Err(Fault::Overflow)
        ));
    }

    #[test]
    fn only_digits_and_a_point_spell_a_number() {
        assert_eq!(parse_number(" -12 "), Some(Number(-12)));
        assert_eq!(parse_number("1.5"), Some(Decimal(1.5)));
        for text in ["1e5", "inf", "NaN", "1.2.3", ""] {
            assert_eq!(parse_number(text), None);
        }
    }
}
