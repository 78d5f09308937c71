//! Strong liveness: which slots and `once` marks can still change where play goes.
//!
//! A slot is live if a branch, a problem or an ending may depend on it, or if it feeds a slot that
//! is live. So a score that is only shown is never live. A mark is live while its option may come
//! again.
//!
//! A block that two scenes call would keep alive all that either needs. So there are two answers
//! for each instruction: what is live for some caller, and what is live before the block returns.
//! A state needs the latter for its own address, and for that of each pending call.

use bloks_engine::program::{Address, Instruction, Program, Slot};
use fixedbitset::FixedBitSet;
use petgraph::Direction;
use petgraph::visit::EdgeRef;

use super::lower::written_slot;
use super::routes::{Route, Routes};

/// In a story whose table would have more bits than this (128 MiB), everything counts as live.
const MOST_BITS: usize = 1 << 30;

/// What an instruction does with slots.
#[derive(Default)]
pub(super) struct Reads {
    /// These matter whatever comes after.
    pub deciding: Vec<Slot>,
    /// These matter if its result does.
    pub feeding: Vec<Slot>,
    pub may_fail: bool,
}

/// A set has a bit for each slot, and then one for each option.
pub(super) struct Liveness {
    for_some_caller: Vec<FixedBitSet>,
    before_return: Vec<FixedBitSet>,
    everything: FixedBitSet,
    first_mark: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    ForSomeCaller,
    BeforeReturn,
}

impl Liveness {
    pub fn of(program: &Program, routes: &Routes, reads: &[Reads]) -> Self {
        let width = program.slot_count + program.options.len();
        let mut this = Self {
            for_some_caller: vec![],
            before_return: vec![],
            everything: (0..width).collect(),
            first_mark: program.slot_count,
        };
        if routes.graph.node_count().saturating_mul(width) <= MOST_BITS {
            this.for_some_caller = this.solve(program, routes, reads, Reach::ForSomeCaller);
            this.before_return = this.solve(program, routes, reads, Reach::BeforeReturn);
        }
        this
    }

    pub fn for_some_caller(&self, address: Address) -> &FixedBitSet {
        self.for_some_caller
            .get(address.index())
            .unwrap_or(&self.everything)
    }

    pub fn before_return(&self, address: Address) -> &FixedBitSet {
        self.before_return
            .get(address.index())
            .unwrap_or(&self.everything)
    }

    /// The bit for an option's `once` mark.
    pub fn mark(&self, option: u32) -> usize {
        self.first_mark + option as usize
    }

    pub fn result_matters(&self, program: &Program, address: Address) -> bool {
        written_slot(program.code[address.index()])
            .is_some_and(|slot| self.for_some_caller(address.next()).contains(slot as usize))
    }

    /// What the instruction makes live by itself.
    fn own_bits(&self, program: &Program, at: usize, reads: &Reads, reach: Reach) -> Vec<usize> {
        let mut slots = reads.deciding.clone();
        // The result may be for a caller, of whom this reach knows nothing.
        if reach == Reach::BeforeReturn && self.result_matters(program, Address::new(at)) {
            slots.extend(&reads.feeding);
        }
        let mut bits: Vec<usize> = slots.into_iter().map(|slot| slot as usize).collect();
        if let Instruction::JumpIfUsed { option, .. } = program.code[at] {
            bits.push(self.mark(option));
        }
        bits
    }

    fn solve(
        &self,
        program: &Program,
        routes: &Routes,
        reads: &[Reads],
        reach: Reach,
    ) -> Vec<FixedBitSet> {
        let mut set = FixedBitSet::with_capacity(self.everything.len());
        let mut sets = vec![set.clone(); routes.graph.node_count()];
        for (at, reads) in reads.iter().enumerate() {
            sets[at].extend(self.own_bits(program, at, reads, reach));
        }
        let mut frame = set.clone();
        frame.extend((0..program.slot_count).filter(|slot| program.is_in_frame(*slot as Slot)));
        let mut changed: FixedBitSet = (0..sets.len()).collect();
        while !changed.is_clear() {
            for node in &routes.backwards {
                if !changed.contains(node.index()) {
                    continue;
                }
                changed.remove(node.index());
                for edge in routes.graph.edges_directed(*node, Direction::Incoming) {
                    let at = edge.source().index();
                    set.clone_from(&sets[node.index()]);
                    match (*edge.weight(), reach) {
                        (Route::Step, _) => step_back(program.code[at], &reads[at], &mut set),
                        (Route::Skip, _) if reads[at].may_fail => {}
                        (Route::Skip, _) | (Route::Return, Reach::BeforeReturn) => continue,
                        (Route::Enter | Route::Return, _) => set.difference_with(&frame),
                        (Route::Resume, Reach::ForSomeCaller) => set.intersect_with(&frame),
                        (Route::Resume, Reach::BeforeReturn) => {}
                    }
                    if !set.is_subset(&sets[at]) {
                        sets[at].union_with(&set);
                        changed.insert(at);
                    }
                }
            }
        }
        sets
    }
}

/// Turns what is live after an instruction into what is live before it.
fn step_back(instruction: Instruction, reads: &Reads, set: &mut FixedBitSet) {
    if let Some(slot) = written_slot(instruction).filter(|slot| set.contains(*slot as usize)) {
        set.remove(slot as usize);
        set.extend(reads.feeding.iter().map(|slot| *slot as usize));
    }
}
