//! Reads the tokens of one command, and words the messages about them.

use std::sync::Arc;

use super::lexer::{Token, TokenKind};
use super::names::Symbol;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Source, Span};
use crate::text::{is_terminal_control, shorten};

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A message quotes this much of a token at most, so that it stays on one line.
const QUOTED_CHARS: usize = 40;

/// A position in the tokens of one command.
pub(super) struct Cursor<'a> {
    pub source: &'a Arc<Source>,
    tokens: &'a [Token],
    at: usize,
    /// How many brackets are open.
    pub brackets: usize,
    /// Whether an `input()` has been read.
    pub asks: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: &'a [Token]) -> Self {
        Self {
            source,
            tokens,
            at: 0,
            brackets: 0,
            asks: false,
        }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at..]
    }

    pub fn peek(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    pub fn advance(&mut self, count: usize) {
        self.at = (self.at + count).min(self.tokens.len());
    }

    /// Skips the next token if it is of this kind, and tells whether it was.
    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek(0) == Some(kind);
        if found {
            self.at += 1;
        }
        found
    }

    pub fn eat_word(&mut self, word: Symbol) -> bool {
        self.eat(TokenKind::Word(word))
    }

    /// The span of the next token, or else of the last one.
    pub fn here(&self) -> Span {
        self.tokens
            .get(self.at)
            .or(self.tokens.last())
            .map(|token| token.span)
            .unwrap_or_default()
    }

    pub fn previous(&self) -> Span {
        self.tokens[..self.at]
            .last()
            .map(|token| token.span)
            .unwrap_or_default()
    }

    /// The text at `span` as a message shows it. An invisible character is shown by its number.
    pub fn spelling(&self, span: Span) -> String {
        match self.source.slice(span).parse() {
            Ok(invisible) if is_terminal_control(invisible) => {
                format!("U+{:04X}", u32::from(invisible))
            }
            _ => shorten(self.source.slice(span), QUOTED_CHARS),
        }
    }

    pub fn mistake(
        &self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Diagnostic> {
        Box::new(
            Diagnostic::new(Severity::Problem, "syntax", message)
                .at(self.source, span)
                .with_hint(hint),
        )
    }

    pub fn expected(&self, what: &str, hint: impl Into<String>) -> Box<Diagnostic> {
        let found = self.spelling(self.here());
        match self.peek(0) {
            Some(TokenKind::UnclosedText) => self.mistake(
                self.here(),
                "this text has no closing quote",
                "end it with `\"` on the same line",
            ),
            Some(_) => self.mistake(
                self.here(),
                format!("expected {what}, but found `{found}`"),
                hint,
            ),
            None => self.mistake(
                self.here(),
                format!("expected {what} after `{found}`"),
                hint,
            ),
        }
    }

    /// Skips a run of this token, and gives its length.
    pub fn eat_all(&mut self, kind: TokenKind) -> u32 {
        let mut count = 0;
        while self.eat(kind) {
            count += 1;
        }
        count
    }
}
