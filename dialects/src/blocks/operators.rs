//! What the operators do when no block takes them over.

use bloks_engine::value::{Fault, Value as Plain};

use super::heap::{Heap, Value};
use crate::common::runtime::{self, fault};
use crate::common::tree::Operator;

/// The name of the dynamic block with which a pointer on the left takes an operator over.
pub fn overload_name(operator: Operator) -> Option<&'static str> {
    Some(match operator {
        Operator::Add => "add",
        Operator::Subtract => "subtract",
        Operator::Multiply => "multiply",
        Operator::Divide => "divide",
        Operator::Remainder => "remainder",
        Operator::Equal => "equals",
        _ => return None,
    })
}

fn numeric(value: Value) -> Result<Plain, Fault> {
    match value {
        Value::Null => Ok(Plain::Number(0)),
        Value::Int(number) => Ok(Plain::Number(number)),
        Value::Float(number) => Ok(Plain::Decimal(number)),
        Value::Char(letter) => Ok(Plain::Number(u32::from(letter).into())),
        _ => Err(fault(
            "type error: this operator cannot work on a pointer",
            "a block on the left can take `+` over with a dynamic block named `add`",
        )),
    }
}

fn from_plain(value: Plain) -> Value {
    match value {
        Plain::Decimal(number) => Value::Float(number),
        Plain::Number(number) => Value::Int(number),
        other => Value::Int(other.is_true().into()),
    }
}

pub fn prefix(operator: Operator, value: Value) -> Result<Value, Fault> {
    if operator == Operator::Not {
        Ok(Value::Int((!value.is_true()).into()))
    } else {
        runtime::negate(&[numeric(value)?]).map(from_plain)
    }
}

pub fn binary(operator: Operator, a: Value, b: Value, heap: &mut Heap) -> Result<Value, Fault> {
    let texts = || {
        heap.text_of(a).zip(if let Value::Char(letter) = b {
            Some(letter.into())
        } else {
            heap.text_of(b)
        })
    };
    let function = match operator {
        Operator::Equal | Operator::Unequal => {
            let are_equal = match (numeric(a), numeric(b)) {
                (Ok(x), Ok(y)) if a != Value::Null && b != Value::Null => {
                    runtime::are_equal(&x, &y)
                }
                _ => a == b || (b.scope().is_some() && texts().is_some_and(|(x, y)| x == y)),
            };
            return Ok(Value::Int(
                (are_equal == (operator == Operator::Equal)).into(),
            ));
        }
        Operator::Add if b == Value::Null && a.scope().is_none() => return Ok(a),
        Operator::Add if let Some((x, y)) = texts() => {
            return Ok(Value::Scope(heap.create(
                None,
                x.chars().chain(y.chars()).map(Value::Char).collect(),
            )?));
        }
        _ => runtime::function_of(operator),
    };
    match (
        operator,
        a,
        b,
        from_plain(function(&[numeric(a)?, numeric(b)?])?),
    ) {
        // A character moved along by an int is a character.
        (Operator::Add | Operator::Subtract, Value::Char(_), Value::Int(_), Value::Int(code))
        | (Operator::Add, Value::Int(_) | Value::Null, Value::Char(_), Value::Int(code)) => {
            let letter = u32::try_from(code).ok().and_then(char::from_u32);
            letter.map(Value::Char).ok_or_else(|| {
                fault(
                    format!("there is no character number {code}"),
                    "add a smaller number",
                )
            })
        }
        (.., result) => Ok(result),
    }
}
