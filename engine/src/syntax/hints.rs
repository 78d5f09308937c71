//! Recognises the slips that beginners make, and shows their own line corrected.

mod forms;
mod habits;
mod meant;

use super::cursor::Cursor;
use super::lexer::{Token, TokenKind};
use super::names::word;
use super::tree::Kind;
use super::vocabulary::{Command, Function};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::text::{fold, nearest, shorten};
use meant::Line;

/// A corrected line shows this much at most on each side of the correction.
const SHOWN_CHARS: usize = 60;

pub(super) fn example(line: &str) -> String {
    format!("for example `{line}`")
}

/// The hint that lists the functions which may follow a dot.
pub(super) fn after_dot() -> String {
    let mut names: Vec<String> = Function::ALL
        .iter()
        .filter(|function| function.after_dot().is_some())
        .map(|function| format!("`{}()`", function.spelling))
        .collect();
    let last = names.pop().unwrap_or_default();
    format!("{} and {last} can follow a dot", names.join(", "))
}

pub(super) fn unknown_function(cursor: &Cursor, span: Span) -> Box<Diagnostic> {
    let name = cursor.spelling(span);
    let known: Vec<&str> = Function::ALL
        .iter()
        .map(|function| function.spelling)
        .collect();
    let hint = match nearest(&name, known.iter().copied()) {
        Some(function) => did_you_mean(function),
        None => format!("the functions are {}", known.join(", ")),
    };
    cursor.mistake(span, format!("there is no function called `{name}`"), hint)
}

/// The BLOKS command that does what this word does in other languages.
fn translation(word: &str) -> Option<&'static str> {
    Some(match fold(word).as_str() {
        "print" | "echo" | "write" | "show" | "display" => "say",
        "let" | "var" => "set",
        "elif" | "elseif" | "elsif" => "else if",
        "while" => "repeat while",
        "for" => "repeat for",
        "endif" | "endrepeat" | "endblok" | "endblock" | "endchoose" | "endwhile" | "endfor"
        | "fi" | "done" => "end",
        "block" | "def" | "function" => "BLOK",
        "choice" | "menu" => "choose",
        "sleep" | "pause" => "wait",
        "exit" | "quit" => "stop",
        _ => return None,
    })
}

fn command_meant(word: &str) -> Option<&'static str> {
    translation(word).or_else(|| nearest(word, Command::suggestions()).filter(|_| word.len() > 1))
}

pub(super) fn unknown_command(cursor: &Cursor, first: Span) -> Box<Diagnostic> {
    let word = cursor.spelling(first);
    let hint = match command_meant(&word) {
        Some(command) => did_you_mean(command),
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
        Kind::Block(..) | Kind::Call(_) | Kind::GoTo(_) => {
            "a block's name is one word, such as `dark_cellar`"
        }
        Kind::Option { .. } => {
            "an option is written `option \"Text\" once if condition needs condition`, in that order"
        }
        Kind::If(_) | Kind::ElseIf(_) | Kind::While(_) => "compare with `is`, `is not`, `>` or `<`",
        Kind::Say(_) | Kind::Set(..) | Kind::Heading(_) | Kind::Status(_) | Kind::Ending(_) => {
            "join values with `+`; inside a text, write a quote mark twice"
        }
        Kind::End
        | Kind::Include(_)
        | Kind::Prose(_)
        | Kind::Wait(_)
        | Kind::Put(..)
        | Kind::Remove(..)
        | Kind::Local(..)
        | Kind::Else
        | Kind::Repeat(_)
        | Kind::ForEach(..)
        | Kind::Choose
        | Kind::Return(_)
        | Kind::Stop
        | Kind::Broken(..) => "each command has a line of its own",
    }
}

/// Replaces a general hint with the corrected line, where the correction is plain to see.
pub(super) fn improve(mistake: Diagnostic, source: &Source, tokens: &[Token]) -> Diagnostic {
    let culprit = mistake.place.as_ref().map(|(_, span)| *span);
    let line = Line::new(source, tokens, &mistake);
    let hint = line.hint().or_else(|| correction(source, tokens, culprit));
    with_better_hint(mistake, hint)
}

/// As [`improve`], for the tokens of one `{…}` or of the words before a prose label.
pub(super) fn improve_part(mistake: Diagnostic, source: &Source, tokens: &[Token]) -> Diagnostic {
    let hint = Line::new(source, tokens, &mistake).part();
    with_better_hint(mistake, hint)
}

fn with_better_hint(mistake: Diagnostic, hint: Option<String>) -> Diagnostic {
    match hint.filter(|_| mistake.code != "limit") {
        Some(hint) => mistake.with_hint(hint),
        None => mistake,
    }
}

/// The hint for a paragraph that lacks an `{end}`, if this fill was meant as one.
pub(super) fn false_end(fill: &str) -> Option<String> {
    (translation(fill) == Some("end")).then(|| format!("write `{{end}}` in place of `{{{fill}}}`"))
}

/// Whether this mistake leaves an opener without its `end`, as `endif` does.
pub(super) fn costs_an_end(mistake: &Diagnostic) -> bool {
    let hint = mistake.hint.as_deref().unwrap_or_default();
    hint == did_you_mean("end") || hint.starts_with(meant::OWN_LINES)
}

/// Whether this mistake leaves an `end` without its opener, as `forever` does.
pub(super) fn costs_an_opener(mistake: &Diagnostic) -> bool {
    let hint = mistake.hint.as_deref().unwrap_or_default();
    mistake.code == "unknown-command" && hint.starts_with(habits::LOOP)
}

/// The BLOKS for another language's way to compare or to join tests.
fn operator_meant(written: &str) -> Option<&'static str> {
    Some(match written {
        "=" | "==" | "equals" => "is",
        "!=" | "<>" => "is not",
        "&&" => "and",
        "||" => "or",
        _ => return None,
    })
}

/// The sign for arithmetic as it is written at school.
fn sign_meant(written: &str) -> Option<&'static str> {
    Some(match written {
        "plus" => "+",
        "minus" => "-",
        "x" | "×" | "times" => "*",
        "÷" => "/",
        "mod" => "%",
        _ => return None,
    })
}

fn did_you_mean(word: &str) -> String {
    format!("did you mean `{word}`?")
}

/// A hint that shows the line put right. `culprit` is the token at which parsing stopped.
fn correction(source: &Source, tokens: &[Token], culprit: Option<Span>) -> Option<String> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    let spelling = |token: &Token| source.slice(token.span);
    let between =
        |start: u32, end: u32| shorten(source.slice(Span { start, end }).trim(), SHOWN_CHARS);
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
    let has_calculation = tokens.iter().any(|token| {
        matches!(
            token.kind,
            TokenKind::Operator(_) | TokenKind::Mark(b'(' | b'[')
        )
    });
    let use_instead = |new: &str| format!("use `{new}`: `{}`", replacing(token, new));
    let found = fold(spelling(token));
    Some(match found.as_str() {
        "=" | "==" | "is" | "as" if lacks_to => format!("write `{}`", replacing(token, "to")),
        _ if let Some(operator) = operator_meant(&found) => use_instead(operator),
        ":" | ";" | "then" | "do" | "{" if at > 0 && at == tokens.len() - 1 => {
            format!("leave it out: `{}`", replacing(token, ""))
        }
        _ if says && tokens.len() == 1 => format!("give it a text: `{} \"\"`", spelling(first)),
        _ if says && unquoted && !has_calculation => {
            let words = between(first.span.end, last.span.end);
            let words = words.trim_matches(['\'', '‘', '’']);
            format!(
                "put text in double quotes: `{} \"{words}\"`",
                spelling(first)
            )
        }
        "'" | "‘" => "text goes in double quotes".to_owned(),
        _ if at > 1 && at < tokens.len() - 1 => use_instead(sign_meant(&found)?),
        _ => return None,
    })
}
