//! The variables that decide some chosen branches: a backward slice, by strong liveness.
//!
//! For the branch `if left is 0`, in a loop with `set left to 3 - talked`, it follows `left` from
//! that line to the branch, and `talked` all the way round. A wrong slice would lose a proof but
//! never make a false one, since any other variable is taken to hold all that the flow allows.

use bloks_engine::program::{Instruction, Write};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::structure::budget::Budget;
use crate::structure::flow::{Flow, NodeId, Variable, Way};

/// Pairs of a node and a variable. A larger slice would have too many states to search anyway.
const MOST_FOLLOWED: usize = 1_000_000;

#[derive(Default)]
pub struct Slice {
    /// The variables that are followed just before each node.
    followed: FxHashMap<NodeId, Vec<Variable>>,
}

impl Slice {
    pub fn of(
        flow: &Flow,
        region: &[NodeId],
        branches: &FxHashSet<NodeId>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let reads_of = |node: NodeId| reads(flow, node).into_iter().map(move |read| (node, read));
        let mut pending: Vec<_> = branches.iter().copied().flat_map(reads_of).collect();
        let mut seen = FxHashSet::default();
        let mut slice = Self::default();
        while let Some((node, variable)) = pending.pop() {
            budget.spend(1)?;
            if !seen.insert((node, variable)) {
                continue;
            }
            if seen.len() > MOST_FOLLOWED {
                return None;
            }
            slice.followed.entry(node).or_default().push(variable);
            let sources = flow.nodes[node].sources.iter().copied();
            for source in sources.filter(|source| region.binary_search(source).is_ok()) {
                let is_written = writes(flow, source).contains(&variable);
                if is_written {
                    pending.extend(reads_of(source));
                }
                let mut edges = flow.nodes[source].edges.iter();
                if !is_written || edges.any(|edge| edge.way == Way::Problem) {
                    pending.push((source, variable));
                }
            }
        }
        Some(slice)
    }

    pub fn at(&self, node: NodeId) -> &[Variable] {
        self.followed.get(&node).map_or(&[], Vec::as_slice)
    }

    /// Whether the node gives a value to a variable that is followed after it.
    pub fn is_changed_by(&self, flow: &Flow, node: NodeId) -> bool {
        let written = writes(flow, node);
        let mut later = flow.nodes[node].successors().flat_map(|next| self.at(next));
        later.any(|variable| written.contains(variable))
    }
}

fn reads(flow: &Flow, node: NodeId) -> Vec<Variable> {
    let (instruction, variables) = (flow.instruction(node), &flow.model.variables);
    if let Instruction::JumpIfUsed { option, .. } = instruction {
        return vec![variables.is_used(option)];
    }
    let depth = flow.nodes[node].place.depth();
    let slots = flow.model.program.reads(instruction).into_iter();
    slots.map(|slot| variables.slot(slot, depth)).collect()
}

fn writes(flow: &Flow, node: NodeId) -> Vec<Variable> {
    let instruction = flow.instruction(node);
    let mut slots = match instruction.writes() {
        Write::Result(slot) | Write::ChangedList(slot) | Write::WalkedList(slot) => vec![slot],
        Write::Nothing => vec![],
    };
    if let Instruction::BeginCount { counter, .. }
    | Instruction::BeginWalk {
        cursor: counter, ..
    } = instruction
    {
        slots.push(counter);
    }
    let depth = flow.nodes[node].place.depth();
    let variable = |slot| flow.model.variables.slot(slot, depth);
    slots.into_iter().map(variable).collect()
}
