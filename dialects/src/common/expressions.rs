//! Parses expressions by recursive descent over a language's table of precedence levels.
//!
//! Each level parses its operands at the next tighter level. With the levels `[SUMS, PRODUCTS]`,
//! `1 + 2 * 3 - 4` becomes a chain of `1`, `+ (2 * 3)` and `- 4`. Korn has a single level, so there
//! it is a chain of `1`, `+ 2`, `* 3` and `- 4`. A chain is flat, so its length costs no stack.

use bloks_engine::limits::Limit;
use bloks_engine::value::Value;

use super::lexer::Kind;
use super::tokens::{Parsed, Tokens};
use super::tree::{Accessor, Expr, ExprKind, Operator, Term};
use super::types::Type;

/// Operators that bind equally tightly, each with its spelling.
pub type Level = &'static [(&'static str, Operator)];

pub const SUMS: Level = &[("+", Operator::Add), ("-", Operator::Subtract)];
pub const PRODUCTS: Level = &[
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
];

pub struct Grammar {
    /// The loosest level comes first. Each level works from left to right.
    pub levels: &'static [Level],
    pub prefixes: Level,
    /// Parses what follows the prefix operators.
    pub operand: fn(&mut Tokens) -> Parsed<Expr>,
}

impl Grammar {
    pub fn expression(&self, tokens: &mut Tokens) -> Parsed<Expr> {
        self.at_level(tokens, 0)
    }

    pub fn at_level(&self, tokens: &mut Tokens, level: usize) -> Parsed<Expr> {
        let Some(operators) = self.levels.get(level) else {
            return self.prefixed(tokens);
        };
        let first = self.at_level(tokens, level + 1)?;
        let mut terms = vec![];
        loop {
            let start = tokens.span();
            let Some(operator) = tokens.eat_from(operators) else {
                break;
            };
            terms.push(Term {
                operator,
                span: tokens.since(start),
                operand: self.at_level(tokens, level + 1)?,
            });
        }
        Ok(Expr::chain(first, terms))
    }

    pub fn prefixed(&self, tokens: &mut Tokens) -> Parsed<Expr> {
        let start = tokens.span();
        let mut prefixes = vec![];
        while let Some(operator) = tokens.eat_from(self.prefixes) {
            prefixes.push(operator);
        }
        let operand = (self.operand)(tokens)?;
        // A negated number stays a literal, so that it can stand where only a literal may.
        let kind = match (&prefixes[..], &operand.kind) {
            ([], _) => return Ok(operand),
            ([Operator::Negate], ExprKind::Literal(Value::Number(number), kind)) => {
                ExprKind::Literal(Value::Number(number.saturating_neg()), kind.clone())
            }
            ([Operator::Negate], ExprKind::Literal(Value::Decimal(number), kind)) => {
                ExprKind::Literal(Value::Decimal(-number), kind.clone())
            }
            _ => ExprKind::Prefixed(prefixes, Box::new(operand)),
        };
        Ok(Expr {
            kind,
            span: tokens.since(start),
        })
    }

    /// An expression between two brackets. The opening one is next.
    pub fn bracketed(&self, tokens: &mut Tokens, closer: &str) -> Parsed<Expr> {
        let opening = tokens.advance();
        let inner = tokens.within(Limit::Brackets, |tokens| self.expression(tokens))?;
        tokens.close(opening, closer)?;
        Ok(Expr {
            span: tokens.since(opening),
            ..inner
        })
    }

    /// Any number of expressions between two brackets. The opening one is next.
    pub fn list(&self, tokens: &mut Tokens, closer: &str) -> Parsed<Vec<Expr>> {
        let opening = tokens.advance();
        let items = |tokens: &mut Tokens| {
            if tokens.sees(closer) {
                Ok(vec![])
            } else {
                tokens.separated(|tokens| self.expression(tokens))
            }
        };
        let items = tokens.within(Limit::Brackets, items)?;
        tokens.close(opening, closer)?;
        Ok(items)
    }

    /// The indexes and members that follow a variable's name, which has just been taken.
    pub fn place(&self, tokens: &mut Tokens) -> Parsed<Expr> {
        let name = tokens.previous();
        let mut accessors = vec![];
        loop {
            if tokens.sees("[") {
                accessors.push(Accessor::Index(self.bracketed(tokens, "]")?));
            } else if tokens.eat(".") {
                accessors.push(Accessor::Member(tokens.name(&[])?));
            } else {
                return Ok(Expr {
                    kind: ExprKind::Place(name, accessors),
                    span: tokens.since(name),
                });
            }
        }
    }
}

/// Takes a number, a text, a letter or one of the `named` words, if one comes next.
pub fn literal(tokens: &mut Tokens, named: &[(&str, Value, Type)]) -> Option<Expr> {
    let (value, kind) = match tokens.kind() {
        Kind::Whole(number) => (Value::Number(*number), Type::Number),
        Kind::Decimal(number) => (Value::Decimal(*number), Type::Decimal),
        Kind::Text(text) => (Value::text(&**text), Type::Text),
        Kind::Letter(letter) => (Value::text(*letter), Type::Letter),
        Kind::Word => {
            let (_, value, kind) = named.iter().find(|(word, ..)| tokens.sees(word))?;
            (value.clone(), kind.clone())
        }
        Kind::Symbol | Kind::LineEnd | Kind::Mistake(_) | Kind::End => return None,
    };
    Some(Expr {
        kind: ExprKind::Literal(value, kind),
        span: tokens.advance(),
    })
}

pub const TRUTHS: [(&str, Value, Type); 2] = [
    ("true", Value::Truth(true), Type::Truth),
    ("false", Value::Truth(false), Type::Truth),
];

#[cfg(test)]
mod tests {
    use crate::common::testing::run;

    #[test]
    fn each_language_keeps_its_own_precedence() {
        assert_eq!(run("korn", "do say with 1 + 2 * 3 - 4"), ["5"]);
        assert_eq!(run("blk", "show 1 + 2 * 3 - 4"), ["3"]);
        assert_eq!(run("lexc", "display(1 + 2 * 3 - 4);"), ["3"]);
        assert_eq!(run("bl", "{1 + 2 * 3 - 4;}~$print;"), ["3"]);
    }

    #[test]
    fn a_power_groups_to_the_right_and_binds_tighter_than_a_sign() {
        assert_eq!(run("lexc", "display(2 ** 3 ** 2, -2 ** 2);"), ["512 -4"]);
    }

    #[test]
    fn blank_works_logic_and_comparisons_from_left_to_right() {
        assert_eq!(run("blk", "show 1 || 0 && 0"), ["0.0"]);
        assert_eq!(run("blk", "show 1 + 1 . 2 < 3"), ["21.0"]);
    }
}
