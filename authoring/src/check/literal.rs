//! Values that are written out, in a form that can be compared.

use bloks_engine::syntax::{Expr, ExprKind, Tree};
use bloks_engine::text::fold;

/// A plain number or text, spelt so that `7`, `"7"` and `"07"` are the same.
pub(super) fn literal(tree: &Tree, value: &Expr) -> Option<String> {
    if let ExprKind::Number(number) = value.kind {
        return Some(number.to_string());
    }
    let text = matches!(value.kind, ExprKind::Text).then(|| fold(tree.text(value.span).trim()))?;
    Some(
        text.parse::<i64>()
            .map_or(text, |number| number.to_string()),
    )
}

pub(super) fn is_like_unset(literal: &str) -> bool {
    matches!(literal, "" | "0")
}
