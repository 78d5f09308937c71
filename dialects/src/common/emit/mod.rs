//! Checks a tree's types and compiles it to the engine's program, in one walk.
//!
//! A procedure's parameters have no written types, so procedures are monomorphised: each is checked
//! and compiled once for each list of argument types that it is called with. For example,
//! `do greet with 1` and `do greet with "Ann"` give two versions of `greet`, each a block of its own.

mod declarations;
mod operators;
mod procedures;
mod scopes;
mod statements;
mod values;

use std::collections::HashMap;
use std::sync::Arc;

use bloks_engine::Diagnostic;
use bloks_engine::program::{BlockId, Builder, Label, Program};
use bloks_engine::source::{Source, Span};
use bloks_engine::text::nearest;

use super::rules::Rules;
use super::tokens::{Parsed, mistake};
use super::tree::{Expr, File, Procedure};
use super::types::Type;
use declarations::Record;
use scopes::Scopes;

struct Emitter<'a> {
    source: &'a Arc<Source>,
    rules: &'a Rules,
    builder: Builder,
    scopes: Scopes,
    records: Vec<Record>,
    procedures: HashMap<&'a str, &'a Procedure>,
    /// The block for each procedure name and list of argument types.
    versions: HashMap<(&'a str, Vec<Type>), BlockId>,
    /// Versions that have been called, and not yet compiled.
    pending: Vec<(&'a Procedure, Vec<Type>, BlockId)>,
    /// Where each enclosing loop ends.
    loop_exits: Vec<Label>,
    /// How many commands the current block has so far.
    commands: u32,
    /// The builder wants a label to skip to after a problem. These languages stop at their first
    /// problem, so nothing jumps to it.
    unused_skip_label: Label,
}

pub fn emit(file: &File, source: &Arc<Source>, rules: &Rules) -> Parsed<Program> {
    let mut builder = Builder::new(vec![Arc::clone(source)]);
    builder.stop_at_problems();
    builder.count_items_from(rules.first_index);
    let main = builder.declare_block("main", 0);
    let unused_skip_label = builder.label();
    let mut emitter = Emitter {
        source,
        rules,
        builder,
        scopes: Scopes::default(),
        records: vec![],
        procedures: HashMap::new(),
        versions: HashMap::new(),
        pending: vec![],
        loop_exits: vec![],
        commands: 0,
        unused_skip_label,
    };
    for (name, members) in &file.records {
        emitter.define_record(*name, members)?;
    }
    emitter.declare_procedures(&file.procedures)?;

    let end = file.body.last().map(|last| last.span).unwrap_or_default();
    emitter.builder.begin_block(main, end, &[]);
    if !file.procedures.is_empty() {
        emitter.prepare_globals(&file.body)?;
    }
    emitter.statements(&file.body)?;
    emitter.builder.end_block(end);

    emitter.compile_procedures(&file.procedures)?;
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

    fn declared_twice(&self, name: Span) -> Box<Diagnostic> {
        mistake(
            self.source,
            name,
            "declared-twice",
            format!("`{}` is already declared", self.text(name)),
            "give one of them another name",
        )
    }

    fn undeclared<'k>(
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

    /// Starts a command. A save refers to it by its position within its block.
    fn command(&mut self, span: Span) {
        self.builder
            .command(self.commands, span, self.unused_skip_label);
        self.commands += 1;
    }

    /// Starts a command that works out these expressions, which may ask the player for input.
    fn command_with<'e>(&mut self, span: Span, expressions: impl IntoIterator<Item = &'e Expr>) {
        self.command(span);
        if expressions.into_iter().any(Expr::asks) {
            self.builder.begin_question();
        }
    }
}
