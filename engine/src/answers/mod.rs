//! Works out from the program what the answer to an `input()` is compared with.
//!
//! For `set reply to lower(input())` and then `if reply is password`, `flow` follows the answer to
//! the `if`, `uses` reads that as a test of equality, and `comparands` finds that the other side is
//! whatever `password` holds. That much is remembered; the variable is read anew at each question.

mod comparands;
mod expectations;
mod flow;
#[cfg(test)]
mod tests;
mod uses;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use expectations::{Expectations, Form, Relation, Test};

use crate::machine::{Machine, Probe};
use crate::program::Address;
use crate::value::Value;
use comparands::Comparand;
use uses::{Analysis, analyse};

/// Pending calls beyond these are taken to be any call at all.
const CALLS_FOLLOWED: usize = 8;
/// The most values taken from one story for one question.
const MOST_VALUES: usize = 2_000;
/// Past this many analyses all are forgotten, which bounds their memory.
const MOST_REMEMBERED: usize = 4_096;
/// No player would type a text of more bytes than this.
const LONGEST_ANSWER: usize = 1_000;

/// Remembers what it has worked out, for one story.
#[derive(Default)]
pub struct Analyser {
    known: FxHashMap<(Address, Vec<Option<Address>>), Arc<Analysis>>,
}

impl Analyser {
    /// The machine must be waiting at an `input()`.
    pub fn expectations(&mut self, machine: &Machine) -> Expectations {
        let mut pending: Vec<Option<Address>> = machine
            .return_addresses()
            .take(CALLS_FOLLOWED + 1)
            .map(Some)
            .collect();
        if let Some(deeper) = pending.get_mut(CALLS_FOLLOWED) {
            *deeper = None;
        }
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let entry = self.known.entry((machine.address(), pending));
        let analysis = entry.or_insert_with_key(|(address, pending)| {
            analyse(machine.program(), *address, pending).into()
        });

        let mut expectations = Expectations {
            tests: vec![],
            is_exhaustive: analysis.is_exhaustive,
            is_kept: analysis.is_kept,
        };
        let mut seen = FxHashSet::default();
        let mut budget = MOST_VALUES;
        for (form, relation, source) in &analysis.tests {
            let value = match &source.comparand {
                Comparand::Constant(value) => value,
                Comparand::Current(slot) => machine.slot(*slot),
            };
            // Any stretch of a text would be found in it.
            if *relation == Relation::Within
                && matches!(value, Value::Text(_) | Value::Number(_))
                && !source.is_item
            {
                expectations.is_exhaustive = false;
            }
            expectations.is_exhaustive &= for_each_item(value, &mut budget, &mut |item| {
                let value = source
                    .function
                    .and_then(|function| function.apply(item, &mut 0).ok())
                    .unwrap_or_else(|| item.clone());
                let test = Test {
                    form: *form,
                    relation: *relation,
                    value,
                };
                if seen.insert(test.clone()) {
                    expectations.tests.push(test);
                }
            });
        }
        expectations
    }
}

/// Visits the value, or each item of a list at any depth. Tells whether none was left out.
fn for_each_item(value: &Value, budget: &mut usize, visit: &mut impl FnMut(&Value)) -> bool {
    match value {
        _ if *budget == 0 => false,
        Value::List(list) => list.iter().all(|item| for_each_item(item, budget, visit)),
        Value::Text(text) if text.len() > LONGEST_ANSWER => false,
        item => {
            *budget -= 1;
            visit(item);
            true
        }
    }
}
