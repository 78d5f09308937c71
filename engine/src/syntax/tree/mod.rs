//! The syntax tree. Statements are stored in source order and linked by index, and runs of
//! operators are flat, so that only brackets make a walk recurse.

#![warn(clippy::wildcard_enum_match_arm)]

mod expression;
mod prose;
mod statement;

use std::borrow::Cow;
use std::sync::Arc;

pub use expression::{Expr, ExprKind, Link, Name, Suffix};
pub use prose::{Content, Piece, Variation};
pub use statement::{Assignment, Call, Jump, Kind, OptionLabel, Statement, Target};

use super::role::Role;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Source, Span};

/// One parsed file.
#[derive(Debug)]
pub struct Tree {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
    /// Each comment runs from its `#` to the end of its line.
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Tree {
    /// What the quoted text at `span` says.
    pub fn text(&self, span: Span) -> Cow<'_, str> {
        let quoted = self.source.slice(span);
        let mut inner = quoted.chars();
        let straight = inner.next() == Some('"');
        inner.next_back();
        let inner = inner.as_str();
        if straight && memchr::memchr(b'"', inner.as_bytes()).is_some() {
            inner.replace("\"\"", "\"").into()
        } else {
            inner.into()
        }
    }

    /// The index of the `end` that closes the opener or arm at `at`.
    pub fn end_of(&self, at: usize) -> usize {
        let last = self.arms(at).last().unwrap_or(at);
        self.statements[last].next as usize
    }

    /// The indexes of the arms (`else if`, `else`, `option`) that follow the opener or arm at `at`.
    pub fn arms(&self, at: usize) -> impl Iterator<Item = usize> {
        let following = |at: &usize| {
            let next = self.statements[*at].next as usize;
            let is_arm = self.statements.get(next)?.kind.role().is_arm();
            is_arm.then_some(next)
        };
        std::iter::successors(following(&at), following)
    }

    /// For the `choose` at `at`: the first line that stands before its options, and so never runs.
    pub fn line_before_options(&self, at: usize) -> Option<(&Statement, Diagnostic)> {
        let (_, stray) = self.body(at).next()?;
        let message = "this line is inside `choose`, but before its first `option`";
        let mistake = Diagnostic::new(Severity::Problem, "before-option", message)
            .at(&self.source, stray.span);
        let hint = "move it above `choose`, or start a choice with `option \"Text\"`";
        Some((stray, mistake.with_hint(hint)))
    }

    /// The statements of the block that opens at `at`, with their indexes, up to but without its
    /// `END`. Blocks defined inside it are left out.
    pub fn body(&self, at: usize) -> impl Iterator<Item = (usize, &Statement)> {
        let end = self.statements[at].next as usize;
        let mut cursor = at + 1;
        std::iter::from_fn(move || {
            while cursor < end && self.statements[cursor].kind.role() == Role::Block {
                cursor = self.statements[cursor].next as usize + 1;
            }
            if cursor >= end {
                return None;
            }
            let current = cursor;
            cursor += 1;
            Some((current, &self.statements[current]))
        })
    }
}
