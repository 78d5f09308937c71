//! Parses one command from its tokens.

use super::cursor::{Cursor, Parsed};
use super::hints;
use super::lexer::{Token, TokenKind};
use super::names::{Symbol, word};
use super::role::Role;
use super::tree::{Expr, ExprKind, Kind, Name, Target};
use super::vocabulary::Command;

/// Whether a command can begin with this word.
pub(super) fn starts_command(first: Symbol) -> bool {
    Command::starting_with(first).next().is_some()
}

/// The part that a broken line plays in the file's shape, judged from its first words alone.
pub(super) fn role(tokens: &[Token]) -> Role {
    let is_written = |command: &&Command| {
        let written = tokens
            .iter()
            .take(command.words.len())
            .map(|token| token.kind);
        written.eq(command.words.iter().copied().map(TokenKind::Word))
    };
    let longest = Command::ALL
        .iter()
        .filter(is_written)
        .max_by_key(|command| command.words.len());
    longest.map_or(Role::Plain, |command| command.role)
}

pub(super) fn parse(cursor: &mut Cursor) -> Parsed<Kind> {
    let start = cursor.here();
    let Some(TokenKind::Word(first)) = cursor.peek(0) else {
        return Err(hints::unknown_command(cursor, start));
    };
    cursor.advance(1);
    let kind = match first {
        // Whatever follows `end` is ignored, so that `end if` works.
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
            value_after(cursor, word::TO, "`to`", Command::SET.example)?,
        ),
        word::LOCAL => Kind::Local(
            variable(cursor)?,
            value_after(cursor, word::TO, "`to`", Command::LOCAL.example)?,
        ),
        word::PUT => {
            let item = cursor.expression()?;
            expect(cursor, word::IN, "`in`", Command::PUT.example)?;
            Kind::Put(target(cursor)?, item)
        }
        word::REMOVE => {
            let item = cursor.expression()?;
            expect(cursor, word::FROM, "`from`", Command::REMOVE.example)?;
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
            expect(cursor, word::TO, "`to`", Command::GO_TO.example)?;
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
        Err(cursor.expected(spelling, hints::example(example)))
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
            hints::example(Command::INCLUDE.example),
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
    // `while` and `for` are not reserved, so `repeat while times` counts up to a variable.
    let counted = cursor
        .rest()
        .last()
        .is_some_and(|last| last.kind == TokenKind::Word(word::TIMES));
    if !counted && cursor.eat_word(word::WHILE) {
        return Ok(Kind::While(cursor.expression()?));
    }
    if !counted && cursor.eat_word(word::FOR) {
        let example = Command::REPEAT_FOR_EACH.example;
        expect(cursor, word::EACH, "`each`", example)?;
        return Ok(Kind::ForEach(
            variable(cursor)?,
            value_after(cursor, word::IN, "`in`", example)?,
        ));
    }
    let count = cursor.expression()?;
    expect(cursor, word::TIMES, "`times`", Command::REPEAT.example)?;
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
