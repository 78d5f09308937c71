//! Parses one command from its tokens.

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, Parsed};
use super::hints;
use super::identifier::{block_name, variable};
use super::lexer::{Token, TokenKind};
use super::names::{Symbol, word};
use super::role::Role;
use super::tree::{Call, Expr, ExprKind, Kind, Name, OptionLabel, Target};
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
        word::BLOK => block(cursor)?,
        word::INCLUDE => include(cursor)?,
        word::SAY => Kind::Say(cursor.expression()?),
        word::HEADING => Kind::Heading(cursor.expression()?),
        word::STATUS => Kind::Status(cursor.expression()?),
        word::ENDING => Kind::Ending(cursor.expression()?),
        word::WAIT => Kind::Wait(seconds(cursor)?),
        word::SET => set(cursor)?,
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
        word::OPTION => {
            let label = OptionLabel::Value(cursor.expression()?);
            option(cursor, label)?
        }
        word::CALL => Kind::Call(call(cursor, None)?),
        word::GO => {
            expect(cursor, word::TO, "`to`", Command::GO_TO.example)?;
            Kind::GoTo(call(cursor, None)?)
        }
        word::RETURN if cursor.peek(0).is_none() => Kind::Return(None),
        word::RETURN => Kind::Return(Some(cursor.expression()?)),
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

/// Parses `name` or `name with a, b`, after `BLOK`.
fn block(cursor: &mut Cursor) -> Parsed<Kind> {
    let name = block_name(cursor)?;
    let parameters = after_with(cursor, variable)?;
    if let Some(first) = parameters.first()
        && name.symbol == word::MAIN
    {
        let hint = "the story starts here, so give its variables their values with `set`";
        return Err(cursor.mistake(first.span, "`main` takes no values", hint));
    }
    let mut seen = FxHashSet::default();
    if let Some(twice) = parameters.iter().find(|name| !seen.insert(name.symbol)) {
        let message = format!("`{}` stands here twice", cursor.spelling(twice.span));
        return Err(cursor.mistake(twice.span, message, "give each value a name of its own"));
    }
    Ok(Kind::Block(name, parameters))
}

/// Parses `with` and the items after it, if it is next.
fn after_with<'a, T>(
    cursor: &mut Cursor<'a>,
    item: fn(&mut Cursor<'a>) -> Parsed<T>,
) -> Parsed<Box<[T]>> {
    let mut items = vec![];
    let mut has_more = cursor.eat_word(word::WITH);
    while has_more {
        items.push(item(cursor)?);
        has_more = cursor.eat(TokenKind::Mark(b','));
    }
    Ok(items.into())
}

fn call(cursor: &mut Cursor, result: Option<Name>) -> Parsed<Call> {
    Ok(Call {
        block: block_name(cursor)?,
        values: after_with(cursor, Cursor::expression)?,
        result,
    })
}

fn set(cursor: &mut Cursor) -> Parsed<Kind> {
    let target = target(cursor)?;
    expect(cursor, word::TO, "`to`", Command::SET.example)?;
    if target.indexes.is_empty() && cursor.eat_word(word::CALL) {
        return Ok(Kind::Call(call(cursor, Some(target.name))?));
    }
    Ok(Kind::Set(target, cursor.expression()?))
}

/// Parses the words before the `|` of an option whose label is prose.
pub(super) fn prose_option(cursor: &mut Cursor, label: OptionLabel) -> Parsed<Kind> {
    cursor.advance(1);
    let kind = option(cursor, label)?;
    match cursor.peek(0) {
        None => Ok(kind),
        Some(_) => Err(cursor.expected(
            "`|`",
            "the label comes last: `option once if condition needs condition | Label`",
        )),
    }
}

/// Parses an option's `once`, `if` and `needs`.
fn option(cursor: &mut Cursor, label: OptionLabel) -> Parsed<Kind> {
    Ok(Kind::Option {
        label,
        once: cursor.eat_word(word::ONCE),
        condition: condition_after(cursor, word::IF)?,
        needs: condition_after(cursor, word::NEEDS)?,
    })
}

fn condition_after(cursor: &mut Cursor, word: Symbol) -> Parsed<Option<Box<Expr>>> {
    if !cursor.eat_word(word) {
        return Ok(None);
    }
    Ok(Some(Box::new(cursor.expression()?)))
}
