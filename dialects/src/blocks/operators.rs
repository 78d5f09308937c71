//! What the operators do when no block takes them over.

use bloks_engine::value::{Fault, Value as EngineValue};

use super::heap::{Heap, Value};
use crate::common::runtime::{self, fault};
use crate::common::tree::Operator;

/// A scope on the left of an operator overloads it if it has a dynamic block of this name.
pub fn overload_name(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Add => "add",
        Operator::Subtract => "subtract",
        Operator::Multiply => "multiply",
        Operator::Divide => "divide",
        Operator::Remainder => "remainder",
        Operator::Equal => "equals",
        Operator::Power
        | Operator::Unequal
        | Operator::Less
        | Operator::AtMost
        | Operator::Greater
        | Operator::AtLeast
        | Operator::And
        | Operator::Or
        | Operator::Join
        | Operator::Not
        | Operator::Negate
        | Operator::Plus => return None,
    })
}

fn to_engine_number(value: Value) -> Result<EngineValue, Fault> {
    match value {
        Value::Null => Ok(EngineValue::Number(0)),
        Value::Int(number) => Ok(EngineValue::Number(number)),
        Value::Float(number) => Ok(EngineValue::Decimal(number)),
        Value::Char(letter) => Ok(EngineValue::Number(u32::from(letter).into())),
        Value::Scope(_) | Value::Dynamic(..) | Value::Builtin(_) => Err(fault(
            "type error: this operator cannot work on a pointer",
            "a block on the left can take `+` over with a dynamic block named `add`",
        )),
    }
}

fn from_engine(value: EngineValue) -> Value {
    match value {
        EngineValue::Decimal(number) => Value::Float(number),
        EngineValue::Number(number) => Value::Int(number),
        other => Value::Int(other.is_true().into()),
    }
}

pub fn prefix(operator: Operator, value: Value) -> Result<Value, Fault> {
    if operator == Operator::Not {
        Ok(Value::Int((!value.is_true()).into()))
    } else {
        runtime::negate(&[to_engine_number(value)?]).map(from_engine)
    }
}

pub fn binary(operator: Operator, a: Value, b: Value, heap: &mut Heap) -> Result<Value, Fault> {
    if operator == Operator::Equal {
        return Ok(Value::Int(are_equal(a, b, heap).into()));
    }
    if operator == Operator::Unequal {
        return Ok(Value::Int((!are_equal(a, b, heap)).into()));
    }
    if operator == Operator::Add {
        if b == Value::Null && a != Value::Null && a.scope().is_none() {
            return Ok(a);
        }
        if let Some((left, right)) = texts(a, b, heap) {
            let letters = left.chars().chain(right.chars()).map(Value::Char);
            return Ok(Value::Scope(heap.create(None, letters.collect())?));
        }
    }
    let function = runtime::function_of(operator);
    let result = from_engine(function(&[to_engine_number(a)?, to_engine_number(b)?])?);
    if let Value::Int(code) = result
        && gives_character(operator, a, b)
    {
        return character(code);
    }
    Ok(result)
}

/// Numbers and characters compare by value, texts by content, and other pointers by identity.
/// Null equals only null.
fn are_equal(a: Value, b: Value, heap: &Heap) -> bool {
    if a != Value::Null
        && b != Value::Null
        && let (Ok(left), Ok(right)) = (to_engine_number(a), to_engine_number(b))
    {
        return runtime::are_equal(&left, &right);
    }
    a == b || (b.scope().is_some() && texts(a, b, heap).is_some_and(|(left, right)| left == right))
}

/// Both operands as texts, if the left is a text and the right is a text or a character.
fn texts(a: Value, b: Value, heap: &Heap) -> Option<(String, String)> {
    let left = heap.text_of(a)?;
    let right = if let Value::Char(letter) = b {
        letter.into()
    } else {
        heap.text_of(b)?
    };
    Some((left, right))
}

/// A character moved along by an int is still a character: `'a' + 1` is `'b'`.
fn gives_character(operator: Operator, a: Value, b: Value) -> bool {
    matches!(
        (operator, a, b),
        (
            Operator::Add | Operator::Subtract,
            Value::Char(_),
            Value::Int(_)
        ) | (Operator::Add, Value::Int(_) | Value::Null, Value::Char(_))
    )
}

fn character(code: i64) -> Result<Value, Fault> {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(letter) => Ok(Value::Char(letter)),
        None => Err(fault(
            format!("there is no character number {code}"),
            "add a smaller number",
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Value::{Char, Float, Int, Null};

    fn apply(operator: Operator, a: Value, b: Value) -> Option<Value> {
        binary(operator, a, b, &mut Heap::default()).ok()
    }

    #[test]
    fn a_character_moves_by_an_int_and_two_characters_differ_by_one() {
        assert_eq!(apply(Operator::Add, Char('a'), Int(1)), Some(Char('b')));
        assert_eq!(
            apply(Operator::Subtract, Char('c'), Char('a')),
            Some(Int(2))
        );
        assert_eq!(apply(Operator::Subtract, Char('a'), Int(200)), None);
    }

    #[test]
    fn null_counts_as_zero_in_arithmetic_but_does_not_equal_it() {
        assert_eq!(apply(Operator::Subtract, Null, Int(2)), Some(Int(-2)));
        assert_eq!(apply(Operator::Add, Null, Null), Some(Int(0)));
        assert_eq!(apply(Operator::Equal, Null, Int(0)), Some(Int(0)));
        assert_eq!(apply(Operator::Equal, Float(0.0), Int(0)), Some(Int(1)));
    }
}
