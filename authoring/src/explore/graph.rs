//! The states that have been found, and the moves between them.

use std::ops::Range;

use bloks_engine::program::Address;
use hashbrown::HashTable;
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
    /// By node. A search mostly comes back to recent states, and here those lie close together.
    fingerprints: Vec<Fingerprint>,
    /// Finds a node by its fingerprint.
    ids: HashTable<NodeId>,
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
        let is_it = |id: &NodeId| self.fingerprints[*id as usize] == *state;
        self.ids.find(hash(state), is_it).copied()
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
        self.fingerprints.push(state);
        let hash_of = |id: &NodeId| hash(&self.fingerprints[*id as usize]);
        self.ids.insert_unique(hash(&state), id, hash_of);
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
        let tables = self.nodes.len() * (size_of::<Node>() + size_of::<Fingerprint>() + WALK_BYTES)
            + self.ids.allocation_size() * 2;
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

    /// Some of the nodes that are or lead to one that passes the test. Most moves lead to a later
    /// node, so one pass from the last finds most of them, far sooner than a walk would.
    fn plainly_leading_to(&self, test: impl Fn(&Node) -> bool) -> Vec<bool> {
        let mut leads = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let successors = self.successors_of(id as NodeId);
            leads[id] = test(node) || successors.iter().rev().any(|to| leads[*to as usize]);
        }
        leads
    }

    /// The components of the graph without the moves from the nodes that are settled.
    fn for_each_component(&self, is_settled: &[bool], each: impl FnMut(&[NodeId])) {
        let successors = |id: NodeId| {
            if is_settled[id as usize] {
                &[]
            } else {
                self.successors_of(id)
            }
        };
        components::for_each(self.nodes.len(), successors, each);
    }

    /// For each node, whether it is or leads to one that passes the test.
    pub fn leading_to(&self, test: impl Fn(&Node) -> bool) -> Vec<bool> {
        let is_settled = self.plainly_leading_to(test);
        let mut leads = is_settled.clone();
        self.for_each_component(&is_settled, |ids| {
            let passes = |id: &NodeId| {
                let successors = self.successors_of(*id);
                leads[*id as usize] || successors.iter().any(|to| leads[*to as usize])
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
        let may_end = self.plainly_leading_to(|node| node.may_end);
        let mut is_earlier = vec![false; self.nodes.len()];
        let mut loops = vec![];
        self.for_each_component(&may_end, |ids| {
            let is_way_out = |id: &NodeId| {
                let successors = self.successors_of(*id);
                may_end[*id as usize] || successors.iter().any(|to| is_earlier[*to as usize])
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

fn hash([low, high]: &Fingerprint) -> u64 {
    low ^ high
}
