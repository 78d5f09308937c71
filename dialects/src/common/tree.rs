//! The tree that Korn, Blank and LexC are parsed into. A name is stored as its span in the source.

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
    /// A variable's name and the indexes and members after it, as in `pets[2].age`.
    Place(Span, Vec<Accessor>),
    /// A line that the player types.
    Ask,
    List(Vec<Expr>),
    /// One of Korn's `toNum`, `toDecimal` and `toSentence`.
    Convert(Type, Box<Expr>),
    /// Prefix operators in the order written, so the last one applies first.
    Prefixed(Vec<Operator>, Box<Expr>),
    /// A first operand and further terms, worked out from left to right, as in `a + b - c`.
    Chain(Box<Expr>, Vec<Term>),
}

/// An operator and its right operand, such as the `- c` of `a + b - c`.
#[derive(Clone, Debug)]
pub struct Term {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expr,
}

/// An `[index]` or a `.member` after a variable's name.
#[derive(Clone, Debug)]
pub enum Accessor {
    Index(Expr),
    Member(Span),
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Span,
    pub kind: TypeName,
    /// The number of items, if this declares an array.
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
    /// Where messages about the statement point.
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
        test: Term,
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
    /// Whether working this out reads a line from the player.
    pub fn asks(&self) -> bool {
        match &self.kind {
            ExprKind::Ask => true,
            ExprKind::Literal(..) => false,
            ExprKind::Place(_, accessors) => accessors
                .iter()
                .any(|accessor| matches!(accessor, Accessor::Index(index) if index.asks())),
            ExprKind::List(items) => items.iter().any(Self::asks),
            ExprKind::Convert(_, inner) | ExprKind::Prefixed(_, inner) => inner.asks(),
            ExprKind::Chain(first, terms) => {
                first.asks() || terms.iter().any(|term| term.operand.asks())
            }
        }
    }

    /// Builds a chain, or gives `first` itself if there are no terms.
    pub fn chain(first: Self, terms: Vec<Term>) -> Self {
        match terms.last() {
            Some(last) => Self {
                span: first.span.to(last.operand.span),
                kind: ExprKind::Chain(Box::new(first), terms),
            },
            None => first,
        }
    }
}
