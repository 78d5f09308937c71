//! The states that have been found, and the moves between them.

use std::ops::Range;

use bloks_engine::program::Address;
use rustc_hash::FxHashMap;

use super::components;
use super::player::Move;
use super::reduce::Fingerprint;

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
    /// The moves that lead to the first node.
    way_in: Vec<Move>,
    ids: FxHashMap<Fingerprint, NodeId>,
    successors: Vec<NodeId>,
    moves: Vec<Move>,
    move_ids: FxHashMap<Move, u32>,
}

impl Graph {
    pub fn after(way_in: Vec<Move>) -> Self {
        Self {
            way_in,
            ..Self::default()
        }
    }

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

    /// Counts what the table of states needs while it grows, and what a walk of the graph will need.
    pub fn bytes(&self) -> usize {
        const WALK_BYTES: usize = 24;
        let tables = self.nodes.len() * (size_of::<Node>() + WALK_BYTES)
            + self.ids.capacity() * 2 * size_of::<(Fingerprint, NodeId)>();
        tables + size_of_val(&self.successors[..]) + self.moves.len() * 128
    }

    /// The moves from the start of the story.
    pub fn way_to(&self, id: NodeId) -> Vec<Move> {
        let nodes = std::iter::successors(self.nodes.get(id as usize), |node| {
            self.nodes.get(node.parent as usize)
        });
        let mut way: Vec<Move> = nodes
            .filter(|node| node.parent != NO_NODE)
            .map(|node| self.moves[node.step as usize].clone())
            .chain(self.way_in.iter().rev().cloned())
            .collect();
        way.reverse();
        way
    }

    /// None are kept for a node that may end.
    pub fn successors_of(&self, id: NodeId) -> &[NodeId] {
        let range = &self.nodes[id as usize].successors;
        &self.successors[range.start as usize..range.end as usize]
    }

    fn for_each_component(&self, each: impl FnMut(&[NodeId])) {
        components::for_each(self.nodes.len(), |id| self.successors_of(id), each);
    }

    /// For each node, whether it is or leads to one that passes the test.
    pub fn leading_to(&self, test: impl Fn(&Node) -> bool) -> Vec<bool> {
        let mut leads = vec![false; self.nodes.len()];
        self.for_each_component(|ids| {
            let passes = |id: &NodeId| {
                let successors = self.successors_of(*id);
                test(&self.nodes[*id as usize]) || successors.iter().any(|to| leads[*to as usize])
            };
            if ids.iter().any(passes) {
                ids.iter().for_each(|id| leads[*id as usize] = true);
            }
        });
        leads
    }

    /// The sets of nodes that all lead to each other, that no move leaves, and where nothing may end.
    /// Each is sorted, so its first node has the shortest way, and they are in the order of those.
    #[allow(dead_code, reason = "the report does not show these yet")]
    pub fn closed_loops(&self) -> Vec<Vec<NodeId>> {
        let mut is_earlier = vec![false; self.nodes.len()];
        let mut loops = vec![];
        self.for_each_component(|ids| {
            let is_way_out = |id: &NodeId| {
                let successors = self.successors_of(*id);
                self.nodes[*id as usize].may_end
                    || successors.iter().any(|to| is_earlier[*to as usize])
            };
            if !ids.iter().any(is_way_out) {
                let mut ids = ids.to_vec();
                ids.sort_unstable();
                loops.push(ids);
            }
            ids.iter().for_each(|id| is_earlier[*id as usize] = true);
        });
        loops.sort_unstable();
        loops
    }
}
