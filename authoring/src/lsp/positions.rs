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
    let column = position["character"].as_u64()?;
    let mut units = 0;
    for (at, c) in source.slice(line).char_indices() {
        units += c.len_utf16() as u64;
        if units > column {
            return Some(line.start + at as u32);
        }
    }
    Some(line.end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let source = Source::new("test", "x\né😀z\n");
        let at = |column: u32| offset(&source, &json!({"line": 1, "character": column}));
        assert_eq!([0, 1, 2, 3, 99].map(at), [2, 4, 4, 8, 9].map(Some));
        assert_eq!(position(&source, 8), json!({"line": 1, "character": 3}));
    }
}
