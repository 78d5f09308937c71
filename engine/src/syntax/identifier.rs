//! Parses the name of a variable or a block.

use super::cursor::{Cursor, Parsed};
use super::lexer::TokenKind;
use super::names::{Symbol, word};
use super::tree::Name;

fn name(cursor: &mut Cursor, what: &str, allowed: fn(Symbol) -> bool) -> Parsed<Name> {
    let span = cursor.here();
    match cursor.peek(0) {
        Some(TokenKind::Word(symbol)) if allowed(symbol) => {
            cursor.advance(1);
            Ok(Name { symbol, span })
        }
        Some(TokenKind::Word(_)) => {
            let word = cursor.spelling(span);
            let message = format!("`{word}` is one of BLOKS's own words, so it cannot be {what}");
            Err(cursor.mistake(
                span,
                message,
                format!("pick another name, such as `my_{word}`"),
            ))
        }
        _ => Err(cursor.expected(
            what,
            "a name is a letter, then letters, digits or `_`, with no quotes",
        )),
    }
}

pub(super) fn block_name(cursor: &mut Cursor) -> Parsed<Name> {
    name(cursor, "a block's name", |symbol| {
        !symbol.is_reserved() || symbol == word::MAIN
    })
}

pub(super) fn variable(cursor: &mut Cursor) -> Parsed<Name> {
    name(cursor, "a variable's name", |symbol| !symbol.is_reserved())
}
