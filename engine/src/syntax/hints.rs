//! Recognises the slips that beginners make, and shows their own line corrected.

use super::expression::Cursor;
use super::lexer::{Token, TokenKind};
use super::{Kind, word};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::text::{fold, nearest, shorten};

const COMMANDS: [&str; 20] = [
    "say", "set", "if", "end", "call", "repeat", "BLOK", "else", "choose", "option", "go to",
    "return", "stop", "ending", "local", "put", "remove", "wait", "heading", "status",
];

/// The BLOKS for a command word of another language.
fn translation(word: &str) -> Option<&'static str> {
    Some(match fold(word).as_str() {
        "print" | "echo" | "write" | "show" | "display" => "say",
        "let" | "var" => "set",
        "elif" | "elseif" | "elsif" => "else if",
        "while" => "repeat while",
        "for" => "repeat for",
        "endif" | "endrepeat" | "endblok" | "fi" | "done" => "end",
        "block" | "def" | "function" => "BLOK",
        "choice" | "menu" => "choose",
        "sleep" | "pause" => "wait",
        "exit" | "quit" => "stop",
        _ => return None,
    })
}

pub(super) fn unknown_command(cursor: &Cursor, first: Span) -> Box<Diagnostic> {
    let word = cursor.spelling(first);
    let meant = translation(&word).or_else(|| nearest(&word, COMMANDS).filter(|_| word.len() > 1));
    let hint = match meant {
        Some(command) => format!("did you mean `{command}`?"),
        None if fold(&word) == "input" => {
            "keep the answer in a variable: `set answer to input()`".to_owned()
        }
        None if word == "/" => "a comment starts with `#`".to_owned(),
        None => {
            "to show words to the player, write `say \"…\"` or start the line with `|`".to_owned()
        }
    };
    let mut mistake = cursor.mistake(first, format!("`{word}` is not a command"), hint);
    mistake.code = "unknown-command";
    mistake
}

/// The hint for a command that is complete before its line is.
pub(super) fn for_leftovers(kind: &Kind) -> &'static str {
    match kind {
        Kind::Block(_) | Kind::Call(_) | Kind::GoTo(_) => {
            "a block's name is one word, such as `dark_cellar`"
        }
        Kind::Option { .. } => {
            "an option is written `option \"Text\" once if condition`, in that order"
        }
        Kind::If(_) | Kind::ElseIf(_) | Kind::While(_) => "compare with `is`, `is not`, `>` or `<`",
        Kind::Say(_) | Kind::Set(..) | Kind::Heading(_) | Kind::Status(_) | Kind::Ending(_) => {
            "join values with `+`; inside a text, write a quote mark twice"
        }
        _ => "each command has a line of its own",
    }
}

/// Replaces a general hint with the corrected line, where the correction is plain to see.
pub(super) fn improve(mistake: Diagnostic, source: &Source, tokens: &[Token]) -> Diagnostic {
    let culprit = mistake.place.as_ref().map(|(_, span)| *span);
    match correction(source, tokens, culprit).filter(|_| mistake.code != "limit") {
        Some(hint) => mistake.with_hint(hint),
        None => mistake,
    }
}

fn correction(source: &Source, tokens: &[Token], culprit: Option<Span>) -> Option<String> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    let spelling = |token: &Token| source.slice(token.span);
    let between = |start: u32, end: u32| shorten(source.slice(Span { start, end }).trim(), 60);
    let replacing = |token: &Token, new: &str| {
        let line = [
            between(first.span.start, token.span.start),
            new.to_owned(),
            between(token.span.end, last.span.end),
        ];
        line.into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    if let Some(equals) = tokens.get(1).filter(|second| spelling(second) == "=") {
        return Some(format!("write `set {}`", replacing(equals, "to")));
    }
    let at = tokens
        .iter()
        .position(|token| Some(token.span) == culprit)?;
    let token = &tokens[at];
    let lacks_to = matches!(first.kind, TokenKind::Word(word::SET | word::LOCAL))
        && !tokens[..at]
            .iter()
            .any(|token| token.kind == TokenKind::Word(word::TO));
    let says = matches!(
        first.kind,
        TokenKind::Word(word::SAY | word::HEADING | word::ENDING)
    );
    let unquoted = !tokens
        .iter()
        .any(|token| matches!(token.kind, TokenKind::Text | TokenKind::UnclosedText));
    let use_instead = |new: &str| format!("use `{new}`: `{}`", replacing(token, new));
    Some(match fold(spelling(token)).as_str() {
        "=" | "==" | "is" | "as" if lacks_to => format!("write `{}`", replacing(token, "to")),
        "=" | "==" | "equals" => use_instead("is"),
        "!=" | "<>" => use_instead("is not"),
        "&&" => use_instead("and"),
        "||" => use_instead("or"),
        ":" | ";" | "then" | "do" | "{" if at > 0 && at == tokens.len() - 1 => {
            format!("leave it out: `{}`", replacing(token, ""))
        }
        _ if says && tokens.len() == 1 => format!("give it a text: `{} \"\"`", spelling(first)),
        _ if says
            && unquoted
            && !tokens.iter().any(|token| {
                matches!(
                    token.kind,
                    TokenKind::Operator(_) | TokenKind::Mark(b'(' | b'[')
                )
            }) =>
        {
            let words = between(first.span.end, last.span.end);
            let words = words.trim_matches(['\'', '‘', '’']);
            format!(
                "put text in double quotes: `{} \"{words}\"`",
                spelling(first)
            )
        }
        "'" | "‘" => "text goes in double quotes".to_owned(),
        _ => return None,
    })
}
