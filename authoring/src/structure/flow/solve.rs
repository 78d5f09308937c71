//! Finds the flow with a worklist. A loop is gone over in sweeps, and what comes back to its top
//! is widened, so that a counter does not take a sweep for each number.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::model::{Model, Outcome, Target};
use super::order::Order;
use super::places::{Base, Place};
use super::store::Store;
use super::{Edge, Node, NodeId, START};
use crate::structure::budget::Budget;
use crate::structure::values::Values;

/// Calls may multiply the story's instructions by this much, with a floor for small stories...
const PLACES_PER_INSTRUCTION: usize = 8;
const FEWEST_PLACES: usize = 20_000;
/// ...and a ceiling that keeps the memory to some hundreds of megabytes.
const MOST_PLACES: usize = 500_000;

/// The least is visited first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    stage: u32,
    sweep: u32,
    position: Rc<[u32]>,
}

struct Solver<'a> {
    model: &'a Model<'a>,
    order: Order,
    nodes: Vec<Node>,
    ids: FxHashMap<Place, NodeId>,
    /// By node.
    ranks: Vec<Rank>,
    is_queued: Vec<bool>,
    queue: BinaryHeap<Reverse<(Rank, NodeId)>>,
    work: usize,
}

pub fn solve(model: &Model, budget: &mut Budget) -> Option<Vec<Node>> {
    let program = model.program;
    let most = (program.code.len() * PLACES_PER_INSTRUCTION).clamp(FEWEST_PLACES, MOST_PLACES);
    let mut solver = Solver {
        model,
        order: Order::of(model),
        nodes: vec![],
        ids: FxHashMap::default(),
        ranks: vec![],
        is_queued: vec![],
        queue: BinaryHeap::new(),
        work: 0,
    };
    let start = solver.add(
        Place::without_calls(program.start, Base::Main),
        model.first_store(),
    );
    solver.enqueue(start, 0);
    while let Some(Reverse((_, node))) = solver.queue.pop() {
        solver.visit(node);
        budget.spend(std::mem::take(&mut solver.work))?;
        if solver.nodes.len() > most {
            return None;
        }
    }
    Some(solver.nodes)
}

impl Solver<'_> {
    fn add(&mut self, place: Place, store: Store) -> NodeId {
        let id = self.nodes.len();
        self.ranks.push(Rank {
            stage: self.order.stage(&place),
            sweep: 0,
            position: self.order.position(&place).into(),
        });
        self.is_queued.push(false);
        self.ids.insert(place.clone(), id);
        self.nodes.push(Node {
            place,
            edges: vec![],
            sources: vec![],
            store,
        });
        id
    }

    fn enqueue(&mut self, node: NodeId, sweep: u32) {
        if !std::mem::replace(&mut self.is_queued[node], true) {
            self.ranks[node].sweep = sweep;
            self.queue.push(Reverse((self.ranks[node].clone(), node)));
        }
    }

    fn visit(&mut self, from: NodeId) {
        self.is_queued[from] = false;
        let node = &self.nodes[from];
        let before = node.store.clone();
        let outcomes = self
            .model
            .outcomes(&node.place, &|variable| node.holds(variable));
        for Outcome { way, to, writes } in outcomes {
            self.work += 1 + writes.len();
            let Target::At(place) = to else {
                self.link(
                    from,
                    Edge {
                        way,
                        to: Target::End,
                    },
                );
                continue;
            };
            let mut store = before.clone();
            for (variable, values) in writes {
                if *store.get(variable) != values {
                    store.set(variable, values);
                }
            }
            let known = self.ids.get(&place).copied();
            let to = known.unwrap_or_else(|| self.add(place, store.clone()));
            self.link(
                from,
                Edge {
                    way,
                    to: Target::At(to),
                },
            );
            if known.is_none() || self.merge(from, to, store) {
                self.enqueue(to, self.sweep_after(from, to));
            }
        }
    }

    fn link(&mut self, from: NodeId, edge: Edge) {
        // A return into forgotten calls may have thousands of edges to look through.
        self.work += self.nodes[from].edges.len() / 64;
        if !self.nodes[from].edges.contains(&edge) {
            self.nodes[from].edges.push(edge);
            if let Target::At(to) = edge.to {
                self.nodes[to].sources.push(from);
            }
        }
    }

    /// Every loop has such an edge.
    fn goes_back(&self, from: NodeId, to: NodeId) -> bool {
        self.ranks[to].position <= self.ranks[from].position
    }

    fn sweep_after(&self, from: NodeId, to: NodeId) -> u32 {
        if self.ranks[to].stage == self.ranks[from].stage {
            self.ranks[from].sweep + u32::from(self.goes_back(from, to))
        } else {
            0
        }
    }

    /// Tells whether the node must be visited again.
    fn merge(&mut self, from: NodeId, to: NodeId, store: Store) -> bool {
        let goes_back = self.goes_back(from, to);
        let node = &mut self.nodes[to];
        if goes_back {
            node.store.merge(&store, Values::widen, &mut self.work)
        } else if node.sources.len() > 1 || to == START {
            node.store.merge(&store, Values::join, &mut self.work)
        } else {
            // With one way in there is nothing to join.
            node.store = store;
            true
        }
    }
}
