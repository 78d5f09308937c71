//! `bloks fmt`, as edits to a buffer.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};
use gen_lsp_types::TextEdit;

use super::positions::range;
use crate::format::format;

/// Gives nothing for a file whose shape is unclear.
///
/// A line that holds U+FFFD is left as it is. In the editor that may be a lone surrogate or a stray
/// byte, which an edit could not put back.
pub fn edits(source: &Arc<Source>) -> Option<Vec<TextEdit>> {
    let tidy = Source::new("", format(Arc::clone(source)).ok()?);
    let lines: Vec<usize> = (1..=source.line_of(u32::MAX)).collect();
    let is_kept = |line: &usize| {
        let text = source.slice(source.line_span(*line));
        text.contains(char::REPLACEMENT_CHARACTER)
    };
    let edit = |run: &[usize]| {
        // Formatting adds and removes no line, so the numbers serve for both texts.
        let (first, after) = (*run.first()?, run.last()? + 1);
        let span_in = |text: &Source| Span {
            start: text.line_span(first).start,
            end: text.line_span(after).start,
        };
        let (old, new) = (span_in(source), tidy.slice(span_in(&tidy)));
        (source.slice(old) != new).then(|| TextEdit::new(range(source, old), new.to_owned()))
    };
    Some(lines.split(is_kept).filter_map(edit).collect())
}
