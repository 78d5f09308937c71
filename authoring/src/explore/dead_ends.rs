//! Questions from which no ending can be reached, each with the loop that is its cause.
//!
//! The moves between such questions make a small graph. A strongly connected part of it that leads
//! to no other question is a trap. The other questions only lead to a trap.

use std::collections::{BTreeMap, BTreeSet};

use bloks_engine::Machine;
use bloks_engine::program::{Address, Program};
use indicatif::ProgressBar;
use rustc_hash::FxHashSet;

use super::components;
use super::driver::{Driver, Move};
use super::graph::{Graph, NodeId};
use super::search::{Limits, Search};

/// The part that a question plays in a trap. A trap goes by the question that is met soonest.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Head,
    InLoopOf(Address),
    LeadsTo(Address),
}

/// What a set of states that no move leaves has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClosedSets {
    AreDeadEnds,
    /// The time of day matters, so another hour may open a way out.
    ProveNothing,
}

/// How to tell that a state is a dead end.
pub(super) struct Judge {
    pub closed_sets: ClosedSets,
    /// The questions that the story's structure shows to have no way out, sorted.
    pub hopeless: Vec<Address>,
}

impl Judge {
    /// For each state of a search, whole or not, whether it is shown to lead to no ending.
    pub fn dead_states(&self, graph: &Graph) -> Vec<bool> {
        let trusts_sets = self.closed_sets == ClosedSets::AreDeadEnds;
        let is_hopeless = |address| self.hopeless.binary_search(&address).is_ok();
        let may_end = graph.leading_to(|node| node.may_end && !is_hopeless(node.address));
        let nodes = graph.nodes.iter().zip(may_end);
        nodes
            .map(|(node, may_end)| (trusts_sets && !may_end) || is_hopeless(node.address))
            .collect()
    }
}

pub(super) struct DeadEnds {
    pub judge: Judge,
    /// The shortest way known to each question, in a state that is a dead end.
    pub ways: BTreeMap<Address, Vec<Move>>,
    /// The moves that have been seen between dead states, by their questions and rolls.
    links: BTreeSet<(Address, Address)>,
}

impl DeadEnds {
    pub fn new(judge: Judge) -> Self {
        Self {
            judge,
            ways: BTreeMap::new(),
            links: BTreeSet::new(),
        }
    }

    /// Takes in what a search has shown, and tells whether it began in a dead end.
    pub fn gather(&mut self, graph: &Graph, driver: &mut Driver) -> bool {
        let is_dead = self.judge.dead_states(graph);
        let dead = (0..graph.nodes.len() as NodeId).filter(|id| is_dead[*id as usize]);
        let mut met = FxHashSet::default();
        let mut has_dead_roll = false;
        for id in dead {
            let node = &graph.nodes[id as usize];
            for next in graph.successors_of(id) {
                let next = graph.nodes[*next as usize].address;
                self.links.insert((node.address, next));
            }
            has_dead_roll |= node.is_roll;
            if !node.is_roll && met.insert(node.address) {
                self.note_way(node.address, graph.way_to(id));
            }
        }
        if has_dead_roll {
            note_loops_of_rolls(graph, driver);
        }
        is_dead.first() == Some(&true)
    }

    fn note_way(&mut self, question: Address, way: Vec<Move>) {
        let known = self.ways.get(&question);
        if known.is_none_or(|known| answers_in(&way) < answers_in(known)) {
            self.ways.insert(question, way);
        }
    }

    /// The part of each question in `ways`.
    pub fn parts(&self, program: &Program) -> BTreeMap<Address, Part> {
        let mut successors = vec![vec![]; program.code.len()];
        for (from, to) in &self.links {
            successors[from.index()].push(to.index() as u32);
        }
        let successors_of = |at: u32| &successors[at as usize][..];
        let mut heads: Vec<Option<Address>> = vec![None; program.code.len()];
        let mut parts = BTreeMap::new();
        // A component comes after all those that it leads to.
        components::for_each(program.code.len(), successors_of, |members| {
            let addresses = members.iter().map(|at| Address::new(*at as usize));
            let questions = addresses.filter(|address| self.ways.contains_key(address));
            let mut onward = members.iter().flat_map(|at| successors_of(*at));
            let later_trap = onward.find_map(|next| heads[*next as usize]);
            let distance = |address: &Address| (answers_in(&self.ways[address]), *address);
            let Some(head) = later_trap.or_else(|| questions.clone().min_by_key(distance)) else {
                return;
            };
            for question in questions {
                let part = match later_trap {
                    Some(_) => Part::LeadsTo(head),
                    None if question == head => Part::Head,
                    None => Part::InLoopOf(head),
                };
                parts.insert(question, part);
            }
            for at in members {
                heads[*at as usize] = Some(head);
            }
        });
        parts
    }
}

/// A closed loop that only rolls dice asks nothing, so it is a problem and not a dead end.
fn note_loops_of_rolls(graph: &Graph, driver: &mut Driver) {
    for members in graph.closed_loops() {
        let mut nodes = members.iter().map(|id| &graph.nodes[*id as usize]);
        if nodes.all(|node| node.is_roll && !node.fails) {
            let first = members[0];
            driver.note_endless_loop(graph.nodes[first as usize].address, &|| graph.way_to(first));
        }
    }
}

fn answers_in(way: &[Move]) -> usize {
    way.iter()
        .filter(|step| !matches!(step, Move::Roll(_)))
        .count()
}

/// Searches about `states` states from a machine at a question or a roll, which `way` leads to.
pub(super) fn search_from(
    driver: &mut Driver,
    machine: &Machine,
    way: Vec<Move>,
    states: usize,
) -> Graph {
    let mut search = Search::new(machine, way, driver);
    let limits = Limits {
        threads: 1,
        ..Limits::of(states)
    };
    search.run(driver, limits, &ProgressBar::hidden());
    search.graph
}
