//! Sums that do not mean what they would at school: `1 + 2 * 3`, and an answer plus a number.
//!
//! The second needs a rough type inference. A variable has a type if every line that sets it
//! agrees, and within a block the latest `set` overrides that. So after `set age to input()`,
//! `age + 1` is known to join two texts.

use bloks_engine::Diagnostic;
use bloks_engine::source::Span;
use bloks_engine::syntax::{
    Assignment, Expr, ExprKind, Jump, Link, Name, Statement, Suffix, Symbol, Tree,
};
use bloks_engine::text::shorten;
use bloks_engine::value::{Binary, Unary};
use rustc_hash::FxHashMap;

use super::warning::warning;
use crate::index::{Index, Named};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    /// Text that the player typed.
    Answer,
    Number,
    Unknown,
}

struct Types {
    /// The type on which all assignments to a global agree.
    everywhere: FxHashMap<Symbol, Type>,
    /// The types given by the lines above in this block, since its last `call`.
    here: FxHashMap<Symbol, Type>,
}

/// A message quotes this much of an expression at most, so that it stays readable.
const QUOTED_CHARS: usize = 40;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let mut types = Types {
        everywhere: FxHashMap::default(),
        here: FxHashMap::default(),
    };
    for named in index.names() {
        if let Named::Global(symbol) = named {
            let mut assigned = index
                .writes(named)
                .filter_map(|write| types.assigned_by(write.statement));
            let agreed = match assigned.next() {
                Some(first) if assigned.all(|other| other == first) => first,
                _ => Type::Unknown,
            };
            types.everywhere.insert(symbol, agreed);
        }
    }
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        let parameters = index.script.parameters(block);
        types.forget(parameters);
        for (_, statement) in index.body(block) {
            statement.kind.walk(&mut |expression| {
                if let ExprKind::Chain(first, links) = &expression.kind {
                    findings.extend(school_order(tree, first, links));
                    findings.extend(joined_answer(tree, first, links, &types));
                }
            });
            if let Some(name) = statement.kind.assigned()
                && let Some(assigned) = types.assigned_by(statement)
            {
                types.here.insert(name.symbol, assigned);
            }
            if let Some(Jump::Call(_)) = statement.kind.jump() {
                types.forget(parameters);
            }
        }
    }
}

impl Types {
    /// Forgets the lines above. A parameter hides the global of its name, and may hold anything.
    fn forget(&mut self, parameters: &[Name]) {
        self.here.clear();
        self.here
            .extend(parameters.iter().map(|name| (name.symbol, Type::Unknown)));
    }

    /// The type that a statement gives its variable. `set x to x + …` gives none, because it leaves
    /// the type of `x` as it was.
    fn assigned_by(&self, statement: &Statement) -> Option<Type> {
        let (name, assignment) = statement.kind.assignment()?;
        match assignment {
            Assignment::Whole(value) if adds_to(name.symbol, value) => None,
            Assignment::Whole(value) => Some(self.type_of(value)),
            Assignment::Result
            | Assignment::EachItem
            | Assignment::Append
            | Assignment::InsideList => Some(Type::Unknown),
        }
    }

    fn type_of(&self, expression: &Expr) -> Type {
        match &expression.kind {
            ExprKind::Input(_) => Type::Answer,
            ExprKind::Number(_)
            | ExprKind::Random(_)
            | ExprKind::Negate(..)
            | ExprKind::Pair(..)
            | ExprKind::FirstTime
            | ExprKind::Visits(_) => Type::Number,
            ExprKind::Variable(symbol) => {
                let known = self.here.get(symbol).or(self.everywhere.get(symbol));
                known.copied().unwrap_or(Type::Unknown)
            }
            ExprKind::Group(inner) => self.type_of(inner),
            ExprKind::Function(function, inner) => result_of(*function, self.type_of(inner)),
            ExprKind::Suffixed(base, suffixes) => {
                let mut result = self.type_of(base);
                for suffix in suffixes {
                    result = match suffix {
                        Suffix::Function(function) => result_of(*function, result),
                        Suffix::Index(_) => Type::Unknown,
                    };
                }
                result
            }
            ExprKind::Chain(_, links) => match links.last() {
                Some(last) if last.operator != Binary::Add => Type::Number,
                _ => Type::Unknown,
            },
            ExprKind::Fraction(_)
            | ExprKind::Text
            | ExprKind::List(_)
            | ExprKind::Not(..)
            | ExprKind::And(_)
            | ExprKind::Or(_) => Type::Unknown,
        }
    }
}

fn result_of(function: Unary, argument: Type) -> Type {
    match function {
        Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital if argument == Type::Answer => {
            Type::Answer
        }
        Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital | Unary::TidySpaces => {
            Type::Unknown
        }
        Unary::Negate | Unary::Length | Unary::Number => Type::Number,
    }
}

/// Whether `value` has the form `variable + … + …`.
fn adds_to(variable: Symbol, value: &Expr) -> bool {
    let ExprKind::Chain(first, links) = &value.kind else {
        return false;
    };
    matches!(first.kind, ExprKind::Variable(symbol) if symbol == variable)
        && links.iter().all(|link| link.operator == Binary::Add)
}

fn quote(tree: &Tree, span: Span) -> String {
    shorten(tree.source.slice(span), QUOTED_CHARS)
}

/// Warns of a product after a sum, as in `1 + 2 * 3`.
fn school_order(tree: &Tree, first: &Expr, links: &[Link]) -> Option<Diagnostic> {
    let is_sum = |link: &Link| matches!(link.operator, Binary::Add | Binary::Subtract);
    let is_product = |link: &Link| {
        matches!(
            link.operator,
            Binary::Multiply | Binary::Divide | Binary::Remainder
        )
    };
    let [sum, product] = links
        .array_windows()
        .find(|[sum, product]| is_sum(sum) && is_product(product))?;
    let left = first.span.to(sum.operand.span);
    let right = sum.operand.span.to(product.operand.span);
    let hint = format!(
        "say which you mean with brackets: `({})` or `({})`",
        quote(tree, left),
        quote(tree, right)
    );
    let message = format!(
        "BLOKS works from left to right, so `{}` comes first, unlike at school",
        quote(tree, left)
    );
    Some(warning(
        tree,
        left.to(right),
        "left-to-right",
        message,
        hint,
    ))
}

/// Warns of a `+` between an answer and a number.
fn joined_answer(tree: &Tree, first: &Expr, links: &[Link], types: &Types) -> Option<Diagnostic> {
    let lefts = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
    let mut total = types.type_of(first);
    for (left, link) in lefts.zip(links) {
        let right = &link.operand;
        let is_sum = link.operator == Binary::Add;
        let answer = match (total, types.type_of(left), types.type_of(right)) {
            (Type::Number, _, Type::Answer) if is_sum => Some(right),
            (Type::Answer, _, Type::Number) if is_sum => Some(left),
            (Type::Unknown, Type::Answer, _)
                if is_sum && matches!(right.kind, ExprKind::Number(_)) =>
            {
                Some(left)
            }
            _ => None,
        };
        if let Some(answer) = answer.map(|answer| quote(tree, answer.span)) {
            let message = format!(
                "`{answer}` is an answer, which is text, so `+` joins: \"5\" + 1 is \"51\""
            );
            let hint = format!(
                "to add, write `number({answer})`, or take the answer as `number(input())`"
            );
            return Some(warning(
                tree,
                left.span.to(right.span),
                "joined-answer",
                message,
                hint,
            ));
        }
        total = if !is_sum || (total, types.type_of(right)) == (Type::Number, Type::Number) {
            Type::Number
        } else {
            Type::Unknown
        };
    }
    None
}
