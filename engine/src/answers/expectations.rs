//! What the analysis finds.

use crate::value::{Unary, Value};

/// Stories seldom do more than trim an answer and change its case.
const MOST_STEPS: usize = 4;

/// What the answer has become by the time it is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Text,
    /// The number that it reads as, or 0.
    Number,
    Length,
    /// Joined to something, worked with, or put in a list.
    Mixed,
}

/// The functions from text to text that the answer has passed through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Steps([Option<Unary>; MOST_STEPS]);

impl Steps {
    /// Each is `Lower`, `Upper`, `Capital` or `Trim`.
    pub fn iter(self) -> impl Iterator<Item = Unary> {
        self.0.into_iter().flatten()
    }

    /// Leaves out a step that can change nothing. `None` if there is no room for it.
    pub(super) fn then(mut self, step: Unary) -> Option<Self> {
        let latest_change_of_case = self.iter().filter(|done| *done != Unary::Trim).last();
        let is_done = match step {
            Unary::Trim => self.iter().any(|done| done == step),
            Unary::Capital => self.iter().last() == Some(step),
            _ => latest_change_of_case == Some(step),
        };
        if !is_done {
            *self.0.iter_mut().find(|place| place.is_none())? = Some(step);
        }
        Some(self)
    }
}

/// How the answer is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equals,
    /// As a number that is above, below or equal to it. A number or a length has no other tests.
    Order,
    /// The answer has it in it.
    Contains,
    /// The answer is looked for in this text.
    Within,
    /// The answer names this block.
    Calls,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub steps: Steps,
    /// What is made of the answer after the steps.
    pub form: Form,
    pub relation: Relation,
    /// Never a list.
    pub value: Value,
}

/// What a story does with the answer to its current question.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expectations {
    /// In the order of the source.
    pub tests: Vec<Test>,
    /// Whether the tests are all that the answer can change about where play goes.
    pub is_exhaustive: bool,
    /// Whether the story may look for something in the answer with `contains`.
    pub is_searched: bool,
    /// Whether the story may still read the answer after its next question, as it does a name.
    pub is_kept: bool,
    /// Whether a number read from the answer may be worked with, and so overflow.
    pub is_in_arithmetic: bool,
    /// Whether the answer may be in the name of an ending.
    pub names_an_ending: bool,
}
