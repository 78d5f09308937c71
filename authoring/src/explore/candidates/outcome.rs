//! What the tests say of an answer, worked out with the language's own operators.

use bloks_engine::answers::{Form, Relation, Steps, Test};
use bloks_engine::text::fold;
use bloks_engine::value::{Unary, Value};

use super::{distinct, text_of};

/// What one test says.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Verdict {
    Holds(bool),
    /// `None` for what is not a number.
    Order(Option<std::cmp::Ordering>),
}

pub(super) struct Judge<'a> {
    /// The tests, gathered by what they are made on.
    groups: Vec<Group<'a>>,
}

struct Group<'a> {
    steps: Steps,
    form: Form,
    relation: Relation,
    /// The value of each test, and that as a text.
    values: Vec<(&'a Value, String)>,
}

impl<'a> Judge<'a> {
    pub fn new(tests: &[&'a Test]) -> Self {
        let key = |test: &Test| (test.steps, test.form, test.relation);
        let group = |(steps, form, relation)| {
            let members = tests
                .iter()
                .filter(|test| key(test) == (steps, form, relation));
            let values = members.map(|test| match relation {
                Relation::Calls => (&test.value, fold(&text_of(test))),
                _ => (&test.value, text_of(test)),
            });
            Group {
                steps,
                form,
                relation,
                values: values.collect(),
            }
        };
        let keys = distinct(tests.iter().map(|test| key(test)));
        Self {
            groups: keys.into_iter().map(group).collect(),
        }
    }

    pub fn outcome(&self, answer: &str) -> Vec<Verdict> {
        let mut verdicts = vec![];
        for group in &self.groups {
            let mut text = after(group.steps.iter(), answer);
            if group.relation == Relation::Calls {
                text = fold(text.trim());
            }
            let whole = Value::text(&text);
            let number = match group.form {
                Form::Length => Some(text.chars().count() as i64),
                Form::Number => whole.as_number().or(Some(0)),
                Form::Text | Form::Mixed => whole.as_number(),
            };
            verdicts.extend(
                group
                    .values
                    .iter()
                    .map(|(value, shown)| match group.relation {
                        Relation::Equals => Verdict::Holds(whole.is(value)),
                        Relation::Contains => Verdict::Holds(text.contains(shown)),
                        Relation::Within => Verdict::Holds(shown.contains(&text)),
                        Relation::Calls => Verdict::Holds(text == *shown),
                        Relation::Order => {
                            Verdict::Order(number.zip(value.as_number()).map(|(a, b)| a.cmp(&b)))
                        }
                    }),
            );
        }
        verdicts
    }
}

/// What functions from text to text make of `text`.
pub(super) fn after(steps: impl IntoIterator<Item = Unary>, text: &str) -> String {
    let apply = |value: Value, step: Unary| step.apply(&value, &mut 0).unwrap_or_default();
    let result = steps.into_iter().fold(Value::text(text), apply).shown();
    result.map(|text| text.to_string()).unwrap_or_default()
}
