//! Compiles blocks in one pass: its statements and code blocks.

mod expressions;

use std::collections::HashMap;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::limits::Limit;
use bloks_engine::source::Span;

use super::code::{Code, Kind, Name, Operation, Unit, UnitId};
use super::heap::Value;
use crate::common::lexer::Kind as TokenKind;
use crate::common::tokens::{Parsed, Tokens};

const TYPES: [(&str, Kind); 5] = [
    ("int", Kind::Int),
    ("float", Kind::Float),
    ("char", Kind::Char),
    ("ptr", Kind::Ptr),
    ("null", Kind::Null),
];
const IGNORED: &[&str] = &[
    "if",
    "while",
    "do",
    "for",
    "condition",
    "let",
    "var",
    "const",
];
const RESERVED: &[&str] = &[
    "return",
    "dreturn",
    "it",
    "if",
    "while",
    "do",
    "for",
    "condition",
    "let",
    "var",
    "const",
];
const MOST_WARNINGS: usize = 100;

/// What an expression turned out to be, where that matters to what follows it.
#[derive(Clone, Copy)]
enum Shape {
    /// A name, a member or an item, which its last operation reads.
    Place,
    /// It ends by running a block. `unmarked` is the block's place, if it never returns and has no `*`.
    Block {
        is_marked: bool,
        unmarked: Option<Span>,
    },
    /// An assignment, or `++`.
    Change,
    Other,
}

/// A code block that is being compiled.
#[derive(Default)]
struct Open {
    unit: UnitId,
    has_return: bool,
    deferred: Option<Span>,
    has_result: bool,
}

struct Compiler<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    units: Vec<Unit>,
    names: HashMap<&'a str, Name>,
    open: Open,
    /// The pseudo-static blocks of the innermost dynamic one, if there is one.
    baked: Option<Vec<UnitId>>,
    /// Whether `it` means anything here.
    is_assigning: bool,
}

pub fn compile(tokens: &mut Tokens) -> Parsed<Code> {
    let file = Unit {
        catches_return: true,
        ..Unit::default()
    };
    let mut compiler = Compiler {
        tokens,
        units: vec![file],
        names: HashMap::new(),
        open: Open::default(),
        baked: None,
        is_assigning: false,
    };
    compiler.statements()?;
    if *compiler.tokens.kind() != TokenKind::End {
        return Err(compiler
            .tokens
            .expected("a statement", "this `}` closes nothing"));
    }
    compiler.emit(Operation::Exit, compiler.tokens.previous());
    let mut names = vec![String::new(); compiler.names.len()];
    compiler
        .names
        .iter()
        .for_each(|(text, name)| names[*name as usize] = (*text).to_owned());
    Ok(Code {
        source: compiler.tokens.source.clone(),
        units: compiler.units,
        names,
    })
}

impl Compiler<'_, '_> {
    fn operations(&mut self) -> &mut Vec<(Operation, Span)> {
        &mut self.units[self.open.unit as usize].operations
    }

    /// Gives the operation's position.
    fn emit(&mut self, operation: Operation, span: Span) -> usize {
        self.operations().push((operation, span));
        self.operations().len() - 1
    }

    /// Makes the jump at `at` lead to the next operation.
    fn land(&mut self, at: usize) {
        let here = self.operations().len() as u32;
        if let (Operation::Jump(target) | Operation::JumpIf(_, target), _) =
            &mut self.operations()[at]
        {
            *target = here;
        }
    }

    fn name(&mut self, reserved: &[&str]) -> Parsed<Name> {
        let text = self.tokens.source.slice(self.tokens.name(reserved)?);
        let next = self.names.len() as Name;
        Ok(*self.names.entry(text).or_insert(next))
    }

    fn warn(&mut self, span: Span, code: &'static str, message: &str, hint: &str) {
        if self.tokens.warnings.len() < MOST_WARNINGS {
            self.tokens.warnings.push(
                Diagnostic::new(Severity::Warning, code, message)
                    .at(self.tokens.source, span)
                    .with_hint(hint),
            );
        }
    }

    /// The page's own example names a member `char`, so a type before `:` is a name after all.
    fn skip_ignored_words(&mut self) {
        while !self.tokens.sees_at(1, ":") {
            let is_type = TYPES.iter().any(|(word, _)| self.tokens.sees(word));
            let is_null_itself =
                self.tokens.sees("null") && self.tokens.token(1).kind != TokenKind::Word;
            if is_null_itself || !(is_type || self.tokens.sees_any(IGNORED)) {
                return;
            }
            self.tokens.advance();
        }
    }

    fn is_at_block_end(&self) -> bool {
        self.tokens.sees("}") || *self.tokens.kind() == TokenKind::End
    }

    fn statements(&mut self) -> Parsed<()> {
        while !self.is_at_block_end() {
            if !self.tokens.eat(";") {
                self.statement()?;
                if !self.is_at_block_end() {
                    self.tokens.expect(
                        ";",
                        "only a block's last line goes without a semicolon, and it is returned",
                    )?;
                }
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Parsed<()> {
        self.skip_ignored_words();
        let start = self.tokens.span();
        if self.tokens.eat("return") {
            self.open.has_return = true;
            if self.tokens.sees(";") || self.is_at_block_end() {
                self.emit(Operation::Constant(Value::Null), start);
            } else {
                self.value()?;
            }
            self.emit(Operation::Return, start);
        } else if self.tokens.eat("dreturn") {
            self.open.deferred = Some(start);
            let deferred = self.operations().len() as u32 + 2;
            self.emit(Operation::Defer(deferred), start);
            let over = self.emit(Operation::Jump(0), start);
            self.value()?;
            self.emit(Operation::Finish, start);
            self.land(over);
        } else {
            let shape = self.assignment()?;
            self.open.has_result = self.is_at_block_end();
            let operation = match shape {
                _ if self.open.has_result => Operation::Result,
                // Nothing can look at the file's own items.
                _ if self.open.unit == 0 => Operation::Discard,
                Shape::Change => Operation::Discard,
                Shape::Block { is_marked, .. } => Operation::Keep {
                    only_returned: !is_marked,
                },
                Shape::Place | Shape::Other => Operation::Keep {
                    only_returned: false,
                },
            };
            // A block with checks is there for what it does, not for its value.
            if !matches!(shape, Shape::Block { unmarked: Some(span), .. } if self.tokens.source.slice(span) != "{")
            {
                self.settle(shape);
            }
            self.emit(operation, self.tokens.since(start));
        }
        Ok(())
    }

    fn assignment(&mut self) -> Parsed<Shape> {
        let start = self.tokens.span();
        let shape = self.expression(0)?;
        if !self.tokens.sees(":") {
            return Ok(shape);
        }
        self.open_place(shape, start)?;
        self.tokens.advance();
        let was_assigning = std::mem::replace(&mut self.is_assigning, true);
        self.value()?;
        self.is_assigning = was_assigning;
        self.emit(Operation::Assign, self.tokens.since(start));
        Ok(Shape::Change)
    }

    /// Turns the read that was just compiled into the start of an assignment.
    fn open_place(&mut self, shape: Shape, start: Span) -> Parsed<()> {
        let place = match (shape, self.operations().pop()) {
            (Shape::Place, Some((Operation::Load(name), _))) => Operation::PlaceOfName(name),
            (Shape::Place, Some((Operation::Member(name), _))) => Operation::PlaceOfMember(name),
            (Shape::Place, _) => Operation::PlaceOfItem,
            _ => {
                return Err(self.tokens.mistake(
                    self.tokens.since(start),
                    "this cannot be given a value",
                    "only a name, a member or an item can",
                ));
            }
        };
        self.emit(place, self.tokens.since(start));
        Ok(())
    }

    /// For an expression whose value is used.
    fn settle(&mut self, shape: Shape) {
        if let Shape::Block {
            unmarked: Some(span),
            ..
        } = shape
        {
            let hint =
                "write `*{…}` if that is meant; to return a value, leave out the last semicolon";
            self.warn(
                span,
                "unterminated",
                "this block is unterminated, so it gives a pointer to its scope, but it has no `*`",
                hint,
            );
        }
    }

    fn sees_block_at(&self, ahead: usize) -> bool {
        let sees = |at: usize, phrase: &str| self.tokens.sees_at(ahead + at, phrase);
        let sees_vacancy = TYPES.iter().any(|(word, _)| sees(1, word))
            && self.tokens.token(ahead + 2).kind == TokenKind::Word;
        sees(0, "{") || sees(0, "[") || (sees(0, "(") && (sees(1, ")") || sees_vacancy))
    }

    /// Compiles `(vacancies)[pre-check]{code}[post-check]`. Gives its unit and, if it never
    /// returns, its first mark: a `[` if it has checks.
    fn block(&mut self, catches_return: bool) -> Parsed<(UnitId, Option<Span>)> {
        self.tokens.enter(Limit::Nesting)?;
        let unit = self.units.len() as UnitId;
        let vacancies = if self.tokens.eat("(") {
            self.vacancies()?
        } else {
            vec![]
        };
        self.units.push(Unit {
            operations: vec![],
            vacancies,
            catches_return: catches_return || self.open.unit == 0,
        });
        let outer = std::mem::replace(
            &mut self.open,
            Open {
                unit,
                ..Open::default()
            },
        );

        let before = self.check()?;
        let skip = before.map(|span| self.emit(Operation::JumpIf(false, 0), span));
        let opening = self.tokens.span();
        self.tokens.expect(
            "{",
            "a code block is written `(vacancies)[pre-check]{code}[post-check]`",
        )?;
        self.emit(Operation::Begin, opening);
        self.statements()?;
        self.tokens.close(opening, "}")?;
        let after = self.check()?;
        self.operations()
            .extend(after.map(|span| (Operation::JumpIf(true, 0), span)));
        skip.into_iter().for_each(|jump| self.land(jump));
        self.emit(Operation::Exit, self.tokens.previous());

        let own = std::mem::replace(&mut self.open, outer);
        self.open.has_return |= own.has_return && !self.units[unit as usize].catches_return;
        if let Some(span) = own.deferred.filter(|_| own.has_result) {
            let message = "this block has a `dreturn`, so its last line, which has no semicolon, is not returned";
            self.warn(
                span,
                "dreturn-and-last-line",
                message,
                "end the last line with `;`",
            );
        }
        self.tokens.leave(Limit::Nesting);
        let returns = own.has_result || own.has_return || own.deferred.is_some();
        Ok((
            unit,
            (!returns).then(|| before.or(after).unwrap_or(opening)),
        ))
    }

    fn check(&mut self) -> Parsed<Option<Span>> {
        if self.tokens.sees_any(IGNORED)
            && (self.tokens.sees_at(1, "[") || self.tokens.sees_at(1, "{"))
            && !self.tokens.starts_line()
        {
            self.tokens.advance();
        }
        let opening = self.tokens.span();
        if !self.tokens.eat("[") {
            return Ok(None);
        }
        self.value()?;
        self.tokens.close(opening, "]")?;
        if self.tokens.sees("do {") {
            self.tokens.advance();
        }
        Ok(Some(opening))
    }

    fn vacancies(&mut self) -> Parsed<Vec<(Name, Kind)>> {
        let hint = "a vacancy has a type and a name, as in `(int x, int y)`; the types are int, float, char, ptr and null";
        let mut vacancies = vec![];
        while !self.tokens.eat(")") {
            if !vacancies.is_empty() {
                self.tokens.expect(",", hint)?;
            }
            let (_, kind) = TYPES
                .iter()
                .find(|(word, _)| self.tokens.eat(word))
                .ok_or_else(|| self.tokens.expected("a type", hint))?;
            vacancies.push((self.name(RESERVED)?, *kind));
        }
        Ok(vacancies)
    }
}
