//! Operators and built-in functions. Each adds the bytes that it reads or copies to `work`.

use super::{Fault, List, Text, Value};
use crate::limits::{self, Limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Is,
    IsNot,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Contains,
    Index,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Length,
    Number,
    Lower,
    Upper,
    Trim,
    Capital,
    /// Makes each run of spaces one, and leaves none at either end. Only the compiler uses it.
    TidySpaces,
}

impl Binary {
    /// For a comparison of numbers, the orderings that make it true: bit 0 less, 1 equal, 2 greater.
    pub(crate) fn orderings(self) -> Option<u8> {
        match self {
            Self::Less => Some(0b001),
            Self::Is => Some(0b010),
            Self::AtMost => Some(0b011),
            Self::Greater => Some(0b100),
            Self::IsNot => Some(0b101),
            Self::AtLeast => Some(0b110),
            _ => None,
        }
    }

    pub(crate) fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Remainder
        )
    }

    pub(crate) fn is_comparison(self) -> bool {
        self == Self::Contains || self.orderings().is_some()
    }

    /// The result for two numbers; `None` where that is a fault or needs more than arithmetic.
    #[inline(always)]
    pub(crate) fn arithmetic(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => a.checked_div(b),
            Self::Remainder => (b != 0).then(|| a.wrapping_rem(b)),
            _ => None,
        }
    }

    pub fn apply(self, a: &Value, b: &Value, work: &mut usize) -> Result<Value, Fault> {
        match self {
            Self::Add => add(a.clone(), b, work),
            Self::Index => {
                let Value::List(list) = a else {
                    return Err(Fault::NotAList(a.clone()));
                };
                *work += text_length(b);
                Ok(list.get(list.position(b)?).cloned().unwrap_or_default())
            }
            Self::Min | Self::Max => {
                *work += text_length(a) + text_length(b);
                let (a, b) = (number(a)?, number(b)?);
                Ok(Value::Number(if self == Self::Min {
                    a.min(b)
                } else {
                    a.max(b)
                }))
            }
            _ if self.is_comparison() => Ok(Value::Number(self.holds(a, b, work)?.into())),
            _ => {
                *work += text_length(a) + text_length(b);
                let (a, b) = (number(a)?, number(b)?);
                let fault = || {
                    if b == 0 {
                        Fault::DivisionByZero
                    } else {
                        Fault::Overflow
                    }
                };
                self.arithmetic(a, b).map(Value::Number).ok_or_else(fault)
            }
        }
    }

    /// Whether a comparison is true.
    pub(crate) fn holds(self, a: &Value, b: &Value, work: &mut usize) -> Result<bool, Fault> {
        *work += text_length(a) + text_length(b);
        Ok(match (self, a) {
            (Self::Is | Self::IsNot, _) => {
                *work += a.weight().min(b.weight());
                a.is(b) == (self == Self::Is)
            }
            (Self::Contains, Value::Unset) => false,
            (Self::Contains, Value::List(list)) => list.find(b, work).is_some(),
            (Self::Contains, _) => {
                *work += b.weight();
                a.shown()?.contains(&*b.shown()?)
            }
            _ => is_among(self.orderings().unwrap_or(0), number(a)?, number(b)?),
        })
    }
}

/// Whether the order of `a` and `b` is one of [`Binary::orderings`].
#[inline(always)]
pub(crate) fn is_among(orderings: u8, a: i64, b: i64) -> bool {
    // Less, equal and greater are -1, 0 and 1 as numbers.
    let bit = a.cmp(&b) as i8 + 1;
    (orderings >> bit) & 1 == 1
}

impl Unary {
    pub fn apply(self, value: &Value, work: &mut usize) -> Result<Value, Fault> {
        if self != Self::Length {
            *work += value.weight();
        }
        let text = match (self, value) {
            (Self::Negate, _) => {
                return number(value)?
                    .checked_neg()
                    .map(Value::Number)
                    .ok_or(Fault::Overflow);
            }
            (Self::Number, _) => return Ok(Value::Number(value.as_number().unwrap_or(0))),
            (Self::Length, Value::List(list)) => return Ok(Value::Number(list.len() as i64)),
            (Self::Length, _) => return Ok(Value::Number(value.shown()?.char_count() as i64)),
            (Self::Lower, _) => value.shown()?.to_lowercase(),
            (Self::Upper, _) => value.shown()?.to_uppercase(),
            (Self::Trim, _) => value.shown()?.trim().to_owned(),
            (Self::Capital, _) => capital(&value.shown()?),
            (Self::TidySpaces, _) => tidy_spaces(&value.shown()?),
        };
        if text.len() > limits::TEXT_BYTES {
            Err(Limit::Text.into())
        } else {
            Ok(Value::text(text))
        }
    }
}

fn capital(text: &str) -> String {
    let mut chars = text.chars();
    let first = chars.next().into_iter().flat_map(char::to_uppercase);
    first.chain(chars).collect()
}

fn tidy_spaces(text: &str) -> String {
    let words: Vec<&str> = text.split(' ').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// `a + b`. It takes `a`, so that a text or a list with no other owner grows in place.
pub(crate) fn add(a: Value, b: &Value, work: &mut usize) -> Result<Value, Fault> {
    Ok(match (a, b) {
        (a, Value::Unset) => a,
        (Value::Unset, b) => b.clone(),
        (Value::Number(a), Value::Number(b)) => {
            Value::Number(a.checked_add(*b).ok_or(Fault::Overflow)?)
        }
        (Value::List(mut list), b) => {
            match b {
                Value::List(items) => list.extend(items.iter().cloned(), work)?,
                item => list.extend([item.clone()], work)?,
            }
            Value::List(list)
        }
        (a, b) => {
            let mut text: Text = if let Value::Text(text) = a {
                text
            } else {
                a.shown()?
            };
            text.append(b, work)?;
            Value::Text(text)
        }
    })
}

pub(crate) fn number(value: &Value) -> Result<i64, Fault> {
    value
        .as_number()
        .ok_or_else(|| Fault::NotANumber(value.clone()))
}

/// The list that a list command works on: unset counts as an empty one.
pub(crate) fn list_in(value: &mut Value) -> Result<&mut List, Fault> {
    if matches!(value, Value::Unset) {
        *value = Value::List(List::default());
    }
    match value {
        Value::List(list) => Ok(list),
        other => Err(Fault::NotAList(other.clone())),
    }
}

pub(crate) fn text_length(value: &Value) -> usize {
    if let Value::Text(text) = value {
        text.len()
    } else {
        0
    }
}
