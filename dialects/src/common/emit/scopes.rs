//! Finds variables by name, in a stack of scopes.
//!
//! The first level holds the globals, and each body adds a level while it is compiled. A search goes
//! from the innermost level outwards. Saves know variables by name, so a second variable called `x`
//! is saved as `x 2`.

use std::collections::HashMap;

use bloks_engine::program::Variable;
use bloks_engine::source::Span;
use bloks_engine::text::fold;

use super::Emitter;
use crate::common::tokens::Parsed;
use crate::common::types::Type;

pub struct Scopes {
    /// The outermost level comes first.
    levels: Vec<HashMap<String, (Variable, Type)>>,
    is_in_procedure: bool,
    /// How many variables of each name there have been.
    name_counts: HashMap<String, usize>,
    /// Globals that were set up ahead of their declarations. The key is the offset of the name in
    /// the source.
    pub prepared: HashMap<u32, Variable>,
}

impl Default for Scopes {
    fn default() -> Self {
        Self {
            levels: vec![HashMap::new()],
            is_in_procedure: false,
            name_counts: HashMap::new(),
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
        let count = self.name_counts.entry(fold(name)).or_default();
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
            .ok_or_else(|| self.undeclared(name, "variable", known, self.rules.declaration_hint))
    }

    /// Gives a variable its name in the innermost scope, unless the name is taken.
    pub(super) fn bind(&mut self, name: Span, kind: Type, variable: Variable) -> Parsed<()> {
        let key = self.key(name);
        let levels = &self.scopes.levels;
        // A procedure's variables may always hide the globals.
        let first_conflicting_level = if self.rules.allows_shadowing {
            levels.len() - 1
        } else if self.scopes.is_in_procedure {
            1
        } else {
            0
        };
        if levels[first_conflicting_level..]
            .iter()
            .any(|level| level.contains_key(&key))
        {
            return Err(self.declared_twice(name));
        }
        if let Some(innermost) = self.scopes.levels.last_mut() {
            innermost.insert(key, (variable, kind));
        }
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::testing::run;

    #[test]
    fn saved_names_differ_by_more_than_case() {
        let mut scopes = Scopes::default();
        assert_eq!(scopes.saved_name("age"), "age");
        assert_eq!(scopes.saved_name("Age"), "Age 2");
    }

    #[test]
    fn lexc_braces_hide_an_outer_variable_until_they_end() {
        let program = "number x = 1; { number X = 2; display(x); } display(x);";
        assert_eq!(run("lexc", program), ["2", "1"]);
    }

    #[test]
    fn only_a_step_may_hide_a_korn_global() {
        let in_branch = "number x\nif true:\nnumber x\nend";
        assert_eq!(run("korn", in_branch), ["`x` is already declared"]);
        let in_step = "number x\ndo f with 5\ndo say with x\nstep f with x:\ndo say with x\nend";
        assert_eq!(run("korn", in_step), ["5", "0"]);
    }

    #[test]
    fn a_blank_file_is_one_scope() {
        assert_eq!(run("blk", "if (1)\nvar x = 2\nendif\nshow x"), ["2"]);
    }
}
