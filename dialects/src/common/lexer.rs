//! One lexer, told by a [`Lexicon`] what a language's comments, symbols and texts look like.

use bloks_engine::source::{Span, line_end};

pub struct Lexicon {
    pub line_comment: Option<&'static str>,
    pub block_comment: Option<(&'static str, &'static str)>,
    /// A longer symbol comes before any that it starts with.
    pub symbols: &'static [&'static str],
    pub has_escapes: bool,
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
    /// What stands in single quotes.
    Letter(char),
    LineEnd,
    /// What is wrong here, and a hint. Nothing follows it.
    Mistake(&'static (&'static str, &'static str)),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The tokens, ending in [`Kind::End`] or a mistake, and the comments above the first.
pub fn lex<'a>(text: &'a str, lexicon: &Lexicon) -> (Vec<Token>, Vec<&'a str>) {
    let (mut tokens, mut comments): (Vec<Token>, _) = (vec![], vec![]);
    let mut at = 0;
    loop {
        let is_space = |c: char| {
            (c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')) && !matches!(c, '\n' | '\r')
        };
        at = text.len() - text[at..].trim_start_matches(is_space).len();
        let rest = &text[at..];
        let comment = match (lexicon.line_comment, lexicon.block_comment) {
            (Some(opening), _) if rest.starts_with(opening) => {
                Some((opening.len(), Some(line_end(rest, 0).0), 0))
            }
            (_, Some((opening, closing))) if rest.starts_with(opening) => Some((
                opening.len(),
                rest[opening.len()..]
                    .find(closing)
                    .map(|length| opening.len() + length),
                closing.len(),
            )),
            _ => None,
        };
        let (kind, length) = match comment {
            Some((start, Some(end), closing)) => {
                comments.extend(
                    rest[start..end]
                        .split(['\n', '\r'])
                        .filter(|_| tokens.is_empty()),
                );
                at += end + closing;
                continue;
            }
            Some((opening, None, _)) => (
                Kind::Mistake(&(
                    "this comment is never closed",
                    "end it with its closing mark",
                )),
                opening,
            ),
            None => first_token(rest, lexicon),
        };
        let is_last = matches!(kind, Kind::End | Kind::Mistake(_));
        if kind != Kind::LineEnd
            || (lexicon.has_lines && tokens.last().is_some_and(|last| last.kind != Kind::LineEnd))
        {
            tokens.push(Token {
                kind,
                span: Span::new(at, at + length),
            });
        }
        if is_last {
            return (tokens, comments);
        }
        at += length;
    }
}

fn first_token(rest: &str, lexicon: &Lexicon) -> (Kind, usize) {
    let Some(first) = rest.chars().next() else {
        return (Kind::End, 0);
    };
    match first {
        '\n' | '\r' => (Kind::LineEnd, 1),
        '0'..='9' => number(rest),
        '"' | '“' | '”' | '\'' | '‘' | '’' => quoted(rest, first, lexicon.has_escapes),
        _ if first.is_alphabetic() || first == '_' => (Kind::Word, word_length(rest)),
        _ => match lexicon
            .symbols
            .iter()
            .find(|symbol| rest.starts_with(**symbol))
        {
            Some(symbol) => (Kind::Symbol, symbol.len()),
            None => (
                Kind::Mistake(&(
                    "this language has no use for this character",
                    "remove it, or put it in a text",
                )),
                first.len_utf8(),
            ),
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
    if let glued @ 1.. = word_length(&rest[length..]) {
        return (
            Kind::Mistake(&(
                "a name cannot start with a digit",
                "start it with a letter, or put a space here",
            )),
            length + glued,
        );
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
    (
        kind.unwrap_or(Kind::Mistake(&(
            "this number is too big",
            "use a smaller one",
        ))),
        length,
    )
}

fn quoted(rest: &str, opening: char, has_escapes: bool) -> (Kind, usize) {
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
                let mistake = Kind::Mistake(&(
                    "single quotes hold exactly one character",
                    "put longer text in double quotes",
                ));
                return (text.parse().map_or(mistake, Kind::Letter), end);
            }
            '\\' if has_escapes => text.push(match chars.next().map(|(_, escaped)| escaped) {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('0') => '\0',
                Some(same @ ('\\' | '"' | '\'' | '“' | '”' | '‘' | '’')) => same,
                _ => {
                    return (
                        Kind::Mistake(&(
                            "this is not an escape",
                            r#"the escapes are \n, \t, \\, \" and \'"#,
                        )),
                        end,
                    );
                }
            }),
            _ => text.push(c),
        }
    }
    (
        Kind::Mistake(&("this text has no closing quote", "end it on the same line")),
        line_end(rest, 0).0,
    )
}
