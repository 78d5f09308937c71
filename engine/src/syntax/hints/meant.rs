//! Rewrites a whole line that was written in English or in another language's way.
//!
//! For example, `add 1 to score` becomes `set score to score + 1`.

use super::SHOWN_CHARS;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::syntax::command::starts_command;
use crate::syntax::lexer::{Token, TokenKind};
use crate::text::{fold, shorten};

/// How the hint for an `if` and its command on one line begins.
pub(super) const OWN_LINES: &str = "an `if`, its commands and its `end` each need a line";

/// The tokens of a broken line.
pub(super) struct Line<'a> {
    pub source: &'a Source,
    pub tokens: &'a [Token],
    /// The token at which parsing stopped, or the count of tokens if it reached the end.
    pub stopped: usize,
}

impl<'a> Line<'a> {
    pub fn new(source: &'a Source, tokens: &'a [Token], mistake: &Diagnostic) -> Self {
        let culprit = mistake.place.as_ref().map(|(_, span)| *span);
        let stopped = tokens.iter().position(|token| Some(token.span) == culprit);
        Self {
            source,
            tokens,
            stopped: stopped.unwrap_or(tokens.len()),
        }
    }

    pub fn hint(&self) -> Option<String> {
        self.comment()
            .or_else(|| self.mixed_quotes())
            .or_else(|| self.reserved_name())
            .or_else(|| self.one_line_if())
            .or_else(|| self.command().map(|line| format!("write `{line}`")))
            .or_else(|| self.form())
            .or_else(|| self.habit())
            .or_else(|| self.list_item())
            .or_else(|| self.sentence())
    }

    /// Finds `1. Go left` and `- Go left`.
    fn list_item(&self) -> Option<String> {
        let words = match (self.tokens.first()?.kind, self.word(1).as_str()) {
            (TokenKind::Digits, "." | ")" | ":") => self.rest(2),
            _ if self.word(0) == "-" => self.rest(1),
            _ => return None,
        };
        let (label, line) = (words.trim_matches('"'), self.rest(0));
        (!label.is_empty()).then(|| {
            format!("in a `choose`, write `option \"{label}\"`; to show the line, write `| {line}`")
        })
    }

    /// Finds prose that lacks its bar, by its capital letter and its full stop.
    fn sentence(&self) -> Option<String> {
        let line = self.rest(0);
        let last = self.word(self.tokens.len().checked_sub(1)?);
        let is_sentence =
            line.starts_with(char::is_uppercase) && matches!(last.as_str(), "." | "!" | "?");
        let takes_words = matches!(
            self.word(0).as_str(),
            "say" | "print" | "heading" | "status" | "ending" | "option" | "set" | "blok"
        );
        (is_sentence && !takes_words)
            .then(|| format!("to show words to the player, start the line with `|`: `| {line}`"))
    }

    /// The token in lower case, or nothing past the end of the line.
    pub fn word(&self, at: usize) -> String {
        fold(&self.text(at, at + 1))
    }

    /// What the author wrote, from one token up to another.
    pub fn text(&self, from: usize, to: usize) -> String {
        let tokens = self.tokens.get(from..to).unwrap_or_default();
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
            return String::new();
        };
        let (start, end) = (first.span.start, last.span.end);
        shorten(self.source.slice(Span { start, end }).trim(), SHOWN_CHARS)
    }

    pub fn rest(&self, from: usize) -> String {
        self.text(from, self.tokens.len())
    }

    /// The two sides of `word`, after the first token. Neither is empty.
    fn around(&self, word: &str) -> Option<(String, String)> {
        let at = (2..self.tokens.len().saturating_sub(1)).find(|at| self.word(*at) == word)?;
        Some((self.text(1, at), self.rest(at + 1)))
    }

    fn comment(&self) -> Option<String> {
        let at = (self.stopped.saturating_sub(1)..=self.stopped)
            .find(|at| self.rest(*at).starts_with("//"))?;
        let note = self.rest(at);
        let note = note.trim_start_matches('/').trim();
        let line = format!("{} # {note}", self.text(0, at));
        Some(format!("a comment starts with `#`: `{}`", line.trim()))
    }

    fn mixed_quotes(&self) -> Option<String> {
        let line = self.rest(0);
        let is_unclosed = self.tokens.last()?.kind == TokenKind::UnclosedText;
        let straight = line.replace(['“', '”'], "\"");
        let is_paired = straight.matches('"').count().is_multiple_of(2);
        (is_unclosed && is_paired && straight != line)
            .then(|| format!("use a straight quote mark at both ends: `{straight}`"))
    }

    fn reserved_name(&self) -> Option<String> {
        let TokenKind::Word(name) = self.tokens.get(1)?.kind else {
            return None;
        };
        let sets = matches!(self.word(0).as_str(), "set" | "local") && self.word(2) == "to";
        (sets && name.is_reserved()).then(|| {
            let (command, rest) = (self.word(0), self.rest(1));
            format!("pick another name: `{command} my_{rest}`")
        })
    }

    fn one_line_if(&self) -> Option<String> {
        let has_joiner = matches!(self.word(self.stopped).as_str(), "then" | ":" | ",");
        let body = self.stopped + usize::from(has_joiner);
        let TokenKind::Word(first) = self.tokens.get(body)?.kind else {
            return None;
        };
        let has_end = self.word(self.tokens.len() - 1) == "end";
        let test = self.text(0, self.stopped);
        let command = self.text(body, self.tokens.len() - usize::from(has_end));
        (self.word(0) == "if" && self.stopped > 1 && starts_command(first) && !command.is_empty())
            .then(|| format!("{OWN_LINES}: `{test}`, then `{command}`, then `end`"))
    }

    fn command(&self) -> Option<String> {
        let sum =
            |name: &str, sign: char, amount: &str| format!("set {name} to {name} {sign} {amount}");
        let second = self.tokens.get(1).map(|token| token.kind);
        Some(match self.word(0).as_str() {
            _ if self.word(1) == "=" => return None,
            "add" => match self.around("to")? {
                (item, list) if second == Some(TokenKind::Text) => format!("put {item} in {list}"),
                (amount, name) => sum(&name, '+', &amount),
            },
            "subtract" => {
                let (amount, name) = self.around("from")?;
                sum(&name, '-', &amount)
            }
            "change" | "increase" => match self.around("by") {
                Some((name, amount)) => sum(&name, '+', &amount),
                None => {
                    let (name, value) = self.around("to")?;
                    format!("set {name} to {value}")
                }
            },
            "decrease" => {
                let (name, amount) = self.around("by")?;
                sum(&name, '-', &amount)
            }
            "ask" if second == Some(TokenKind::Text) => {
                format!("set answer to input({})", self.text(1, 2))
            }
            "ask" => format!("set answer to input(\"{}\")", self.rest(1)),
            "otherwise" if self.word(1) == "if" => format!("else {}", self.rest(1)),
            "otherwise" => "else".to_owned(),
            "wait" if self.stopped > 1 && self.is_seconds(self.stopped) => {
                self.text(0, self.stopped)
            }
            _ => return None,
        })
    }

    pub fn is_seconds(&self, at: usize) -> bool {
        let word = self.word(at);
        matches!(word.as_str(), "seconds" | "second" | "secs" | "sec" | "s")
    }
}
