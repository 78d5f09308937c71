//! Conditions on sets of values, and what each outcome tells about them.
//!
//! If `x` is from 0 to 9, then where `x < 3` is true it is from 0 to 2.

use std::rc::Rc;

use bloks_engine::value::{Binary, Value};

use super::{Numbers, Values};

/// A comparison of `a` with `b`.
#[derive(Clone, Copy)]
pub struct Test<'a> {
    operator: Binary,
    a: &'a Values,
    b: &'a Values,
}

/// Which orders of two numbers a comparison accepts.
#[derive(Clone, Copy)]
struct Orders {
    less: bool,
    equal: bool,
    greater: bool,
}

impl<'a> Test<'a> {
    pub fn new(operator: Binary, a: &'a Values, b: &'a Values) -> Self {
        Self { operator, a, b }
    }

    fn needs_numbers(self) -> bool {
        !matches!(self.operator, Binary::Is | Binary::IsNot | Binary::Contains)
    }

    fn gives(self, a: &Value, b: &Value, outcome: bool) -> bool {
        let result = self.operator.apply(a, b, &mut 0);
        result.is_ok_and(|result| result.is_true() == outcome)
    }

    fn orders(self, outcome: bool) -> Orders {
        let gives = |a| self.gives(&Value::Number(a), &Value::Number(0), outcome);
        Orders {
            less: gives(-1),
            equal: gives(0),
            greater: gives(1),
        }
    }

    /// The two ranges, where the outcome depends on nothing but the order of two numbers.
    fn ranges(self) -> Option<(Numbers, Numbers)> {
        if self.needs_numbers() {
            self.a.read_as_numbers().zip(self.b.read_as_numbers())
        } else if self.operator == Binary::Contains {
            None
        } else {
            self.a.as_numbers().zip(self.b.as_numbers())
        }
    }

    pub fn may_fail(self) -> bool {
        self.needs_numbers() && !(self.a.all_read_as_numbers() && self.b.all_read_as_numbers())
    }

    pub fn may_be(self, outcome: bool) -> bool {
        if let (Some(a), Some(b)) = (self.a.listed(), self.b.listed()) {
            return a
                .iter()
                .any(|a| b.iter().any(|b| self.gives(a, b, outcome)));
        }
        self.ranges()
            .is_none_or(|(a, b)| a.in_order(self.orders(outcome), b).is_some())
    }

    /// What `a` and `b` can be, given the outcome. `None` if it cannot come about.
    pub fn narrowed(self, outcome: bool) -> Option<(Values, Values)> {
        if !self.may_be(outcome) {
            return None;
        }
        let keeps_a = |a: &Values| Test { a, ..self }.may_be(outcome);
        let keeps_b = |b: &Values| Test { b, ..self }.may_be(outcome);
        let (mut a, mut b) = (self.a.filtered(keeps_a)?, self.b.filtered(keeps_b)?);
        if let Some((range_of_a, range_of_b)) = self.ranges() {
            let orders = self.orders(outcome);
            if let Values::Numbers(numbers) = a {
                a = numbers.in_order(orders, range_of_b)?.into();
            }
            if let Values::Numbers(numbers) = b {
                b = numbers.in_order(orders.mirrored(), range_of_a)?.into();
            }
        }
        let are_alike = self.operator == if outcome { Binary::Is } else { Binary::IsNot };
        if are_alike && b.only().is_some_and(is_like_nothing_else) {
            a = b.clone();
        }
        Some((a, b))
    }
}

/// A number `is` a text that reads as it, and unset `is` the empty text.
fn is_like_nothing_else(value: &Value) -> bool {
    matches!(value, Value::Text(text) if !text.is_empty() && value.as_number().is_none())
}

impl Orders {
    fn mirrored(self) -> Self {
        Self {
            less: self.greater,
            equal: self.equal,
            greater: self.less,
        }
    }
}

impl Numbers {
    /// The range of those that stand in one of these orders to some number of `other`.
    fn in_order(self, orders: Orders, other: Self) -> Option<Self> {
        let below = other.high.checked_sub(1).map(|high| (i64::MIN, high));
        let above = other.low.checked_add(1).map(|low| (low, i64::MAX));
        let parts = [
            below.filter(|_| orders.less),
            orders.equal.then_some((other.low, other.high)),
            above.filter(|_| orders.greater),
        ];
        let mut kept = parts
            .into_iter()
            .flatten()
            .map(|(low, high)| Self::between(low.max(self.low), high.min(self.high)))
            .filter(|part| part.low <= part.high)
            .reduce(Self::hull)?;
        kept.or_unset = self.or_unset && kept.low <= 0 && 0 <= kept.high;
        Some(kept)
    }
}

impl Values {
    /// Drops each listed value that `keep` refuses. A set that is not listed stays as it is.
    fn filtered(&self, keep: impl Fn(&Self) -> bool) -> Option<Self> {
        let Some(values) = self.listed().filter(|values| values.len() > 1) else {
            return keep(self).then(|| self.clone());
        };
        let is_kept = |value: &&Value| keep(&Self::one((*value).clone()));
        let kept: Rc<[Value]> = values.iter().filter(is_kept).cloned().collect();
        (!kept.is_empty()).then_some(Self::Few(kept))
    }

    /// Those that have this truth, or `None` if none has.
    pub fn with_truth(&self, truth: bool) -> Option<Self> {
        if let Self::Numbers(_) = self {
            let zero = Self::number(0);
            return Some(Test::new(Binary::IsNot, self, &zero).narrowed(truth)?.0);
        }
        self.filtered(|one| one.only().is_none_or(|value| value.is_true() == truth))
    }
}
