//! Splits one line into tokens that point into the source.

use super::names::{Names, Symbol};
use crate::source::Span;
use crate::value::Binary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word(Symbol),
    Digits,
    /// Digits with a decimal point.
    Fraction,
    Text,
    /// Text that runs to the end of the line.
    UnclosedText,
    Operator(Binary),
    /// One of `( ) [ ] , . }`.
    Mark(u8),
    /// From `#` to the end of the line.
    Comment,
    /// Anything that BLOKS has no use for.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// The tokens of `text[line]`, which holds no line end.
pub fn tokens<'a>(
    text: &'a str,
    line: Span,
    names: &'a mut Names,
) -> impl Iterator<Item = Token> + 'a {
    let text = &text[..line.end as usize];
    let mut at = line.start as usize;
    std::iter::from_fn(move || {
        let start = skip_space(text, at);
        let (kind, length) = first_token(text.get(start..)?, names)?;
        at = start + length;
        Some(Token {
            kind,
            span: Span::new(start, at),
        })
    })
}

/// The first position from `at` on that is not a space, visible or not.
#[inline]
pub(super) fn skip_space(text: &str, mut at: usize) -> usize {
    let bytes = text.as_bytes();
    while bytes.get(at) == Some(&b' ') {
        at += 1;
    }
    if bytes.get(at).is_none_or(u8::is_ascii_graphic) {
        return at;
    }
    let is_space =
        |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}');
    text.len() - text[at..].trim_start_matches(is_space).len()
}

/// The kind of the token that `rest` starts with, and its length in bytes.
#[inline]
fn first_token(rest: &str, names: &mut Names) -> Option<(TokenKind, usize)> {
    let bytes = rest.as_bytes();
    let operator = |operator: Binary, length: usize| (TokenKind::Operator(operator), length);
    Some(match (rest.chars().next()?, bytes.get(1)) {
        (c, _) if c.is_alphabetic() => {
            let length = word_length(rest);
            (TokenKind::Word(names.intern(&rest[..length])), length)
        }
        ('"', _) => quoted(rest, straight_length(bytes)),
        ('“' | '”' | '„', _) => quoted(rest, curly_length(rest)),
        ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => number(bytes),
        ('#', _) => (TokenKind::Comment, rest.len()),
        ('(' | ')' | '[' | ']' | ',' | '.' | '}', _) => (TokenKind::Mark(bytes[0]), 1),
        ('+', _) => operator(Binary::Add, 1),
        // Word processors turn a spaced hyphen into a dash.
        (c @ ('-' | '–' | '−'), _) => operator(Binary::Subtract, c.len_utf8()),
        ('*', _) => operator(Binary::Multiply, 1),
        ('/', _) => operator(Binary::Divide, 1),
        ('%', _) => operator(Binary::Remainder, 1),
        ('<', Some(b'=')) => operator(Binary::AtMost, 2),
        ('>', Some(b'=')) => operator(Binary::AtLeast, 2),
        ('=' | '!', Some(b'=')) | ('<', Some(b'>')) | ('&', Some(b'&')) | ('|', Some(b'|')) => {
            (TokenKind::Stray, 2)
        }
        ('<', _) => operator(Binary::Less, 1),
        ('>', _) => operator(Binary::Greater, 1),
        (c, _) => (TokenKind::Stray, c.len_utf8()),
    })
}

fn word_length(rest: &str) -> usize {
    let ascii = rest
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        .count();
    if rest.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    rest.find(|c: char| !(c.is_alphabetic() || unicode_ident::is_xid_continue(c)))
        .unwrap_or(rest.len())
}

fn number(bytes: &[u8]) -> (TokenKind, usize) {
    let digits_from = |at: usize| {
        bytes[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let whole = digits_from(0);
    match bytes.get(whole..whole + 2) {
        Some([b'.', b'0'..=b'9']) => (TokenKind::Fraction, whole + 1 + digits_from(whole + 1)),
        _ => (TokenKind::Digits, whole),
    }
}

fn quoted(rest: &str, length: Option<usize>) -> (TokenKind, usize) {
    length.map_or((TokenKind::UnclosedText, rest.len()), |length| {
        (TokenKind::Text, length)
    })
}

/// The length of a text in straight quotes, where `""` stands for one quote mark.
fn straight_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

/// Curly quotes pair up, so speech may stand inside a text. `„…“` and `”…”` are how German and
/// Swedish word processors save the same thing.
fn curly_length(rest: &str) -> Option<usize> {
    let mut chars = rest.char_indices();
    let (_, opening) = chars.next()?;
    let mut depth = 1;
    for (at, c) in chars {
        match c {
            '“' if opening == '“' => depth += 1,
            '“' | '”' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(at + c.len_utf8());
        }
    }
    // The quotes do not pair up, so the text runs to the last closing one.
    rest.rfind('”')
        .filter(|at| *at > 0)
        .map(|at| at + '”'.len_utf8())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings(line: &str) -> Vec<&str> {
        let mut names = Names::default();
        tokens(line, Span::new(0, line.len()), &mut names)
            .map(|token| &line[token.span.range()])
            .collect()
    }

    #[test]
    fn quotes_inside_a_text_do_not_end_it() {
        assert_eq!(spellings(r#""a ""b"" #" x"#), [r#""a ""b"" #""#, "x"]);
        assert_eq!(spellings("“a “b” c” x"), ["“a “b” c”", "x"]);
        assert_eq!(spellings("„a“ x"), ["„a“", "x"]);
    }

    #[test]
    fn a_dot_belongs_to_a_number_only_before_a_digit() {
        assert_eq!(spellings("1.5 .5 2.trim"), ["1.5", ".5", "2", ".", "trim"]);
    }
}
