//! The form that every warning of `bloks check` takes.

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::Span;
use bloks_engine::syntax::Tree;

pub(super) fn warning(
    tree: &Tree,
    span: Span,
    code: &'static str,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message)
        .at(&tree.source, span)
        .with_hint(hint)
}
