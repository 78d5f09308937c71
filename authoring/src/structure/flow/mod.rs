//! Where play may go, and what each variable may hold there: abstract interpretation.
//!
//! The story is run on sets of values until no set grows. After a menu in which one option has
//! `set key to 1`, `key` holds `{unset, 1}`. So `if key` has two edges, and `if key is 2` has one.
//! Every real playthrough follows edges of the result, though not every path is a playthrough.

mod model;
mod order;
mod places;
mod solve;
mod step;
mod step_calls;
mod step_loops;
mod store;
mod variables;

use bloks_engine::program::{Instruction, Program};
use bloks_engine::syntax::Script;

pub use model::{Model, Outcome, Target, Way};
pub use places::{Base, Place};
pub use variables::Variable;

use super::budget::Budget;
use super::components::components;
use super::values::Values;
use store::Store;

/// How many pending calls to remember. The second is tried if the first makes too many places.
const DEPTHS: [usize; 2] = [12, 1];

pub type NodeId = usize;
pub const START: NodeId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub way: Way,
    pub to: Target<NodeId>,
}

pub struct Node {
    pub place: Place,
    pub edges: Vec<Edge>,
    /// The nodes that have an edge to this one, once for each edge.
    pub sources: Vec<NodeId>,
    store: Store,
}

pub struct Flow<'a> {
    pub model: Model<'a>,
    pub nodes: Vec<Node>,
}

impl Node {
    pub fn holds(&self, variable: Variable) -> Values {
        self.store.get(variable).clone()
    }

    pub fn successors(&self) -> impl Iterator<Item = NodeId> {
        self.edges.iter().filter_map(|edge| match edge.to {
            Target::At(node) => Some(node),
            Target::End => None,
        })
    }

    pub fn may_end(&self) -> bool {
        self.edges.iter().any(|edge| edge.to == Target::End)
    }
}

impl<'a> Flow<'a> {
    /// `None` if the story is too large, or too much for the budget.
    pub fn of(program: &'a Program, script: &'a Script, budget: &mut Budget) -> Option<Self> {
        DEPTHS.into_iter().find_map(|deepest| {
            let model = Model::new(program, script, deepest);
            let nodes = solve::solve(&model, budget)?;
            Some(Self { model, nodes })
        })
    }

    /// Tells what each variable holds as the story starts.
    pub fn at_start(&self) -> impl Fn(Variable) -> Values + use<> {
        let store = self.model.first_store();
        move |variable| store.get(variable).clone()
    }

    pub fn instruction(&self, node: NodeId) -> Instruction {
        self.model.program.code[self.nodes[node].place.address.index()]
    }

    pub fn is_question(&self, node: NodeId) -> bool {
        let is_pick = |edge: &Edge| matches!(edge.way, Way::Pick(_));
        matches!(self.instruction(node), Instruction::Ask { .. })
            || self.nodes[node].edges.iter().any(is_pick)
    }

    /// The edge that stands for an outcome at the node. With none, the outcome cannot come about.
    pub fn edge_for(&self, node: NodeId, outcome: &Outcome) -> Option<Edge> {
        let leads_there = |edge: &Edge| match (edge.to, &outcome.to) {
            (Target::At(to), Target::At(place)) => self.nodes[to].place == *place,
            (Target::End, Target::End) => true,
            (Target::At(_) | Target::End, _) => false,
        };
        let mut edges = self.nodes[node].edges.iter().copied();
        edges.find(|edge| edge.way == outcome.way && leads_there(edge))
    }

    /// Each set of nodes that play can go round in, sorted.
    pub fn loops(&self) -> Vec<Vec<NodeId>> {
        let nodes = self.nodes.iter().enumerate();
        let edges = nodes.flat_map(|(from, node)| node.successors().map(move |to| (from, to)));
        let mut sets = components(self.nodes.len(), edges);
        sets.retain(|set| set.len() > 1 || self.nodes[set[0]].sources.contains(&set[0]));
        sets
    }

    /// The node by which to name a loop: its first question, outside called blocks if possible.
    pub fn head_of(&self, nodes: &[NodeId]) -> NodeId {
        let key = |node: &NodeId| {
            (
                !self.is_question(*node),
                self.nodes[*node].place.depth(),
                *node,
            )
        };
        nodes.iter().copied().min_by_key(key).unwrap_or_default()
    }
}
