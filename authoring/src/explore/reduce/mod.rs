//! Decides which states of a story are one state to the search.

mod kinds;
mod relevance;

use std::hash::Hasher;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Instruction, Output, Program, Slot};

use relevance::Relevance;

/// Stands for a state. It is long enough that two different states are not expected to share one.
pub type Fingerprint = [u64; 2];

/// Whether states that play alike are taken as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    All,
    /// Every value and mark counts as it is. Tests compare the others with this.
    Off,
}

pub struct Reducer {
    relevance: Option<Relevance>,
    families: Vec<Address>,
}

impl Reducer {
    pub fn new(program: &Program, reduction: Reduction) -> Self {
        let relevance = (reduction == Reduction::All).then(|| Relevance::of(program));
        let is_family = |address: &Address| {
            let instruction = program.code[address.index()];
            let is_ending = matches!(
                instruction,
                Instruction::Output {
                    output: Output::Ending,
                    ..
                }
            );
            let is_left_out = |slot: &Slot| {
                relevance
                    .as_ref()
                    .is_some_and(|it| it.slots_at(*address).all(|kept| kept != *slot))
            };
            is_ending && program.reads(instruction).iter().any(is_left_out)
        };
        let families = (0..program.code.len())
            .map(Address::new)
            .filter(is_family)
            .collect();
        Self {
            relevance,
            families,
        }
    }

    /// `scratch` is only there to be used again.
    pub fn fingerprint(&self, machine: &Machine, scratch: &mut Vec<u8>) -> Fingerprint {
        scratch.clear();
        let mut bytes = Bytes(scratch);
        match &self.relevance {
            Some(relevance) => {
                machine.hash_state(relevance.slots_at(machine.address()), &mut bytes)
            }
            None => machine.hash_state(0..machine.program().slot_count as Slot, &mut bytes),
        }
        let hash = xxhash_rust::xxh3::xxh3_128(scratch);
        [hash as u64, (hash >> 64) as u64]
    }

    /// Whether what the instruction at `address` works out can change where play goes.
    pub fn result_matters(&self, program: &Program, address: Address) -> bool {
        self.relevance
            .as_ref()
            .is_none_or(|relevance| relevance.result_matters(program, address))
    }

    /// Whether the name of the ending at `address` holds an endless counter, so that each name
    /// found there stands for others.
    pub fn names_a_family(&self, address: Address) -> bool {
        self.families.binary_search(&address).is_ok()
    }
}

struct Bytes<'a>(&'a mut Vec<u8>);

impl Hasher for Bytes<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.0)
    }
}
