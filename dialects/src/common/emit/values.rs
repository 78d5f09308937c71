//! Checks and compiles expressions.

use bloks_engine::Diagnostic;
use bloks_engine::program::{Function, Operand};
use bloks_engine::source::Span;
use bloks_engine::value::{Binary, Value};

use super::Emitter;
use crate::common::runtime;
use crate::common::tokens::Parsed;
use crate::common::tree::{Expr, ExprKind, Link, Operator, Step};
use crate::common::types::{Type, result_of};

type Typed = (Operand, Type);

impl Emitter<'_> {
    pub(super) fn value(&mut self, expression: &Expr) -> Parsed<Typed> {
        let (operand, kind) = match &expression.kind {
            ExprKind::Literal(Value::Number(number), _)
                if self.rules.has_small_numbers && i32::try_from(*number).is_err() =>
            {
                return Err(self.mistake(
                    expression.span,
                    "this is too big for a number",
                    "a number has 4 bytes; a decimal holds more",
                ));
            }
            ExprKind::Literal(value, kind) => (self.builder.constant(value.clone()), kind.clone()),
            ExprKind::Place(name, steps) => self.read(*name, steps, expression.span)?,
            ExprKind::Ask => {
                let line = self.builder.ask();
                (self.apply(self.rules.read, line), Type::Text)
            }
            ExprKind::List(items) => {
                let items: Vec<Operand> = items
                    .iter()
                    .map(|item| Ok(self.value(item)?.0))
                    .collect::<Parsed<_>>()?;
                (self.builder.list(&items), Type::List)
            }
            ExprKind::Convert(wanted, inner) => self.convert(wanted, inner, expression.span)?,
            ExprKind::Prefixed(operators, inner) => {
                let inner = self.value(inner)?;
                operators.iter().rev().try_fold(inner, |value, operator| {
                    self.prefix(*operator, value, expression.span)
                })?
            }
            ExprKind::Chain(first, links) => self.chain(first, links)?,
        };
        Ok((operand, if self.rules.is_typed { kind } else { Type::Any }))
    }

    fn apply(&mut self, function: Option<Function>, operand: Operand) -> Operand {
        function.map_or(operand, |function| self.builder.apply(function, &[operand]))
    }

    /// The value, made fit for a place of the type `wanted`.
    pub(super) fn value_for(&mut self, wanted: &Type, expression: &Expr) -> Parsed<Operand> {
        let (operand, kind) = self.value(expression)?;
        // Korn's page shows no quotes for a letter, so either kind will do.
        let is_one_letter = !self.rules.has_nothing
            && matches!(&expression.kind, ExprKind::Literal(Value::Text(text), _) if text.char_count() == 1);
        let check: Function = match (wanted, &kind) {
            (Type::Any, _) | (_, Type::Nothing) | (Type::Text, Type::Letter) => return Ok(operand),
            _ if *wanted == kind || (*wanted == Type::Letter && is_one_letter) => {
                return Ok(operand);
            }
            (Type::Decimal, Type::Number | Type::Any) => runtime::as_decimal,
            (Type::Number, Type::Any) => runtime::as_whole,
            (Type::Letter, Type::Any) => runtime::as_letter,
            (Type::Text, Type::Any) => runtime::as_text,
            (Type::Truth, Type::Any) => runtime::as_truth,
            (_, Type::Any) => runtime::as_list,
            _ => {
                let hint = if expression.asks() {
                    "what the player types is always text"
                } else {
                    "a variable keeps the type that it is declared with"
                };
                return Err(self.wrong_type(expression.span, wanted, &kind, hint));
            }
        };
        self.builder.point_at(expression.span);
        Ok(self.builder.apply(check, &[operand]))
    }

    fn wrong_type(&self, span: Span, wanted: &Type, found: &Type, hint: &str) -> Box<Diagnostic> {
        let message = format!(
            "a {} is needed here, but this is a {}",
            self.type_name(wanted),
            self.type_name(found)
        );
        self.mistake(span, message, hint)
    }

    /// The value as something to branch on.
    pub(super) fn truth(&mut self, (operand, kind): Typed, span: Span) -> Parsed<Operand> {
        if !matches!(kind, Type::Truth | Type::Any) {
            let hint = format!("compare it with something; {}", self.rules.operator_hint);
            return Err(self.wrong_type(span, &Type::Truth, &kind, &hint));
        }
        let is_unsure = self.rules.has_nothing || (self.rules.is_typed && kind == Type::Any);
        Ok(self.apply(is_unsure.then_some(runtime::as_truth), operand))
    }

    /// The position that a step leads to in something of the type `within`, and the type there.
    pub(super) fn step(&mut self, within: &Type, step: &Step, span: Span) -> Parsed<Typed> {
        let (position, kind) = match (within, step) {
            (Type::Array(_) | Type::List | Type::Any, Step::Index(index)) => {
                let index = self.value_for(&Type::Number, index)?;
                let index = self.apply(self.rules.has_nothing.then_some(runtime::as_whole), index);
                let first = self.builder.constant(Value::Number(self.rules.first_index));
                let item = if let Type::Array(item) = within {
                    Type::clone(item)
                } else {
                    Type::Any
                };
                return Ok((self.builder.binary(Binary::Subtract, index, first), item));
            }
            (Type::Record(record), Step::Member(name)) => {
                let members = &self.records[*record].members;
                let names = members.iter().map(|(member, _)| self.text(*member));
                let unknown = || {
                    self.unknown(
                        *name,
                        "member",
                        names.clone(),
                        &format!("see the box `{}`", self.type_name(within)),
                    )
                };
                let position = names
                    .clone()
                    .position(|member| member == self.text(*name))
                    .ok_or_else(unknown)?;
                (position, members[position].1.clone())
            }
            // Only in a procedure that is never called.
            (Type::Any, Step::Member(_)) => (0, Type::Any),
            (_, step) => {
                let (parts, hint) = if matches!(step, Step::Index(_)) {
                    ("items", "`[…]` is for an array or a list")
                } else {
                    ("members", "`.` is for a box")
                };
                return Err(self.mistake(
                    span,
                    format!("a {} has no {parts}", self.type_name(within)),
                    hint,
                ));
            }
        };
        Ok((self.builder.constant(Value::Number(position as i64)), kind))
    }

    fn read(&mut self, name: Span, steps: &[Step], span: Span) -> Parsed<Typed> {
        let (variable, kind) = self.variable(name)?;
        steps
            .iter()
            .try_fold((variable.into(), kind), |(outer, within), step| {
                let (position, kind) = self.step(&within, step, span)?;
                self.builder.point_at(span);
                Ok((self.builder.binary(Binary::Index, outer, position), kind))
            })
    }

    fn convert(&mut self, wanted: &Type, inner: &Expr, span: Span) -> Parsed<Typed> {
        let (operand, kind) = self.value(inner)?;
        if !(kind.is_numeric()
            || kind.is_textual()
            || (kind == Type::Truth && *wanted == Type::Text))
        {
            let message = format!(
                "a {} cannot be turned into a {}",
                self.type_name(&kind),
                self.type_name(wanted)
            );
            return Err(self.mistake(span, message, "give it a number, a decimal or a sentence"));
        }
        let function: Function = match wanted {
            Type::Number => runtime::to_whole,
            Type::Decimal => runtime::to_decimal,
            _ => runtime::show,
        };
        self.builder.point_at(span);
        Ok((self.builder.apply(function, &[operand]), wanted.clone()))
    }

    fn prefix(&mut self, operator: Operator, (operand, kind): Typed, span: Span) -> Parsed<Typed> {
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
        let result = self.builder.apply(
            if operator == Operator::Negate {
                runtime::negate
            } else {
                runtime::plus
            },
            &[operand],
        );
        Ok(self.bounded(result, kind))
    }

    fn bounded(&mut self, operand: Operand, kind: Type) -> Typed {
        (
            self.apply(
                (self.rules.has_small_numbers && kind == Type::Number).then_some(runtime::as_small),
                operand,
            ),
            kind,
        )
    }

    /// Joins are gathered into one sum, which the engine can add to a variable in place.
    fn chain(&mut self, first: &Expr, links: &[Link]) -> Parsed<Typed> {
        let (operand, mut kind) = self.value(first)?;
        let mut parts = vec![operand];
        let mut was_join = false;
        for link in links {
            let span = first.span.to(link.operand.span);
            let may_join = link.operator == Operator::Join
                || (link.operator == Operator::Add && matches!(kind, Type::Text | Type::List));
            if !(was_join && may_join) {
                parts = vec![self.builder.sum(&parts)];
            }
            if matches!(link.operator, Operator::And | Operator::Or) {
                (parts[0], kind) = self.logical((parts[0], kind), link, span)?;
                was_join = false;
                continue;
            }
            let (right, right_kind) = self.value(&link.operand)?;
            let result = result_of(link.operator, &kind, &right_kind)
                .ok_or_else(|| self.misfit(link, &kind, &right_kind))?;
            self.builder.point_at(span);
            was_join =
                link.operator == Operator::Join || (link.operator == Operator::Add && may_join);
            if was_join {
                self.join(&mut parts, right, result == Type::List);
                kind = result;
            } else {
                (parts[0], kind) = self.operate(link.operator, [parts[0], right], result);
            }
        }
        Ok((self.builder.sum(&parts), kind))
    }

    /// The engine's `+` joins whatever comes after a text, but passes over what is unset.
    fn join(&mut self, parts: &mut Vec<Operand>, right: Operand, are_lists: bool) {
        let (left_check, right_check): (Function, Function) = if are_lists {
            (runtime::as_list, runtime::as_list)
        } else {
            (runtime::as_text, runtime::as_plain)
        };
        if self.rules.has_nothing && parts.len() == 1 && self.builder.is_variable(parts[0]) {
            let (checked, next) = (self.builder.apply(left_check, parts), self.builder.label());
            self.builder.jump_if(checked, true, next);
            self.builder.bind(next);
        }
        let right = self.apply(self.rules.has_nothing.then_some(right_check), right);
        parts.push(self.apply((!are_lists).then_some(runtime::show), right));
    }

    fn misfit(&self, link: &Link, left: &Type, right: &Type) -> Box<Diagnostic> {
        let message = format!(
            "`{}` cannot work on a {} and a {}",
            self.text(link.span),
            self.type_name(left),
            self.type_name(right)
        );
        self.mistake(link.span, message, self.rules.operator_hint)
    }

    fn logical(&mut self, left: Typed, link: &Link, span: Span) -> Parsed<Typed> {
        let (decisive, settled) = (link.operator == Operator::Or, self.builder.label());
        let left = self.truth(left, span)?;
        self.builder.jump_if(left, decisive, settled);
        let right = self.value(&link.operand)?;
        let right = self.truth(right, link.operand.span)?;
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
        let function: Function = match operator {
            Operator::Add if self.rules.is_typed => runtime::add_or_join,
            Operator::Divide => self.rules.divide,
            Operator::Remainder => self.rules.remainder,
            _ => runtime::function_of(operator),
        };
        let result = self.builder.apply(function, &operands);
        if kind == Type::Truth {
            self.as_language_truth(result)
        } else {
            self.bounded(result, kind)
        }
    }
}
