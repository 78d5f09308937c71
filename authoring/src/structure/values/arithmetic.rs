//! Operators on sets of values: the engine's own on listed values, and interval arithmetic on ranges.

use bloks_engine::program::Change;
use bloks_engine::value::{Binary, Fault, List, Unary, Value};

use super::{Numbers, Test, Values};

#[derive(Default)]
pub struct Computed {
    /// `None` if it is always a problem.
    pub values: Option<Values>,
    pub may_fail: bool,
}

impl Computed {
    pub fn surely(values: Values) -> Self {
        Self {
            values: Some(values),
            may_fail: false,
        }
    }

    pub fn unknown() -> Self {
        Self {
            values: Some(Values::Any),
            may_fail: true,
        }
    }

    fn of_each(results: impl Iterator<Item = Result<Value, Fault>>) -> Self {
        let mut computed = Self::default();
        for result in results {
            match result {
                Ok(value) => computed.add(Values::one(value)),
                Err(_) => computed.may_fail = true,
            }
        }
        computed
    }

    fn add(&mut self, more: Values) {
        self.values = Some(match &self.values {
            Some(values) => values.join(&more),
            None => more,
        });
    }

    /// The part of a range that does not overflow.
    fn clipped((low, high): (i128, i128)) -> Self {
        let clip = |number: i128| number.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Self {
            values: Some(Numbers::between(clip(low), clip(high)).into()),
            may_fail: i64::try_from(low).is_err() || i64::try_from(high).is_err(),
        }
    }
}

fn pairs<'a>(a: &'a Values, b: &'a Values) -> Option<impl Iterator<Item = (&'a Value, &'a Value)>> {
    let (a, b) = (a.listed()?, b.listed()?);
    Some(a.iter().flat_map(move |a| b.iter().map(move |b| (a, b))))
}

pub fn binary(operator: Binary, a: &Values, b: &Values) -> Computed {
    if let Some(pairs) = pairs(a, b) {
        return Computed::of_each(pairs.map(|(a, b)| operator.apply(a, b, &mut 0)));
    }
    let corners = |apply: fn(i128, i128) -> i128| on_numbers(a, b, |a, b| extremes(a, b, apply));
    match operator {
        Binary::Add => sum(a, b),
        Binary::Subtract => corners(|a, b| a - b),
        Binary::Multiply => corners(|a, b| a * b),
        Binary::Min => corners(i128::min),
        Binary::Max => corners(i128::max),
        Binary::Divide => on_numbers(a, b, quotient),
        Binary::Remainder => on_numbers(a, b, remainder),
        Binary::Index => Computed::unknown(),
        Binary::Is
        | Binary::IsNot
        | Binary::Less
        | Binary::AtMost
        | Binary::Greater
        | Binary::AtLeast
        | Binary::Contains => {
            let test = Test::new(operator, a, b);
            let mut computed = Computed {
                values: None,
                may_fail: test.may_fail(),
            };
            for outcome in [false, true] {
                if test.may_be(outcome) {
                    computed.add(Values::number(outcome.into()));
                }
            }
            computed
        }
    }
}

fn sum(a: &Values, b: &Values) -> Computed {
    match (a.as_numbers(), b.as_numbers()) {
        (Some(a), Some(b)) => {
            let mut computed = extremes(a, b, |a, b| a + b);
            if a.or_unset && b.or_unset {
                computed.add(Values::one(Value::Unset));
            }
            computed
        }
        _ if a.are_texts() => Computed::surely(Values::AnyText),
        // A list on the left stays a list.
        _ if b.are_texts() => Computed::surely(Values::Any),
        _ => Computed::unknown(),
    }
}

fn on_numbers(a: &Values, b: &Values, apply: impl Fn(Numbers, Numbers) -> Computed) -> Computed {
    let both = a.read_as_numbers().zip(b.read_as_numbers());
    let mut computed = both.map(|(a, b)| apply(a, b)).unwrap_or_default();
    computed.may_fail |= !a.all_read_as_numbers() || !b.all_read_as_numbers();
    computed
}

/// For an operator whose least and greatest results come from the ends of the ranges.
fn extremes(a: Numbers, b: Numbers, apply: fn(i128, i128) -> i128) -> Computed {
    let corners = [
        (a.low, b.low),
        (a.low, b.high),
        (a.high, b.low),
        (a.high, b.high),
    ];
    let mut results = corners.map(|(a, b)| apply(a.into(), b.into()));
    results.sort_unstable();
    Computed::clipped((results[0], results[3]))
}

fn largest_size(numbers: Numbers) -> i128 {
    let size = numbers.low.unsigned_abs().max(numbers.high.unsigned_abs());
    size.into()
}

fn quotient(a: Numbers, b: Numbers) -> Computed {
    if b.low > 0 || b.high < 0 {
        return extremes(a, b, |a, b| a / b);
    }
    Computed {
        may_fail: true,
        ..Computed::clipped((-largest_size(a), largest_size(a)))
    }
}

fn remainder(a: Numbers, b: Numbers) -> Computed {
    let most = (largest_size(b) - 1).max(0);
    let low = i128::from(a.low).clamp(-most, 0);
    let high = i128::from(a.high).clamp(0, most);
    Computed {
        may_fail: b.low <= 0 && 0 <= b.high,
        ..Computed::clipped((low, high))
    }
}

pub fn unary(operator: Unary, a: &Values) -> Computed {
    if let Some(values) = a.listed() {
        return Computed::of_each(values.iter().map(|value| operator.apply(value, &mut 0)));
    }
    match operator {
        Unary::Negate => binary(Binary::Subtract, &Values::number(0), a),
        Unary::Length => Computed::surely(Numbers::between(0, i64::MAX).into()),
        Unary::Number => Computed::surely(a.read_as_numbers().unwrap_or(Numbers::ALL).into()),
        Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital | Unary::TidySpaces => {
            Computed::surely(Values::AnyText)
        }
    }
}

/// What `put` or `remove` makes of a list that is not inside another.
pub fn changed_list(change: Change, list: &Values, item: &Values) -> Computed {
    let Some(pairs) = pairs(list, item) else {
        return Computed::unknown();
    };
    Computed::of_each(pairs.map(|(list, item)| {
        let mut items: Vec<Value> = match list {
            Value::List(list) => list.iter().cloned().collect(),
            Value::Unset => vec![],
            Value::Number(_) | Value::Decimal(_) | Value::Truth(_) | Value::Text(_) => {
                return Err(Fault::NotAList(list.clone()));
            }
        };
        match change {
            Change::Replace => return Ok(item.clone()),
            Change::Put => items.push(item.clone()),
            Change::Remove => {
                if let Some(at) = items.iter().position(|held| held.is(item)) {
                    items.remove(at);
                }
            }
        }
        Ok(Value::List(List::new(items)?))
    }))
}
