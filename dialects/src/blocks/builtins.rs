//! The predefined names. A program may give any of them another meaning.

use bloks_engine::limits::{self, Limit};
use bloks_engine::machine::Dice;
use bloks_engine::value::Fault;

use super::heap::{Builtin, Heap, Value};
use crate::common::runtime::fault;

/// A scope may point to itself, so scopes within scopes are shown only this deep.
const SHOWN_DEPTH: usize = 4;

pub const PREDEFINED: [(&str, Value); 5] = [
    ("true", Value::Int(1)),
    ("false", Value::Int(0)),
    ("print", Value::Builtin(Builtin::Print)),
    ("length", Value::Builtin(Builtin::Length)),
    ("random", Value::Builtin(Builtin::Random)),
];

pub fn show(values: &[Value], heap: &Heap) -> Result<String, Limit> {
    let mut text = String::new();
    for value in values {
        write(*value, heap, 0, &mut text)?;
    }
    Ok(text)
}

fn write(value: Value, heap: &Heap, depth: usize, out: &mut String) -> Result<(), Limit> {
    match (value, heap.text_of(value)) {
        (_, Some(text)) => out.push_str(&text),
        (Value::Null, _) => out.push_str("null"),
        (Value::Int(number), _) => out.push_str(&number.to_string()),
        (Value::Float(number), _) => out.push_str(&format!("{number:?}")),
        (Value::Char(letter), _) => out.push(letter),
        (Value::Scope(scope), _) if depth < SHOWN_DEPTH => {
            out.push_str("*{");
            for (at, item) in heap[scope].items.iter().enumerate() {
                if at > 0 {
                    out.push(' ');
                }
                write(*item, heap, depth + 1, out)?;
                out.push(';');
            }
            out.push('}');
        }
        (Value::Scope(_), _) => out.push_str("*{…}"),
        (Value::Dynamic(..) | Value::Builtin(_), _) => out.push_str("${…}"),
    }
    if out.len() > limits::TEXT_BYTES {
        Err(Limit::Text)
    } else {
        Ok(())
    }
}

pub fn length(values: &[Value], heap: &Heap) -> Result<Value, Fault> {
    match values.first() {
        Some(Value::Scope(scope)) => Ok(Value::Int(heap[*scope].items.len() as i64)),
        _ => Err(fault(
            "type error: `length` needs a pointer to a block",
            "for example `{word;}~$length`",
        )),
    }
}

pub fn random(values: &[Value], dice: &mut Dice) -> Result<Value, Fault> {
    let (low, high) = match *values {
        [] => (0, i32::MAX.into()),
        [Value::Int(count @ 1..)] => (0, count - 1),
        [Value::Int(low), Value::Int(high)] if low <= high => (low, high),
        _ => {
            return Err(fault(
                "`random` takes nothing, a count, or the lowest and the highest int",
                "for example `{1; 6;}~$random`",
            ));
        }
    };
    Ok(Value::Int(dice.roll(low, high)))
}
