//! The protocol's positions: lines from 0, columns in UTF-16 units.

use bloks_engine::source::{Source, Span};
use serde_json::{Value, json};

fn position(source: &Source, offset: u32) -> Value {
    let line = source.line_of(offset);
    let before = source.slice(Span {
        end: offset,
        ..source.line_span(line)
    });
    json!({"line": line - 1, "character": before.encode_utf16().count()})
}

pub fn range(source: &Source, span: Span) -> Value {
    json!({"start": position(source, span.start), "end": position(source, span.end)})
}

/// A column past the line's end means its end.
pub fn offset(source: &Source, position: &Value) -> Option<u32> {
    let line = source.line_span(
        usize::try_from(position["line"].as_u64()?)
            .ok()?
            .saturating_add(1),
    );
    let mut units = position["character"].as_u64()?;
    let is_reached = |c: char| {
        units
            .checked_sub(c.len_utf16() as u64)
            .map(|left| units = left)
            .is_none()
    };
    Some(
        source
            .slice(line)
            .find(is_reached)
            .map_or(line.end, |at| line.start + at as u32),
    )
}
