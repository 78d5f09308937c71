//! Parses expressions by recursive descent.
//!
//! From loosest to tightest, the levels are `or`, `and`, `not`, comparisons, arithmetic, minus
//! signs, and suffixes. All arithmetic shares one level, because BLOKS works from left to right.
//! So `not a + 1 * 2 > b or c` is read as `(not (((a + 1) * 2) > b)) or c`.

use super::cursor::{Cursor, Parsed};
use super::lexer::TokenKind;
use super::names::{Symbol, word};
use super::tree::{Expr, ExprKind, Link, Suffix};
use super::vocabulary::{Form, Function};
use super::{hints, identifier};
use crate::diagnostic::Diagnostic;
use crate::limits::{self, Limit};
use crate::source::Span;
use crate::value::{Binary, Unary};

impl Cursor<'_> {
    /// Makes a node that runs from `start` to the last token read.
    fn finish(&self, start: Span, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: start.to(self.previous()),
        }
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        // Most expressions are one literal or name.
        if self.peek(1).is_none() {
            return self.primary();
        }
        self.joined(word::OR, ExprKind::Or, |cursor| {
            cursor.joined(word::AND, ExprKind::And, Self::negation)
        })
    }

    /// Parses parts with the word `joint` between them. A single part needs no node of its own.
    fn joined(
        &mut self,
        joint: Symbol,
        kind: fn(Box<[Expr]>) -> ExprKind,
        part: impl Fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let first = part(self)?;
        if self.peek(0) != Some(TokenKind::Word(joint)) {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![first];
        while self.eat_word(joint) {
            parts.push(part(self)?);
        }
        Ok(self.finish(start, kind(parts.into())))
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let nots = self.eat_all(TokenKind::Word(word::NOT));
        let operand = self.chain(Self::comparison, |cursor| {
            cursor.chain(Self::arithmetic, Self::signed)
        })?;
        Ok(if nots == 0 {
            operand
        } else {
            self.finish(start, ExprKind::Not(nots, Box::new(operand)))
        })
    }

    /// Parses operands for as long as `operator` finds an operator between them.
    fn chain(
        &mut self,
        operator: impl Fn(&mut Self) -> Option<Binary>,
        operand: impl Fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let first = operand(self)?;
        let Some(leading) = operator(self) else {
            return Ok(first);
        };
        let mut links = vec![Link {
            operator: leading,
            operand: operand(self)?,
        }];
        while let Some(operator) = operator(self) {
            links.push(Link {
                operator,
                operand: operand(self)?,
            });
        }
        Ok(self.finish(first.span, ExprKind::Chain(Box::new(first), links.into())))
    }

    fn arithmetic(&mut self) -> Option<Binary> {
        match self.peek(0)? {
            TokenKind::Operator(operator) if !operator.is_comparison() => {
                self.advance(1);
                Some(operator)
            }
            _ => None,
        }
    }

    fn comparison(&mut self) -> Option<Binary> {
        let operator = match self.peek(0)? {
            TokenKind::Operator(operator) if operator.is_comparison() => operator,
            TokenKind::Word(word::CONTAINS) => Binary::Contains,
            TokenKind::Word(word::IS) => Binary::Is,
            _ => return None,
        };
        self.advance(1);
        if operator != Binary::Is {
            return Some(operator);
        }
        let negated = self.eat_word(word::NOT);
        let word_at = |ahead| match self.peek(ahead) {
            Some(TokenKind::Word(word)) => Some(word),
            _ => None,
        };
        let (plain, opposite) = match (word_at(0), word_at(1)) {
            (Some(word::GREATER), Some(word::THAN)) => (Binary::Greater, Binary::AtMost),
            (Some(word::LESS), Some(word::THAN)) => (Binary::Less, Binary::AtLeast),
            (Some(word::AT), Some(word::LEAST)) => (Binary::AtLeast, Binary::Less),
            (Some(word::AT), Some(word::MOST)) => (Binary::AtMost, Binary::Greater),
            _ if negated => return Some(Binary::IsNot),
            _ => return Some(Binary::Is),
        };
        self.advance(2);
        Some(if negated { opposite } else { plain })
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let signs = self.eat_all(TokenKind::Operator(Binary::Subtract));
        // The digits of the smallest number overflow without their sign, so both are read at once.
        if signs == 1 && self.source.slice(self.here()).parse() == Ok(i64::MIN.unsigned_abs()) {
            self.advance(1);
            return Ok(self.finish(start, ExprKind::Number(i64::MIN)));
        }
        let operand = self.suffixed()?;
        Ok(match (signs, &operand.kind) {
            (0, _) => operand,
            (1, ExprKind::Number(number)) => self.finish(start, ExprKind::Number(-number)),
            _ => self.finish(start, ExprKind::Negate(signs, Box::new(operand))),
        })
    }

    fn suffixed(&mut self) -> Parsed<Expr> {
        let base = self.primary()?;
        let mut suffixes = vec![];
        loop {
            if let Some(index) = self.index()? {
                suffixes.push(Suffix::Index(index));
            } else if self.eat(TokenKind::Mark(b'.')) {
                suffixes.push(Suffix::Function(self.dotted_function()?));
            } else if suffixes.is_empty() {
                return Ok(base);
            } else {
                return Ok(self.finish(
                    base.span,
                    ExprKind::Suffixed(Box::new(base), suffixes.into()),
                ));
            }
        }
    }

    /// An index in square brackets, if one is next.
    pub fn index(&mut self) -> Parsed<Option<Expr>> {
        if self.peek(0) != Some(TokenKind::Mark(b'[')) {
            return Ok(None);
        }
        let [index] = self.exactly(b']', || "an index is one value, as in `bag[0]`".into())?;
        Ok(Some(index))
    }

    /// Parses the `length()` of `name.length()`.
    fn dotted_function(&mut self) -> Parsed<Unary> {
        let function = match self.peek(0) {
            Some(TokenKind::Word(name)) => Function::named(name).and_then(Function::after_dot),
            _ => None,
        };
        let Some(function) = function else {
            return Err(self.expected("a function", hints::after_dot()));
        };
        self.advance(1);
        if self.eat(TokenKind::Mark(b'(')) && self.eat(TokenKind::Mark(b')')) {
            Ok(function)
        } else {
            Err(self.expected("`()`", hints::after_dot()))
        }
    }

    /// Values between brackets, separated by commas. The cursor is on the opening bracket.
    fn bracketed(&mut self, closing: u8) -> Parsed<Vec<Expr>> {
        let opening = self.here();
        self.brackets += 1;
        if self.brackets > limits::BRACKETS {
            return Err(Box::new(
                Diagnostic::limit(Limit::Brackets).at(self.source, opening),
            ));
        }
        self.advance(1);
        let mut items = vec![];
        let mut separated = true;
        while !self.eat(TokenKind::Mark(closing)) {
            if !separated || self.peek(0).is_none() {
                return Err(self.unclosed(opening, char::from(closing)));
            }
            items.push(self.expression()?);
            separated = self.eat(TokenKind::Mark(b','));
        }
        self.brackets -= 1;
        Ok(items)
    }

    fn unclosed(&self, opening: Span, closing: char) -> Box<Diagnostic> {
        match self.peek(0) {
            None => self.mistake(
                opening,
                "this bracket is never closed",
                format!("add the missing `{closing}`"),
            ),
            Some(_) => self.expected(
                &format!("`{closing}`"),
                "put a comma between items, or `+` to join them",
            ),
        }
    }

    /// Parses brackets that must hold `COUNT` values.
    fn exactly<const COUNT: usize>(
        &mut self,
        closing: u8,
        hint: impl FnOnce() -> String,
    ) -> Parsed<[Expr; COUNT]> {
        let start = self.here();
        self.bracketed(closing)?.try_into().map_err(|_| {
            let wanted = if COUNT == 1 {
                "one value"
            } else {
                "two values"
            };
            self.mistake(
                start.to(self.previous()),
                format!("these brackets must hold {wanted}"),
                hint(),
            )
        })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let kind = match self.peek(0) {
            Some(TokenKind::Mark(b'[')) => ExprKind::List(self.bracketed(b']')?.into()),
            Some(TokenKind::Mark(b'(')) => {
                let [inner] = self.exactly(b')', || {
                    "a list goes in square brackets, as in `[1, 2]`".into()
                })?;
                ExprKind::Group(Box::new(inner))
            }
            Some(TokenKind::Word(name)) if self.peek(1) == Some(TokenKind::Mark(b'(')) => {
                self.function(name)?
            }
            Some(TokenKind::Word(word::FIRST))
                if self.peek(1) == Some(TokenKind::Word(word::TIME)) =>
            {
                self.advance(2);
                ExprKind::FirstTime
            }
            kind => {
                let atom = self.atom(kind)?;
                self.advance(1);
                atom
            }
        };
        Ok(self.finish(start, kind))
    }

    fn atom(&self, kind: Option<TokenKind>) -> Parsed<ExprKind> {
        let span = self.here();
        match kind {
            Some(TokenKind::Text) if span.range().len() > limits::TEXT_BYTES + "\"\"".len() => {
                Err(Box::new(
                    Diagnostic::limit(Limit::Text)
                        .with_hint("split it up")
                        .at(self.source, span),
                ))
            }
            Some(TokenKind::Text) => Ok(ExprKind::Text),
            Some(TokenKind::Word(name)) if !name.is_reserved() => Ok(ExprKind::Variable(name)),
            Some(TokenKind::Digits) => match self.source.slice(span).parse() {
                Ok(number) => Ok(ExprKind::Number(number)),
                Err(_) => {
                    let hint = format!("the biggest number is {}", i64::MAX);
                    Err(self.mistake(span, "this number is too big", hint))
                }
            },
            Some(TokenKind::Fraction) => Err(self.mistake(
                span,
                "numbers must be whole",
                "count in smaller units, such as cents",
            )),
            Some(TokenKind::Word(word::INPUT)) => {
                Err(self.mistake(span, "`input` needs brackets", "write `input()`"))
            }
            Some(TokenKind::Word(word::CALL)) => Err(self.mistake(
                span,
                "a block's result can only be given to a variable, with `set`",
                "write `set result to call …` on a line of its own, then use `result` here",
            )),
            _ => Err(self.expected(
                "a value",
                "a value is a number, text in double quotes, a list or a variable",
            )),
        }
    }

    fn function(&mut self, name: Symbol) -> Parsed<ExprKind> {
        let span = self.here();
        self.advance(1);
        let Some(function) = Function::named(name) else {
            return Err(hints::unknown_function(self, span));
        };
        match function.form {
            Form::Unary(operation) => {
                let [argument] = self.exactly(b')', || hints::example(function.example))?;
                Ok(ExprKind::Function(operation, Box::new(argument)))
            }
            Form::Random => {
                let bounds = self.exactly(b')', || hints::example(function.example))?;
                Ok(ExprKind::Random(Box::new(bounds)))
            }
            Form::Pair(operator) => {
                let pair = self.exactly(b')', || hints::example(function.example))?;
                Ok(ExprKind::Pair(operator, Box::new(pair)))
            }
            Form::Visits => {
                self.advance(1);
                let block = identifier::block_name(self)?;
                if !self.eat(TokenKind::Mark(b')')) {
                    return Err(self.expected("`)`", hints::example(function.example)));
                }
                Ok(ExprKind::Visits(block))
            }
            Form::Input => {
                self.asks = true;
                let mut prompts = self.bracketed(b')')?;
                if prompts.len() > 1 {
                    let message = "`input` takes one text at most";
                    return Err(self.mistake(span, message, "join the texts with `+`"));
                }
                Ok(ExprKind::Input(prompts.pop().map(Box::new)))
            }
        }
    }
}
