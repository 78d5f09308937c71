//! The tree that Korn, Blank and LexC are parsed into. A name is its span.

use bloks_engine::source::Span;
use bloks_engine::value::Value;

use super::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    /// Blank's ` . `.
    Join,
    Not,
    Negate,
    Plus,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Value, Type),
    /// A variable, and the way into it.
    Place(Span, Vec<Step>),
    Ask,
    List(Vec<Expr>),
    /// One of Korn's `toNum`, `toDecimal` and `toSentence`.
    Convert(Type, Box<Expr>),
    /// The innermost operator comes last.
    Prefixed(Vec<Operator>, Box<Expr>),
    /// Worked from left to right.
    Chain(Box<Expr>, Vec<Link>),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Debug)]
pub enum Step {
    Index(Expr),
    Member(Span),
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Span,
    pub kind: TypeName,
    /// For an array.
    pub length: Option<Expr>,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum TypeName {
    Builtin(Type),
    Record(Span),
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// Of its first line.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Declare(Vec<Declaration>),
    Assign(Expr, Expr),
    Show(Vec<Expr>),
    /// An arm without a condition is the `else`.
    If(Vec<(Option<Expr>, Vec<Statement>)>),
    While(Expr, Vec<Statement>),
    DoWhile(Vec<Statement>, Expr),
    /// Counts a variable up by one, from a first value if one is given, while the test holds.
    For {
        name: Span,
        from: Option<Expr>,
        test: Link,
        body: Vec<Statement>,
    },
    Break,
    Group(Vec<Statement>),
    Call(Span, Vec<Expr>),
}

#[derive(Debug)]
pub struct Procedure {
    pub name: Span,
    pub parameters: Vec<Span>,
    pub body: Vec<Statement>,
}

#[derive(Debug, Default)]
pub struct File {
    pub records: Vec<(Span, Vec<Declaration>)>,
    pub procedures: Vec<Procedure>,
    pub body: Vec<Statement>,
}

impl Expr {
    pub fn asks(&self) -> bool {
        match &self.kind {
            ExprKind::Ask => true,
            ExprKind::Literal(..) => false,
            ExprKind::Place(_, steps) => steps
                .iter()
                .any(|step| matches!(step, Step::Index(index) if index.asks())),
            ExprKind::List(items) => items.iter().any(Self::asks),
            ExprKind::Convert(_, inner) | ExprKind::Prefixed(_, inner) => inner.asks(),
            ExprKind::Chain(first, links) => {
                first.asks() || links.iter().any(|link| link.operand.asks())
            }
        }
    }

    pub fn chain(first: Self, links: Vec<Link>) -> Self {
        match links.last() {
            Some(last) => Self {
                span: first.span.to(last.operand.span),
                kind: ExprKind::Chain(Box::new(first), links),
            },
            None => first,
        }
    }
}
