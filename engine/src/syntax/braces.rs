//! Parses one `{…}` of prose: a value to fill in, or a directive such as `{if lit}` or `{go on}`.

use std::sync::Arc;

use super::cursor::{Cursor, Parsed};
use super::hints;
use super::lexer::{self, Token, TokenKind};
use super::names::{Names, word};
use super::tree::{Content, Expr, Variation};
use crate::diagnostic::Diagnostic;
use crate::limits::{self, Limit};
use crate::source::{Source, Span};

const FILL_HINT: &str = "a value is filled in like `{gold}`; write `\\{` for the brace itself";

pub(super) struct Braces {
    pub content: Content,
    /// The offset just after the `}`.
    pub end: usize,
    pub asks: bool,
}

/// The directives of a paragraph that wait for their `{end}`, the innermost last.
#[derive(Clone, Default)]
pub(super) struct Nesting(Vec<(Opener, Span)>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opener {
    If,
    /// An `{if}` that has had its `{else}`.
    Else,
    Vary,
}

impl Nesting {
    /// Parses the `{…}` that `rest` starts with.
    pub fn read(&mut self, source: &Arc<Source>, rest: Span, names: &mut Names) -> Parsed<Braces> {
        let tokens = tokens_of(source, rest, names)?;
        let end = tokens.last().map_or(rest.end, |last| last.span.end) as usize;
        let span = Span::new(rest.start as usize, end);
        let mut cursor = Cursor::new(source, &tokens[1..]);
        let content = self
            .content(&mut cursor)
            .map_err(|mistake| hints::improve_part(*mistake, source, &tokens))?;
        if self.0.len() == limits::PROSE_NESTING
            && matches!(content, Content::If(_) | Content::Vary(_))
        {
            let limit = Diagnostic::limit(Limit::ProseNesting);
            return Err(Box::new(limit.at(source, span)));
        }
        self.place(&content, span)
            .map_err(|(message, hint)| cursor.mistake(span, message, hint))?;
        Ok(Braces {
            content,
            end,
            asks: cursor.asks,
        })
    }

    /// The mistake of a paragraph that ends here, if it leaves something open.
    pub fn unclosed(&self, source: &Arc<Source>) -> Option<Box<Diagnostic>> {
        let (_, span) = self.0.last()?;
        let cursor = Cursor::new(source, &[]);
        let message = format!("this `{}` has no `{{end}}`", cursor.spelling(*span));
        let hint = "add `{end}` where its part stops, before the paragraph ends";
        Some(cursor.mistake(*span, message, hint))
    }

    fn content(&self, cursor: &mut Cursor) -> Parsed<Content> {
        if cursor.peek(0) == Some(TokenKind::Comment) {
            return Ok(Content::Note);
        }
        // As after the command, whatever follows `end` is ignored.
        if cursor.eat_word(word::END) {
            return Ok(Content::End);
        }
        if cursor.eat_word(word::IF) {
            return Ok(Content::If(value(cursor)?));
        }
        if cursor.peek(1) == Some(TokenKind::Word(word::IF)) && cursor.eat_word(word::ELSE) {
            cursor.advance(1);
            return Ok(Content::ElseIf(value(cursor)?));
        }
        let is_inside = |wanted: &[Opener]| self.0.iter().any(|(open, _)| wanted.contains(open));
        Ok(if says(cursor, "in turn") {
            Content::Vary(Variation::InTurn)
        } else if says(cursor, "in a loop") {
            Content::Vary(Variation::InALoop)
        } else if says(cursor, "at random") {
            Content::Vary(Variation::AtRandom)
        } else if says(cursor, "go on") {
            Content::GoOn
        } else if says(cursor, "else") && is_inside(&[Opener::If, Opener::Else]) {
            Content::Else
        } else if says(cursor, "or") && is_inside(&[Opener::Vary]) {
            Content::Or
        } else {
            // Anywhere else, `else` and `or` are variables.
            Content::Fill(value(cursor)?)
        })
    }

    /// Opens, divides or closes. The error is a message and its hint.
    fn place(&mut self, content: &Content, span: Span) -> Result<(), (&'static str, &'static str)> {
        let innermost = self.0.last_mut().map(|(opener, _)| opener);
        match (content, innermost) {
            (Content::If(_), _) => self.0.push((Opener::If, span)),
            (Content::Vary(_), _) => self.0.push((Opener::Vary, span)),
            (Content::Else, Some(opener @ Opener::If)) => *opener = Opener::Else,
            (Content::ElseIf(_), Some(Opener::If)) | (Content::Or, Some(Opener::Vary)) => {}
            (Content::Else | Content::ElseIf(_), Some(Opener::Else)) => {
                return Err((
                    "this `{if}` already has its `{else}`",
                    "a plain `{else}` comes last",
                ));
            }
            (Content::Else | Content::ElseIf(_), _) => {
                let hint = "write `{if …}` before it in the paragraph, and close what is inside that with `{end}`";
                return Err(("this `{else}` is not directly inside an `{if}`", hint));
            }
            (Content::Or, _) => {
                let hint = "close the `{if}` with `{end}` first, or write `{else}`";
                return Err(("this `{or}` stands inside an `{if}`", hint));
            }
            (Content::End, Some(_)) => drop(self.0.pop()),
            (Content::End, None) => {
                let hint = "it closes an `{if …}`, `{in turn}`, `{in a loop}` or `{at random}` of the same paragraph";
                return Err(("this `{end}` has nothing to close", hint));
            }
            (Content::Words(_) | Content::Fill(_) | Content::Note | Content::GoOn, _) => {}
        }
        Ok(())
    }
}

/// The tokens from the `{` that `rest` starts with to its `}`. A note is one token, with its `}`.
fn tokens_of(source: &Arc<Source>, rest: Span, names: &mut Names) -> Parsed<Vec<Token>> {
    let mut tokens: Vec<Token> = vec![];
    for token in lexer::tokens(&source.text, rest, names) {
        if token.kind == TokenKind::Comment
            && tokens.len() == 1
            && let Some(length) = source.slice(token.span).find('}')
        {
            let start = token.span.start as usize;
            let span = Span::new(start, start + length + 1);
            tokens.push(Token { span, ..token });
            return Ok(tokens);
        }
        tokens.push(token);
        if token.kind == TokenKind::Mark(b'}') {
            return Ok(tokens);
        }
    }
    Err(Cursor::new(source, &tokens).mistake(rest, "this `{` is never closed", FILL_HINT))
}

/// Whether the braces hold just these words, in any case.
fn says(cursor: &Cursor, phrase: &str) -> bool {
    let mut written = cursor
        .rest()
        .iter()
        .map(|token| cursor.source.slice(token.span));
    let mut wanted = phrase.split(' ').chain(["}"]);
    wanted.all(|wanted| {
        written
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case(wanted))
    })
}

/// Parses a value that runs up to the `}`.
fn value(cursor: &mut Cursor) -> Parsed<Expr> {
    let value = cursor.expression()?;
    if cursor.rest().len() > 1 {
        return Err(cursor.expected("`}`", FILL_HINT));
    }
    Ok(value)
}
