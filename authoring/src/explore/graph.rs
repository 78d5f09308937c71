//! The states that have been found, and the moves between them.

use std::ops::Range;

use bloks_engine::program::Address;
use rustc_hash::FxHashMap;

use super::driver::{Fingerprint, Move};

pub(super) type NodeId = u32;
/// The parent of the first state.
pub(super) const NO_NODE: NodeId = NodeId::MAX;

pub(super) struct Node {
    parent: NodeId,
    /// An index into the graph's moves.
    step: u32,
    pub address: Address,
    pub is_roll: bool,
    /// It leads to an ending, or has moves that were not followed and so might.
    pub may_end: bool,
    /// It leads straight to a limit or an endless loop.
    pub fails: bool,
    successors: Range<u32>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    ids: FxHashMap<Fingerprint, NodeId>,
    successors: Vec<NodeId>,
    moves: Vec<Move>,
    move_ids: FxHashMap<Move, u32>,
}

impl Graph {
    pub fn find(&self, state: &Fingerprint) -> Option<NodeId> {
        self.ids.get(state).copied()
    }

    pub fn add(
        &mut self,
        state: Fingerprint,
        parent: NodeId,
        step: &Move,
        address: Address,
        is_roll: bool,
    ) -> NodeId {
        let step = *self.move_ids.entry(step.clone()).or_insert_with(|| {
            self.moves.push(step.clone());
            self.moves.len() as u32 - 1
        });
        self.nodes.push(Node {
            parent,
            step,
            address,
            is_roll,
            may_end: true,
            fails: false,
            successors: 0..0,
        });
        let id = self.nodes.len() as NodeId - 1;
        self.ids.insert(state, id);
        id
    }

    /// Records that all of a node's moves were followed, and that none ended the story.
    pub fn close(&mut self, id: NodeId, successors: &[NodeId], fails: bool) {
        let start = self.successors.len() as u32;
        self.successors.extend_from_slice(successors);
        let node = &mut self.nodes[id as usize];
        node.may_end = false;
        node.fails = fails;
        node.successors = start..self.successors.len() as u32;
    }

    /// Counts the reversed edges that [`Self::leading_to`] will need.
    pub fn bytes(&self) -> usize {
        let tables = self.nodes.len() * (size_of::<Node>() + 8)
            + self.ids.capacity() * 2 * size_of::<(Fingerprint, NodeId)>();
        tables + 2 * size_of_val(&self.successors[..]) + self.moves.len() * 128
    }

    pub fn way_to(&self, id: NodeId) -> Vec<Move> {
        let nodes = std::iter::successors(self.nodes.get(id as usize), |node| {
            self.nodes.get(node.parent as usize)
        });
        let mut way: Vec<Move> = nodes
            .map(|node| self.moves[node.step as usize].clone())
            .collect();
        way.reverse();
        way
    }

    fn successors_of(&self, node: &Node) -> &[NodeId] {
        &self.successors[node.successors.start as usize..node.successors.end as usize]
    }

    /// For each node, whether it is or leads to one that passes the test.
    pub fn leading_to(&self, test: impl Fn(&Node) -> bool) -> Vec<bool> {
        let mut starts = vec![0_u32; self.nodes.len() + 1];
        self.successors
            .iter()
            .for_each(|to| starts[*to as usize] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut predecessors = vec![0; self.successors.len()];
        for (node, from) in self.nodes.iter().zip(0..) {
            for to in self.successors_of(node) {
                starts[*to as usize] -= 1;
                predecessors[starts[*to as usize] as usize] = from;
            }
        }
        let mut leads: Vec<bool> = self.nodes.iter().map(test).collect();
        let mut queue: Vec<NodeId> = (0..self.nodes.len() as NodeId)
            .filter(|id| leads[*id as usize])
            .collect();
        while let Some(id) = queue.pop() {
            let before =
                &predecessors[starts[id as usize] as usize..starts[id as usize + 1] as usize];
            queue.extend(
                before
                    .iter()
                    .filter(|from| !std::mem::replace(&mut leads[**from as usize], true)),
            );
        }
        leads
    }
}
