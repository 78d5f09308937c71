//! A plain breadth-first search, which knows states only by their fingerprints.

use std::collections::{BTreeSet, HashMap};

use bloks_authoring::explore::Reducer;
use bloks_engine::machine::Probe;
use bloks_engine::program::Address;
use bloks_engine::{Ending, Event, Machine, Story};

use super::MOST_STATES;

const ANSWERS: [&str; 4] = ["", "a", "2", "9223372036854775807"];
/// A move that takes more steps than this is given up on.
const LONGEST_MOVE: u64 = 1_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Pick(usize),
    Type(&'static str),
    Roll(i64),
}

pub fn moves(machine: &Machine) -> Vec<Move> {
    match (machine.wanted_roll(), machine.option_count()) {
        (Some(range), _) => range.take(6).map(Move::Roll).collect(),
        (None, 0) => ANSWERS.map(Move::Type).to_vec(),
        (None, count) => (0..count).map(Move::Pick).collect(),
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Played {
    reached: Vec<u32>,
    problems: Vec<Address>,
    stopped_at: Address,
    pub ending: Option<String>,
}

/// Makes the move, if any, and runs to the next stop. `judge` says which names are of a family.
pub fn play(machine: &mut Machine, step: Option<Move>, judge: &Reducer) -> Option<Played> {
    match step {
        Some(Move::Pick(position)) => machine.choose(position).unwrap(),
        Some(Move::Type(answer)) => machine.answer(answer).unwrap(),
        Some(Move::Roll(number)) => machine.load_dice([number]),
        None => {}
    }
    let (start, mut played) = (machine.steps(), Played::default());
    while played.ending.is_none() {
        match machine.resume(LONGEST_MOVE) {
            _ if machine.steps() - start >= LONGEST_MOVE => return None,
            Event::Problem(problem) => played.problems.push(problem.point()),
            Event::Asks | Event::Offers(_) => break,
            Event::OutOfFuel if machine.wanted_roll().is_some() => break,
            Event::Ended(Ending::Named(name)) if judge.names_a_family(machine.address()) => {
                played.ending = Some(name.replace(|it: char| it.is_ascii_digit() || it == '-', ""));
            }
            Event::Ended(Ending::Named(name)) => played.ending = Some(name),
            Event::Ended(Ending::Failed(_)) => played.ending = Some("(limit)".to_owned()),
            Event::Ended(_) => played.ending = Some(String::new()),
            _ => {}
        }
    }
    machine.drain_visited(|statement| played.reached.push(statement));
    played.stopped_at = machine.address();
    Some(played)
}

#[derive(Debug, Default, PartialEq)]
pub struct Found {
    pub endings: BTreeSet<String>,
    pub problems: BTreeSet<Address>,
    pub dead_ends: BTreeSet<Address>,
    reached: BTreeSet<u32>,
}

impl Found {
    pub fn covers(&self, other: &Self) -> bool {
        self.endings.is_superset(&other.endings)
            && self.problems.is_superset(&other.problems)
            && self.dead_ends.is_superset(&other.dead_ends)
            && self.reached.is_superset(&other.reached)
    }
}

#[derive(Default)]
pub struct Searched {
    pub found: Found,
    pub states: Vec<Machine>,
    pub is_complete: bool,
}

pub fn search(story: &Story, reducer: &Reducer, judge: &Reducer) -> Searched {
    let mut start = Machine::new(story, 0);
    start.start_exploring();
    let mut this = Searched {
        is_complete: true,
        ..Searched::default()
    };
    let (mut ids, mut edges, mut may_end) = (HashMap::new(), vec![], BTreeSet::new());
    let mut waiting = std::collections::VecDeque::from([(usize::MAX, start, None)]);
    while let Some((from, mut machine, step)) = waiting.pop_front() {
        let played = play(&mut machine, step, judge).filter(|_| ids.len() < MOST_STATES);
        let Some(played) = played else {
            this.is_complete = false;
            may_end.insert(from);
            continue;
        };
        this.found.reached.extend(played.reached);
        this.found.problems.extend(played.problems);
        if let Some(name) = played.ending {
            this.found.endings.insert(name);
            may_end.insert(from);
            continue;
        }
        let new = ids.len();
        let id = *ids
            .entry(reducer.fingerprint(&machine, &mut vec![]))
            .or_insert(new);
        edges.push((from, id));
        if id == new {
            let mut steps = moves(&machine);
            let is_roll = machine.wanted_roll().is_some();
            if is_roll && !reducer.result_matters(machine.program(), machine.address()) {
                steps.truncate(1);
            }
            waiting.extend(
                steps
                    .into_iter()
                    .map(|step| (id, machine.clone(), Some(step))),
            );
            this.states.push(machine);
        }
    }
    let backwards = || edges.iter().rev();
    while backwards()
        .filter(|(from, to)| may_end.contains(to) && may_end.insert(*from))
        .count()
        > 0
    {}
    let stuck = this
        .states
        .iter()
        .enumerate()
        .filter(|(id, _)| !may_end.contains(id));
    this.found.dead_ends = stuck.map(|(_, machine)| machine.address()).collect();
    this
}
