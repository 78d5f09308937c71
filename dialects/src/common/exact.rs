//! Arithmetic in base ten, for the languages whose decimals are exact.
//!
//! A decimal is stored, and saved, as the binary number nearest to it, which keeps its first 15
//! digits. Each operation reads those digits back, works on them, and stores the result likewise.
//! So `0.1 + 0.2` is the number that the literal `0.3` is.

use bloks_engine::program::Function;
use bloks_engine::value::Value;
use rust_decimal::Decimal;

use super::runtime::{self, Outcome};

pub fn add(operands: &[Value]) -> Outcome {
    exactly(operands, Decimal::checked_add, runtime::add)
}

pub fn add_or_join(operands: &[Value]) -> Outcome {
    exactly(operands, Decimal::checked_add, runtime::add_or_join)
}

pub fn subtract(operands: &[Value]) -> Outcome {
    exactly(operands, Decimal::checked_sub, runtime::subtract)
}

pub fn multiply(operands: &[Value]) -> Outcome {
    exactly(
        operands,
        |a, b| a.checked_mul(b).filter(keeps_its_digits),
        runtime::multiply,
    )
}

pub fn divide(operands: &[Value]) -> Outcome {
    exactly(
        operands,
        |a, b| a.checked_div(b).filter(keeps_its_digits),
        runtime::divide,
    )
}

pub fn remainder(operands: &[Value]) -> Outcome {
    exactly(operands, Decimal::checked_rem, runtime::remainder)
}

/// There are 28 places after the point, so a smaller result may have lost some of its 15 digits.
fn keeps_its_digits(result: &Decimal) -> bool {
    result.abs() >= Decimal::new(1, 13)
}

/// `otherwise` takes whole numbers, other values, mistakes, and sizes that base ten cannot hold.
fn exactly(
    operands: &[Value],
    operation: fn(Decimal, Decimal) -> Option<Decimal>,
    otherwise: Function,
) -> Outcome {
    let in_base_ten = || {
        let result = operation(digits_of(&operands[0])?, digits_of(&operands[1])?)?;
        result.normalize().to_string().parse().ok()
    };
    let has_decimal = operands
        .iter()
        .any(|value| matches!(value, Value::Decimal(_)));
    match has_decimal.then(in_base_ten).flatten() {
        Some(number) => Ok(Value::Decimal(number)),
        None => otherwise(operands),
    }
}

fn digits_of(value: &Value) -> Option<Decimal> {
    match value {
        Value::Number(number) => Some((*number).into()),
        Value::Decimal(number) => Decimal::from_str_exact(&number.to_string()).ok(),
        Value::Unset | Value::Truth(_) | Value::Text(_) | Value::List(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_the_literals_that_a_person_expects() {
        let cases: [(Function, f64, f64, f64); 7] = [
            (add, 0.1, 0.2, 0.3),
            (subtract, 100.1, 100.0, 0.1),
            (multiply, 1.1, 1.1, 1.21),
            (divide, 0.3, 0.1, 3.0),
            (remainder, 0.3, 0.1, 0.0),
            (multiply, 1e-20, 1e-20, 1e-20 * 1e-20),
            (multiply, 1e200, 2.0, 2e200),
        ];
        for (function, a, b, result) in cases {
            let operands = [a, b].map(Value::Decimal);
            assert_eq!(
                function(&operands).ok(),
                Some(Value::Decimal(result)),
                "{a} {b}"
            );
        }
        assert!(divide(&[Value::Decimal(1.5), Value::Number(0)]).is_err());
    }
}
