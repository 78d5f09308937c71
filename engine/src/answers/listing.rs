//! Turns each look at the answer, with the values beside it, into tests.
//!
//! `n * 2` becomes tests of order against the least and the greatest number that can be doubled.

use rustc_hash::FxHashSet;

use super::expectations::{Form, Relation, Test};
use super::terms::Possible;
use super::uses::{Look, Shape};
use crate::program::Program;
use crate::value::{Binary, Text, Value};

/// The most tests for one question.
const MOST_TESTS: usize = 2_000;
/// No player would type a text of more bytes than this.
const LONGEST_ANSWER: usize = 1_000;

#[derive(Default)]
pub(super) struct Listing {
    pub tests: Vec<Test>,
    /// Whether some look can tell apart two answers that the tests cannot.
    pub has_gaps: bool,
    seen: FxHashSet<Test>,
}

impl Listing {
    pub fn add_look(&mut self, program: &Program, shape: Shape, look: Look, other: &Possible) {
        self.has_gaps |= shape.form().1 == Form::Mixed && look != Look::Named;
        match look {
            Look::Compared(relation) => self.add_comparison(program, shape, relation, other),
            Look::Truth => {
                self.add(shape, Relation::Equals, Value::Unset);
                self.add(shape, Relation::Equals, Value::Number(0));
            }
            Look::LeftOf(_) | Look::RightOf(_) => {
                // Any test of order tells whether a text is a number at all.
                if matches!(shape, Shape::Text(_)) {
                    self.add_bound(shape, 0);
                }
                for number in other.values.iter().filter_map(Value::as_number) {
                    for bound in edges_of_problems(look, number.into()) {
                        self.add_bound(shape, bound);
                    }
                }
            }
            Look::Index => {
                self.has_gaps |= other.loose_items.is_some();
                let lengths = other.values.iter().map(|value| match value {
                    Value::List(list) => list.len(),
                    _ => 0,
                });
                for index in 0..=lengths.max().unwrap_or(0).min(MOST_TESTS) {
                    self.add_bound(shape, index as i128);
                }
            }
            Look::AnyNumber | Look::Summed => {
                self.has_gaps = true;
                self.add_bound(shape, 2);
                self.add_bound(shape, 0);
            }
            Look::Named => {}
            Look::Unlisted => self.has_gaps = true,
        }
    }

    fn add_comparison(
        &mut self,
        program: &Program,
        shape: Shape,
        relation: Relation,
        other: &Possible,
    ) {
        let is_no_list = |value: &&Value| !matches!(value, Value::List(_));
        match relation {
            // An answer is never the same as a list, and has no order beside one.
            Relation::Equals | Relation::Order => {
                for value in other.values.iter().filter(is_no_list) {
                    self.add(shape, relation, value.clone());
                }
            }
            Relation::Contains => {
                self.has_gaps |= other.loose_items.is_some();
                for value in &other.values {
                    self.add_shown(shape, relation, value);
                }
            }
            Relation::Within => {
                for item in other.items().take(MOST_TESTS + 1).filter(is_no_list) {
                    self.add(shape, Relation::Equals, item.clone());
                }
                self.has_gaps |= other.items().nth(MOST_TESTS).is_some();
                for value in other.values.iter().filter(is_no_list) {
                    if *value != Value::Unset {
                        self.add_shown(shape, relation, value);
                    }
                }
            }
            Relation::Calls => {
                for block in &program.blocks {
                    self.add(shape, relation, Value::Text(Text::from(&*block.name)));
                }
            }
        }
    }

    fn add_shown(&mut self, shape: Shape, relation: Relation, value: &Value) {
        match (value, value.shown()) {
            (Value::List(_), Ok(text)) => self.add(shape, relation, Value::Text(text)),
            (Value::List(_), Err(_)) => self.has_gaps = true,
            _ => self.add(shape, relation, value.clone()),
        }
    }

    fn add(&mut self, shape: Shape, relation: Relation, value: Value) {
        let is_number = matches!(shape, Shape::Number(_) | Shape::Length(_));
        if relation == Relation::Order || is_number {
            // A number that is searched, or searched for, is its digits.
            self.has_gaps |= matches!(relation, Relation::Contains | Relation::Within);
            if let Some(bound) = value.as_number() {
                self.add_bound(shape, bound.into());
            }
        } else {
            self.push(shape, relation, value);
        }
    }

    fn add_bound(&mut self, shape: Shape, bound: i128) {
        let offset = if let Shape::Number(offset) = shape {
            offset
        } else {
            0
        };
        // Every number is on the same side of a bound that is out of range.
        if let Ok(bound) = (bound - i128::from(offset)).try_into() {
            self.push(shape, Relation::Order, Value::Number(bound));
        }
    }

    fn push(&mut self, shape: Shape, relation: Relation, value: Value) {
        let is_too_long = matches!(&value, Value::Text(text) if text.len() > LONGEST_ANSWER);
        if is_too_long || self.tests.len() == MOST_TESTS {
            self.has_gaps = true;
            return;
        }
        let (steps, form) = shape.form();
        let test = Test {
            steps,
            form,
            relation,
            value,
        };
        if self.seen.insert(test.clone()) {
            self.tests.push(test);
        }
    }
}

/// The numbers at which arithmetic with `other` begins or ceases to be a problem.
fn edges_of_problems(look: Look, other: i128) -> Vec<i128> {
    use Binary as B;
    let (least, most) = (i128::from(i64::MIN), i128::from(i64::MAX));
    match look {
        Look::LeftOf(B::Add) | Look::RightOf(B::Add) => vec![least - other, most - other],
        Look::LeftOf(B::Subtract) => vec![least + other, most + other],
        Look::RightOf(B::Subtract) => vec![other - most, other - least],
        Look::LeftOf(B::Multiply) | Look::RightOf(B::Multiply) if other != 0 => {
            vec![least / other, most / other]
        }
        Look::LeftOf(B::Divide) if other == -1 => vec![least],
        Look::RightOf(B::Divide) if other == least => vec![0, -1],
        Look::RightOf(B::Divide | B::Remainder) => vec![0],
        _ => vec![],
    }
}
