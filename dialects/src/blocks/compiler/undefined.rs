//! Warns of a name that no line of the program defines.

use std::collections::HashSet;

use bloks_engine::text::nearest;

use super::Compiler;
use crate::blocks::builtins::PREDEFINED;
use crate::blocks::code::{Name, Operation};

impl Compiler<'_, '_> {
    /// Scopes are known only while running, so a name that is defined anywhere at all passes.
    pub(super) fn warn_of_undefined_names(&mut self, names: &[String]) {
        let mut defined: HashSet<Name> = HashSet::new();
        let mut uses = vec![];
        for unit in &self.units {
            defined.extend(unit.vacancies.iter().map(|(name, _)| *name));
            defined.extend(
                unit.assignments
                    .iter()
                    .filter_map(|at| name_in(&unit.operations[*at].0)),
            );
            uses.extend(
                unit.operations
                    .iter()
                    .filter_map(|(operation, span)| Some((name_in(operation)?, *span))),
            );
        }
        let mut known: Vec<&str> = defined
            .iter()
            .map(|name| names[*name as usize].as_str())
            .collect();
        known.extend(PREDEFINED.map(|(name, _)| name));
        known.sort_unstable();
        uses.sort_by_key(|(_, span)| span.start);
        // Each name is reported once, at its first use.
        uses.retain(|(name, _)| {
            known
                .binary_search(&names[*name as usize].as_str())
                .is_err()
                && defined.insert(*name)
        });
        for (name, span) in uses.into_iter().take(super::MAX_WARNINGS) {
            let name = &names[name as usize];
            let hint = match nearest(name, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("declare it first, as in `{name}: 0;`"),
            };
            self.warn(
                span,
                "undefined",
                &format!("`{name}` is not defined anywhere"),
                &hint,
            );
        }
    }
}

fn name_in(operation: &Operation) -> Option<Name> {
    if let Operation::Load(name)
    | Operation::Member(name)
    | Operation::PlaceOfName(name)
    | Operation::PlaceOfOwnName(name)
    | Operation::PlaceOfMember(name) = *operation
    {
        return Some(name);
    }
    None
}
