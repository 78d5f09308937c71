//! A reachability game, solved with an attractor.
//!
//! The player picks options, types answers and is lucky with the dice. The story settles each
//! condition that is not known, as badly as it can. The player wins by leaving the loop or by using
//! up a `once` option. Either can happen only so often, so a player who can win from every position
//! of every loop can always come to an end.

use bloks_engine::program::Address;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::structure::components::components;
use crate::structure::flow::{NodeId, Way};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mover {
    Player,
    Story,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub way: Way,
    /// `None` is a win.
    pub to: Option<usize>,
}

pub struct Position {
    pub node: NodeId,
    pub address: Address,
    pub mover: Mover,
    /// With none, no real state is at this position.
    pub moves: Vec<Move>,
}

pub struct Game {
    pub positions: Vec<Position>,
}

pub enum Solution {
    Won,
    /// With the branches at which the story can turn a win into a loss.
    Lost(FxHashSet<NodeId>),
}

impl Position {
    /// The moves that count towards a win. The story cannot go round a counted loop for ever, so
    /// where it may also leave one, the turn is put off until [`Game::may_turn_for_ever`].
    fn counted_moves(&self) -> impl Iterator<Item = &Move> {
        let is_put_off = |one: &Move| matches!(one.way, Way::Turn { .. }) && self.moves.len() > 1;
        self.moves.iter().filter(move |one| !is_put_off(one))
    }
}

impl Game {
    pub fn solve(&self) -> Solution {
        let plan = self.attract();
        let wins = |one: &Move| one.to.is_none_or(|to| plan[to].is_some());
        if plan.iter().all(Option::is_some) && !self.may_turn_for_ever(&plan) {
            return Solution::Won;
        }
        let positions = self.positions.iter().zip(&plan);
        let lost = positions.filter_map(|(position, moves)| moves.is_none().then_some(position));
        let close = lost.filter(|position| position.moves.iter().any(wins));
        Solution::Lost(close.map(|position| position.node).collect())
    }

    /// For each position that is won, the moves that may be made while the player plays to win.
    fn attract(&self) -> Vec<Option<Vec<Move>>> {
        let mut plan = vec![None; self.positions.len()];
        let mut sources = vec![vec![]; self.positions.len()];
        // By position, how many more of its moves must win.
        let mut missing = vec![];
        let mut won_moves: Vec<(usize, Move)> = vec![];
        let mut won: Vec<usize> = vec![];
        for (at, position) in self.positions.iter().enumerate() {
            for one in position.counted_moves() {
                match one.to {
                    Some(to) => sources[to].push((at, *one)),
                    None => won_moves.push((at, *one)),
                }
            }
            let count = position.counted_moves().count();
            missing.push(match position.mover {
                Mover::Player => count.min(1),
                Mover::Story => count,
            });
            if count == 0 {
                plan[at] = Some(vec![]);
                won.push(at);
            }
        }
        won_moves.extend(won.into_iter().flat_map(|at| &sources[at]));
        while let Some((at, one)) = won_moves.pop() {
            if missing[at] == 0 {
                continue;
            }
            missing[at] -= 1;
            if missing[at] == 0 {
                plan[at] = Some(match self.positions[at].mover {
                    Mover::Player => vec![one],
                    Mover::Story => self.positions[at].moves.clone(),
                });
                won_moves.extend(&sources[at]);
            }
        }
        plan
    }

    /// Whether the plan has a cycle that can be gone round for ever. A cycle that takes a turn of a
    /// counted loop must also begin that loop again. (This is the emptiness check for a Streett
    /// automaton: drop such turns from each component that lacks the beginning, and look again.)
    fn may_turn_for_ever(&self, plan: &[Option<Vec<Move>>]) -> bool {
        let mut moves = vec![];
        for (from, planned) in plan.iter().enumerate() {
            let planned = planned.iter().flatten();
            moves.extend(planned.filter_map(|one| Some((from, one.to?, one.way))));
        }
        loop {
            let sets = components(plan.len(), moves.iter().map(|(from, to, _)| (*from, *to)));
            let mut set_of = FxHashMap::default();
            let mut addresses = FxHashSet::default();
            for (set, positions) in sets.iter().enumerate() {
                for at in positions {
                    set_of.insert(*at, set);
                    addresses.insert((set, self.positions[*at].address));
                }
            }
            moves.retain(|(from, to, _)| set_of[from] == set_of[to]);
            let in_cycles = moves.len();
            moves.retain(|(from, _, way)| {
                let Way::Turn { begun_at } = way else {
                    return true;
                };
                addresses.contains(&(set_of[from], *begun_at))
            });
            if moves.len() == in_cycles {
                return in_cycles > 0;
            }
        }
    }
}
