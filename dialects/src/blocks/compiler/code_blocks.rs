//! Compiles a code block with its vacancies and checks.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;

use super::{Compiler, IGNORED, OnReturn, OpenBlock, RESERVED, TYPES};
use crate::blocks::code::{Name, Operation, Unit, UnitId};
use crate::blocks::heap::Kind;
use crate::common::lexer::Kind as TokenKind;
use crate::common::tokens::Parsed;

impl Compiler<'_, '_> {
    pub(super) fn sees_block_at(&self, ahead: usize) -> bool {
        let sees = |at: usize, phrase: &str| self.tokens.sees_at(ahead + at, phrase);
        let sees_vacancy = TYPES.iter().any(|(word, _)| sees(1, word))
            && self.tokens.token(ahead + 2).kind == TokenKind::Word;
        sees(0, "{") || sees(0, "[") || (sees(0, "(") && (sees(1, ")") || sees_vacancy))
    }

    /// Compiles `(vacancies)[pre-check]{code}[post-check]`, and gives its unit. For a block that
    /// never returns it also gives a bracket to point a warning at: the `[` of its first check, or
    /// else its `{`.
    pub(super) fn block(&mut self, on_return: OnReturn) -> Parsed<(UnitId, Option<Span>)> {
        self.tokens.enter(Limit::Nesting)?;
        let unit = self.units.len() as UnitId;
        let vacancies = if self.tokens.eat("(") {
            self.vacancies()?
        } else {
            vec![]
        };
        self.units.push(Unit {
            operations: vec![],
            assignments: vec![],
            vacancies,
            catches_return: on_return == OnReturn::Catch || self.open.unit == 0,
        });
        let outer = std::mem::replace(
            &mut self.open,
            OpenBlock {
                unit,
                ..OpenBlock::default()
            },
        );

        let pre_check = self.optional_check()?;
        let skip = pre_check.map(|span| self.emit(Operation::JumpIf(false, 0), span));
        let opening = self.tokens.span();
        self.tokens.expect(
            "{",
            "a code block is written `(vacancies)[pre-check]{code}[post-check]`",
        )?;
        self.emit(Operation::Begin, opening);
        self.statements()?;
        self.tokens.close(opening, "}")?;
        let post_check = self.optional_check()?;
        if let Some(span) = post_check {
            // A post-check that holds goes back to the start of the block, which makes a loop.
            self.emit(Operation::JumpIf(true, 0), span);
        }
        if let Some(jump) = skip {
            self.patch_jump(jump);
        }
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
            (!returns).then(|| pre_check.or(post_check).unwrap_or(opening)),
        ))
    }

    /// Compiles a `[condition]` if one comes next, and gives the span of its `[`.
    fn optional_check(&mut self) -> Parsed<Option<Span>> {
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
            let Some(kind) = self.tokens.eat_from(&TYPES) else {
                return Err(self.tokens.expected("a type", hint));
            };
            vacancies.push((self.name(RESERVED)?, kind));
        }
        Ok(vacancies)
    }
}
