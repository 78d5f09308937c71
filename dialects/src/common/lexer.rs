//! One longest-match lexer for all four languages. A [`Lexicon`] says what a language's comments,
//! symbols and texts look like.
//!
//! For example, `x <= 2.5 // limit` gives a word, the symbol `<=` (not `<`), a decimal and the end.
//! Keywords are plain words here; the parsers recognise them.

use bloks_engine::source::{Span, line_end};

pub struct Lexicon {
    pub line_comment: Option<&'static str>,
    pub block_comment: Option<(&'static str, &'static str)>,
    /// A longer symbol comes before any that it starts with.
    pub symbols: &'static [&'static str],
    /// Whether a backslash in quotes starts an escape.
    pub has_escapes: bool,
    /// Whether the end of a line is a token. If not, it counts as a space.
    pub has_lines: bool,
    pub keywords_ignore_case: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Word,
    Symbol,
    Whole(i64),
    Decimal(f64),
    Text(Box<str>),
    /// One character in single quotes.
    Letter(char),
    LineEnd,
    /// A message and a hint about text that is no token. The lexer stops here.
    Mistake(&'static (&'static str, &'static str)),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

const UNCLOSED_COMMENT: Kind = Kind::Mistake(&(
    "this comment is never closed",
    "end it with its closing mark",
));
const STRAY_CHARACTER: Kind = Kind::Mistake(&(
    "this language has no use for this character",
    "remove it, or put it in a text",
));
const DIGIT_STARTS_NAME: Kind = Kind::Mistake(&(
    "a name cannot start with a digit",
    "start it with a letter, or put a space here",
));
const NUMBER_TOO_BIG: Kind = Kind::Mistake(&("this number is too big", "use a smaller one"));
const NOT_ONE_CHARACTER: Kind = Kind::Mistake(&(
    "single quotes hold exactly one character",
    "put longer text in double quotes",
));
const UNKNOWN_ESCAPE: Kind = Kind::Mistake(&(
    "this is not an escape",
    r#"the escapes are \n, \t, \\, \" and \'"#,
));
const UNCLOSED_TEXT: Kind =
    Kind::Mistake(&("this text has no closing quote", "end it on the same line"));

/// Gives the tokens, which end in [`Kind::End`] or a mistake, and the lines of the comments above
/// the first token.
pub fn lex<'a>(text: &'a str, lexicon: &Lexicon) -> (Vec<Token>, Vec<&'a str>) {
    let mut tokens: Vec<Token> = vec![];
    let mut comments = vec![];
    let mut at = 0;
    loop {
        let rest = text[at..].trim_start_matches(is_space);
        at = text.len() - rest.len();
        let (kind, length) = match leading_comment(rest, lexicon) {
            Some(Comment::Closed { body, length }) => {
                if tokens.is_empty() {
                    comments.extend(body.split(['\n', '\r']));
                }
                at += length;
                continue;
            }
            Some(Comment::Unclosed { opening }) => (UNCLOSED_COMMENT, opening.len()),
            None => first_token(rest, lexicon),
        };
        let is_last = matches!(kind, Kind::End | Kind::Mistake(_));
        // Blank lines give no tokens, so a parser never meets two line ends in a row.
        let line_has_tokens = tokens.last().is_some_and(|last| last.kind != Kind::LineEnd);
        if kind != Kind::LineEnd || (lexicon.has_lines && line_has_tokens) {
            let span = Span::new(at, at + length);
            tokens.push(Token { kind, span });
        }
        if is_last {
            return (tokens, comments);
        }
        at += length;
    }
}

/// Byte order marks and zero-width spaces count as spaces. Line ends do not.
fn is_space(c: char) -> bool {
    (c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')) && !matches!(c, '\n' | '\r')
}

enum Comment<'a> {
    /// The length includes the comment's marks, and the body does not.
    Closed {
        body: &'a str,
        length: usize,
    },
    Unclosed {
        opening: &'a str,
    },
}

fn leading_comment<'a>(rest: &'a str, lexicon: &Lexicon) -> Option<Comment<'a>> {
    if let Some(opening) = lexicon.line_comment
        && rest.starts_with(opening)
    {
        let (length, _) = line_end(rest, 0);
        let body = &rest[opening.len()..length];
        return Some(Comment::Closed { body, length });
    }
    let (opening, closing) = lexicon.block_comment?;
    let Some((body, _)) = rest.strip_prefix(opening)?.split_once(closing) else {
        return Some(Comment::Unclosed { opening });
    };
    let length = opening.len() + body.len() + closing.len();
    Some(Comment::Closed { body, length })
}

/// Gives the kind and the length in bytes of the token that `rest` starts with.
fn first_token(rest: &str, lexicon: &Lexicon) -> (Kind, usize) {
    let Some(first) = rest.chars().next() else {
        return (Kind::End, 0);
    };
    match first {
        '\n' | '\r' => (Kind::LineEnd, 1),
        '0'..='9' => number(rest),
        '"' | '“' | '”' | '\'' | '‘' | '’' => quoted(rest, first, lexicon),
        _ if first.is_alphabetic() || first == '_' => (Kind::Word, word_length(rest)),
        _ => match lexicon
            .symbols
            .iter()
            .find(|symbol| rest.starts_with(**symbol))
        {
            Some(symbol) => (Kind::Symbol, symbol.len()),
            None => (STRAY_CHARACTER, first.len_utf8()),
        },
    }
}

fn word_length(rest: &str) -> usize {
    let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
    rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || is_accent(c)))
        .unwrap_or(rest.len())
}

fn number(rest: &str) -> (Kind, usize) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(rest);
    let length = match rest[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    };
    let suffix = word_length(&rest[length..]);
    if suffix > 0 {
        return (DIGIT_STARTS_NAME, length + suffix);
    }
    let kind = if length == whole {
        rest[..length].parse().ok().map(Kind::Whole)
    } else {
        rest[..length]
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .map(Kind::Decimal)
    };
    (kind.unwrap_or(NUMBER_TOO_BIG), length)
}

fn quoted(rest: &str, opening: char, lexicon: &Lexicon) -> (Kind, usize) {
    let is_text = matches!(opening, '"' | '“' | '”');
    let closings: &[char] = match opening {
        '"' => &['"'],
        '\'' => &['\''],
        _ if is_text => &['”'],
        _ => &['’'],
    };
    let mut text = String::new();
    let mut chars = rest
        .char_indices()
        .skip(1)
        .take_while(|(_, c)| !matches!(c, '\n' | '\r'));
    while let Some((at, c)) = chars.next() {
        let end = at + c.len_utf8();
        match c {
            _ if closings.contains(&c) && is_text => return (Kind::Text(text.into()), end),
            _ if closings.contains(&c) => {
                return (text.parse().map_or(NOT_ONE_CHARACTER, Kind::Letter), end);
            }
            '\\' if lexicon.has_escapes => {
                text.push(match chars.next().map(|(_, escaped)| escaped) {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some('0') => '\0',
                    Some(same @ ('\\' | '"' | '\'' | '“' | '”' | '‘' | '’')) => same,
                    _ => {
                        return (UNKNOWN_ESCAPE, end);
                    }
                })
            }
            _ => text.push(c),
        }
    }
    (UNCLOSED_TEXT, line_end(rest, 0).0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEXICON: Lexicon = Lexicon {
        line_comment: Some("~~"),
        block_comment: Some(("~", "~")),
        symbols: &["<=", "<", "."],
        has_escapes: true,
        has_lines: true,
        keywords_ignore_case: false,
    };

    fn kinds(text: &str) -> Vec<Kind> {
        let (tokens, _) = lex(text, &LEXICON);
        tokens.into_iter().map(|token| token.kind).collect()
    }

    #[test]
    fn a_point_belongs_to_a_number_only_before_a_digit() {
        assert_eq!(
            kinds("2.5<=2."),
            [
                Kind::Decimal(2.5),
                Kind::Symbol,
                Kind::Whole(2),
                Kind::Symbol,
                Kind::End
            ]
        );
    }

    #[test]
    fn blank_lines_give_no_tokens() {
        assert_eq!(
            kinds("\n\na\r\n\r\nb"),
            [Kind::Word, Kind::LineEnd, Kind::Word, Kind::End]
        );
    }

    #[test]
    fn only_the_comments_above_the_first_token_are_kept() {
        let (_, comments) = lex("~~one\n~two\nthree~ x ~~four", &LEXICON);
        assert_eq!(comments, ["one", "two", "three"]);
    }

    #[test]
    fn quotes_may_be_curly_and_hold_escapes() {
        assert_eq!(
            kinds(r"“a\n” ‘é’"),
            [Kind::Text("a\n".into()), Kind::Letter('é'), Kind::End]
        );
    }

    #[test]
    fn the_first_mistake_is_the_last_token() {
        assert_eq!(kinds("~ x"), [UNCLOSED_COMMENT]);
        assert_eq!(kinds("2nd x"), [DIGIT_STARTS_NAME]);
        assert_eq!(kinds("9223372036854775808 x"), [NUMBER_TOO_BIG]);
        assert_eq!(kinds("'ab' x"), [NOT_ONE_CHARACTER]);
        assert_eq!(kinds("\"a\nb\""), [UNCLOSED_TEXT]);
    }
}
