//! The kinds of statement, and what the compiler and the tools need to know about each.
//!
//! Each method of [`Kind`] lists every variant, so a new command does not compile until it has
//! answered them all. Tools should ask these methods instead of listing variants themselves.

use super::expression::{Expr, Name};
use super::prose::Piece;
use crate::source::Span;
use crate::syntax::role::Role;
use crate::syntax::vocabulary::Command;

#[derive(Debug)]
pub struct Statement {
    pub kind: Kind,
    /// Its text, without indentation or comment. A list or a paragraph may cover several lines.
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
    /// Its name and its parameters.
    Block(Name, Box<[Name]>),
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
        label: OptionLabel,
        once: bool,
        condition: Option<Box<Expr>>,
        needs: Option<Box<Expr>>,
    },
    Call(Call),
    GoTo(Call),
    Return(Option<Expr>),
    Stop,
    /// A line that does not parse: the part it plays in the shape, and its index in
    /// [`super::Tree::diagnostics`].
    Broken(Role, usize),
}

/// A variable, or an item inside one.
#[derive(Debug)]
pub struct Target {
    pub name: Name,
    pub indexes: Box<[Expr]>,
}

/// What follows `call` or `go to`.
#[derive(Debug)]
pub struct Call {
    /// A block, or a variable that holds a block's name.
    pub block: Name,
    /// The values after `with`.
    pub values: Box<[Expr]>,
    /// The `x` of `set x to call …`.
    pub result: Option<Name>,
}

#[derive(Debug)]
pub enum OptionLabel {
    Value(Expr),
    /// The span runs from the `|` to the end of the line.
    Prose(Span, Vec<Piece>),
}

/// How a statement sends play somewhere other than the next line of its block.
#[derive(Clone, Copy, Debug)]
pub enum Jump<'a> {
    Call(Name),
    GoTo(Name),
    Return,
    Stop,
    Ending(&'a Expr),
}

/// What a statement does to the variable that it changes.
#[derive(Clone, Copy, Debug)]
pub enum Assignment<'a> {
    /// Gives it this value: `set x to 1` or `local x to 1`.
    Whole(&'a Expr),
    /// Gives it the result of a block: `set x to call f`.
    Result,
    /// Gives it each item of a list in turn.
    EachItem,
    /// Adds an item, and makes the list if there is none: `put 1 in x`.
    Append,
    /// Changes a list that must be there already: `set x[0] to 1` or `remove 1 from x`.
    InsideList,
}

impl Statement {
    /// Whether it is a question, a jump or a branch. The lines of `main` before the first such
    /// statement are the story's opening, which sets its variables up.
    pub fn ends_opening(&self) -> bool {
        self.asks || self.kind.jump().is_some() || self.kind.role() != Role::Plain
    }
}

impl Kind {
    /// Its row in the table of commands. Prose and broken lines have none.
    #[inline]
    pub fn command(&self) -> Option<&'static Command> {
        Some(match self {
            Self::Block(..) => &Command::BLOK,
            Self::End => &Command::END,
            Self::Include(_) => &Command::INCLUDE,
            Self::Say(_) => &Command::SAY,
            Self::Heading(_) => &Command::HEADING,
            Self::Status(_) => &Command::STATUS,
            Self::Ending(_) => &Command::ENDING,
            Self::Wait(_) => &Command::WAIT,
            Self::Set(..) => &Command::SET,
            Self::Put(..) => &Command::PUT,
            Self::Remove(..) => &Command::REMOVE,
            Self::Local(..) => &Command::LOCAL,
            Self::If(_) => &Command::IF,
            Self::ElseIf(_) => &Command::ELSE_IF,
            Self::Else => &Command::ELSE,
            Self::Repeat(_) => &Command::REPEAT,
            Self::While(_) => &Command::REPEAT_WHILE,
            Self::ForEach(..) => &Command::REPEAT_FOR_EACH,
            Self::Choose => &Command::CHOOSE,
            Self::Option { .. } => &Command::OPTION,
            Self::Call(_) => &Command::CALL,
            Self::GoTo(_) => &Command::GO_TO,
            Self::Return(_) => &Command::RETURN,
            Self::Stop => &Command::STOP,
            Self::Prose(_) | Self::Broken(..) => return None,
        })
    }

    #[inline]
    pub fn role(&self) -> Role {
        if let Self::Broken(role, _) = self {
            return *role;
        }
        self.command().map_or(Role::Plain, |command| command.role)
    }

    pub fn jump(&self) -> Option<Jump<'_>> {
        match self {
            Self::Call(call) => Some(Jump::Call(call.block)),
            Self::GoTo(call) => Some(Jump::GoTo(call.block)),
            Self::Return(_) => Some(Jump::Return),
            Self::Stop => Some(Jump::Stop),
            Self::Ending(name) => Some(Jump::Ending(name)),
            Self::Block(..)
            | Self::End
            | Self::Include(_)
            | Self::Say(_)
            | Self::Prose(_)
            | Self::Heading(_)
            | Self::Status(_)
            | Self::Wait(_)
            | Self::Set(..)
            | Self::Put(..)
            | Self::Remove(..)
            | Self::Local(..)
            | Self::If(_)
            | Self::ElseIf(_)
            | Self::Else
            | Self::Repeat(_)
            | Self::While(_)
            | Self::ForEach(..)
            | Self::Choose
            | Self::Option { .. }
            | Self::Broken(..) => None,
        }
    }

    /// The variable that the statement gives a value or changes, and how.
    pub fn assignment(&self) -> Option<(Name, Assignment<'_>)> {
        match self {
            Self::Set(target, value) if target.indexes.is_empty() => {
                Some((target.name, Assignment::Whole(value)))
            }
            Self::Put(target, _) if target.indexes.is_empty() => {
                Some((target.name, Assignment::Append))
            }
            Self::Set(target, _) | Self::Put(target, _) | Self::Remove(target, _) => {
                Some((target.name, Assignment::InsideList))
            }
            Self::Local(name, value) => Some((*name, Assignment::Whole(value))),
            Self::ForEach(name, _) => Some((*name, Assignment::EachItem)),
            Self::Call(call) => Some((call.result?, Assignment::Result)),
            Self::Block(..)
            | Self::End
            | Self::Include(_)
            | Self::Say(_)
            | Self::Prose(_)
            | Self::Heading(_)
            | Self::Status(_)
            | Self::Ending(_)
            | Self::Wait(_)
            | Self::If(_)
            | Self::ElseIf(_)
            | Self::Else
            | Self::Repeat(_)
            | Self::While(_)
            | Self::Choose
            | Self::Option { .. }
            | Self::GoTo(_)
            | Self::Return(_)
            | Self::Stop
            | Self::Broken(..) => None,
        }
    }

    /// The variable that the statement gives a value or changes.
    pub fn assigned(&self) -> Option<Name> {
        self.assignment().map(|(name, _)| name)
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
            | Self::Return(Some(value))
            | Self::ForEach(_, value) => value.walk(visit),
            Self::Set(target, value) | Self::Put(target, value) | Self::Remove(target, value) => {
                for index in &target.indexes {
                    index.walk(visit);
                }
                value.walk(visit);
            }
            Self::Option {
                label,
                condition,
                needs,
                ..
            } => {
                if let OptionLabel::Value(label) = label {
                    label.walk(visit);
                }
                for test in condition.iter().chain(needs) {
                    test.walk(visit);
                }
            }
            Self::Call(call) | Self::GoTo(call) => {
                for value in &call.values {
                    value.walk(visit);
                }
            }
            Self::Block(..)
            | Self::End
            | Self::Include(_)
            | Self::Prose(_)
            | Self::Else
            | Self::Choose
            | Self::Return(None)
            | Self::Stop
            | Self::Broken(..) => {}
        }
        for piece in self.pieces() {
            if let Some(value) = piece.content.expression() {
                value.walk(visit);
            }
        }
    }

    /// The pieces of a paragraph, or of an option's prose label.
    pub fn pieces(&self) -> &[Piece] {
        if let Self::Prose(pieces)
        | Self::Option {
            label: OptionLabel::Prose(_, pieces),
            ..
        } = self
        {
            return pieces;
        }
        &[]
    }
}
