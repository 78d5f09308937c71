//! The points on which the languages differ, and the typing of operators that they share.

use bloks_engine::program::Function;

use super::tree::Operator;
use super::types::Type;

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
    pub add: Function,
    pub subtract: Function,
    pub multiply: Function,
    pub divide: Function,
    pub remainder: Function,
    pub show: Function,
    /// Converts a line that the player typed. Without it, the line stays text.
    pub read: Option<Function>,
    /// Converts the result of a comparison, in a language that has no type for truths.
    pub truth: Option<Function>,
    /// The hint for operands of the wrong type.
    pub operator_hint: &'static str,
    /// The hint for a variable that is not declared.
    pub declaration_hint: &'static str,
}

/// The type of `a operator b`, or `None` if the operator cannot work on these types.
pub fn result_of(operator: Operator, a: &Type, b: &Type) -> Option<Type> {
    let either = |kind: Type| *a == kind || *b == kind;
    // An unknown type passes each test here, and is checked when the program runs.
    let both =
        |test: fn(&Type) -> bool| (test(a) || *a == Type::Any) && (test(b) || *b == Type::Any);
    let is_scalar = |kind: &Type| {
        matches!(
            kind,
            Type::Number | Type::Decimal | Type::Letter | Type::Text | Type::Truth
        )
    };
    match operator {
        Operator::Join => Some(Type::Any),
        Operator::And | Operator::Or => both(|side| *side == Type::Truth).then_some(Type::Truth),
        Operator::Equal | Operator::Unequal
            if a == b || either(Type::Any) || either(Type::Nothing) =>
        {
            Some(Type::Truth)
        }
        Operator::Equal
        | Operator::Unequal
        | Operator::Less
        | Operator::AtMost
        | Operator::Greater
        | Operator::AtLeast => {
            (both(Type::is_numeric) || both(Type::is_textual)).then_some(Type::Truth)
        }
        Operator::Add if (a.is_textual() || b.is_textual()) && both(is_scalar) => Some(Type::Text),
        Operator::Add if either(Type::List) => {
            both(|side| *side == Type::List).then_some(Type::List)
        }
        Operator::Remainder if either(Type::Decimal) => None,
        Operator::Add
        | Operator::Subtract
        | Operator::Multiply
        | Operator::Divide
        | Operator::Remainder
        | Operator::Power => arithmetic_result(a, b),
        // These take one operand.
        Operator::Not | Operator::Negate | Operator::Plus => None,
    }
}

fn arithmetic_result(a: &Type, b: &Type) -> Option<Type> {
    if !a.is_numeric() || !b.is_numeric() {
        None
    } else if *a == Type::Any || *b == Type::Any {
        Some(Type::Any)
    } else if *a == Type::Decimal || *b == Type::Decimal {
        Some(Type::Decimal)
    } else {
        Some(Type::Number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Type::{Any, Decimal, Letter, List, Nothing, Number, Text, Truth};

    #[test]
    fn arithmetic_takes_the_wider_type() {
        assert_eq!(result_of(Operator::Divide, &Number, &Number), Some(Number));
        assert_eq!(
            result_of(Operator::Divide, &Number, &Decimal),
            Some(Decimal)
        );
        assert_eq!(result_of(Operator::Divide, &Any, &Decimal), Some(Any));
        assert_eq!(result_of(Operator::Remainder, &Number, &Decimal), None);
        assert_eq!(result_of(Operator::Subtract, &Text, &Number), None);
    }

    #[test]
    fn plus_joins_texts_and_lists_but_not_one_to_the_other() {
        assert_eq!(result_of(Operator::Add, &Truth, &Letter), Some(Text));
        assert_eq!(result_of(Operator::Add, &List, &Any), Some(List));
        assert_eq!(result_of(Operator::Add, &Text, &List), None);
    }

    #[test]
    fn nothing_has_equality_but_no_order() {
        assert_eq!(result_of(Operator::Equal, &List, &Nothing), Some(Truth));
        assert_eq!(result_of(Operator::Less, &Number, &Nothing), None);
    }
}
