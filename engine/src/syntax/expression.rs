//! Parses expressions, loosest operator first.

use std::sync::Arc;

use super::lexer::{Token, TokenKind};
use super::{Expr, ExprKind, Link, Suffix, Symbol, word};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::{self, Limit};
use crate::source::{Source, Span};
use crate::text::{is_command, nearest, shorten};
use crate::value::{Binary, Unary};

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

const FUNCTIONS: [&str; 7] = [
    "input", "random", "length", "number", "lower", "upper", "trim",
];

/// A position in the tokens of one command.
pub(super) struct Cursor<'a> {
    pub source: &'a Arc<Source>,
    tokens: &'a [Token],
    at: usize,
    brackets: usize,
    /// Whether an `input()` has been read.
    pub asks: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: &'a [Token]) -> Self {
        Self {
            source,
            tokens,
            at: 0,
            brackets: 0,
            asks: false,
        }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at..]
    }

    pub fn peek(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    pub fn advance(&mut self, count: usize) {
        self.at = (self.at + count).min(self.tokens.len());
    }

    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek(0) == Some(kind);
        self.at += usize::from(found);
        found
    }

    pub fn eat_word(&mut self, word: Symbol) -> bool {
        self.eat(TokenKind::Word(word))
    }

    /// The span of the next token, or else of the last one.
    pub fn here(&self) -> Span {
        self.tokens
            .get(self.at)
            .or(self.tokens.last())
            .map(|token| token.span)
            .unwrap_or_default()
    }

    fn previous(&self) -> Span {
        self.tokens[..self.at]
            .last()
            .map(|token| token.span)
            .unwrap_or_default()
    }

    pub fn spelling(&self, span: Span) -> String {
        match self.source.slice(span).parse() {
            Ok(invisible) if is_command(invisible) => format!("U+{:04X}", u32::from(invisible)),
            _ => shorten(self.source.slice(span), 40),
        }
    }

    pub fn mistake(
        &self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Diagnostic> {
        Box::new(
            Diagnostic::new(Severity::Problem, "syntax", message)
                .at(self.source, span)
                .with_hint(hint),
        )
    }

    pub fn expected(&self, what: &str, hint: impl Into<String>) -> Box<Diagnostic> {
        let found = self.spelling(self.here());
        match self.peek(0) {
            Some(TokenKind::UnclosedText) => self.mistake(
                self.here(),
                "this text has no closing quote",
                "end it with `\"` on the same line",
            ),
            Some(_) => self.mistake(
                self.here(),
                format!("expected {what}, but found `{found}`"),
                hint,
            ),
            None => self.mistake(
                self.here(),
                format!("expected {what} after `{found}`"),
                hint,
            ),
        }
    }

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

    fn count(&mut self, kind: TokenKind) -> u32 {
        let mut count = 0;
        while self.eat(kind) {
            count += 1;
        }
        count
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let nots = self.count(TokenKind::Word(word::NOT));
        let operand = self.chain(Self::comparison, |cursor| {
            cursor.chain(Self::arithmetic, Self::signed)
        })?;
        Ok(if nots == 0 {
            operand
        } else {
            self.finish(start, ExprKind::Not(nots, Box::new(operand)))
        })
    }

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
            kind @ TokenKind::Operator(operator) if !operator.is_comparison() => {
                self.eat(kind).then_some(operator)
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
        let words = (self.peek(0), self.peek(1));
        let are =
            |first, second| words == (Some(TokenKind::Word(first)), Some(TokenKind::Word(second)));
        let (plain, opposite) = match () {
            () if are(word::GREATER, word::THAN) => (Binary::Greater, Binary::AtMost),
            () if are(word::LESS, word::THAN) => (Binary::Less, Binary::AtLeast),
            () if are(word::AT, word::LEAST) => (Binary::AtLeast, Binary::Less),
            () if are(word::AT, word::MOST) => (Binary::AtMost, Binary::Greater),
            () => return Some(if negated { Binary::IsNot } else { Binary::Is }),
        };
        self.advance(2);
        Some(if negated { opposite } else { plain })
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let signs = self.count(TokenKind::Operator(Binary::Subtract));
        // The smallest number has no positive twin to negate.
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
                suffixes.push(Suffix::Function(self.method()?));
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
        let [index] = self.exactly(b']', "an index is one value, as in `bag[0]`")?;
        Ok(Some(index))
    }

    fn method(&mut self) -> Parsed<Unary> {
        let hint = "`length()`, `number()`, `lower()`, `upper()` and `trim()` can follow a dot";
        let function = match self.peek(0) {
            Some(TokenKind::Word(name)) => unary(name),
            _ => None,
        };
        let function = function.ok_or_else(|| self.expected("a function", hint))?;
        self.advance(1);
        if self.eat(TokenKind::Mark(b'(')) && self.eat(TokenKind::Mark(b')')) {
            Ok(function)
        } else {
            Err(self.expected("`()`", hint))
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

    fn exactly<const COUNT: usize>(&mut self, closing: u8, hint: &str) -> Parsed<[Expr; COUNT]> {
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
                hint,
            )
        })
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.here();
        let kind = match self.peek(0) {
            Some(TokenKind::Mark(b'[')) => ExprKind::List(self.bracketed(b']')?.into()),
            Some(TokenKind::Mark(b'(')) => {
                let [inner] =
                    self.exactly(b')', "a list goes in square brackets, as in `[1, 2]`")?;
                ExprKind::Group(Box::new(inner))
            }
            Some(TokenKind::Word(name)) if self.peek(1) == Some(TokenKind::Mark(b'(')) => {
                self.function(name)?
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
            Some(TokenKind::Digits) => self
                .source
                .slice(span)
                .parse()
                .map(ExprKind::Number)
                .map_err(|_| {
                    self.mistake(
                        span,
                        "this number is too big",
                        format!("the biggest number is {}", i64::MAX),
                    )
                }),
            Some(TokenKind::Fraction) => Err(self.mistake(
                span,
                "numbers must be whole",
                "count in smaller units, such as cents",
            )),
            Some(TokenKind::Word(word::INPUT)) => {
                Err(self.mistake(span, "`input` needs brackets", "write `input()`"))
            }
            _ => Err(self.expected(
                "a value",
                "a value is a number, text in double quotes, a list or a variable",
            )),
        }
    }

    fn function(&mut self, name: Symbol) -> Parsed<ExprKind> {
        let span = self.here();
        self.advance(1);
        if let Some(function) = unary(name) {
            let [argument] = self.exactly(b')', "for example `length(name)`")?;
            return Ok(ExprKind::Function(function, Box::new(argument)));
        }
        match name {
            word::RANDOM => Ok(ExprKind::Random(Box::new(
                self.exactly(b')', "for example `random(1, 6)`")?,
            ))),
            word::INPUT => {
                self.asks = true;
                let mut prompts = self.bracketed(b')')?;
                if prompts.len() > 1 {
                    return Err(self.mistake(
                        span,
                        "`input` takes one text at most",
                        "join the texts with `+`",
                    ));
                }
                Ok(ExprKind::Input(prompts.pop().map(Box::new)))
            }
            _ => Err(self.unknown_function(span)),
        }
    }

    fn unknown_function(&self, span: Span) -> Box<Diagnostic> {
        let name = self.spelling(span);
        let hint = match nearest(&name, FUNCTIONS) {
            Some(function) => format!("did you mean `{function}`?"),
            None => format!("the functions are {}", FUNCTIONS.join(", ")),
        };
        self.mistake(span, format!("there is no function called `{name}`"), hint)
    }
}

fn unary(name: Symbol) -> Option<Unary> {
    match name {
        word::LENGTH => Some(Unary::Length),
        word::NUMBER => Some(Unary::Number),
        word::LOWER => Some(Unary::Lower),
        word::UPPER => Some(Unary::Upper),
        word::TRIM => Some(Unary::Trim),
        _ => None,
    }
}
