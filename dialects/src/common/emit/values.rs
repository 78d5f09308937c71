//! Checks and compiles expressions.

use bloks_engine::Diagnostic;
use bloks_engine::program::{Function, Operand};
use bloks_engine::source::Span;
use bloks_engine::value::{Binary, Value};

use super::Emitter;
use crate::common::runtime;
use crate::common::tokens::Parsed;
use crate::common::tree::{Accessor, Expr, ExprKind};

use crate::common::types::Type;

/// A compiled value and its type.
pub(super) type Typed = (Operand, Type);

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
            ExprKind::Place(name, accessors) => self.read(*name, accessors, expression.span)?,
            ExprKind::Ask => {
                let line = self.builder.ask();
                (self.apply(self.rules.read, line), Type::Text)
            }
            ExprKind::List(items) => {
                let mut operands = vec![];
                for item in items {
                    let (operand, _) = self.value(item)?;
                    operands.push(operand);
                }
                (self.builder.list(&operands), Type::List)
            }
            ExprKind::Convert(wanted, inner) => self.convert(wanted, inner, expression.span)?,
            ExprKind::Prefixed(operators, inner) => {
                let mut value = self.value(inner)?;
                for operator in operators.iter().rev() {
                    value = self.prefix(*operator, value, expression.span)?;
                }
                value
            }
            ExprKind::Chain(first, terms) => self.chain(first, terms)?,
        };
        Ok((operand, if self.rules.is_typed { kind } else { Type::Any }))
    }

    /// Applies the function if there is one, and otherwise gives the operand as it is.
    pub(super) fn apply(&mut self, function: Option<Function>, operand: Operand) -> Operand {
        function.map_or(operand, |function| self.builder.apply(function, &[operand]))
    }

    /// Compiles a value that must have the type `wanted`. If its type is not yet known, it is
    /// checked when the program runs.
    pub(super) fn value_for(&mut self, wanted: &Type, expression: &Expr) -> Parsed<Operand> {
        let (operand, kind) = self.value(expression)?;
        // Korn does not say which quotes a letter takes, so a text of one character is accepted.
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

    /// Checks that a value can be used as a condition.
    pub(super) fn truth(&mut self, (operand, kind): Typed, span: Span) -> Parsed<Operand> {
        if !matches!(kind, Type::Truth | Type::Any) {
            let hint = format!("compare it with something; {}", self.rules.operator_hint);
            return Err(self.wrong_type(span, &Type::Truth, &kind, &hint));
        }
        let needs_check = self.rules.has_nothing || (self.rules.is_typed && kind == Type::Any);
        Ok(self.apply(needs_check.then_some(runtime::as_truth), operand))
    }

    /// Gives the position that an index or a member names within a value of the type `within`, and
    /// the type of what is stored there.
    pub(super) fn accessor(
        &mut self,
        within: &Type,
        accessor: &Accessor,
        span: Span,
    ) -> Parsed<Typed> {
        let (position, kind) = match (within, accessor) {
            (Type::Array(_) | Type::List | Type::Any, Accessor::Index(index)) => {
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
            (Type::Record(record), Accessor::Member(name)) => {
                let members = &self.records[*record].members;
                let names = members.iter().map(|(member, _)| self.text(*member));
                let undeclared = || {
                    self.undeclared(
                        *name,
                        "member",
                        names.clone(),
                        &format!("see the box `{}`", self.type_name(within)),
                    )
                };
                let position = names
                    .clone()
                    .position(|member| member == self.text(*name))
                    .ok_or_else(undeclared)?;
                (position, members[position].1.clone())
            }
            // This arises only in a procedure that is never called, so any position will do.
            (Type::Any, Accessor::Member(_)) => (0, Type::Any),
            (_, accessor) => {
                let (parts, hint) = match accessor {
                    Accessor::Index(_) => ("items", "`[…]` is for an array or a list"),
                    Accessor::Member(_) => ("members", "`.` is for a box"),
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

    fn read(&mut self, name: Span, accessors: &[Accessor], span: Span) -> Parsed<Typed> {
        let (variable, mut kind) = self.variable(name)?;
        let mut operand = variable.into();
        for accessor in accessors {
            let (position, inner_kind) = self.accessor(&kind, accessor, span)?;
            self.builder.point_at(span);
            operand = self.builder.binary(Binary::Index, operand, position);
            kind = inner_kind;
        }
        Ok((operand, kind))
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
}
