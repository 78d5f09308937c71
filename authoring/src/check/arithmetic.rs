//! Sums that do not mean what they would at school.

use bloks_engine::Diagnostic;
use bloks_engine::source::Span;
use bloks_engine::syntax::{Expr, ExprKind, Kind, Link, Suffix, Symbol, Tree};
use bloks_engine::text::shorten;
use bloks_engine::value::{Binary, Unary};
use rustc_hash::FxHashMap;

use super::warning;
use crate::index::{Index, Named};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Answer,
    Number,
    Unknown,
}

/// What variables hold: everywhere, unless the lines above in this block say otherwise.
struct Knowledge {
    everywhere: FxHashMap<Symbol, Holds>,
    here: FxHashMap<Symbol, Holds>,
}

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let mut known = Knowledge {
        everywhere: FxHashMap::default(),
        here: FxHashMap::default(),
    };
    for named in index.names() {
        if let Named::Global(symbol) = named {
            let mut kinds = index
                .writes(named)
                .filter_map(|write| known.assigned(&write.statement.kind));
            let first = kinds
                .next()
                .filter(|first| kinds.all(|other| other == *first));
            known
                .everywhere
                .insert(symbol, first.unwrap_or(Holds::Unknown));
        }
    }
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        known.here.clear();
        for (_, statement) in index.body(block) {
            statement.kind.walk(&mut |expression| {
                if let ExprKind::Chain(first, links) = &expression.kind {
                    findings.extend(school_order(tree, first, links));
                    findings.extend(joined_answer(tree, first, links, &known));
                }
            });
            if let Some((name, holds)) = statement
                .kind
                .assigned()
                .zip(known.assigned(&statement.kind))
            {
                known.here.insert(name.symbol, holds);
            } else if matches!(statement.kind, Kind::Call(_)) {
                known.here.clear();
            }
        }
    }
}

impl Knowledge {
    /// `None` for `set x to x + …`, which leaves `x` the kind that it was.
    fn assigned(&self, kind: &Kind) -> Option<Holds> {
        let (Kind::Set(_, value) | Kind::Local(_, value)) = kind else {
            return Some(Holds::Unknown);
        };
        let adds_to_itself = matches!(&value.kind, ExprKind::Chain(first, links)
            if links.iter().all(|link| link.operator == Binary::Add)
                && matches!(first.kind, ExprKind::Variable(symbol) if Some(symbol) == kind.assigned().map(|name| name.symbol)));
        match kind {
            Kind::Set(target, _) if !target.indexes.is_empty() => Some(Holds::Unknown),
            _ => (!adds_to_itself).then(|| self.holds(value)),
        }
    }

    fn holds(&self, expression: &Expr) -> Holds {
        let through = |holds: Holds, function: Unary| match function {
            Unary::Lower | Unary::Upper | Unary::Trim if holds == Holds::Answer => Holds::Answer,
            Unary::Lower | Unary::Upper | Unary::Trim => Holds::Unknown,
            _ => Holds::Number,
        };
        match &expression.kind {
            ExprKind::Input(_) => Holds::Answer,
            ExprKind::Number(_) | ExprKind::Random(_) | ExprKind::Negate(..) => Holds::Number,
            ExprKind::Variable(symbol) => self
                .here
                .get(symbol)
                .or(self.everywhere.get(symbol))
                .copied()
                .unwrap_or(Holds::Unknown),
            ExprKind::Group(inner) => self.holds(inner),
            ExprKind::Function(function, inner) => through(self.holds(inner), *function),
            ExprKind::Suffixed(base, suffixes) => {
                suffixes
                    .iter()
                    .fold(self.holds(base), |holds, suffix| match suffix {
                        Suffix::Function(function) => through(holds, *function),
                        Suffix::Index(_) => Holds::Unknown,
                    })
            }
            ExprKind::Chain(_, links)
                if links
                    .last()
                    .is_some_and(|last| last.operator != Binary::Add) =>
            {
                Holds::Number
            }
            _ => Holds::Unknown,
        }
    }
}

fn quote(tree: &Tree, span: Span) -> String {
    shorten(tree.source.slice(span), 40)
}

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
    let (left, right) = (
        first.span.to(sum.operand.span),
        sum.operand.span.to(product.operand.span),
    );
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

fn joined_answer(
    tree: &Tree,
    first: &Expr,
    links: &[Link],
    known: &Knowledge,
) -> Option<Diagnostic> {
    let lefts = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
    let mut total = known.holds(first);
    for (
        left,
        Link {
            operator,
            operand: right,
        },
    ) in lefts.zip(links)
    {
        let is_sum = *operator == Binary::Add;
        let answer = match (total, known.holds(left), known.holds(right)) {
            (Holds::Number, _, Holds::Answer) if is_sum => Some(right),
            (Holds::Answer, _, Holds::Number) if is_sum => Some(left),
            (Holds::Unknown, Holds::Answer, _)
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
        total = if !is_sum || (total, known.holds(right)) == (Holds::Number, Holds::Number) {
            Holds::Number
        } else {
            Holds::Unknown
        };
    }
    None
}
