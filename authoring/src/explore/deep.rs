//! Seeded playthroughs from where the search stopped, to find what lies too deep for it.

use std::time::Instant;

use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::Address;
use rustc_hash::FxHashMap;

use super::driver::{Arrival, Driver, Move};
use super::search::Search;

const LONGEST_PLAYTHROUGH: usize = 20_000;
/// A small search is followed by this many moves; a large one by as many as it made itself.
const FEWEST_MOVES: usize = 300_000;

pub(super) fn play(search: &Search, driver: &mut Driver, seed: u64) {
    let Search {
        graph, frontier, ..
    } = search;
    let mut dice = Dice(seed);
    let mut moves_left = FEWEST_MOVES.max(graph.nodes.len() * 4);
    for round in 0_usize.. {
        let Some(start) = frontier.get(dice.pick(frontier.len().max(1))) else {
            return;
        };
        let (mut machine, mut way) = (start.machine(), graph.way_to(start.id));
        // Every other playthrough keeps to one answer at each question, which gets a counter somewhere.
        let mut habits: FxHashMap<(Address, usize), usize> = FxHashMap::default();
        let length = LONGEST_PLAYTHROUGH >> (2 * dice.pick(4));
        for _ in 0..length {
            if moves_left == 0 || Instant::now() > driver.deadline {
                return;
            }
            let (moves, _) = driver.moves(&machine);
            let fresh = dice.pick(moves.len().max(1));
            let keeps_habit = round % 2 == 1 && !matches!(moves.first(), Some(Move::Roll(_)));
            let first = if keeps_habit {
                *habits
                    .entry((machine.address(), moves.len()))
                    .or_insert(fresh)
            } else {
                fresh
            };
            // A move that ends the story is noted, and then another is tried.
            let goes_on = moves
                .iter()
                .cycle()
                .skip(first)
                .take(moves.len())
                .find_map(|step| {
                    moves_left = moves_left.saturating_sub(1);
                    let mut next = machine.clone();
                    let arrival = driver.play(&mut next, step, &|| {
                        [&way[..], std::slice::from_ref(step)].concat()
                    });
                    matches!(arrival, Arrival::Question | Arrival::Roll).then_some((next, step))
                });
            let Some((next, step)) = goes_on else { break };
            machine = next;
            way.push(step.clone());
        }
    }
}
