//! Checks a tree's types and compiles it to the engine's program, in one walk.
//!
//! A procedure's parameters have no written types, so it is checked and compiled once for each
//! list of argument types that it is called with.

mod scopes;
mod statements;
mod values;

use std::collections::HashMap;
use std::sync::Arc;

use bloks_engine::Diagnostic;
use bloks_engine::program::{BlockId, Builder, Label, Program};
use bloks_engine::source::{Source, Span};
use bloks_engine::text::nearest;

use super::tokens::{Parsed, mistake};
use super::tree::{File, Procedure};
use super::types::{Rules, Type};
use scopes::{Record, Scopes};

/// Types can multiply without end only through many procedures that swap their arguments round.
const MOST_EXTRA_VERSIONS: usize = 2_000;

struct Emitter<'a> {
    source: &'a Arc<Source>,
    rules: &'a Rules,
    builder: Builder,
    scopes: Scopes,
    records: Vec<Record>,
    procedures: HashMap<&'a str, &'a Procedure>,
    versions: HashMap<(&'a str, Vec<Type>), BlockId>,
    /// Versions that have been called, and not yet compiled.
    pending: Vec<(&'a Procedure, Vec<Type>, BlockId)>,
    /// Where each enclosing loop ends.
    loop_exits: Vec<Label>,
    commands: u32,
    /// No command skips to it, since the first problem ends the run.
    nowhere: Label,
}

pub fn emit(file: &File, source: &Arc<Source>, rules: &Rules) -> Parsed<Program> {
    let mut builder = Builder::new(vec![Arc::clone(source)]);
    builder.stop_at_problems();
    builder.count_items_from(rules.first_index);
    let (main, nowhere) = (builder.declare_block("main", 0), builder.label());
    let (scopes, procedures, versions) = Default::default();
    let mut emitter = Emitter {
        source,
        rules,
        builder,
        scopes,
        records: vec![],
        procedures,
        versions,
        pending: vec![],
        loop_exits: vec![],
        commands: 0,
        nowhere,
    };
    file.records
        .iter()
        .try_for_each(|(name, members)| emitter.define_record(*name, members))?;
    for procedure in &file.procedures {
        if emitter
            .procedures
            .insert(source.slice(procedure.name), procedure)
            .is_some()
        {
            return Err(emitter.twice(procedure.name));
        }
    }

    let end = file.body.last().map(|last| last.span).unwrap_or_default();
    emitter.builder.begin_block(main, end, &[]);
    if !file.procedures.is_empty() {
        emitter.prepare_globals(&file.body)?;
    }
    file.body
        .iter()
        .try_for_each(|statement| emitter.statement(statement))?;
    emitter.builder.end_block(end);

    // One that is never called is still checked, as far as it can be without its arguments.
    let mut unchecked = file.procedures.iter();
    let mut called = std::collections::HashSet::new();
    loop {
        while let Some((procedure, types, block)) = emitter.pending.pop() {
            called.insert(procedure.name);
            emitter.procedure(procedure, types, block)?;
        }
        let Some(procedure) = unchecked.find(|procedure| !called.contains(&procedure.name)) else {
            break;
        };
        emitter.version(procedure.name, vec![Type::Any; procedure.parameters.len()])?;
    }
    Ok(emitter.builder.finish(main))
}

impl<'a> Emitter<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    fn mistake(
        &self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Diagnostic> {
        mistake(self.source, span, "type", message, hint)
    }

    fn twice(&self, name: Span) -> Box<Diagnostic> {
        mistake(
            self.source,
            name,
            "declared-twice",
            format!("`{}` is already declared", self.text(name)),
            "give one of them another name",
        )
    }

    fn unknown<'k>(
        &self,
        name: Span,
        what: &str,
        known: impl Iterator<Item = &'k str>,
        advice: &str,
    ) -> Box<Diagnostic> {
        let mut known: Vec<&str> = known.collect();
        known.sort_unstable();
        let hint = nearest(self.text(name), known)
            .map_or(advice.to_owned(), |near| format!("did you mean `{near}`?"));
        mistake(
            self.source,
            name,
            "undeclared",
            format!("the {what} `{}` is not declared", self.text(name)),
            hint,
        )
    }

    fn type_name(&self, kind: &Type) -> String {
        let [number, decimal, letter, text, truth] = self.rules.type_names;
        match kind {
            Type::Number => number,
            Type::Decimal => decimal,
            Type::Letter => letter,
            Type::Text => text,
            Type::Truth => truth,
            Type::List => "list",
            Type::Array(item) => return format!("{} array", self.type_name(item)),
            Type::Record(record) => self.text(self.records[*record].name),
            Type::Nothing => "nothing",
            Type::Any => "value",
        }
        .to_owned()
    }

    /// Starts a command. Saves know it by its position among its block's.
    fn command(&mut self, span: Span, asks: bool) {
        self.builder.command(self.commands, span, self.nowhere);
        self.commands += 1;
        if asks {
            self.builder.begin_questions();
        }
    }

    /// The block for calling this procedure with these types.
    fn version(&mut self, name: Span, types: Vec<Type>) -> Parsed<BlockId> {
        let unknown = || {
            self.unknown(
                name,
                "step",
                self.procedures.keys().copied(),
                "a step is declared with `step name:`",
            )
        };
        let procedure = *self.procedures.get(self.text(name)).ok_or_else(unknown)?;
        if procedure.parameters.len() != types.len() {
            let message = format!(
                "`{}` takes {} values, but is given {}",
                self.text(name),
                procedure.parameters.len(),
                types.len()
            );
            return Err(self.mistake(
                name,
                message,
                format!(
                    "it is declared on line {}",
                    self.source.line_of(procedure.name.start)
                ),
            ));
        }
        let key = (self.text(name), types);
        if let Some(block) = self.versions.get(&key) {
            return Ok(*block);
        }
        if self.versions.len() > self.procedures.len() + MOST_EXTRA_VERSIONS {
            let message =
                "this passes the limit of 2,000 further mixes of types that steps are called with";
            return Err(mistake(
                self.source,
                name,
                "limit",
                message,
                "call each step with fewer different types",
            ));
        }
        let block = self
            .builder
            .declare_block(&format!("{} {}", key.0, self.versions.len() + 1), 0);
        self.pending.push((procedure, key.1.clone(), block));
        self.versions.insert(key, block);
        Ok(block)
    }

    fn procedure(&mut self, procedure: &Procedure, types: Vec<Type>, block: BlockId) -> Parsed<()> {
        self.commands = 0;
        self.scopes.enter_procedure();
        let names: Vec<String> = procedure
            .parameters
            .iter()
            .map(|name| self.scopes.saved_name(self.text(*name)))
            .collect();
        let variables = self.builder.begin_block(
            block,
            procedure.name,
            &names.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        for ((name, kind), variable) in procedure.parameters.iter().zip(types).zip(variables) {
            self.bind(*name, kind, variable)?;
        }
        procedure
            .body
            .iter()
            .try_for_each(|statement| self.statement(statement))?;
        self.scopes.leave();
        self.builder.end_block(procedure.name);
        Ok(())
    }
}
