//! A position in a file's tokens, with the messages that every parser needs.

use std::sync::Arc;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::limits::{self, Limit};
use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::Metadata;
use bloks_engine::text::shorten;

use super::lexer::{Kind, Lexicon, Token, lex};

/// These languages stop at their first mistake.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub fn mistake(
    source: &Arc<Source>,
    span: Span,
    code: &'static str,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Box<Diagnostic> {
    Box::new(
        Diagnostic::new(Severity::Fatal, code, message)
            .at(source, span)
            .with_hint(hint),
    )
}

pub struct Tokens<'a> {
    pub source: &'a Arc<Source>,
    pub warnings: Vec<Diagnostic>,
    tokens: Vec<Token>,
    comments: Vec<&'a str>,
    at: usize,
    ignores_case: bool,
    nesting: usize,
    brackets: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Arc<Source>, lexicon: &Lexicon) -> Self {
        // A file over the limit is not lexed. `require_readable` reports it.
        let is_too_large = source.text.len() > limits::SOURCE_BYTES;
        let text = if is_too_large { "" } else { &source.text };
        let (tokens, comments) = lex(text, lexicon);
        Self {
            source,
            warnings: vec![],
            tokens,
            comments,
            at: 0,
            ignores_case: lexicon.keywords_ignore_case,
            nesting: 0,
            brackets: 0,
        }
    }

    pub fn metadata(&self) -> Metadata {
        Metadata::from_comments(self.comments.iter().copied())
    }

    /// Fails if the file is empty or too large.
    pub fn require_readable(&self) -> Parsed<()> {
        if self.source.text.trim().is_empty() {
            let hint = "write the program from the top of the file";
            return Err(self.mistake(Span::default(), "this file is empty", hint));
        }
        if self.source.text.len() > limits::SOURCE_BYTES {
            return Err(self.limit(Limit::Source));
        }
        Ok(())
    }

    /// Looks `ahead` tokens past the next one. Past the end, it gives the last token.
    pub fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self) -> &Kind {
        &self.token(0).kind
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    /// The span of the last token taken, not counting line ends.
    pub fn previous(&self) -> Span {
        self.tokens[..self.at]
            .iter()
            .rfind(|token| token.kind != Kind::LineEnd)
            .map_or(self.span(), |token| token.span)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous())
    }

    pub fn spelling(&self, ahead: usize) -> &'a str {
        self.source.slice(self.token(ahead).span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// Whether the words and symbols of `phrase` come next, after `ahead` other tokens.
    pub fn sees_at(&self, ahead: usize, phrase: &str) -> bool {
        phrase.split(' ').zip(ahead..).all(|(wanted, at)| {
            let found = self.spelling(at);
            matches!(self.token(at).kind, Kind::Word | Kind::Symbol)
                && (found == wanted || (self.ignores_case && found.eq_ignore_ascii_case(wanted)))
        })
    }

    pub fn sees(&self, phrase: &str) -> bool {
        self.sees_at(0, phrase)
    }

    pub fn sees_any(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.sees(phrase))
    }

    /// Takes the words and symbols of `phrase` if they come next, and tells whether they did.
    pub fn eat(&mut self, phrase: &str) -> bool {
        let found = self.sees(phrase);
        if found {
            self.at += phrase.split(' ').count();
        }
        found
    }

    /// Takes the first phrase of the table that comes next, and gives what the table pairs it with.
    pub fn eat_from<T: Clone>(&mut self, table: &[(&str, T)]) -> Option<T> {
        for (phrase, meaning) in table {
            if self.eat(phrase) {
                return Some(meaning.clone());
            }
        }
        None
    }

    /// If `phrase` comes next, takes it and parses what follows it.
    pub fn optional<T>(
        &mut self,
        phrase: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if self.eat(phrase) {
            Ok(Some(parse(self)?))
        } else {
            Ok(None)
        }
    }

    pub fn expect(&mut self, phrase: &str, hint: &str) -> Parsed<()> {
        if self.eat(phrase) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{phrase}`"), hint))
        }
    }

    /// Expects what closes the thing that was opened at `opening`.
    pub fn close(&mut self, opening: Span, closer: &str) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        let opener = self.source.slice(opening);
        if *self.kind() == Kind::End {
            let message = format!("this `{opener}` has no `{closer}`");
            return Err(self.mistake(opening, message, format!("add the missing `{closer}`")));
        }
        let hint = format!(
            "the `{opener}` on line {} is still open",
            self.source.line_of(opening.start)
        );
        Err(self.expected(&format!("`{closer}`"), &hint))
    }

    pub fn is_at_line_end(&self) -> bool {
        matches!(self.kind(), Kind::LineEnd | Kind::End)
    }

    pub fn end_line(&mut self, hint: &str) -> Parsed<()> {
        if !self.is_at_line_end() {
            return Err(self.expected("the end of the line", hint));
        }
        self.advance();
        Ok(())
    }

    /// Whether the next token stands on a later line than the last one taken.
    pub fn starts_line(&self) -> bool {
        self.source
            .slice(Span {
                start: self.previous().end,
                end: self.span().start,
            })
            .contains(['\n', '\r'])
    }

    /// Takes a name, which must not be one of the `reserved` words.
    pub fn name(&mut self, reserved: &[&str]) -> Parsed<Span> {
        if self.sees_any(reserved) {
            return Err(self.mistake(
                self.span(),
                format!(
                    "`{}` is a reserved word, so it cannot be a name",
                    self.spelling(0)
                ),
                "pick another name",
            ));
        }
        if *self.kind() == Kind::Word {
            Ok(self.advance())
        } else {
            Err(self.expected("a name", "a name starts with a letter"))
        }
    }

    /// Parses one or more items with commas between them.
    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn mistake(
        &self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Diagnostic> {
        mistake(self.source, span, "syntax", message, hint)
    }

    /// The mistake for a place where `what` should come next and does not.
    pub fn expected(&self, what: &str, hint: &str) -> Box<Diagnostic> {
        let last = shorten(self.source.slice(self.previous()), 30);
        match self.kind() {
            Kind::Mistake((message, hint)) => self.mistake(self.span(), *message, *hint),
            // A missing semicolon is reported where it belongs, not on the next line.
            _ if self.is_at_line_end() || (what == "`;`" && self.starts_line()) => self.mistake(
                self.previous(),
                format!("expected {what} after `{last}`"),
                hint,
            ),
            _ => self.mistake(
                self.span(),
                format!(
                    "expected {what}, but found `{}`",
                    shorten(self.spelling(0), 30)
                ),
                hint,
            ),
        }
    }

    fn limit(&self, limit: Limit) -> Box<Diagnostic> {
        Box::new(Diagnostic::limit(limit).at(self.source, self.previous()))
    }

    /// Counts a level of nesting, or of brackets, until [`Self::leave`].
    pub fn enter(&mut self, limit: Limit) -> Parsed<()> {
        *self.depth(limit) += 1;
        if self.nesting > limits::NESTING || self.brackets > limits::BRACKETS {
            Err(self.limit(limit))
        } else {
            Ok(())
        }
    }

    pub fn leave(&mut self, limit: Limit) {
        *self.depth(limit) -= 1;
    }

    fn depth(&mut self, limit: Limit) -> &mut usize {
        if limit == Limit::Brackets {
            &mut self.brackets
        } else {
            &mut self.nesting
        }
    }

    /// Parses something one level deeper in nesting or in brackets.
    pub fn within<T>(
        &mut self,
        limit: Limit,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.enter(limit)?;
        let parsed = parse(self)?;
        self.leave(limit);
        Ok(parsed)
    }

    /// Parses statements up to one of the `stops`, or to the end of the file.
    pub fn until<T>(
        &mut self,
        stops: &[&str],
        statement: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.until_where(|tokens| tokens.sees_any(stops), statement)
    }

    pub fn until_where<T>(
        &mut self,
        is_at_stop: impl Fn(&Self) -> bool,
        mut statement: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut statements = vec![];
        while *self.kind() != Kind::End && !is_at_stop(self) {
            statements.push(statement(self)?);
        }
        Ok(statements)
    }
}
