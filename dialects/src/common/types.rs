//! Types, and the points on which the languages' rules differ.

use std::rc::Rc;

use bloks_engine::program::Function;
use bloks_engine::value::{List, Value};

use super::tree::Operator;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Decimal,
    Letter,
    Text,
    Truth,
    /// Of anything.
    List,
    Array(Rc<Type>),
    /// An index among the file's records.
    Record(usize),
    Nothing,
    /// Only known while running.
    Any,
}

pub struct Rules {
    /// The language's words for a whole number, a decimal, a letter, a text and a truth.
    pub type_names: [&'static str; 5],
    /// Without types, every check is made while running, any variable can be declared again, and
    /// the whole file is one scope.
    pub is_typed: bool,
    /// Whether `nothing` can stand in any variable.
    pub has_nothing: bool,
    pub names_ignore_case: bool,
    pub allows_shadowing: bool,
    pub first_index: i64,
    /// Whether whole numbers have 32 bits, not 64.
    pub has_small_numbers: bool,
    /// What stands between the values of one line of output.
    pub separator: &'static str,
    pub divide: Function,
    pub remainder: Function,
    pub show: Function,
    /// What a typed line becomes, if not text.
    pub read: Option<Function>,
    /// What a truth becomes, if the language has no such type.
    pub truth: Option<Function>,
    /// For operands of the wrong type.
    pub operator_hint: &'static str,
    pub declaration_hint: &'static str,
}

impl Type {
    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Number | Self::Decimal | Self::Any)
    }

    pub fn is_textual(&self) -> bool {
        matches!(self, Self::Letter | Self::Text)
    }

    /// What a variable holds before it is given anything. A record's is worked out from its members.
    pub fn first_value(&self) -> Value {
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

/// The type of `a operator b`, or `None` if they do not go together.
pub fn result_of(operator: Operator, a: &Type, b: &Type) -> Option<Type> {
    use Operator as O;
    let either = |kind: Type| *a == kind || *b == kind;
    let both = |test: fn(&Type) -> bool| {
        [a, b]
            .into_iter()
            .all(|side| test(side) || *side == Type::Any)
    };
    let is_plain = |kind: &Type| {
        matches!(
            kind,
            Type::Number | Type::Decimal | Type::Letter | Type::Text | Type::Truth
        )
    };
    match operator {
        O::Join => Some(Type::Any),
        O::And | O::Or => both(|side| *side == Type::Truth).then_some(Type::Truth),
        O::Equal | O::Unequal if a == b || either(Type::Any) || either(Type::Nothing) => {
            Some(Type::Truth)
        }
        O::Equal | O::Unequal | O::Less | O::AtMost | O::Greater | O::AtLeast => {
            (both(Type::is_numeric) || both(Type::is_textual)).then_some(Type::Truth)
        }
        O::Add if (a.is_textual() || b.is_textual()) && both(is_plain) => Some(Type::Text),
        O::Add if either(Type::List) => both(|side| *side == Type::List).then_some(Type::List),
        _ if !both(Type::is_numeric) => None,
        O::Remainder if either(Type::Decimal) => None,
        _ if either(Type::Any) => Some(Type::Any),
        _ => Some(if either(Type::Decimal) {
            Type::Decimal
        } else {
            Type::Number
        }),
    }
}
