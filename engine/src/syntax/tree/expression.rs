//! The nodes of an expression.

use crate::source::Span;
use crate::syntax::names::Symbol;
use crate::value::{Binary, Unary};

/// The name of a variable or a block, where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(i64),
    /// A number with a decimal point, which is allowed only as the whole value of a `wait`.
    Fraction(f64),
    /// `Tree::text` gives what it says.
    Text,
    Variable(Symbol),
    List(Box<[Expr]>),
    /// A value in parentheses.
    Group(Box<Expr>),
    Input(Option<Box<Expr>>),
    Random(Box<[Expr; 2]>),
    Function(Unary, Box<Expr>),
    /// `min` or `max`.
    Pair(Binary, Box<[Expr; 2]>),
    FirstTime,
    /// How often this block has been entered.
    Visits(Name),
    /// A value after this many minus signs.
    Negate(u32, Box<Expr>),
    /// A value after this many `not`s.
    Not(u32, Box<Expr>),
    /// A value followed by indexes and dotted functions, as in `bag[0].upper()`.
    Suffixed(Box<Expr>, Box<[Suffix]>),
    /// Arithmetic alone or comparisons alone, worked from left to right.
    Chain(Box<Expr>, Box<[Link]>),
    And(Box<[Expr]>),
    Or(Box<[Expr]>),
}

#[derive(Debug)]
pub enum Suffix {
    Index(Expr),
    Function(Unary),
}

/// One step of a chain, such as the `+ 2` of `1 + 2`.
#[derive(Debug)]
pub struct Link {
    pub operator: Binary,
    pub operand: Expr,
}

impl Expr {
    /// Visits this expression and all inside it, in source order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Number(_)
            | ExprKind::Fraction(_)
            | ExprKind::Text
            | ExprKind::Variable(_)
            | ExprKind::FirstTime
            | ExprKind::Visits(_)
            | ExprKind::Input(None) => {}
            ExprKind::Group(inner)
            | ExprKind::Input(Some(inner))
            | ExprKind::Function(_, inner)
            | ExprKind::Negate(_, inner)
            | ExprKind::Not(_, inner) => inner.walk(visit),
            ExprKind::List(items) | ExprKind::And(items) | ExprKind::Or(items) => {
                for item in items {
                    item.walk(visit);
                }
            }
            ExprKind::Random(pair) | ExprKind::Pair(_, pair) => {
                for value in pair.iter() {
                    value.walk(visit);
                }
            }
            ExprKind::Suffixed(base, suffixes) => {
                base.walk(visit);
                for suffix in suffixes {
                    match suffix {
                        Suffix::Index(index) => index.walk(visit),
                        Suffix::Function(_) => {}
                    }
                }
            }
            ExprKind::Chain(first, links) => {
                first.walk(visit);
                for link in links {
                    link.operand.walk(visit);
                }
            }
        }
    }

    /// Whether working it out asks the player, rolls the dice or uses up a `first time`.
    pub(crate) fn has_effect(&self) -> bool {
        let mut found = false;
        self.walk(&mut |inner| match inner.kind {
            ExprKind::Input(_) | ExprKind::Random(_) | ExprKind::FirstTime => found = true,
            ExprKind::Number(_)
            | ExprKind::Fraction(_)
            | ExprKind::Text
            | ExprKind::Variable(_)
            | ExprKind::List(_)
            | ExprKind::Group(_)
            | ExprKind::Function(..)
            | ExprKind::Pair(..)
            | ExprKind::Visits(_)
            | ExprKind::Negate(..)
            | ExprKind::Not(..)
            | ExprKind::Suffixed(..)
            | ExprKind::Chain(..)
            | ExprKind::And(_)
            | ExprKind::Or(_) => {}
        });
        found
    }
}
