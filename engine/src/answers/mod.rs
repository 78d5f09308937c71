//! Works out from the program what the answer to an `input()` is compared with.
//!
//! For `set reply to lower(input())` and then `if reply is password`, `flow` follows the answer to
//! the `if`, `uses` reads that as a comparison, and `comparands` finds that the other side is
//! whatever `password` holds. That much is remembered. At each question `terms` reads the variable
//! anew, and `listing` makes the tests.
//!
//! # When the tests are exhaustive
//!
//! They are called so only if all of these hold:
//!
//! 1. Every copy of the answer was followed to its end, through variables, lists, locals, the
//!    values given to blocks and their results.
//! 2. Each instruction that reads a copy only shows it, makes another copy, or looks at it in a way
//!    that tests describe: a comparison, its truth, an index, the name of a block, or arithmetic
//!    that may be a problem. Arithmetic on a length is no look while it stays too small to overflow.
//! 3. A copy that is looked at is the answer after `lower`, `upper`, `capital` and `trim`, the
//!    length of that, or its number plus a constant.
//! 4. Every value that can stand beside it is known: a constant, a value held at the question, a
//!    later roll, or something worked out from those. None comes from this answer or a later one.
//!
//! Take two answers on which all the tests agree, and make the same moves after each. By induction
//! on the steps, both games are at the same instruction and differ only in the copies: only a look
//! could part them, and each look is among the tests. So they meet the same lines, questions,
//! problems and endings. Only what is shown differs, which includes an ending's name. The limits
//! on the size of values are left out of this.

mod comparands;
mod expectations;
mod flow;
mod listing;
mod terms;
#[cfg(test)]
mod tests;
mod trail;
mod uses;

use rustc_hash::{FxHashMap, FxHashSet};

pub use expectations::{Expectations, Form, Relation, Steps, Test};

use crate::machine::{Machine, Probe};
use crate::program::{Address, Program};
use comparands::Resolver;
use listing::Listing;
use terms::{Term, TermId};
use uses::{Look, Shape};

/// Pending calls beyond these are taken to be any call at all.
const CALLS_FOLLOWED: usize = 8;
/// Past this many analyses all are forgotten, which bounds their memory.
const MOST_REMEMBERED: usize = 4_096;

/// Remembers what it has worked out, for one story.
#[derive(Default)]
pub struct Analyser {
    known: FxHashMap<(Address, Vec<Option<Address>>), Analysis>,
}

/// What holds of a question, whatever the variables are.
struct Analysis {
    /// Each with the term for the value beside it.
    looks: Vec<(Shape, Look, TermId)>,
    terms: Vec<Term>,
    is_kept: bool,
    gave_up: bool,
}

impl Analysis {
    fn new(program: &Program, question: Address, pending: &[Option<Address>]) -> Self {
        let flow = flow::trace(program, question, pending);
        let mut resolver = Resolver::new(program, &flow.trail);
        let mut seen = FxHashSet::default();
        let mut looks = vec![];
        for sighting in flow.sightings.iter().filter(|one| seen.insert(*one)) {
            let other = resolver.resolve(sighting.other.clone(), sighting.point);
            looks.push((sighting.shape, sighting.look, other));
        }
        Self {
            looks,
            terms: resolver.finish(),
            is_kept: flow.is_kept || flow.gave_up,
            gave_up: flow.gave_up,
        }
    }
}

impl Analyser {
    /// The machine must be waiting at an `input()`.
    pub fn expectations(&mut self, machine: &Machine) -> Expectations {
        let analysis = self.analysis(machine);
        let evaluation = terms::evaluate(&analysis.terms, machine);
        let mut listing = Listing::default();
        let (mut is_searched, mut is_in_arithmetic) = (false, false);
        for &(shape, look, other) in &analysis.looks {
            listing.add_look(machine.program(), shape, look, &evaluation.possible[other]);
            is_searched |= look == Look::Compared(Relation::Contains);
            is_in_arithmetic |= matches!(look, Look::LeftOf(_) | Look::RightOf(_) | Look::Summed)
                && !shape.is_from_length();
        }
        Expectations {
            tests: listing.tests,
            is_exhaustive: !analysis.gave_up && evaluation.is_exact && !listing.has_gaps,
            is_searched,
            is_kept: analysis.is_kept,
            is_in_arithmetic,
            names_an_ending: analysis
                .looks
                .iter()
                .any(|(_, look, _)| *look == Look::Named),
        }
    }

    fn analysis(&mut self, machine: &Machine) -> &Analysis {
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
        entry.or_insert_with_key(|(address, pending)| {
            Analysis::new(machine.program(), *address, pending)
        })
    }
}
