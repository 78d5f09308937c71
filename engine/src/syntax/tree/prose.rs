//! The pieces of a prose paragraph. They are a flat list, in which each `If` and `Vary` has its `End`.

use super::expression::Expr;
use crate::emphasis::Emphasis;

/// A stretch of a prose paragraph.
#[derive(Debug)]
pub struct Piece {
    pub content: Content,
    pub emphasis: Emphasis,
}

#[derive(Debug)]
pub enum Content {
    Words(String),
    Fill(Expr),
    If(Expr),
    ElseIf(Expr),
    Else,
    /// Starts parts, divided by `Or`, of which one is said each time.
    Vary(Variation),
    Or,
    End,
    /// `{# …}`, which says nothing.
    Note,
    GoOn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variation {
    InTurn,
    InALoop,
    AtRandom,
}

impl Content {
    /// The value that it fills in, or the condition that it tests.
    pub fn expression(&self) -> Option<&Expr> {
        match self {
            Self::Fill(value) | Self::If(value) | Self::ElseIf(value) => Some(value),
            Self::Words(_)
            | Self::Else
            | Self::Vary(_)
            | Self::Or
            | Self::End
            | Self::Note
            | Self::GoOn => None,
        }
    }

    /// Whether it is anything but words or a value. Spaces are tidied in a paragraph that has one.
    pub fn is_directive(&self) -> bool {
        !matches!(self, Self::Words(_) | Self::Fill(_))
    }
}
