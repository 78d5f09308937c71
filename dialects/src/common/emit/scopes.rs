//! Variables and records: declaring them and finding them.

use std::collections::HashMap;

use bloks_engine::Diagnostic;
use bloks_engine::limits::{self, Limit};
use bloks_engine::program::{Operand, Variable};
use bloks_engine::source::Span;
use bloks_engine::text::fold;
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
    first_value: Value,
}

pub struct Scopes {
    /// The outermost first.
    levels: Vec<HashMap<String, (Variable, Type)>>,
    is_in_procedure: bool,
    /// How many variables of each name there have been.
    namesakes: HashMap<String, usize>,
    /// Globals that were set up before their declarations, by the start of their names.
    prepared: HashMap<u32, Variable>,
}

impl Default for Scopes {
    fn default() -> Self {
        Self {
            levels: vec![HashMap::new()],
            is_in_procedure: false,
            namesakes: HashMap::new(),
            prepared: HashMap::new(),
        }
    }
}

impl Scopes {
    pub fn enter(&mut self) {
        self.levels.push(HashMap::new());
    }

    pub fn enter_procedure(&mut self) {
        self.is_in_procedure = true;
        self.enter();
    }

    pub fn leave(&mut self) {
        self.levels.pop();
    }

    /// A name that no other variable has in a save.
    pub fn saved_name(&mut self, name: &str) -> String {
        let count = self.namesakes.entry(fold(name)).or_default();
        *count += 1;
        if *count == 1 {
            name.to_owned()
        } else {
            format!("{name} {count}")
        }
    }
}

impl Emitter<'_> {
    fn key(&self, name: Span) -> String {
        if self.rules.names_ignore_case {
            fold(self.text(name))
        } else {
            self.text(name).to_owned()
        }
    }

    pub(super) fn find(&self, name: Span) -> Option<(Variable, Type)> {
        let key = self.key(name);
        self.scopes
            .levels
            .iter()
            .rev()
            .find_map(|level| level.get(&key))
            .cloned()
    }

    pub(super) fn variable(&self, name: Span) -> Parsed<(Variable, Type)> {
        let known = self
            .scopes
            .levels
            .iter()
            .flat_map(|level| level.keys().map(String::as_str));
        self.find(name)
            .ok_or_else(|| self.unknown(name, "variable", known, self.rules.declaration_hint))
    }

    pub(super) fn bind(&mut self, name: Span, kind: Type, variable: Variable) -> Parsed<()> {
        let key = self.key(name);
        let levels = &self.scopes.levels;
        // A procedure's variables may always hide the globals.
        let first_rival = if self.rules.allows_shadowing {
            levels.len() - 1
        } else {
            self.scopes.is_in_procedure.into()
        };
        if levels[first_rival..]
            .iter()
            .any(|level| level.contains_key(&key))
        {
            return Err(self.twice(name));
        }
        self.scopes
            .levels
            .last_mut()
            .map(|level| level.insert(key, (variable, kind)));
        Ok(())
    }

    pub(super) fn new_variable(&mut self, name: Span) -> Variable {
        let name = self.scopes.saved_name(self.text(name));
        if self.scopes.is_in_procedure {
            self.builder.local(&name)
        } else {
            self.builder.global(&name)
        }
    }

    /// A procedure sees every global, and may be called above one's declaration.
    pub(super) fn prepare_globals(&mut self, body: &[Statement]) -> Parsed<()> {
        for statement in body {
            let StatementKind::Declare(declarations) = &statement.kind else {
                continue;
            };
            for declaration in declarations
                .iter()
                .filter(|declaration| declaration.length.iter().all(is_literal))
            {
                self.command(statement.span, false);
                let (value, variable) = (
                    self.first_value(declaration)?,
                    self.new_variable(declaration.name),
                );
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
            None => self.first_value(declaration)?,
        };
        let again = self
            .find(declaration.name)
            .filter(|_| !self.rules.is_typed)
            .map(|(variable, _)| variable);
        let variable = again.unwrap_or_else(|| self.new_variable(declaration.name));
        self.builder.assign(variable, value);
        if again.is_some() {
            Ok(())
        } else {
            self.bind(declaration.name, kind, variable)
        }
    }

    fn item_type(&self, name: &TypeName) -> Parsed<Type> {
        match name {
            TypeName::Builtin(kind) => Ok(kind.clone()),
            TypeName::Record(name) => {
                let known = self.records.iter().map(|record| self.text(record.name));
                let unknown = || {
                    self.unknown(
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
                    .ok_or_else(unknown)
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

    fn first_item(&self, declaration: &Declaration) -> Parsed<Value> {
        Ok(match self.item_type(&declaration.kind)? {
            Type::Record(record) => self.records[record].first_value.clone(),
            kind => kind.first_value(),
        })
    }

    fn first_value(&mut self, declaration: &Declaration) -> Parsed<Operand> {
        let item = self.first_item(declaration)?;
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

    pub(super) fn define_record(&mut self, name: Span, declarations: &[Declaration]) -> Parsed<()> {
        if self
            .records
            .iter()
            .any(|record| self.text(record.name) == self.text(name))
        {
            return Err(self.twice(name));
        }
        let passes = |limit: Limit| Box::new(Diagnostic::limit(limit).at(self.source, name));
        let (mut members, mut values): (Vec<(Span, Type)>, _) = (vec![], vec![]);
        let mut weight: usize = self
            .records
            .iter()
            .map(|record| record.first_value.weight())
            .sum();
        for member in declarations {
            if members
                .iter()
                .any(|(other, _)| self.text(*other) == self.text(member.name))
            {
                return Err(self.twice(member.name));
            }
            members.push((member.name, self.type_of(member)?));
            let item = self.first_item(member)?;
            let value = match member.length.as_ref().map(|length| &length.kind) {
                None => Ok(item),
                Some(ExprKind::Literal(length, _)) => runtime::fill(&[item, length.clone()]),
                Some(_) => Err(Fault::Overflow),
            };
            let value = value.map_err(|fault| match fault {
                Fault::Limit(limit) => passes(limit),
                _ => self.mistake(
                    member.name,
                    "an array in a box needs a plain number, 1 or more, as its length",
                    "for example `from 1 to 10`",
                ),
            })?;
            weight += value.weight();
            if weight > limits::VALUE_BYTES {
                return Err(passes(Limit::Values));
            }
            values.push(value);
        }
        let first_value = Value::List(List::new(values).map_err(passes)?);
        self.records.push(Record {
            name,
            members,
            first_value,
        });
        Ok(())
    }
}

fn is_literal(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Literal(..))
}
