//! The types of Korn, Blank and LexC.

use std::rc::Rc;

use bloks_engine::value::{List, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Decimal,
    Letter,
    Text,
    Truth,
    /// A LexC list, whose items may have any types.
    List,
    /// A Korn array, whose items all have one type.
    Array(Rc<Type>),
    /// A Korn box. The number is its position among the file's records.
    Record(usize),
    Nothing,
    /// The type is not known until the program runs.
    Any,
}

impl Type {
    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Number | Self::Decimal | Self::Any)
    }

    pub fn is_textual(&self) -> bool {
        matches!(self, Self::Letter | Self::Text)
    }

    /// What a variable holds before it is assigned. The emitter works out a record's value from its
    /// members.
    pub fn initial_value(&self) -> Value {
        match self {
            Self::Number => Value::Number(0),
            Self::Decimal => Value::Decimal(0.0),
            Self::Letter | Self::Text => Value::text(""),
            Self::Truth => Value::Truth(false),
            Self::List | Self::Array(_) | Self::Record(_) => Value::List(List::default()),
            Self::Nothing | Self::Any => Value::Unset,
        }
    }
}
