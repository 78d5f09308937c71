//! Text that has been cleaned, styled and wrapped. Text from a story or a file is drawn through
//! here, so that it cannot send commands to the terminal.
//!
//! Wrapping is greedy (first fit), at the break points of the Unicode line breaking algorithm
//! (UAX #14). A word goes on the current row if it fits, and otherwise starts the next. A word
//! wider than a whole row is split between graphemes, starting on the current row.
//!
//! A row is a range of bytes in the text. At width 7, "one two three" becomes `0..7` ("one two")
//! and `8..13` ("three"); the space at the break is in neither. Styles and search matches are byte
//! ranges too, and are laid over a row only when it is drawn.

use std::ops::Range;

use bloks_engine::text::{printable, printable_line};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_linebreak::{BreakOpportunity, linebreaks};
use unicode_segmentation::UnicodeSegmentation;

use super::measure::Columns;

const TAB_STOP: usize = 8;
/// Ample for a joined emoji. It lets a huge text be clipped without reading all of it.
const BYTES_PER_COLUMN: usize = 32;

#[derive(Debug, Default)]
pub struct Passage {
    text: String,
    /// Where each styled stretch ends.
    styles: Vec<(usize, Style)>,
    rows: Vec<Range<usize>>,
    /// Stands before the first row; the others are indented to match.
    lead: String,
}

impl Passage {
    pub fn new<'a>(
        lead: &str,
        parts: impl IntoIterator<Item = (&'a str, Style)>,
        width: usize,
    ) -> Self {
        // On a very narrow screen, the words matter more than the mark before them.
        let lead = if lead.columns() + 2 <= width {
            lead
        } else {
            ""
        };
        let mut passage = Self {
            lead: lead.to_owned(),
            ..Self::default()
        };
        for (text, style) in parts {
            passage.append(&printable(text));
            passage.styles.push((passage.text.len(), style));
        }
        passage.rows = wrap(&passage.text, (width - lead.columns()).max(1));
        passage
    }

    /// Adds text, with each tab turned into spaces up to the next tab stop.
    fn append(&mut self, text: &str) {
        let mut pieces = text.split('\t');
        self.text.push_str(pieces.next().unwrap_or_default());
        // After the first tab, each piece starts at a tab stop, so only that piece needs measuring.
        let mut column = None;
        for piece in pieces {
            let last_line = |text: &str| text.rsplit('\n').next().unwrap_or_default().columns();
            let spaces = TAB_STOP - column.unwrap_or_else(|| last_line(&self.text)) % TAB_STOP;
            self.text.extend([&" ".repeat(spaces), piece]);
            column = Some(last_line(piece));
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The row that holds this byte of [`Self::text`].
    pub fn row_of(&self, offset: usize) -> usize {
        self.rows
            .partition_point(|row| row.start <= offset)
            .saturating_sub(1)
    }

    /// One row, with the stretches in `marked` shown in reverse.
    pub fn line(&self, row: usize, marked: &[Range<usize>]) -> Line<'static> {
        let Range { start: mut at, end } = self.rows[row];
        let lead = if row == 0 {
            self.lead.clone()
        } else {
            " ".repeat(self.lead.columns())
        };
        let lead_style = self
            .styles
            .first()
            .map_or(Style::new(), |(_, style)| *style);
        let mut spans = vec![Span::styled(lead, lead_style)];
        // Each span runs to the next change of style, edge of a mark, or end of the row.
        while at < end {
            let stretch = self
                .styles
                .partition_point(|(style_end, _)| *style_end <= at);
            let (style_end, style) = self.styles[stretch];
            let (stop, style) = match marked.get(marked.partition_point(|mark| mark.end <= at)) {
                Some(mark) if mark.start <= at => (mark.end, style.reversed()),
                Some(mark) => (mark.start, style),
                None => (end, style),
            };
            let stop = stop.min(style_end).min(end);
            spans.push(Span::styled(self.text[at..stop].to_owned(), style));
            at = stop;
        }
        Line::from(spans)
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'static>> {
        (0..self.height()).map(|row| self.line(row, &[]))
    }
}

/// Text in one style, as rows.
pub fn wrapped(text: &str, style: Style, width: usize) -> Vec<Line<'static>> {
    Passage::new("", [(text, style)], width).lines().collect()
}

/// Text on one row of at most `width` columns, with `…` where it was cut.
pub fn clipped(text: &str, width: usize) -> String {
    let most_bytes = (width + 1) * BYTES_PER_COLUMN;
    let text = printable_line(&text[..text.floor_char_boundary(most_bytes)]);
    if text.columns() <= width {
        return text;
    }
    let mut kept = String::new();
    let mut used = 0;
    for grapheme in text.graphemes(true) {
        used += grapheme.columns();
        if used >= width {
            break;
        }
        kept.push_str(grapheme);
    }
    if width > 0 {
        kept.push('…');
    }
    kept
}

/// The bytes of each row. Only the spaces and the line end at a break are left out.
fn wrap(text: &str, width: usize) -> Vec<Range<usize>> {
    if text.len() <= width && !text.contains('\n') {
        return std::iter::once(0..text.len()).collect();
    }
    let mut rows = vec![];
    let mut row = 0..0;
    // The columns taken on the current row, counting the spaces after its last word.
    let mut used = 0;
    // Where the current word starts.
    let mut at = 0;
    for (end, opportunity) in linebreaks(text).filter(|(end, _)| !splits_korean_word(text, *end)) {
        let end = if splits_command(text, end) {
            end - 1
        } else {
            end
        };
        let word = text[at..end].trim_end_matches([' ', '\n', '\u{2028}', '\u{2029}']);
        let word_width = word.columns();
        if used + word_width > width && !row.is_empty() && word_width <= width {
            rows.push(row);
            row = at..at;
            used = 0;
        }
        if used + word_width <= width {
            used += word_width;
        } else {
            for (offset, grapheme) in word.grapheme_indices(true) {
                if used + grapheme.columns() > width && used > 0 {
                    rows.push(row);
                    row = at + offset..at + offset;
                    used = 0;
                }
                used += grapheme.columns();
                row.end = at + offset + grapheme.len();
            }
        }
        if !word.is_empty() {
            row.end = at + word.len();
        }
        used += end - at - word.len();
        if opportunity == BreakOpportunity::Mandatory {
            rows.push(row);
            row = end..end;
            used = 0;
        }
        at = end;
    }
    rows
}

/// The algorithm lets a row break between any two Hangul syllables, but Korean has spaces for that.
fn splits_korean_word(text: &str, at: usize) -> bool {
    let is_hangul = |c: char| matches!(c, '\u{1100}'..='\u{11ff}' | '\u{3130}'..='\u{318f}' | '\u{ac00}'..='\u{d7ff}');
    let (Some(before), Some(after)) = (text[..at].chars().next_back(), text[at..].chars().next())
    else {
        return false;
    };
    (is_hangul(before) || is_hangul(after)) && before.is_alphanumeric() && after.is_alphanumeric()
}

/// The algorithm lets a row break after a slash and never before it, which does not suit `/load`.
fn splits_command(text: &str, at: usize) -> bool {
    text[..at].ends_with(" /") && text[at..].starts_with(char::is_alphabetic)
}

/// Where `wanted` stands in `text`, ignoring case. The matches do not overlap.
pub fn occurrences<'a>(text: &'a str, wanted: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let mut last_end = 0;
    text.char_indices().filter_map(move |(start, _)| {
        if start < last_end || wanted.is_empty() {
            return None;
        }
        last_end = start + matching_prefix(&text[start..], wanted)?;
        Some(start..last_end)
    })
}

/// If `text` starts with `wanted`, ignoring case, how many of its bytes match.
fn matching_prefix(text: &str, wanted: &str) -> Option<usize> {
    let mut rest = text.chars();
    for expected in wanted.chars() {
        if lowercase(rest.next()?) != lowercase(expected) {
            return None;
        }
    }
    Some(text.len() - rest.as_str().len())
}

fn lowercase(c: char) -> char {
    if c.is_ascii() {
        c.to_ascii_lowercase()
    } else {
        c.to_lowercase().next().unwrap_or(c)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_break_between_words_and_inside_a_word_that_is_too_wide() {
        assert_eq!(wrap("one two three", 7), [0..7, 8..13]);
        assert_eq!(wrap("a bcdefg", 4), [0..4, 4..8]);
        assert_eq!(wrap("a\nb", 9), [0..1, 2..3]);
    }

    #[test]
    fn a_command_keeps_its_slash() {
        assert_eq!(wrap("kept: /load", 8), [0..5, 6..11]);
    }

    #[test]
    fn korean_breaks_at_its_spaces() {
        let text = "비가 내리는 3월의 밤";
        let rows: Vec<&str> = wrap(text, 9).into_iter().map(|row| &text[row]).collect();
        assert_eq!(rows, ["비가", "내리는", "3월의 밤"]);
    }

    #[test]
    fn clipping_leaves_room_for_the_ellipsis() {
        assert_eq!(clipped("lantern", 7), "lantern");
        assert_eq!(clipped("lantern", 4), "lan…");
        assert_eq!(clipped("日本語", 4), "日…");
        assert_eq!(clipped("lantern", 0), "");
    }

    #[test]
    fn matches_ignore_case_and_do_not_overlap() {
        assert_eq!(occurrences("aAaAa", "aa").collect::<Vec<_>>(), [0..2, 2..4]);
        assert_eq!(occurrences("Été", "é").collect::<Vec<_>>(), [0..2, 3..5]);
        assert_eq!(occurrences("text", "").count(), 0);
    }
}
