//! The syntax tree. Statements are stored in source order and linked by index, and runs of
//! operators are flat, so that only brackets make a walk recurse.

use std::borrow::Cow;
use std::sync::Arc;

use super::Symbol;
use crate::diagnostic::{Diagnostic, Severity};
use crate::emphasis::Emphasis;
use crate::source::{Source, Span};
use crate::value::{Binary, Unary};

/// One parsed file.
#[derive(Debug)]
pub struct Tree {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
    /// Each from its `#` to the end of its line.
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: Kind,
    /// Without indentation or comment. A list or a paragraph covers several lines.
    pub span: Span,
    /// For an opener or an arm, the index of the next arm or of the `end`; the number of
    /// statements if that is missing.
    pub next: u32,
    /// The command's position in its own block, from 0. An `end` is not counted.
    pub number: u32,
    /// How many openers enclose it. Arms and `end` have the depth of their opener.
    pub depth: u16,
    /// Whether `input()` stands in it.
    pub asks: bool,
}

#[derive(Debug)]
pub enum Kind {
    Block(Name),
    End,
    /// The span of the quoted path.
    Include(Span),
    Say(Expr),
    Prose(Vec<Piece>),
    Heading(Expr),
    Status(Expr),
    Ending(Expr),
    Wait(Expr),
    Set(Target, Expr),
    Put(Target, Expr),
    Remove(Target, Expr),
    Local(Name, Expr),
    If(Expr),
    ElseIf(Expr),
    Else,
    Repeat(Expr),
    While(Expr),
    ForEach(Name, Expr),
    Choose,
    Option {
        label: Expr,
        once: bool,
        condition: Option<Box<Expr>>,
    },
    Call(Name),
    GoTo(Name),
    Return,
    Stop,
    /// A line that does not parse: the part it plays in the shape, and its index in
    /// [`Tree::diagnostics`].
    Broken(Role, usize),
}

/// The part that a statement plays in the shape of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Include,
    Block,
    If,
    ElseIf,
    Else,
    Repeat,
    Choose,
    Option,
    End,
}

impl Role {
    /// Whether it needs an `end`.
    pub fn opens(self) -> bool {
        matches!(self, Self::Block | Self::If | Self::Repeat | Self::Choose)
    }

    pub fn is_arm(self) -> bool {
        matches!(self, Self::ElseIf | Self::Else | Self::Option)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// A variable, or an item inside one.
#[derive(Debug)]
pub struct Target {
    pub name: Name,
    pub indexes: Box<[Expr]>,
}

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
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(i64),
    /// Only as the whole of a `wait`.
    Fraction(f64),
    /// [`Tree::text`] gives what it says.
    Text,
    Variable(Symbol),
    List(Box<[Expr]>),
    /// In parentheses.
    Group(Box<Expr>),
    Input(Option<Box<Expr>>),
    Random(Box<[Expr; 2]>),
    Function(Unary, Box<Expr>),
    /// After this many minus signs.
    Negate(u32, Box<Expr>),
    /// After this many `not`s.
    Not(u32, Box<Expr>),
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
            | ExprKind::Input(None) => {}
            ExprKind::Group(inner)
            | ExprKind::Input(Some(inner))
            | ExprKind::Function(_, inner)
            | ExprKind::Negate(_, inner)
            | ExprKind::Not(_, inner) => inner.walk(visit),
            ExprKind::List(items) | ExprKind::And(items) | ExprKind::Or(items) => {
                items.iter().for_each(|item| item.walk(visit));
            }
            ExprKind::Random(bounds) => bounds.iter().for_each(|bound| bound.walk(visit)),
            ExprKind::Suffixed(base, suffixes) => {
                base.walk(visit);
                for suffix in suffixes {
                    if let Suffix::Index(index) = suffix {
                        index.walk(visit);
                    }
                }
            }
            ExprKind::Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|link| link.operand.walk(visit));
            }
        }
    }

    /// Whether working it out asks the player or rolls the dice.
    pub(crate) fn has_effect(&self) -> bool {
        let mut found = false;
        self.walk(&mut |inner| {
            found |= matches!(inner.kind, ExprKind::Input(_) | ExprKind::Random(_))
        });
        found
    }
}

impl Statement {
    /// Whether it is a question, a call or a branch: `main` sets its variables up before the first.
    pub fn ends_opening(&self) -> bool {
        let leaves = matches!(
            self.kind,
            Kind::Call(_) | Kind::GoTo(_) | Kind::Return | Kind::Stop | Kind::Ending(_)
        );
        self.asks || leaves || self.kind.role() != Role::Plain
    }
}

impl Kind {
    pub fn role(&self) -> Role {
        match self {
            Self::Block(_) => Role::Block,
            Self::End => Role::End,
            Self::Include(_) => Role::Include,
            Self::If(_) => Role::If,
            Self::ElseIf(_) => Role::ElseIf,
            Self::Else => Role::Else,
            Self::Repeat(_) | Self::While(_) | Self::ForEach(..) => Role::Repeat,
            Self::Choose => Role::Choose,
            Self::Option { .. } => Role::Option,
            Self::Broken(role, _) => *role,
            _ => Role::Plain,
        }
    }

    /// The variable that the statement gives a value or changes.
    pub fn assigned(&self) -> Option<Name> {
        match self {
            Self::Set(target, _) | Self::Put(target, _) | Self::Remove(target, _) => {
                Some(target.name)
            }
            Self::Local(name, _) | Self::ForEach(name, _) => Some(*name),
            _ => None,
        }
    }

    /// Visits every expression of the statement, inner ones too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match self {
            Self::Say(value)
            | Self::Heading(value)
            | Self::Status(value)
            | Self::Ending(value)
            | Self::Wait(value)
            | Self::Local(_, value)
            | Self::If(value)
            | Self::ElseIf(value)
            | Self::Repeat(value)
            | Self::While(value)
            | Self::ForEach(_, value) => value.walk(visit),
            Self::Set(target, value) | Self::Put(target, value) | Self::Remove(target, value) => {
                target
                    .indexes
                    .iter()
                    .chain([value])
                    .for_each(|part| part.walk(visit));
            }
            Self::Option {
                label, condition, ..
            } => {
                [label]
                    .into_iter()
                    .chain(condition.as_deref())
                    .for_each(|part| part.walk(visit));
            }
            Self::Prose(pieces) => {
                for piece in pieces {
                    if let Content::Fill(value) = &piece.content {
                        value.walk(visit);
                    }
                }
            }
            _ => {}
        }
    }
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
            self.statements
                .get(next)
                .filter(|next| next.kind.role().is_arm())
                .map(|_| next)
        };
        std::iter::successors(following(&at), following)
    }

    /// For the `choose` at `at`: the first line that stands before its options, and so never runs.
    pub fn line_before_options(&self, at: usize) -> Option<(&Statement, Diagnostic)> {
        let (_, stray) = self.body(at).next()?;
        let message = "this line is inside `choose`, but before its first `option`";
        let mistake = Diagnostic::new(Severity::Problem, "before-option", message)
            .at(&self.source, stray.span);
        Some((stray, mistake.with_hint("move it above `choose`")))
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
            cursor += 1;
            (cursor <= end).then(|| (cursor - 1, &self.statements[cursor - 1]))
        })
    }
}
