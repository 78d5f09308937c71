//! Parses expressions by a language's own table of operators.

use bloks_engine::limits::Limit;
use bloks_engine::value::Value;

use super::lexer::Kind;
use super::tokens::{Parsed, Tokens};
use super::tree::{Expr, ExprKind, Link, Operator, Step};
use super::types::Type;

pub type Level = &'static [(&'static str, Operator)];

pub const SUMS: Level = &[("+", Operator::Add), ("-", Operator::Subtract)];
pub const PRODUCTS: Level = &[
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
];

pub struct Grammar {
    /// The loosest first. Each level works from left to right.
    pub levels: &'static [Level],
    pub prefixes: Level,
    /// Whatever comes after the prefixes.
    pub operand: fn(&mut Tokens) -> Parsed<Expr>,
}

pub fn eat_operator(tokens: &mut Tokens, level: Level) -> Option<Operator> {
    level
        .iter()
        .find(|(phrase, _)| tokens.eat(phrase))
        .map(|(_, operator)| *operator)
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
        let mut links = vec![];
        while let (start, Some(operator)) = (tokens.span(), eat_operator(tokens, operators)) {
            links.push(Link {
                operator,
                span: tokens.since(start),
                operand: self.at_level(tokens, level + 1)?,
            });
        }
        Ok(Expr::chain(first, links))
    }

    pub fn prefixed(&self, tokens: &mut Tokens) -> Parsed<Expr> {
        let start = tokens.span();
        let prefixes: Vec<Operator> =
            std::iter::from_fn(|| eat_operator(tokens, self.prefixes)).collect();
        let operand = (self.operand)(tokens)?;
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
        tokens.close(opening, closer).map(|()| items)
    }

    /// The indexes and members that follow a variable's name, which has just been taken.
    pub fn place(&self, tokens: &mut Tokens) -> Parsed<Expr> {
        let (name, mut steps) = (tokens.previous(), vec![]);
        loop {
            if tokens.sees("[") {
                steps.push(Step::Index(self.bracketed(tokens, "]")?));
            } else if tokens.eat(".") {
                steps.push(Step::Member(tokens.name(&[])?));
            } else {
                return Ok(Expr {
                    kind: ExprKind::Place(name, steps),
                    span: tokens.since(name),
                });
            }
        }
    }
}

/// A number, a text or a letter, if one is next; or a word among `named`.
pub fn literal(tokens: &mut Tokens, named: &[(&str, Value, Type)]) -> Option<Expr> {
    let (value, kind) = match tokens.kind() {
        Kind::Whole(number) => (Value::Number(*number), Type::Number),
        Kind::Decimal(number) => (Value::Decimal(*number), Type::Decimal),
        Kind::Text(text) => (Value::text(&**text), Type::Text),
        Kind::Letter(letter) => (Value::text(*letter), Type::Letter),
        _ => named
            .iter()
            .find(|(word, ..)| tokens.sees(word))
            .map(|(_, value, kind)| (value.clone(), kind.clone()))?,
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
