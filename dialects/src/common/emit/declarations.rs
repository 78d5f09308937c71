//! Checks and compiles the declarations of variables and records.

use bloks_engine::Diagnostic;
use bloks_engine::limits::{self, Limit};
use bloks_engine::program::Operand;
use bloks_engine::source::Span;
use bloks_engine::value::{Fault, List, Value};

use super::Emitter;
use crate::common::runtime;
use crate::common::tokens::Parsed;
use crate::common::tree::{Declaration, Expr, ExprKind, Statement, StatementKind, TypeName};
use crate::common::types::Type;

pub struct Record {
    pub name: Span,
    pub members: Vec<(Span, Type)>,
    /// A record is a list of its members' values.
    initial_value: Value,
}

impl Emitter<'_> {
    /// Gives the globals their initial values at the start of the program, because a procedure sees
    /// every global and may be called above its declaration.
    pub(super) fn prepare_globals(&mut self, body: &[Statement]) -> Parsed<()> {
        for statement in body {
            let StatementKind::Declare(declarations) = &statement.kind else {
                continue;
            };
            for declaration in declarations {
                // An array whose length must be worked out has to wait for its declaration.
                if declaration
                    .length
                    .as_ref()
                    .is_some_and(|length| !is_literal(length))
                {
                    continue;
                }
                self.command(statement.span);
                let value = self.initial_value(declaration)?;
                let variable = self.new_variable(declaration.name);
                self.builder.assign(variable, value);
                self.scopes
                    .prepared
                    .insert(declaration.name.start, variable);
            }
        }
        Ok(())
    }

    pub(super) fn declare(&mut self, declaration: &Declaration) -> Parsed<()> {
        let kind = self.type_of(declaration)?;
        if let Some(variable) = self.scopes.prepared.remove(&declaration.name.start) {
            return self.bind(declaration.name, kind, variable);
        }
        let value = match &declaration.value {
            Some(value) => self.value_for(&kind, value)?,
            None => self.initial_value(declaration)?,
        };
        // A language without types lets a variable be declared again, which only assigns to it.
        if !self.rules.is_typed
            && let Some((variable, _)) = self.find(declaration.name)
        {
            self.builder.assign(variable, value);
            return Ok(());
        }
        let variable = self.new_variable(declaration.name);
        self.builder.assign(variable, value);
        self.bind(declaration.name, kind, variable)
    }

    fn item_type(&self, name: &TypeName) -> Parsed<Type> {
        match name {
            TypeName::Builtin(kind) => Ok(kind.clone()),
            TypeName::Record(name) => {
                let known = self.records.iter().map(|record| self.text(record.name));
                let undeclared = || {
                    self.undeclared(
                        *name,
                        "type",
                        known.clone().chain(self.rules.type_names),
                        "a box is declared with `box name`, above any box that holds it",
                    )
                };
                known
                    .clone()
                    .position(|record| record == self.text(*name))
                    .map(Type::Record)
                    .ok_or_else(undeclared)
            }
        }
    }

    fn type_of(&self, declaration: &Declaration) -> Parsed<Type> {
        let item = self.item_type(&declaration.kind)?;
        Ok(if declaration.length.is_some() {
            Type::Array(item.into())
        } else {
            item
        })
    }

    fn initial_item(&self, declaration: &Declaration) -> Parsed<Value> {
        Ok(match self.item_type(&declaration.kind)? {
            Type::Record(record) => self.records[record].initial_value.clone(),
            kind => kind.initial_value(),
        })
    }

    fn initial_value(&mut self, declaration: &Declaration) -> Parsed<Operand> {
        let item = self.initial_item(declaration)?;
        let item = self.builder.constant(item);
        let Some(length) = &declaration.length else {
            return Ok(item);
        };
        if let ExprKind::Literal(Value::Number(..1), _) = length.kind {
            return Err(self.mistake(
                length.span,
                "an array needs at least one item",
                "for example `from 1 to 10`",
            ));
        }
        let length = self.value_for(&Type::Number, length)?;
        Ok(self.builder.apply(runtime::fill, &[item, length]))
    }

    fn initial_member(&self, record: Span, member: &Declaration) -> Parsed<Value> {
        let item = self.initial_item(member)?;
        let Some(length) = &member.length else {
            return Ok(item);
        };
        if let ExprKind::Literal(length, _) = &length.kind {
            match runtime::fill(&[item, length.clone()]) {
                Ok(array) => return Ok(array),
                Err(Fault::Limit(limit)) => {
                    return Err(Box::new(Diagnostic::limit(limit).at(self.source, record)));
                }
                Err(_) => {}
            }
        }
        Err(self.mistake(
            member.name,
            "an array in a box needs a plain number, 1 or more, as its length",
            "for example `from 1 to 10`",
        ))
    }

    pub(super) fn define_record(&mut self, name: Span, declarations: &[Declaration]) -> Parsed<()> {
        if self
            .records
            .iter()
            .any(|record| self.text(record.name) == self.text(name))
        {
            return Err(self.declared_twice(name));
        }
        let over_limit = |limit: Limit| Box::new(Diagnostic::limit(limit).at(self.source, name));
        let mut members: Vec<(Span, Type)> = vec![];
        let mut values = vec![];
        let mut weight: usize = self
            .records
            .iter()
            .map(|record| record.initial_value.weight())
            .sum();
        for member in declarations {
            if members
                .iter()
                .any(|(other, _)| self.text(*other) == self.text(member.name))
            {
                return Err(self.declared_twice(member.name));
            }
            members.push((member.name, self.type_of(member)?));
            let value = self.initial_member(name, member)?;
            weight += value.weight();
            if weight > limits::VALUE_BYTES {
                return Err(over_limit(Limit::Values));
            }
            values.push(value);
        }
        let initial_value = Value::List(List::new(values).map_err(over_limit)?);
        self.records.push(Record {
            name,
            members,
            initial_value,
        });
        Ok(())
    }
}

fn is_literal(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Literal(..))
}
