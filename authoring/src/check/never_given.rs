//! Comparisons with a value that the variable is never given.

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Assignment, Expr, ExprKind, Tree};
use bloks_engine::text::nearest;
use bloks_engine::value::Binary;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literal::{is_like_unset, literal};
use super::warning::warning;
use crate::index::{Access, Index, Named};

/// Looking for the nearest value takes time, so only this many are tried.
const VALUES_TRIED: usize = 100;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    // A broken line or a missing file may give any value.
    if index.script.diagnostics().next().is_some() {
        return;
    }
    let given: FxHashMap<Named, _> = index
        .names()
        .filter_map(|named| Some((named, values_given(index, named)?)))
        .collect();
    let reads: FxHashMap<_, _> = index
        .mentions
        .iter()
        .filter(|mention| mention.access == Access::Read)
        .filter_map(|read| Some(((read.block, read.span.start), given.get(&read.named)?)))
        .collect();
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        for (_, statement) in index.body(block) {
            statement.kind.walk(&mut |expression| {
                if let ExprKind::Chain(first, links) = &expression.kind
                    && let (ExprKind::Variable(_), [link]) = (&first.kind, &links[..])
                    && matches!(link.operator, Binary::Is | Binary::IsNot)
                    && let Some(values) = reads.get(&(block, first.span.start))
                {
                    findings.extend(comparison(index, tree, first, &link.operand, values));
                }
            });
        }
    }
}

/// Every value of a variable that is only ever set to plain texts and numbers.
fn values_given(index: &Index, variable: Named) -> Option<FxHashSet<String>> {
    index.writes(variable).next()?;
    index
        .writes(variable)
        .map(|write| {
            let (_, Assignment::Whole(value)) = write.statement.kind.assignment()? else {
                return None;
            };
            constant(index, index.tree(write.block), value)
        })
        .collect()
}

/// A plain text or number, or `true` or `false`.
fn constant(index: &Index, tree: &Tree, value: &Expr) -> Option<String> {
    if let ExprKind::Variable(name) = value.kind {
        return index.script.constant(name).map(|number| number.to_string());
    }
    literal(tree, value)
}

fn comparison(
    index: &Index,
    tree: &Tree,
    variable: &Expr,
    value: &Expr,
    given: &FxHashSet<String>,
) -> Option<Diagnostic> {
    // A story may test for these before the variable is set.
    let wanted = constant(index, tree, value).filter(|wanted| !is_like_unset(wanted))?;
    if given.contains(&wanted) {
        return None;
    }
    let (name, written) = (
        tree.source.slice(variable.span),
        tree.source.slice(value.span),
    );
    let near = nearest(&wanted, given.iter().take(VALUES_TRIED).map(String::as_str));
    let hint = match near.filter(|_| matches!(value.kind, ExprKind::Text)) {
        Some(near) => format!("did you mean `\"{near}\"`?"),
        None => format!("write `set {name} to {written}` somewhere, or compare with another value"),
    };
    let message = format!("`{name}` is never set to {written}");
    Some(warning(tree, value.span, "never-given", message, hint))
}
