//! Compiles BLOKS expressions.

use super::compiler::Compiler;
use crate::program::{CounterKind, Label, Operand, Output};
use crate::syntax::{Expr, ExprKind, Link, Name, Suffix, word};
use crate::value::{Binary, List, Unary, Value};

impl Compiler<'_> {
    pub(super) fn values(&mut self, expressions: &[Expr]) -> Vec<Operand> {
        expressions
            .iter()
            .map(|expression| self.value(expression))
            .collect()
    }

    pub(super) fn value(&mut self, expression: &Expr) -> Operand {
        match &expression.kind {
            ExprKind::Number(number) => self.builder.constant(Value::Number(*number)),
            ExprKind::Fraction(seconds) => self.builder.constant(Value::Decimal(*seconds)),
            ExprKind::Text => self
                .builder
                .constant(Value::text(self.tree.text(expression.span))),
            ExprKind::Variable(word::NOW) if self.script.is_built_in(word::NOW) => {
                self.builder.clock()
            }
            ExprKind::Variable(symbol) if let Some(value) = self.script.constant(*symbol) => {
                self.number(value)
            }
            ExprKind::Variable(symbol) => self
                .variable(Name {
                    symbol: *symbol,
                    span: expression.span,
                })
                .into(),
            ExprKind::Group(inner) => self.value(inner),
            ExprKind::List(items) => {
                if let Some(list) = self.literal(expression) {
                    return self.builder.constant(list);
                }
                let items = self.values(items);
                self.builder.list(&items)
            }
            ExprKind::Input(prompt) => {
                if let Some(prompt) = prompt {
                    self.output(Output::Say, prompt);
                }
                self.builder.ask()
            }
            ExprKind::Random(bounds) => {
                let low = self.value(&bounds[0]);
                let high = self.value(&bounds[1]);
                self.builder.random(low, high)
            }
            ExprKind::Function(function, argument) => {
                let argument = self.value(argument);
                self.builder.unary(*function, argument)
            }
            ExprKind::Pair(operator, pair) => {
                let a = self.value(&pair[0]);
                self.binary(*operator, a, &pair[1])
            }
            ExprKind::Visits(block) => self.visits(*block),
            ExprKind::Negate(signs, operand) => {
                let operand = self.value(operand);
                // Signs that cancel out still negate twice, since the value must be a number.
                let negated = self.builder.unary(Unary::Negate, operand);
                if signs % 2 == 1 {
                    negated
                } else {
                    self.builder.unary(Unary::Negate, negated)
                }
            }
            ExprKind::Suffixed(base, suffixes) => {
                let mut value = self.value(base);
                for suffix in suffixes {
                    value = match suffix {
                        Suffix::Index(index) => self.binary(Binary::Index, value, index),
                        Suffix::Function(function) => self.builder.unary(*function, value),
                    };
                }
                value
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Not(..) | ExprKind::And(_) | ExprKind::Or(_) | ExprKind::FirstTime => {
                let untrue = self.builder.label();
                self.jump_if(expression, false, untrue);
                self.builder
                    .select(Value::Number(1), untrue, Value::Number(0))
            }
        }
    }

    pub(super) fn number(&mut self, number: i64) -> Operand {
        self.builder.constant(Value::Number(number))
    }

    /// The value of an expression that is written out in full, such as `[1, "a"]`.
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
            ExprKind::Variable(_)
            | ExprKind::Input(_)
            | ExprKind::Random(_)
            | ExprKind::Function(..)
            | ExprKind::Negate(..)
            | ExprKind::Suffixed(..)
            | ExprKind::Chain(..)
            | ExprKind::Group(_)
            | ExprKind::Pair(..)
            | ExprKind::FirstTime
            | ExprKind::Visits(_)
            | ExprKind::Not(..)
            | ExprKind::And(_)
            | ExprKind::Or(_) => None,
        }
    }

    fn binary(&mut self, operator: Binary, a: Operand, b: &Expr) -> Operand {
        let b = self.value(b);
        self.builder.binary(operator, a, b)
    }

    /// A run of `+` becomes one sum, so that `set log to log + a + b` can grow `log` in place.
    fn chain(&mut self, first: &Expr, links: &[Link]) -> Operand {
        let mut parts = vec![self.value(first)];
        // Whether the sum so far is known to be text, which `+` only joins.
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
                // One true part settles an `or`, and one false part settles an `and`.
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
            ExprKind::FirstTime => {
                let has_been = self.builder.counter(CounterKind::FirstTime);
                let later_time = if when { self.builder.label() } else { target };
                self.builder.jump_if(has_been.into(), true, later_time);
                let one = self.number(1);
                self.builder.assign(has_been, one);
                if when {
                    self.builder.jump(target);
                    self.builder.bind(later_time);
                }
            }
            ExprKind::Number(_)
            | ExprKind::Pair(..)
            | ExprKind::Visits(_)
            | ExprKind::Fraction(_)
            | ExprKind::Text
            | ExprKind::List(_)
            | ExprKind::Variable(_)
            | ExprKind::Input(_)
            | ExprKind::Random(_)
            | ExprKind::Function(..)
            | ExprKind::Negate(..)
            | ExprKind::Suffixed(..)
            | ExprKind::Chain(..) => {
                let value = self.value(condition);
                self.builder.jump_if(value, when, target);
            }
        }
    }

    pub(super) fn output(&mut self, output: Output, value: &Expr) {
        // After a text, `+` only ever joins, so the parts can be shown as they are.
        if let ExprKind::Chain(first, links) = &value.kind
            && matches!(first.kind, ExprKind::Text)
            && links.iter().all(|link| link.operator == Binary::Add)
        {
            let mut parts = Vec::with_capacity(1 + links.len());
            parts.push(self.value(first));
            for link in links {
                parts.push(self.value(&link.operand));
            }
            self.builder.output(output, &parts);
        } else {
            let value = self.value(value);
            self.builder.output(output, &[value]);
        }
    }
}
