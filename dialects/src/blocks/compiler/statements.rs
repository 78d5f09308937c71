//! Compiles the statements of the blocks language.

use bloks_engine::source::Span;

use super::{Compiler, Shape};
use crate::blocks::code::Operation;
use crate::blocks::heap::Value;
use crate::common::lexer::Kind as TokenKind;
use crate::common::tokens::Parsed;

impl Compiler<'_, '_> {
    fn is_at_block_end(&self) -> bool {
        self.tokens.sees("}") || *self.tokens.kind() == TokenKind::End
    }

    pub(super) fn statements(&mut self) -> Parsed<()> {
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
            // The expression is compiled here, after a `Defer` and a `Jump` that skips it for now.
            let deferred = self.operations().len() as u32 + 2;
            self.emit(Operation::Defer(deferred), start);
            let over = self.emit(Operation::Jump(0), start);
            self.value()?;
            self.emit(Operation::Finish, start);
            self.patch_jump(over);
        } else {
            self.expression_statement(start)?;
        }
        Ok(())
    }

    /// Compiles a line whose value becomes the block's result, becomes an item, or is discarded.
    fn expression_statement(&mut self, start: Span) -> Parsed<()> {
        let shape = self.assignment()?;
        self.open.has_result = self.is_at_block_end();
        // Nothing can look at the file's own items, so they are not kept.
        let is_top_level = self.open.unit == 0;
        let operation = if self.open.has_result {
            Operation::Result
        } else if is_top_level {
            Operation::Discard
        } else {
            match shape {
                Shape::Change => Operation::Discard,
                Shape::Block { has_star, .. } => Operation::Keep {
                    only_returned: !has_star,
                },
                Shape::Place | Shape::Other => Operation::Keep {
                    only_returned: false,
                },
            }
        };
        // A block with checks serves as an `if` or a loop, so it needs no `*`.
        let has_checks = match shape {
            Shape::Block { missing_star, .. } => {
                missing_star.is_some_and(|bracket| self.tokens.source.slice(bracket) == "[")
            }
            Shape::Place | Shape::Change | Shape::Other => false,
        };
        if !has_checks {
            self.warn_if_star_is_missing(shape);
        }
        self.emit(operation, self.tokens.since(start));
        Ok(())
    }

    fn assignment(&mut self) -> Parsed<Shape> {
        let start = self.tokens.span();
        let shape = self.expression(0)?;
        if !self.tokens.sees(":") {
            return Ok(shape);
        }
        self.open_place(shape, start)?;
        let unit = &mut self.units[self.open.unit as usize];
        unit.assignments.push(unit.operations.len() - 1);
        self.tokens.advance();
        let was_assigning = std::mem::replace(&mut self.is_assigning, true);
        self.value()?;
        self.is_assigning = was_assigning;
        self.emit(Operation::Assign, self.tokens.since(start));
        Ok(Shape::Change)
    }

    /// Turns the read that was just compiled into the start of an assignment.
    pub(super) fn open_place(&mut self, shape: Shape, start: Span) -> Parsed<()> {
        let place = match (shape, self.operations().pop()) {
            (Shape::Place, Some((Operation::Load(name), _))) => Operation::PlaceOfName(name),
            (Shape::Place, Some((Operation::Member(name), _))) => Operation::PlaceOfMember(name),
            (Shape::Place, Some((Operation::Item, _))) => Operation::PlaceOfItem,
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
}
