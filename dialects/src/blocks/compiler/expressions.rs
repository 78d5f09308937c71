//! Compiles blocks' expressions.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;

use super::{Compiler, RESERVED, Shape};
use crate::blocks::code::{Linkage, Operation};
use crate::blocks::heap::Value;
use crate::common::expressions::{Level, PRODUCTS, SUMS};
use crate::common::lexer::Kind;
use crate::common::tokens::Parsed;
use crate::common::tree::Operator;

const LEVELS: [Level; 5] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    &[
        ("=", Operator::Equal),
        ("!=", Operator::Unequal),
        ("<", Operator::Less),
        ("<=", Operator::AtMost),
        (">", Operator::Greater),
        (">=", Operator::AtLeast),
    ],
    SUMS,
    PRODUCTS,
];

const RUN: Shape = Shape::Block {
    is_marked: false,
    unmarked: None,
};

impl Compiler<'_, '_> {
    /// An expression whose value is used.
    pub(super) fn value(&mut self) -> Parsed<()> {
        self.expression(0).map(|shape| self.settle(shape))
    }

    pub(super) fn expression(&mut self, level: usize) -> Parsed<Shape> {
        let Some(operators) = LEVELS.get(level) else {
            return self.prefixed();
        };
        let start = self.tokens.span();
        let mut shape = self.expression(level + 1)?;
        while let Some(operator) = self.tokens.eat_from(operators) {
            while matches!(operator, Operator::Equal | Operator::Unequal) && self.tokens.eat("=") {}
            self.settle(std::mem::replace(&mut shape, Shape::Other));
            if matches!(operator, Operator::And | Operator::Or) {
                self.logical(operator == Operator::Or, level, start)?;
            } else {
                self.expression(level + 1).map(|right| self.settle(right))?;
                self.emit(Operation::Binary(operator), self.tokens.since(start));
            }
        }
        Ok(shape)
    }

    fn logical(&mut self, decisive: bool, level: usize, span: Span) -> Parsed<()> {
        let early = self.emit(Operation::JumpIf(decisive, 0), span);
        self.expression(level + 1).map(|right| self.settle(right))?;
        let late = self.emit(Operation::JumpIf(decisive, 0), span);
        self.emit(Operation::Constant(Value::Int((!decisive).into())), span);
        let done = self.emit(Operation::Jump(0), span);
        [early, late].into_iter().for_each(|jump| self.land(jump));
        self.emit(Operation::Constant(Value::Int(decisive.into())), span);
        self.land(done);
        Ok(())
    }

    fn prefixed(&mut self) -> Parsed<Shape> {
        let start = self.tokens.span();
        let mut prefixes = vec![];
        while self.tokens.sees("-") || (self.tokens.sees("!") && !self.sees_block_at(1)) {
            prefixes.push(if self.tokens.sees("-") {
                Operator::Negate
            } else {
                Operator::Not
            });
            self.tokens.advance();
        }
        let shape = self.linked()?;
        if prefixes.is_empty() {
            return Ok(shape);
        }
        self.settle(shape);
        let span = self.tokens.since(start);
        self.operations().extend(
            prefixes
                .into_iter()
                .rev()
                .map(|operator| (Operation::Prefix(operator), span)),
        );
        Ok(Shape::Other)
    }

    fn linked(&mut self) -> Parsed<Shape> {
        let start = self.tokens.span();
        let mut shape = self.suffixed()?;
        while self.tokens.eat("~") {
            match (shape, self.operations().last_mut()) {
                (
                    Shape::Block { .. },
                    Some((Operation::Run(_, linkage) | Operation::Call(linkage), _)),
                ) => linkage.feeds = true,
                _ => self.operations().push((Operation::Wrap, start)),
            }
            shape = self.link_target()?;
        }
        Ok(shape)
    }

    fn link_target(&mut self) -> Parsed<Shape> {
        self.skip_ignored_words();
        let (start, fed) = (
            self.tokens.span(),
            Linkage {
                is_fed: true,
                feeds: false,
            },
        );
        let is_marked = self.tokens.eat("*");
        if is_marked || self.tokens.eat("!") || self.sees_block_at(0) || self.tokens.sees("(") {
            let (unit, _) = self.block(false)?;
            self.emit(Operation::Run(unit, fed), start);
            return Ok(Shape::Block {
                is_marked,
                unmarked: None,
            });
        }
        if self.tokens.sees("$") && !self.sees_block_at(1) {
            self.tokens.advance();
        }
        self.run(fed, start)
    }

    /// Runs the dynamic block that the next expression gives.
    fn run(&mut self, linkage: Linkage, start: Span) -> Parsed<Shape> {
        self.tokens.enter(Limit::Brackets)?;
        self.suffixed()?;
        self.tokens.leave(Limit::Brackets);
        self.emit(Operation::Call(linkage), self.tokens.since(start));
        Ok(RUN)
    }

    fn suffixed(&mut self) -> Parsed<Shape> {
        self.skip_ignored_words();
        let start = self.tokens.span();
        let mut shape = self.primary()?;
        loop {
            let (operation, next) = if self.tokens.eat(".") {
                (Operation::Member(self.name(&[])?), Shape::Place)
            } else if self.tokens.eat("@") {
                let is_negative = self.tokens.eat("-");
                self.primary()?;
                is_negative.then(|| self.emit(Operation::Prefix(Operator::Negate), start));
                (Operation::Item, Shape::Place)
            } else if self.tokens.sees_any(&["++", "--"]) {
                self.open_place(shape, start)?;
                let operator = if self.tokens.sees("++") {
                    Operator::Add
                } else {
                    Operator::Subtract
                };
                let span = start.to(self.tokens.advance());
                let steps = [
                    Operation::It,
                    Operation::Constant(Value::Int(1)),
                    Operation::Binary(operator),
                ];
                self.operations().extend(steps.map(|step| (step, span)));
                (Operation::Assign, Shape::Change)
            } else {
                return Ok(shape);
            };
            self.settle(std::mem::replace(&mut shape, next));
            self.emit(operation, self.tokens.since(start));
        }
    }

    fn primary(&mut self) -> Parsed<Shape> {
        let start = self.tokens.span();
        let operation = match self.tokens.kind().clone() {
            Kind::Whole(number) => Operation::Constant(Value::Int(number)),
            Kind::Decimal(number) => Operation::Constant(Value::Float(number)),
            Kind::Letter(letter) => Operation::Constant(Value::Char(letter)),
            Kind::Text(text) => Operation::Text(text),
            Kind::Word if self.tokens.sees("null") => Operation::Constant(Value::Null),
            Kind::Word if self.tokens.sees("it") && self.is_assigning => Operation::It,
            Kind::Word if self.tokens.sees("it") => {
                return Err(self.tokens.mistake(
                    start,
                    "`it` only means something in an assignment",
                    "in `x: it + 1;` it stands for `x`",
                ));
            }
            Kind::Word => {
                let name = self.name(RESERVED)?;
                self.emit(Operation::Load(name), start);
                return Ok(Shape::Place);
            }
            _ => return self.compound(start),
        };
        self.emit(operation, start);
        self.tokens.advance();
        Ok(Shape::Other)
    }

    fn compound(&mut self, start: Span) -> Parsed<Shape> {
        if self.tokens.eat("$") {
            return if self.sees_block_at(0) || self.tokens.sees("(") {
                self.dynamic(start)
            } else {
                self.run(Linkage::default(), start)
            };
        }
        if self.tokens.eat("!")
            && let Some(mut baked) = self.baked.take()
        {
            let was_assigning = std::mem::take(&mut self.is_assigning);
            baked.push(self.block(true)?.0);
            self.emit(Operation::Baked(baked.len() as u32 - 1), start);
            (self.baked, self.is_assigning) = (Some(baked), was_assigning);
            return Ok(Shape::Other);
        }
        let is_marked = self.tokens.eat("*");
        if is_marked || self.sees_block_at(0) {
            let (unit, unterminated) = self.block(false)?;
            self.emit(Operation::Run(unit, Linkage::default()), start);
            return Ok(Shape::Block {
                is_marked,
                unmarked: unterminated.filter(|_| !is_marked),
            });
        }
        if !self.tokens.eat("(") {
            return Err(self.tokens.expected(
                "a value",
                "a value is a number, a character, a text, a name or a code block",
            ));
        }
        self.tokens.enter(Limit::Brackets)?;
        self.value()?;
        self.tokens.leave(Limit::Brackets);
        self.tokens.close(start, ")").map(|()| Shape::Other)
    }

    /// Its pseudo-static blocks run now, where it is defined.
    fn dynamic(&mut self, start: Span) -> Parsed<Shape> {
        let outer = (
            self.baked.replace(vec![]),
            std::mem::take(&mut self.is_assigning),
        );
        let (unit, _) = self.block(true)?;
        let baked = self.baked.take().unwrap_or_default();
        (self.baked, self.is_assigning) = outer;
        self.operations().extend(
            baked
                .iter()
                .map(|unit| (Operation::Run(*unit, Linkage::default()), start)),
        );
        self.emit(Operation::Dynamic(unit, baked.len() as u32), start);
        Ok(Shape::Other)
    }
}
