//! Checks and compiles operators.

use bloks_engine::Diagnostic;
use bloks_engine::program::{Function, Operand};
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use super::Emitter;
use super::values::Typed;
use crate::common::rules::result_of;
use crate::common::runtime;
use crate::common::tokens::Parsed;
use crate::common::tree::{Expr, Operator, Term};
use crate::common::types::Type;

impl Emitter<'_> {
    pub(super) fn prefix(
        &mut self,
        operator: Operator,
        (operand, kind): Typed,
        span: Span,
    ) -> Parsed<Typed> {
        self.builder.point_at(span);
        if operator == Operator::Not {
            let truth = self.truth((operand, kind), span)?;
            return Ok((self.builder.apply(runtime::not, &[truth]), Type::Truth));
        }
        if !kind.is_numeric() {
            return Err(self.mistake(
                span,
                format!("a {} cannot have a sign", self.type_name(&kind)),
                "only numbers can",
            ));
        }
        let result = self
            .builder
            .apply(runtime::function_of(operator), &[operand]);
        Ok(self.check_range(result, kind))
    }

    /// Adds a check that a whole number fits in 32 bits, in a language that asks for it.
    fn check_range(&mut self, mut operand: Operand, kind: Type) -> Typed {
        if self.rules.has_small_numbers && kind == Type::Number {
            operand = self.builder.apply(runtime::as_small, &[operand]);
        }
        (operand, kind)
    }

    /// Compiles operators from left to right. Joins that follow each other, as in `text + a + b`,
    /// are gathered in `parts` and become one sum, which the engine can add to a variable in place.
    pub(super) fn chain(&mut self, first: &Expr, terms: &[Term]) -> Parsed<Typed> {
        let (operand, mut kind) = self.value(first)?;
        let mut parts = vec![operand];
        let mut was_join = false;
        for term in terms {
            let span = first.span.to(term.operand.span);
            let may_join = term.operator == Operator::Join
                || (term.operator == Operator::Add && matches!(kind, Type::Text | Type::List));
            if !(was_join && may_join) {
                parts = vec![self.builder.sum(&parts)];
            }
            if matches!(term.operator, Operator::And | Operator::Or) {
                let (operand, result) = self.logical((parts[0], kind), term, span)?;
                parts[0] = operand;
                kind = result;
                was_join = false;
                continue;
            }
            let (right, right_kind) = self.value(&term.operand)?;
            let result = result_of(term.operator, &kind, &right_kind)
                .ok_or_else(|| self.wrong_operands(term, &kind, &right_kind))?;
            self.builder.point_at(span);
            was_join =
                term.operator == Operator::Join || (term.operator == Operator::Add && may_join);
            if was_join {
                self.join(&mut parts, right, &result);
                kind = result;
            } else {
                let (operand, result) = self.operate(term.operator, [parts[0], right], result);
                parts[0] = operand;
                kind = result;
            }
        }
        Ok((self.builder.sum(&parts), kind))
    }

    /// Adds `right` to the parts of a sum. The engine's `+` skips an unset value, so a language
    /// with `nothing` checks both sides first.
    fn join(&mut self, parts: &mut Vec<Operand>, right: Operand, result: &Type) {
        let are_lists = *result == Type::List;
        let (left_check, right_check): (Function, Function) = if are_lists {
            (runtime::as_list, runtime::as_list)
        } else {
            (runtime::as_text, runtime::as_plain)
        };
        if self.rules.has_nothing && parts.len() == 1 && self.builder.is_variable(parts[0]) {
            // The jump leads to the next instruction either way. It is there to use the result of the
            // check, while the sum keeps the variable itself and so can grow it in place.
            let checked = self.builder.apply(left_check, parts);
            let next = self.builder.label();
            self.builder.jump_if(checked, true, next);
            self.builder.bind(next);
        }
        let right = self.apply(self.rules.has_nothing.then_some(right_check), right);
        parts.push(self.apply((!are_lists).then_some(runtime::show), right));
    }

    fn wrong_operands(&self, term: &Term, left: &Type, right: &Type) -> Box<Diagnostic> {
        let message = format!(
            "`{}` cannot work on a {} and a {}",
            self.text(term.span),
            self.type_name(left),
            self.type_name(right)
        );
        self.mistake(term.span, message, self.rules.operator_hint)
    }

    /// Compiles `and` or `or`. The right side is skipped when the left side decides the result.
    fn logical(&mut self, left: Typed, term: &Term, span: Span) -> Parsed<Typed> {
        // One true operand decides an `or`, and one false operand decides an `and`.
        let decisive = term.operator == Operator::Or;
        let settled = self.builder.label();
        let left = self.truth(left, span)?;
        self.builder.jump_if(left, decisive, settled);
        let right = self.value(&term.operand)?;
        let right = self.truth(right, term.operand.span)?;
        self.builder.jump_if(right, decisive, settled);
        let result = self
            .builder
            .select(Value::Truth(!decisive), settled, Value::Truth(decisive));
        Ok(self.as_language_truth(result))
    }

    fn as_language_truth(&mut self, truth: Operand) -> Typed {
        (
            self.apply(self.rules.truth, truth),
            if self.rules.is_typed {
                Type::Truth
            } else {
                Type::Any
            },
        )
    }

    fn operate(&mut self, operator: Operator, operands: [Operand; 2], kind: Type) -> Typed {
        let function: Function = if operator == Operator::Add {
            self.rules.add
        } else if operator == Operator::Subtract {
            self.rules.subtract
        } else if operator == Operator::Multiply {
            self.rules.multiply
        } else if operator == Operator::Divide {
            self.rules.divide
        } else if operator == Operator::Remainder {
            self.rules.remainder
        } else {
            runtime::function_of(operator)
        };
        let result = self.builder.apply(function, &operands);
        if kind == Type::Truth {
            self.as_language_truth(result)
        } else {
            self.check_range(result, kind)
        }
    }
}
