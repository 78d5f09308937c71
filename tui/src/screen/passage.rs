//! Text that has been cleaned, styled and wrapped. All text from outside reaches the screen through here.

use std::ops::Range;

use bloks_engine::text::{printable, printable_line};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_linebreak::{BreakOpportunity, linebreaks};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

const TAB_STOP: usize = 8;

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
        let lead = if lead.width() + 2 <= width { lead } else { "" };
        let mut passage = Self {
            lead: lead.to_owned(),
            ..Self::default()
        };
        for (text, style) in parts {
            passage.append(&printable(text));
            passage.styles.push((passage.text.len(), style));
        }
        passage.rows = wrap(&passage.text, (width - lead.width()).max(1));
        passage
    }

    fn append(&mut self, text: &str) {
        let mut pieces = text.split('\t');
        self.text.push_str(pieces.next().unwrap_or_default());
        let mut column = None;
        for piece in pieces {
            let last_line = |text: &str| text.rsplit('\n').next().unwrap_or_default().width();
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
            " ".repeat(self.lead.width())
        };
        let mut spans = vec![Span::styled(
            lead,
            self.styles
                .first()
                .map(|(_, style)| *style)
                .unwrap_or_default(),
        )];
        while at < end {
            let (style_end, style) = self.styles[self
                .styles
                .partition_point(|(style_end, _)| *style_end <= at)];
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
    let text = printable_line(&text[..text.floor_char_boundary(width * 32 + 32)]);
    if text.width() <= width {
        return text;
    }
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used < width
    };
    text.graphemes(true)
        .take_while(fits)
        .chain((width > 0).then_some("…"))
        .collect()
}

/// Breaks between words where it can, and else between characters. Only the spaces at a break are dropped.
fn wrap(text: &str, width: usize) -> Vec<Range<usize>> {
    if text.len() <= width && !text.contains('\n') {
        return std::iter::once(0..text.len()).collect();
    }
    let mut rows = vec![];
    let (mut row, mut used, mut at) = (0..0, 0, 0);
    for (end, opportunity) in linebreaks(text) {
        let word = text[at..end].trim_end_matches([' ', '\n', '\u{2028}', '\u{2029}']);
        let word_width = word.width();
        if used + word_width > width && !row.is_empty() && word_width <= width {
            rows.push(std::mem::replace(&mut row, at..at));
            used = 0;
        }
        if used + word_width <= width {
            used += word_width;
        } else {
            for (offset, grapheme) in word.grapheme_indices(true) {
                if used + grapheme.width() > width && used > 0 {
                    rows.push(std::mem::replace(&mut row, at + offset..at + offset));
                    used = 0;
                }
                used += grapheme.width();
                row.end = at + offset + grapheme.len();
            }
        }
        if !word.is_empty() {
            row.end = at + word.len();
        }
        used += end - at - word.len();
        if opportunity == BreakOpportunity::Mandatory {
            rows.push(std::mem::replace(&mut row, end..end));
            used = 0;
        }
        at = end;
    }
    rows
}

/// Where `wanted` stands in `text`, in any case.
pub fn occurrences<'a>(text: &'a str, wanted: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let lower = |c: char| {
        if c.is_ascii() {
            c.to_ascii_lowercase()
        } else {
            c.to_lowercase().next().unwrap_or(c)
        }
    };
    let mut free_from = 0;
    text.char_indices().filter_map(move |(start, _)| {
        let mut rest = text[start..].chars();
        let is_match = start >= free_from
            && wanted
                .chars()
                .all(|c| rest.next().map(lower) == Some(lower(c)));
        (is_match && !wanted.is_empty()).then(|| {
            free_from = text.len() - rest.as_str().len();
            start..free_from
        })
    })
}
