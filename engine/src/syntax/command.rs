//! Parses one command from its tokens.

use super::expression::{Cursor, Parsed};
use super::lexer::{Token, TokenKind};
use super::{Expr, ExprKind, Kind, Name, Role, Symbol, Target, hints, word};

/// Whether a command can begin with this unreserved word.
pub(super) fn starts_command(first: Symbol) -> bool {
    use word::*;
    [
        ELSE, CHOOSE, OPTION, GO, RETURN, STOP, ENDING, LOCAL, PUT, REMOVE, WAIT, HEADING, STATUS,
        INCLUDE,
    ]
    .contains(&first)
}

/// The part that a line plays in the file's shape, judged from its first words alone.
pub(super) fn role(tokens: &[Token]) -> Role {
    let word_at = |at: usize| match tokens.get(at)?.kind {
        TokenKind::Word(word) => Some(word),
        _ => None,
    };
    match (word_at(0), word_at(1)) {
        (Some(word::BLOK), _) => Role::Block,
        (Some(word::INCLUDE), _) => Role::Include,
        (Some(word::IF), _) => Role::If,
        (Some(word::ELSE), Some(word::IF)) => Role::ElseIf,
        (Some(word::ELSE), _) => Role::Else,
        (Some(word::REPEAT), _) => Role::Repeat,
        (Some(word::CHOOSE), _) => Role::Choose,
        (Some(word::OPTION), _) => Role::Option,
        _ => Role::Plain,
    }
}

pub(super) fn parse(cursor: &mut Cursor) -> Parsed<Kind> {
    let start = cursor.here();
    let Some(TokenKind::Word(first)) = cursor.peek(0) else {
        return Err(hints::unknown_command(cursor, start));
    };
    cursor.advance(1);
    let kind = match first {
        word::END => return Ok(Kind::End),
        word::BLOK => Kind::Block(block_name(cursor)?),
        word::INCLUDE => include(cursor)?,
        word::SAY => Kind::Say(cursor.expression()?),
        word::HEADING => Kind::Heading(cursor.expression()?),
        word::STATUS => Kind::Status(cursor.expression()?),
        word::ENDING => Kind::Ending(cursor.expression()?),
        word::WAIT => Kind::Wait(seconds(cursor)?),
        word::SET => Kind::Set(
            target(cursor)?,
            value_after(cursor, word::TO, "`to`", "set gold to 5")?,
        ),
        word::LOCAL => Kind::Local(
            variable(cursor)?,
            value_after(cursor, word::TO, "`to`", "local count to 0")?,
        ),
        word::PUT => {
            let item = cursor.expression()?;
            expect(cursor, word::IN, "`in`", "put \"key\" in pocket")?;
            Kind::Put(target(cursor)?, item)
        }
        word::REMOVE => {
            let item = cursor.expression()?;
            expect(cursor, word::FROM, "`from`", "remove \"key\" from pocket")?;
            Kind::Remove(target(cursor)?, item)
        }
        word::IF => Kind::If(cursor.expression()?),
        word::ELSE if cursor.eat_word(word::IF) => Kind::ElseIf(cursor.expression()?),
        word::ELSE => Kind::Else,
        word::REPEAT => repeat(cursor)?,
        word::CHOOSE => Kind::Choose,
        word::OPTION => option(cursor)?,
        word::CALL => Kind::Call(block_name(cursor)?),
        word::GO => {
            expect(cursor, word::TO, "`to`", "go to cellar")?;
            Kind::GoTo(block_name(cursor)?)
        }
        word::RETURN => Kind::Return,
        word::STOP => Kind::Stop,
        _ => return Err(hints::unknown_command(cursor, start)),
    };
    match cursor.peek(0) {
        None => Ok(kind),
        Some(_) => Err(cursor.expected("the end of the line", hints::for_leftovers(&kind))),
    }
}

fn expect(cursor: &mut Cursor, word: Symbol, spelling: &str, example: &str) -> Parsed<()> {
    if cursor.eat_word(word) {
        Ok(())
    } else {
        Err(cursor.expected(spelling, format!("for example `{example}`")))
    }
}

fn value_after(cursor: &mut Cursor, word: Symbol, spelling: &str, example: &str) -> Parsed<Expr> {
    expect(cursor, word, spelling, example)?;
    cursor.expression()
}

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

fn block_name(cursor: &mut Cursor) -> Parsed<Name> {
    name(cursor, "a block's name", |symbol| {
        !symbol.is_reserved() || symbol == word::MAIN
    })
}

fn variable(cursor: &mut Cursor) -> Parsed<Name> {
    name(cursor, "a variable's name", |symbol| !symbol.is_reserved())
}

fn target(cursor: &mut Cursor) -> Parsed<Target> {
    let name = variable(cursor)?;
    let mut indexes = vec![];
    while let Some(index) = cursor.index()? {
        indexes.push(index);
    }
    Ok(Target {
        name,
        indexes: indexes.into(),
    })
}

fn include(cursor: &mut Cursor) -> Parsed<Kind> {
    let path = cursor.here();
    if cursor.eat(TokenKind::Text) {
        Ok(Kind::Include(path))
    } else {
        Err(cursor.expected(
            "a file's name in quotes",
            "for example `include \"cellar.bloks\"`",
        ))
    }
}

fn seconds(cursor: &mut Cursor) -> Parsed<Expr> {
    let span = cursor.here();
    if cursor.eat(TokenKind::Fraction) {
        return Ok(Expr {
            kind: ExprKind::Fraction(cursor.source.slice(span).parse().unwrap_or_default()),
            span,
        });
    }
    cursor.expression()
}

fn repeat(cursor: &mut Cursor) -> Parsed<Kind> {
    let counted = cursor
        .rest()
        .last()
        .is_some_and(|last| last.kind == TokenKind::Word(word::TIMES));
    if !counted && cursor.eat_word(word::WHILE) {
        return Ok(Kind::While(cursor.expression()?));
    }
    if !counted && cursor.eat_word(word::FOR) {
        let example = "repeat for each thing in pocket";
        expect(cursor, word::EACH, "`each`", example)?;
        return Ok(Kind::ForEach(
            variable(cursor)?,
            value_after(cursor, word::IN, "`in`", example)?,
        ));
    }
    let count = cursor.expression()?;
    expect(cursor, word::TIMES, "`times`", "repeat 3 times")?;
    Ok(Kind::Repeat(count))
}

fn option(cursor: &mut Cursor) -> Parsed<Kind> {
    let label = cursor.expression()?;
    let once = cursor.eat_word(word::ONCE);
    let condition = if cursor.eat_word(word::IF) {
        Some(Box::new(cursor.expression()?))
    } else {
        None
    };
    Ok(Kind::Option {
        label,
        once,
        condition,
    })
}
