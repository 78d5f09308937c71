//! Searches one region of the flow on the variables of a slice, and makes a game of its states.
//!
//! The search starts from all that those variables may hold on each way in. It has a state for
//! each real one, whatever the other variables hold.

use bloks_engine::program::Instruction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::game::{Game, Move, Mover, Position};
use super::samples::Samples;
use super::slice::Slice;
use crate::structure::budget::Budget;
use crate::structure::flow::{Flow, NodeId, Outcome, START, Target, Variable, Way};
use crate::structure::values::Values;

/// A search gives up past this many states and values in them, which take some tens of megabytes.
const LARGEST: usize = 1_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    node: NodeId,
    /// What each variable of the slice holds.
    values: Vec<Values>,
    /// While a menu is made, the option that the player has in mind. Keeping one option, and not
    /// the set on offer, spares a state for each subset.
    intent: Option<u32>,
}

pub struct Search<'a> {
    flow: &'a Flow<'a>,
    /// Sorted.
    region: &'a [NodeId],
    slice: &'a Slice,
    samples: Samples,
    states: Vec<State>,
    ids: FxHashMap<State, usize>,
    size: usize,
    /// The menus that may have nothing to pick.
    empty_menus: FxHashSet<NodeId>,
}

pub struct Searched {
    pub game: Game,
    pub empty_menus: FxHashSet<NodeId>,
}

impl<'a> Search<'a> {
    /// The region must hold all of a menu's code or none of it.
    pub fn run(
        flow: &'a Flow<'a>,
        region: &'a [NodeId],
        slice: &'a Slice,
        budget: &mut Budget,
    ) -> Option<Searched> {
        let in_slice = region
            .iter()
            .copied()
            .filter(|node| !slice.at(*node).is_empty());
        let mut search = Self {
            flow,
            region,
            slice,
            samples: Samples::of(flow, in_slice),
            states: vec![],
            ids: FxHashMap::default(),
            size: 0,
            empty_menus: FxHashSet::default(),
        };
        search.add_entries();
        let mut positions = vec![];
        while let Some(state) = search.states.get(positions.len()).cloned() {
            let position = search.expand(&state);
            budget.spend(1 + position.moves.len() * (1 + state.values.len()))?;
            search.size += position.moves.len();
            if search.size > LARGEST {
                return None;
            }
            positions.push(position);
        }
        Some(Searched {
            game: Game { positions },
            empty_menus: search.empty_menus,
        })
    }

    fn contains(&self, node: NodeId) -> bool {
        self.region.binary_search(&node).is_ok()
    }

    fn add_entries(&mut self) {
        let flow = self.flow;
        if self.contains(START) {
            let read = flow.at_start();
            self.state_at(START, &[], &read, None);
        }
        let sources = self
            .region
            .iter()
            .flat_map(|node| &flow.nodes[*node].sources);
        let mut outside: Vec<NodeId> = sources
            .copied()
            .filter(|node| !self.contains(*node))
            .collect();
        outside.sort_unstable();
        outside.dedup();
        for source in outside {
            let read = |variable| flow.nodes[source].holds(variable);
            for outcome in flow.model.outcomes(&flow.nodes[source].place, &read) {
                self.follow(source, &outcome, &read, None);
            }
        }
    }

    fn state_at(
        &mut self,
        node: NodeId,
        writes: &[(Variable, Values)],
        read: &dyn Fn(Variable) -> Values,
        intent: Option<u32>,
    ) -> usize {
        let after =
            |variable: &Variable| match writes.iter().rfind(|(written, _)| written == variable) {
                Some((_, values)) => values.clone().blurred_outside(&self.samples.window),
                None => read(*variable),
            };
        let state = State {
            node,
            values: self.slice.at(node).iter().map(after).collect(),
            intent,
        };
        *self.ids.entry(state).or_insert_with_key(|state| {
            self.size += 1 + state.values.len();
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }

    /// `None` where the flow has shown that the outcome cannot come about.
    fn follow(
        &mut self,
        from: NodeId,
        outcome: &Outcome,
        read: &dyn Fn(Variable) -> Values,
        intent: Option<u32>,
    ) -> Option<Move> {
        let edge = self.flow.edge_for(from, outcome)?;
        let to = match edge.to {
            Target::At(node) if self.contains(node) => {
                Some(self.state_at(node, &outcome.writes, read, intent))
            }
            Target::At(_) | Target::End => None,
        };
        let options = &self.flow.model.program.options;
        let uses_up_an_option =
            matches!(edge.way, Way::Pick(option) if options[option as usize].once);
        Some(Move {
            way: edge.way,
            to: to.filter(|_| !uses_up_an_option),
        })
    }

    fn expand(&mut self, state: &State) -> Position {
        let (flow, followed) = (self.flow, self.slice.at(state.node));
        let (node, instruction) = (&flow.nodes[state.node], flow.instruction(state.node));
        let read = |variable: Variable| match followed.iter().position(|one| *one == variable) {
            Some(at) => state.values[at].clone(),
            None => node.holds(variable),
        };
        let mut outcomes = flow.model.outcomes(&node.place, &read);
        let mut intents = vec![state.intent];
        let mut mover = Mover::Story;
        if let Instruction::Offer { option, .. } = instruction {
            intents = [option].into_iter().chain(state.intent).map(Some).collect();
            mover = Mover::Player;
        } else if let Instruction::Choose = instruction {
            let way = state.intent.map_or(Way::EmptyMenu, Way::Pick);
            outcomes.retain(|outcome| outcome.way == way);
            intents = vec![None];
            if state.intent.is_none() {
                self.empty_menus.insert(state.node);
            }
        } else if self.slice.is_changed_by(flow, state.node) {
            let given = self.samples.at(flow, state.node, &read);
            // The outcome with any value stays, so that no real state is missed.
            if let ([any], [_, ..]) = (&outcomes[..], &given[..]) {
                let each = given
                    .into_iter()
                    .map(|value| any.giving(&Values::one(value)));
                outcomes.extend(each.collect::<Vec<_>>());
                mover = Mover::Player;
            }
        }
        let mut moves = vec![];
        for outcome in &outcomes {
            for intent in &intents {
                moves.extend(self.follow(state.node, outcome, &read, *intent));
            }
        }
        Position {
            node: state.node,
            address: node.place.address,
            mover,
            moves,
        }
    }
}
