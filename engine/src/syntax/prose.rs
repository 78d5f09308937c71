//! Parses `|` lines: words, `{braces}`, `*emphasis*` and `\` escapes.
//!
//! Emphasis is found by delimiter-run matching, a simpler form of Markdown's. The lines are first
//! cut into words, fills and runs of stars. A run that touches the word after it may open a style,
//! and the next run that touches the word before it closes that style. In `a *b* 2 * 3` the first
//! two stars make `b` italic, and the third has no partner and is shown.

use std::sync::Arc;

use super::braces::Nesting;
use super::cursor::{Cursor, Parsed};
use super::names::Names;
use super::tree::{Content, Piece};
use super::{hints, lexer};
use crate::diagnostic::Diagnostic;
use crate::emphasis::Emphasis;
use crate::source::{Source, Span};

enum Part {
    Content(Content),
    /// A run of asterisks, which is markup only if it finds a partner.
    Stars(usize),
}

#[derive(Default)]
pub(super) struct Paragraph {
    parts: Vec<Part>,
    nesting: Nesting,
    pub span: Option<Span>,
    pub asks: bool,
}

impl Paragraph {
    /// Adds a line, which starts at its `|`. After a mistake the paragraph is as it was.
    pub fn add_line(&mut self, source: &Arc<Source>, line: Span, names: &mut Names) -> Parsed<()> {
        let end = line.start as usize + source.slice(line).trim_end().len();
        let text = &source.text[..end];
        let mut at = start_of_words(text, line.start as usize + 1);
        let mut nesting = self.nesting.clone();
        let mut parts = vec![];
        let mut asks = false;
        let words = |words: &str| Part::Content(Content::Words(words.to_owned()));
        while at < end {
            let rest = &text[at..];
            let (part, length) = match (rest.as_bytes()[0], rest.chars().nth(1)) {
                (b'\\', Some(plain)) => (words(&plain.to_string()), 1 + plain.len_utf8()),
                (b'\\', None) => (words("\\"), 1),
                (b'*', _) => {
                    let count = rest.len() - rest.trim_start_matches('*').len();
                    (Part::Stars(count), count)
                }
                (b'{', _) => {
                    let braces = nesting.read(source, Span::new(at, end), names)?;
                    asks |= braces.asks;
                    (Part::Content(braces.content), braces.end - at)
                }
                _ => {
                    let length =
                        memchr::memchr3(b'\\', b'*', b'{', rest.as_bytes()).unwrap_or(rest.len());
                    (words(&rest[..length]), length)
                }
            };
            parts.push(part);
            at += length;
        }
        if self.span.is_some() && !join_without_space(&self.parts, &parts) {
            self.parts.push(words(" "));
        }
        self.parts.append(&mut parts);
        self.nesting = nesting;
        self.asks |= asks;
        self.span = Some(self.span.unwrap_or(line).to(Span::new(end, end)));
        Ok(())
    }

    pub fn unclosed(&self, source: &Arc<Source>) -> Option<Box<Diagnostic>> {
        let mistake = self.nesting.unclosed(source)?;
        let false_end = self.parts.iter().find_map(|part| {
            let Part::Content(Content::Fill(value)) = part else {
                return None;
            };
            hints::false_end(source.slice(value.span))
        });
        Some(match false_end {
            Some(hint) => Box::new(mistake.with_hint(hint)),
            None => mistake,
        })
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        let markup = pair_stars(&self.parts);
        let mut emphasis = Emphasis::default();
        let mut pieces: Vec<Piece> = Vec::with_capacity(1);
        for (part, markup) in self.parts.into_iter().zip(markup) {
            emphasis.italic ^= markup & ITALIC != 0;
            emphasis.strong ^= markup & STRONG != 0;
            let content = match part {
                Part::Stars(count) if count == markup => continue,
                Part::Stars(count) => Content::Words("*".repeat(count - markup)),
                Part::Content(content) => content,
            };
            if let Some(last) = pieces.last_mut()
                && last.emphasis == emphasis
                && let Content::Words(earlier) = &mut last.content
                && let Content::Words(words) = &content
            {
                earlier.push_str(words);
            } else {
                pieces.push(Piece { content, emphasis });
            }
        }
        pieces
    }
}

// Each style is both a bit and the number of stars that it takes, so `***` switches both.
const ITALIC: usize = 1;
const STRONG: usize = 2;

/// For each part, the styles that it switches. Stars open before a word and close after one, so
/// `2 * 3 * 4` and `* * *` stay as they are.
fn pair_stars(parts: &[Part]) -> Vec<usize> {
    let touches = |neighbour: Option<&Part>, spaced: fn(&str) -> bool| match neighbour {
        Some(Part::Content(Content::Words(words))) => !spaced(words),
        neighbour => neighbour.is_some(),
    };
    let mut markup = vec![0; parts.len()];
    for style in [ITALIC, STRONG] {
        let mut opener = None;
        for (at, part) in parts.iter().enumerate() {
            if !matches!(part, Part::Stars(count @ 1..=3) if count & style != 0) {
                continue;
            }
            if let Some(opened) = opener
                && touches(parts.get(at - 1), |words| {
                    words.ends_with(char::is_whitespace)
                })
            {
                markup[opened] |= style;
                markup[at] |= style;
                opener = None;
            } else if touches(parts.get(at + 1), |words| {
                words.starts_with(char::is_whitespace)
            }) {
                opener = Some(at);
            }
        }
    }
    markup
}

/// Parses an option's label, which starts at its `|`, and tells whether it asks.
pub(super) fn label(
    source: &Arc<Source>,
    line: Span,
    names: &mut Names,
) -> Parsed<(Vec<Piece>, bool)> {
    let mut paragraph = Paragraph::default();
    paragraph.add_line(source, line, names)?;
    if let Some(mistake) = paragraph.unclosed(source) {
        return Err(mistake);
    }
    let mistake = |message: &str, hint: &str| Cursor::new(source, &[]).mistake(line, message, hint);
    if paragraph.parts.is_empty() {
        return Err(mistake(
            "this option has no label",
            "write it after the `|`, on this line",
        ));
    }
    let goes_on = |part: &Part| matches!(part, Part::Content(Content::GoOn));
    if paragraph.parts.iter().any(goes_on) {
        return Err(mistake(
            "a label cannot go on",
            "take `{go on}` out: a label is one line",
        ));
    }
    let asks = paragraph.asks;
    Ok((paragraph.into_pieces(), asks))
}

/// Where the words of a line start. An ideographic space is how Japanese indents a paragraph.
pub fn start_of_words(text: &str, after_bar: usize) -> usize {
    let start = lexer::skip_space(text, after_bar);
    let indentation = text[after_bar..start].find('\u{3000}');
    indentation.map_or(start, |offset| after_bar + offset)
}

/// Whether a line break between these parts needs no space, as in Chinese and Japanese.
fn join_without_space(before: &[Part], after: &[Part]) -> bool {
    let last = first_words(before.iter().rev()).and_then(|words| words.chars().next_back());
    let first = first_words(after.iter()).and_then(|words| words.chars().next());
    last.is_some_and(is_unspaced_script) && first.is_some_and(is_unspaced_script)
}

/// The first part that shows anything, if it is words.
fn first_words<'a>(parts: impl Iterator<Item = &'a Part>) -> Option<&'a str> {
    for part in parts {
        match part {
            Part::Content(Content::Words(words)) => return Some(words),
            Part::Content(Content::Fill(_)) => return None,
            Part::Content(_) | Part::Stars(_) => {}
        }
    }
    None
}

/// Whether it is Han, kana or full-width punctuation. Korean is written with spaces.
fn is_unspaced_script(c: char) -> bool {
    match c {
        // Radicals; punctuation and kana; small kana.
        '\u{2e80}'..='\u{2fdf}' | '\u{3000}'..='\u{30ff}' | '\u{31f0}'..='\u{31ff}' => true,
        // Han.
        '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' => true,
        '\u{20000}'..='\u{3ffff}' => true,
        // Vertical punctuation; half-width kana and its punctuation.
        '\u{fe10}'..='\u{fe1f}' | '\u{fe30}'..='\u{fe4f}' | '\u{ff61}'..='\u{ff9f}' => true,
        '\u{ff01}'..='\u{ff60}' => !c.is_alphanumeric(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces of one line, with italics as `<i:…>` and strong text as `<b:…>`.
    fn styled(line: &str) -> String {
        let source = Source::new("test", line);
        let mut paragraph = Paragraph::default();
        paragraph
            .add_line(&source, Span::new(0, line.len()), &mut Names::default())
            .unwrap();
        let mut shown = String::new();
        for piece in paragraph.into_pieces() {
            let mut text = match piece.content {
                Content::Words(words) => words,
                Content::Fill(value) => source.slice(value.span).to_uppercase(),
                directive => format!("{directive:?}"),
            };
            if piece.emphasis.italic {
                text = format!("<i:{text}>");
            }
            if piece.emphasis.strong {
                text = format!("<b:{text}>");
            }
            shown += &text;
        }
        shown
    }

    #[test]
    fn stars_that_touch_words_switch_styles() {
        assert_eq!(styled("| a *b* 2 * 3"), "a <i:b> 2 * 3");
        assert_eq!(styled("| ***a*** **{x}**"), "<b:<i:a>> <b:X>");
    }

    #[test]
    fn other_stars_are_shown() {
        assert_eq!(styled("| * * *"), "* * *");
        assert_eq!(styled("| *open"), "*open");
        assert_eq!(styled(r"| \*a\* \{x}"), "*a* {x}");
    }
}
