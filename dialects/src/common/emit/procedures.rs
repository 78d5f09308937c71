//! Compiles a version of each procedure for each list of argument types that it is called with.

use std::collections::HashSet;

use bloks_engine::program::BlockId;
use bloks_engine::source::Span;

use super::Emitter;
use crate::common::tokens::{Parsed, mistake};
use crate::common::tree::Procedure;
use crate::common::types::Type;

/// Procedures that pass their arguments on in other orders can need exponentially many versions.
const MAX_EXTRA_VERSIONS: usize = 2_000;

impl<'a> Emitter<'a> {
    pub(super) fn declare_procedures(&mut self, procedures: &'a [Procedure]) -> Parsed<()> {
        for procedure in procedures {
            let name = self.text(procedure.name);
            if self.procedures.contains_key(name) {
                return Err(self.declared_twice(procedure.name));
            }
            self.procedures.insert(name, procedure);
        }
        Ok(())
    }

    /// Compiles the versions that have been called, and the versions that those call. A procedure
    /// that nothing calls is still checked, with arguments of unknown types.
    pub(super) fn compile_procedures(&mut self, procedures: &[Procedure]) -> Parsed<()> {
        let mut unchecked = procedures.iter();
        let mut compiled = HashSet::new();
        loop {
            while let Some((procedure, types, block)) = self.pending.pop() {
                compiled.insert(procedure.name);
                self.procedure(procedure, types, block)?;
            }
            let Some(uncalled) = unchecked.find(|procedure| !compiled.contains(&procedure.name))
            else {
                return Ok(());
            };
            self.version(uncalled.name, vec![Type::Any; uncalled.parameters.len()])?;
        }
    }

    /// The block for calling this procedure with these types.
    pub(super) fn version(&mut self, name: Span, types: Vec<Type>) -> Parsed<BlockId> {
        let undeclared = || {
            self.undeclared(
                name,
                "step",
                self.procedures.keys().copied(),
                "a step is declared with `step name:`",
            )
        };
        let procedure = *self
            .procedures
            .get(self.text(name))
            .ok_or_else(undeclared)?;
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
        if self.versions.len() > self.procedures.len() + MAX_EXTRA_VERSIONS {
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
        let block_name = format!("{} {}", self.text(name), self.versions.len() + 1);
        let block = self.builder.declare_block(&block_name, 0);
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
        self.statements(&procedure.body)?;
        self.scopes.leave();
        self.builder.end_block(procedure.name);
        Ok(())
    }
}
