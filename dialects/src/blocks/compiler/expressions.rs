//! Compiles the expressions of the blocks language, with one function for each level of precedence.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;

use super::{Compiler, OnReturn, RESERVED, Shape};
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

const CALL_SHAPE: Shape = Shape::Block {
    has_star: false,
    missing_star: None,
};

impl Compiler<'_, '_> {
    /// Compiles an expression whose value is used.
    pub(super) fn value(&mut self) -> Parsed<()> {
        self.value_at_level(0)
    }

    fn value_at_level(&mut self, level: usize) -> Parsed<()> {
        let shape = self.expression(level)?;
        self.warn_if_star_is_missing(shape);
        Ok(())
    }

    pub(super) fn expression(&mut self, level: usize) -> Parsed<Shape> {
        let Some(operators) = LEVELS.get(level) else {
            return self.prefixed();
        };
        let start = self.tokens.span();
        let mut shape = self.expression(level + 1)?;
        while let Some(operator) = self.tokens.eat_from(operators) {
            // Any run of `=` means the same as one.
            while matches!(operator, Operator::Equal | Operator::Unequal) && self.tokens.eat("=") {}
            self.warn_if_star_is_missing(shape);
            shape = Shape::Other;
            if matches!(operator, Operator::And | Operator::Or) {
                self.logical(operator, level, start)?;
            } else {
                self.value_at_level(level + 1)?;
                self.emit(Operation::Binary(operator), self.tokens.since(start));
            }
        }
        Ok(shape)
    }

    /// Compiles the right side of `&&` or `||`, which is skipped if the left side decides.
    fn logical(&mut self, operator: Operator, level: usize, span: Span) -> Parsed<()> {
        // One true operand decides `||`, and one false operand decides `&&`.
        let decisive = operator == Operator::Or;
        let early = self.emit(Operation::JumpIf(decisive, 0), span);
        self.value_at_level(level + 1)?;
        let late = self.emit(Operation::JumpIf(decisive, 0), span);
        self.emit(Operation::Constant(Value::Int((!decisive).into())), span);
        let done = self.emit(Operation::Jump(0), span);
        self.patch_jump(early);
        self.patch_jump(late);
        self.emit(Operation::Constant(Value::Int(decisive.into())), span);
        self.patch_jump(done);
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
        self.warn_if_star_is_missing(shape);
        let span = self.tokens.since(start);
        for operator in prefixes.into_iter().rev() {
            self.emit(Operation::Prefix(operator), span);
        }
        Ok(Shape::Other)
    }

    /// Compiles `a~b~c`. A left side that is not a block is wrapped in a scope of its own.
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
            if let Some(&(Operation::Run(left, _), _)) = self.operations().last() {
                self.units[left as usize].declare_its_names();
            }
            shape = self.link_target()?;
        }
        Ok(shape)
    }

    fn link_target(&mut self) -> Parsed<Shape> {
        self.skip_ignored_words();
        let start = self.tokens.span();
        let fed = Linkage {
            is_fed: true,
            feeds: false,
        };
        let has_star = self.tokens.eat("*");
        if has_star || self.tokens.eat("!") || self.sees_block_at(0) || self.tokens.sees("(") {
            let (unit, _) = self.block(OnReturn::PassOutwards)?;
            if has_star {
                self.units[unit as usize].declare_its_names();
            }
            self.emit(Operation::Run(unit, fed), start);
            return Ok(Shape::Block {
                has_star,
                missing_star: None,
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
        Ok(CALL_SHAPE)
    }

    /// Compiles a value and any `.member`, `@index`, `++` or `--` after it.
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
                if is_negative {
                    self.emit(Operation::Prefix(Operator::Negate), start);
                }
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
            self.warn_if_star_is_missing(shape);
            shape = next;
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
            Kind::Symbol | Kind::LineEnd | Kind::Mistake(_) | Kind::End => {
                return self.compound(start);
            }
        };
        self.emit(operation, start);
        self.tokens.advance();
        Ok(Shape::Other)
    }

    /// Compiles a value that starts with a symbol: a code block, a call or brackets.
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
            baked.push(self.block(OnReturn::Catch)?.0);
            self.emit(Operation::Baked(baked.len() as u32 - 1), start);
            self.baked = Some(baked);
            self.is_assigning = was_assigning;
            return Ok(Shape::Other);
        }
        let has_star = self.tokens.eat("*");
        if has_star || self.sees_block_at(0) {
            let (unit, unterminated) = self.block(OnReturn::PassOutwards)?;
            if has_star {
                self.units[unit as usize].declare_its_names();
            }
            self.emit(Operation::Run(unit, Linkage::default()), start);
            return Ok(Shape::Block {
                has_star,
                missing_star: unterminated.filter(|_| !has_star),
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

    /// Compiles the definition of a dynamic block. Its pseudo-static blocks run at the definition,
    /// and their values are baked into it.
    fn dynamic(&mut self, start: Span) -> Parsed<Shape> {
        let outer_baked = self.baked.replace(vec![]);
        let was_assigning = std::mem::take(&mut self.is_assigning);
        let (unit, _) = self.block(OnReturn::Catch)?;
        let baked = self.baked.take().unwrap_or_default();
        self.baked = outer_baked;
        self.is_assigning = was_assigning;
        for pseudo_static in &baked {
            self.emit(Operation::Run(*pseudo_static, Linkage::default()), start);
        }
        self.emit(Operation::Dynamic(unit, baked.len() as u32), start);
        Ok(Shape::Other)
    }
}
