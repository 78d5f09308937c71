//! What the analysis finds.

use crate::value::Value;

/// What has been done to the answer by the time it is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Text {
        any_case: bool,
        trimmed: bool,
    },
    Number,
    Length,
    /// Joined to something, worked with, or put in a list.
    Mixed,
}

impl Default for Form {
    fn default() -> Self {
        Self::Text {
            any_case: false,
            trimmed: false,
        }
    }
}

/// How the answer is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equals,
    /// As a number that is above, below or equal to it.
    Order,
    /// The answer has it in it.
    Contains,
    /// The answer is looked for in this text, or in a list that has this item.
    Within,
    /// The answer names this block.
    Calls,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub form: Form,
    pub relation: Relation,
    /// Never a list.
    pub value: Value,
}

/// What a story does with the answer to its current question.
#[derive(Clone, Debug, Default)]
pub struct Expectations {
    /// In the order of the source.
    pub tests: Vec<Test>,
    /// Whether the tests are all that the answer can change about where play goes.
    pub is_exhaustive: bool,
    /// Whether the story may still read the answer after its next question, as it does a name.
    pub is_kept: bool,
}
