//! Sets of values: all that a variable may hold at some point.
//!
//! A set is kept exactly while it is small, and after that as a range or a kind. Joining `{1, 2}`
//! with `{"a"}` gives `{1, 2, "a"}`; joining it with the range 5 to 20 gives the range 1 to 20.

mod arithmetic;
mod conditions;

use std::ops::RangeInclusive;
use std::rc::Rc;

use bloks_engine::value::Value;

pub use arithmetic::{Computed, binary, changed_list, unary};
pub use conditions::Test;

/// Enough for the states of a quest. Each further one costs another pass over a counting loop.
const MOST_LISTED: usize = 8;
/// A text or list of more bytes is not kept, since a loop may double it at each turn.
const HEAVIEST: usize = 1_024;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Values {
    /// One of these. There is at least one.
    Few(Rc<[Value]>),
    Numbers(Numbers),
    AnyText,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numbers {
    pub low: i64,
    pub high: i64,
    /// If so, the range holds 0, which is what unset reads as.
    pub or_unset: bool,
}

impl Numbers {
    const ALL: Self = Self::between(i64::MIN, i64::MAX);

    pub const fn between(low: i64, high: i64) -> Self {
        Self {
            low,
            high,
            or_unset: false,
        }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            or_unset: self.or_unset || other.or_unset,
        }
    }
}

impl From<Numbers> for Values {
    fn from(numbers: Numbers) -> Self {
        if numbers.low == numbers.high && !numbers.or_unset {
            Self::number(numbers.low)
        } else {
            Self::Numbers(numbers)
        }
    }
}

impl Values {
    pub fn one(value: Value) -> Self {
        match value {
            Value::Text(_) if value.weight() > HEAVIEST => Self::AnyText,
            Value::List(_) if value.weight() > HEAVIEST => Self::Any,
            Value::Unset
            | Value::Number(_)
            | Value::Decimal(_)
            | Value::Truth(_)
            | Value::Text(_)
            | Value::List(_) => Self::Few(Rc::new([value])),
        }
    }

    pub fn number(number: i64) -> Self {
        Self::one(Value::Number(number))
    }

    pub fn listed(&self) -> Option<&[Value]> {
        match self {
            Self::Few(values) => Some(values),
            Self::Numbers(_) | Self::AnyText | Self::Any => None,
        }
    }

    pub fn only(&self) -> Option<&Value> {
        self.listed().filter(|values| values.len() == 1)?.first()
    }

    /// Their range, if each is a number or unset.
    fn as_numbers(&self) -> Option<Numbers> {
        let is_number = |value: &Value| matches!(value, Value::Number(_) | Value::Unset);
        match self {
            Self::Few(values) if values.iter().all(is_number) => Some(Numbers {
                or_unset: values.contains(&Value::Unset),
                ..self.read_as_numbers()?
            }),
            Self::Numbers(numbers) => Some(*numbers),
            Self::Few(_) | Self::AnyText | Self::Any => None,
        }
    }

    /// The numbers that they read as, or `None` if none of them reads as one.
    pub fn read_as_numbers(&self) -> Option<Numbers> {
        match self {
            Self::Few(values) => values
                .iter()
                .filter_map(Value::as_number)
                .map(|number| Numbers::between(number, number))
                .reduce(Numbers::hull),
            Self::Numbers(numbers) => Some(Numbers::between(numbers.low, numbers.high)),
            Self::AnyText | Self::Any => Some(Numbers::ALL),
        }
    }

    pub fn all_read_as_numbers(&self) -> bool {
        match self {
            Self::Few(values) => values.iter().all(|value| value.as_number().is_some()),
            Self::Numbers(_) => true,
            Self::AnyText | Self::Any => false,
        }
    }

    pub fn are_texts(&self) -> bool {
        match self {
            Self::Few(values) => values.iter().all(|value| matches!(value, Value::Text(_))),
            Self::AnyText => true,
            Self::Numbers(_) | Self::Any => false,
        }
    }

    /// A set that holds both.
    pub fn join(&self, other: &Self) -> Self {
        if let (Self::Few(ours), Self::Few(theirs)) = (self, other) {
            let new = theirs.iter().filter(|value| !ours.contains(value));
            match new.clone().count() {
                0 => return self.clone(),
                count if ours.len() + count <= MOST_LISTED => {
                    return Self::Few(ours.iter().chain(new).cloned().collect());
                }
                _ => {}
            }
        }
        match (self.as_numbers(), other.as_numbers()) {
            (Some(ours), Some(theirs)) => ours.hull(theirs).into(),
            _ if self.are_texts() && other.are_texts() => Self::AnyText,
            _ => Self::Any,
        }
    }

    /// A join after which a bound that moved cannot move again, so that a loop settles.
    pub fn widen(&self, other: &Self) -> Self {
        let mut joined = self.join(other);
        if let (Self::Numbers(after), Some(before)) = (&mut joined, self.as_numbers()) {
            if after.low < before.low {
                after.low = if after.low >= 0 { 0 } else { i64::MIN };
            }
            if after.high > before.high {
                after.high = i64::MAX;
            }
        }
        joined
    }

    /// A set that holds these, and tells no numbers apart that lie on one side of `window`.
    pub fn blurred_outside(self, window: &RangeInclusive<i64>) -> Self {
        let (first, last) = (*window.start(), *window.end());
        let Some(mut numbers) = self.as_numbers() else {
            return self;
        };
        if first <= numbers.low && numbers.high <= last {
            return self;
        }
        if numbers.high > last {
            numbers.high = i64::MAX;
            numbers.low = numbers.low.min(last + 1);
        }
        if numbers.low < first {
            numbers.low = i64::MIN;
            numbers.high = numbers.high.max(first - 1);
        }
        numbers.into()
    }
}
