//! Parses `|` lines: words, `{fills}`, `*emphasis*` and `\` escapes.
//!
//! Emphasis is found by delimiter-run matching, a simpler form of Markdown's. The lines are first
//! cut into words, fills and runs of stars. A run that touches the word after it may open a style,
//! and the next run that touches the word before it closes that style. In `a *b* 2 * 3` the first
//! two stars make `b` italic, and the third has no partner and is shown.

use std::sync::Arc;

use super::cursor::{Cursor, Parsed};
use super::lexer::{self, Token, TokenKind};
use super::names::Names;
use super::tree::{Content, Piece};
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
    pub span: Option<Span>,
    pub asks: bool,
}

impl Paragraph {
    /// Adds a line, which starts at its `|`. After a mistake the paragraph is as it was.
    pub fn add_line(&mut self, source: &Arc<Source>, line: Span, names: &mut Names) -> Parsed<()> {
        let end = line.start as usize + source.slice(line).trim_end().len();
        let text = &source.text[..end];
        let mut at = lexer::skip_space(text, line.start as usize + 1);
        let mut parts = vec![];
        let mut asks = false;
        let words = |words: &str| Part::Content(Content::Words(words.to_owned()));
        if self.span.is_some() {
            parts.push(words(" "));
        }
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
                    let fill = fill(source, Span::new(at, end), names)?;
                    asks |= fill.asks;
                    (Part::Content(fill.content), fill.end - at)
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
        self.parts.append(&mut parts);
        self.asks |= asks;
        self.span = Some(self.span.unwrap_or(line).to(Span::new(end, end)));
        Ok(())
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

struct Fill {
    content: Content,
    /// The offset just after the `}`.
    end: usize,
    asks: bool,
}

/// Parses the `{…}` that `rest` starts with.
fn fill(source: &Arc<Source>, rest: Span, names: &mut Names) -> Parsed<Fill> {
    const HINT: &str = "a value is filled in like `{gold}`; write `\\{` for the brace itself";
    let mut tokens: Vec<Token> = vec![];
    for token in lexer::tokens(&source.text, rest, names) {
        tokens.push(token);
        if token.kind == TokenKind::Mark(b'}') {
            let mut cursor = Cursor::new(source, &tokens[1..]);
            let value = cursor.expression()?;
            if cursor.rest().len() > 1 {
                return Err(cursor.expected("`}`", HINT));
            }
            return Ok(Fill {
                content: Content::Fill(value),
                end: token.span.end as usize,
                asks: cursor.asks,
            });
        }
    }
    Err(Cursor::new(source, &tokens).mistake(rest, "this `{` is never closed", HINT))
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
