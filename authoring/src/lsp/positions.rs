//! The protocol's positions: lines from 0, columns in UTF-16 units.

use bloks_engine::source::{Source, Span};
use gen_lsp_types::{Position, Range};

fn position(source: &Source, offset: u32) -> Position {
    let line = source.line_of(offset);
    let before = source.slice(Span {
        end: offset,
        ..source.line_span(line)
    });
    Position::new(line as u32 - 1, before.encode_utf16().count() as u32)
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A column past the line's end means its end.
pub fn offset(source: &Source, position: Position) -> u32 {
    let line = source.line_span((position.line as usize).saturating_add(1));
    let mut units = 0;
    for (at, c) in source.slice(line).char_indices() {
        units += c.len_utf16();
        if units > position.character as usize {
            return line.start + at as u32;
        }
    }
    line.end
}

/// Whether a cursor at this offset is in the span or at either end of it.
pub fn touches(span: Span, at: u32) -> bool {
    (span.start..=span.end).contains(&at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let source = Source::new("test", "x\né😀z\n");
        let at = |column: u32| offset(&source, Position::new(1, column));
        assert_eq!([0, 1, 2, 3, 99].map(at), [2, 4, 4, 8, 9]);
        assert_eq!(position(&source, 8), Position::new(1, 3));
    }
}
