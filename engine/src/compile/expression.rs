//! Compiles BLOKS expressions.

use super::Compiler;
use crate::emphasis::Emphasis;
use crate::program::{Label, Operand, Output};
use crate::syntax::{Content, Expr, ExprKind, Link, Name, Piece, Suffix, word};
use crate::value::{Binary, List, Unary, Value};

impl Compiler<'_> {
    pub(super) fn values(&mut self, expressions: &[Expr]) -> Vec<Operand> {
        expressions
            .iter()
            .map(|expression| self.value(expression))
            .collect()
    }

    pub(super) fn value(&mut self, expression: &Expr) -> Operand {
        if let Some(literal) = self.literal(expression) {
            return self.builder.constant(literal);
        }
        match &expression.kind {
            ExprKind::Variable(word::NOW) if self.now_is_the_clock() => self.builder.clock(),
            ExprKind::Variable(symbol) => self
                .variable(Name {
                    symbol: *symbol,
                    span: expression.span,
                })
                .into(),
            ExprKind::Group(inner) => self.value(inner),
            ExprKind::List(items) => {
                let items = self.values(items);
                self.builder.list(&items)
            }
            ExprKind::Input(prompt) => {
                prompt
                    .iter()
                    .for_each(|prompt| self.output(Output::Say, prompt));
                self.builder.ask()
            }
            ExprKind::Random(bounds) => {
                let (low, high) = (self.value(&bounds[0]), self.value(&bounds[1]));
                self.builder.random(low, high)
            }
            ExprKind::Function(function, argument) => {
                let argument = self.value(argument);
                self.builder.unary(*function, argument)
            }
            ExprKind::Negate(signs, operand) => {
                let operand = self.value(operand);
                (0..2 - signs % 2)
                    .fold(operand, |value, _| self.builder.unary(Unary::Negate, value))
            }
            ExprKind::Suffixed(base, suffixes) => {
                let base = self.value(base);
                suffixes.iter().fold(base, |value, suffix| match suffix {
                    Suffix::Index(index) => self.binary(Binary::Index, value, index),
                    Suffix::Function(function) => self.builder.unary(*function, value),
                })
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            _ => {
                let untrue = self.builder.label();
                self.jump_if(expression, false, untrue);
                self.builder
                    .select(Value::Number(1), untrue, Value::Number(0))
            }
        }
    }

    fn literal(&self, expression: &Expr) -> Option<Value> {
        match &expression.kind {
            ExprKind::Number(number) => Some(Value::Number(*number)),
            ExprKind::Fraction(seconds) => Some(Value::Decimal(*seconds)),
            ExprKind::Text => Some(Value::text(self.tree.text(expression.span))),
            ExprKind::List(items) => {
                let items: Option<Vec<Value>> =
                    items.iter().map(|item| self.literal(item)).collect();
                List::new(items?).ok().map(Value::List)
            }
            _ => None,
        }
    }

    fn now_is_the_clock(&self) -> bool {
        *self.now_is_the_clock.get_or_init(|| {
            let mut statements = self.script.files.iter().flat_map(|file| &file.statements);
            !statements.any(|statement| {
                statement
                    .kind
                    .assigned()
                    .is_some_and(|name| name.symbol == word::NOW)
            })
        })
    }

    fn binary(&mut self, operator: Binary, a: Operand, b: &Expr) -> Operand {
        let b = self.value(b);
        self.builder.binary(operator, a, b)
    }

    /// A run of `+` becomes one sum, so that `set log to log + a + b` can grow `log` in place.
    fn chain(&mut self, first: &Expr, links: &[Link]) -> Operand {
        let mut parts = vec![self.value(first)];
        let mut joins = matches!(first.kind, ExprKind::Text);
        for Link { operator, operand } in links {
            // Numbers may overflow, and that problem must come before a later question or roll.
            if *operator != Binary::Add || (!joins && parts.len() > 1 && operand.has_effect()) {
                let total = self.builder.sum(&parts);
                parts.clear();
                parts.push(total);
            }
            if *operator == Binary::Add {
                joins |= parts.len() == 1 && matches!(operand.kind, ExprKind::Text);
                parts.push(self.value(operand));
            } else {
                parts[0] = self.binary(*operator, parts[0], operand);
                joins = false;
            }
        }
        self.builder.sum(&parts)
    }

    /// Jumps if the truth of `condition` equals `when`.
    pub(super) fn jump_if(&mut self, condition: &Expr, when: bool, target: Label) {
        match &condition.kind {
            ExprKind::Group(inner) => self.jump_if(inner, when, target),
            ExprKind::Not(count, inner) => self.jump_if(inner, when ^ (count % 2 == 1), target),
            ExprKind::And(parts) | ExprKind::Or(parts) => {
                // The truth of a part that settles the whole.
                let decisive = matches!(condition.kind, ExprKind::Or(_));
                let settled = self.builder.label();
                for (at, part) in parts.iter().enumerate() {
                    if decisive == when || at + 1 == parts.len() {
                        self.jump_if(part, when, target);
                    } else {
                        self.jump_if(part, decisive, settled);
                    }
                }
                self.builder.bind(settled);
            }
            _ => {
                let value = self.value(condition);
                self.builder.jump_if(value, when, target);
            }
        }
    }

    pub(super) fn output(&mut self, output: Output, value: &Expr) {
        match &value.kind {
            // After a text, `+` only ever joins, so the parts can be shown as they are.
            ExprKind::Chain(first, links)
                if matches!(first.kind, ExprKind::Text)
                    && links.iter().all(|link| link.operator == Binary::Add) =>
            {
                let parts = std::iter::once(&**first).chain(links.iter().map(|link| &link.operand));
                let parts: Vec<Operand> = parts.map(|part| self.value(part)).collect();
                self.builder.output(output, &parts);
            }
            _ => {
                let value = self.value(value);
                self.builder.output(output, &[value]);
            }
        }
    }

    pub(super) fn prose(&mut self, pieces: &[Piece]) {
        let compile = |piece: &Piece| match &piece.content {
            Content::Words(words) => self.builder.constant(Value::text(words)),
            Content::Fill(value) => {
                self.builder.point_at(value.span);
                self.value(value)
            }
        };
        let parts: Vec<Operand> = pieces.iter().map(compile).collect();
        if pieces
            .iter()
            .all(|piece| piece.emphasis == Emphasis::default())
        {
            self.builder.output(Output::Say, &parts);
        } else {
            self.builder
                .prose(&parts, pieces.iter().map(|piece| piece.emphasis));
        }
    }
}
