//! Decides which states of a story are one state to the search.
//!
//! Two states are one if the same moves lead from both to the same lines, problems, questions and
//! endings. The analyses that show this build on each other:
//!
//! 1. `routes` says where control can go, and `dataflow` where values can.
//! 2. `kinds` and `sizes` say what each variable may hold.
//! 3. `uses` says what each instruction can tell apart. The conditions of the reductions are there.
//! 4. `liveness` and `relevance` add that up for each variable and `once` mark.
//! 5. `fingerprints` hashes what is left.

mod dataflow;
mod encode;
mod families;
mod fingerprints;
mod kinds;
mod laps;
mod liveness;
mod lower;
mod need;
mod operation;
mod relevance;
mod routes;
mod sizes;
mod uses;

use std::collections::{BTreeMap, BTreeSet};

use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Program, Slot};
use bloks_engine::{Machine, Story};

use dataflow::Dataflow;
use encode::Bytes;
pub use encode::Fingerprint;
use families::Mention;
use fingerprints::Fingerprints;
use relevance::Relevance;
use routes::Routes;
use uses::Uses;

/// Whether states that play alike are taken as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    All,
    /// Every value and mark counts as it is. Tests compare the reductions with this.
    Off,
}

pub struct Reducer {
    analysis: Option<(Dataflow, Fingerprints)>,
    families: BTreeSet<Address>,
}

impl Reducer {
    pub fn new(story: &Story, reduction: Reduction) -> Self {
        if reduction == Reduction::Off {
            return Self {
                analysis: None,
                families: BTreeSet::new(),
            };
        }
        let program = story.program();
        let (dataflow, routes) = (Dataflow::of(program), Routes::of(program));
        let uses = Uses::of(&dataflow, &routes);
        let without = |mentions: &[Mention]| {
            let left_out = mentions.iter().map(|mention| mention.input).collect();
            Fingerprints::new(program, Relevance::of(program, &routes, &uses, &left_out))
        };
        let mut mentions = families::mentions(program, &uses);
        if !mentions.is_empty() {
            let counters = mentions.iter().map(|mention| mention.counter).collect();
            let (trial, mut scratch) = (without(&mentions), vec![]);
            let fingerprint = |machine: &Machine| trial.of(machine, &dataflow, &mut scratch);
            let laps = laps::endless(story, &counters, fingerprint).into_iter();
            let after: BTreeMap<_, _> = laps.map(|(slot, lap)| (slot, routes.after(lap))).collect();
            // Before its lap, a counter has only a few values.
            mentions.retain(|Mention { counter, input, .. }| {
                after
                    .get(counter)
                    .is_some_and(|reached| reached.contains(input.0))
            });
        }
        let fingerprints = without(&mentions);
        let counted = mentions.iter().map(|mention| mention.ending);
        Self {
            families: counted
                .chain(families::named_by_the_player(&dataflow))
                .collect(),
            analysis: Some((dataflow, fingerprints)),
        }
    }

    /// `scratch` is only there to be used again.
    pub fn fingerprint(&self, machine: &Machine, scratch: &mut Vec<u8>) -> Fingerprint {
        if let Some((dataflow, fingerprints)) = &self.analysis {
            return fingerprints.of(machine, dataflow, scratch);
        }
        let mut bytes = Bytes::new(scratch);
        machine.hash_state(0..machine.program().slot_count as Slot, &mut bytes);
        bytes.fingerprint()
    }

    /// Whether what the instruction at `address` works out can change where play goes.
    pub fn result_matters(&self, program: &Program, address: Address) -> bool {
        self.analysis.as_ref().is_none_or(|(_, fingerprints)| {
            fingerprints
                .relevance
                .liveness
                .result_matters(program, address)
        })
    }

    /// Whether the name of the ending at `address` holds an endless counter or a typed answer, so
    /// that each name found there stands for others.
    pub fn names_a_family(&self, address: Address) -> bool {
        self.families.contains(&address)
    }
}
