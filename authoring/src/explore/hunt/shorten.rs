//! Shortens a way that the hunt found, as a fuzzer reduces a failing input.
//!
//! From each state on the way it tries every move. If one arrives at a question that the way asks
//! later, it plays the rest of the way from there, and keeps the result if that still gets to the
//! finding. So `Wait › Wait › Look › Back › Jump` becomes `Jump`, unless the waiting mattered.

use std::time::Instant;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::Address;
use rustc_hash::FxHashMap;

use super::goes_on;
use crate::explore::dead_ends::{DeadEnds, Judge, search_from};
use crate::explore::driver::{Driver, Move};
use crate::explore::finds::Finds;

/// The moves that one way may take to shorten, so that other ways get their turn.
const MOST_MOVES: usize = 200_000;
/// At a question with more moves than this, such as a roll, the rest are not tried.
const MOST_BRANCHES: usize = 16;

/// What the way must still get to.
enum Target {
    Ending(Address, Option<String>),
    RunsOut(Address, Option<Address>),
    Problem(Option<String>, Option<usize>, String),
    DeadEnd(Address),
}

/// A move, with what it takes to make it again in another state.
#[derive(Clone)]
struct Step {
    /// The question or roll at which it is made.
    at: Address,
    made: Move,
    /// An option's position changes as others come and go, so it is picked by its label.
    label: Option<String>,
}

impl Step {
    fn new(machine: &Machine, made: &Move) -> Self {
        let label = match made {
            Move::Pick(position) => machine.line_for(*position as usize),
            Move::Start | Move::Type(_) | Move::Roll(_) => None,
        };
        Self {
            at: machine.address(),
            made: made.clone(),
            label,
        }
    }

    fn move_for(&self, machine: &Machine) -> Option<Move> {
        if machine.address() != self.at {
            return None;
        }
        match &self.made {
            Move::Pick(_) => Some(Move::Pick(machine.find_option(self.label.as_ref()?)? as u32)),
            Move::Roll(number) if !machine.wanted_roll()?.contains(number) => None,
            Move::Start | Move::Type(_) | Move::Roll(_) => Some(self.made.clone()),
        }
    }
}

struct Shortener<'a> {
    driver: &'a mut Driver,
    judge: &'a Judge,
    target: Target,
    moves_left: usize,
}

/// How many of each kind of find the search made. Their ways are the shortest already.
#[derive(Clone, Copy)]
pub(in crate::explore) struct Searched {
    endings: usize,
    problems: usize,
    runs_out: usize,
}

impl Searched {
    pub fn of(finds: &Finds) -> Self {
        Self {
            endings: finds.endings.len(),
            problems: finds.problems.len(),
            runs_out: finds.runs_out.len(),
        }
    }
}

/// Shortens the ways that the hunt found until the driver's deadline, the gravest findings first.
pub(in crate::explore) fn shorten_ways(
    driver: &mut Driver,
    dead_ends: &mut DeadEnds,
    searched: Searched,
) {
    let blank = Finds::new(driver.finds.reached.len());
    let mut finds = std::mem::replace(&mut driver.finds, blank);
    let mut ways: Vec<(Target, &mut Vec<Move>)> = vec![];
    for (question, way) in &mut dead_ends.ways {
        ways.push((Target::DeadEnd(*question), way));
    }
    for end in &mut finds.runs_out[searched.runs_out..] {
        ways.push((Target::RunsOut(end.address, end.empty_menu), &mut end.way));
    }
    for (problem, way) in &mut finds.problems[searched.problems..] {
        let (file, message) = (
            problem.file().map(str::to_owned),
            problem.message().to_owned(),
        );
        ways.push((Target::Problem(file, problem.line(), message), way));
    }
    for (address, name, way) in &mut finds.endings[searched.endings..] {
        ways.push((Target::Ending(*address, name.clone()), way));
    }
    for (target, way) in ways {
        if Instant::now() < driver.deadline {
            shorten(driver, &dead_ends.judge, target, way);
        }
    }
    driver.finds = finds;
}

fn shorten(driver: &mut Driver, judge: &Judge, target: Target, way: &mut Vec<Move>) {
    let mut shortener = Shortener {
        driver,
        judge,
        target,
        moves_left: MOST_MOVES,
    };
    let mut steps = shortener.steps_of(way);
    // One cut may make an earlier detour needless.
    while !shortener.is_spent() {
        let before = steps.len();
        shortener.cut_detours(&mut steps);
        if steps.len() == before {
            break;
        }
    }
    *way = steps.into_iter().map(|step| step.made).collect();
}

impl Shortener<'_> {
    fn is_spent(&self) -> bool {
        self.moves_left == 0 || Instant::now() > self.driver.deadline
    }

    fn steps_of(&mut self, way: &[Move]) -> Vec<Step> {
        let mut machine = self.driver.start();
        let step_of = |made: &Move| {
            let step = Step::new(&machine, made);
            self.driver.play(&mut machine, made, &Vec::new);
            step
        };
        way.iter().map(step_of).collect()
    }

    fn cut_detours(&mut self, steps: &mut Vec<Step>) {
        let mut machine = self.driver.start();
        let mut asked_at = positions_by_question(steps);
        for at in 0.. {
            let Some(step) = steps.get(at).filter(|_| !self.is_spent()) else {
                return;
            };
            if !goes_on(self.driver.play(&mut machine, &step.made, &Vec::new)) {
                return;
            }
            while let Some(rest) = self.shorter_rest(&machine, steps, at + 1, &asked_at) {
                steps.splice(at + 1.., rest);
                asked_at = positions_by_question(steps);
            }
        }
    }

    /// Steps from `machine` to the target that take fewer answers or rolls than `steps[from..]`.
    fn shorter_rest(
        &mut self,
        machine: &Machine,
        steps: &[Step],
        from: usize,
        asked_at: &FxHashMap<Address, Vec<usize>>,
    ) -> Option<Vec<Step>> {
        if from + 1 >= steps.len() {
            return None;
        }
        let (moves, _) = self.driver.moves(machine);
        for made in moves.iter().take(MOST_BRANCHES) {
            let (mut next, first) = (machine.clone(), Step::new(machine, made));
            let is_going = self.play(&mut next, made);
            if self.has_found() || (is_going && self.is_lost(&next)) {
                return Some(vec![first]);
            }
            let Some(asked) = asked_at.get(&next.address()).filter(|_| is_going) else {
                continue;
            };
            // The longest cut first, then one of half the length, and so on.
            let later = &asked[asked.partition_point(|at| *at <= from + 1)..];
            let mut count = later.len();
            while count > 0 && !self.is_spent() {
                if let Some(rest) = self.follow(next.clone(), &steps[later[count - 1]..]) {
                    return Some([vec![first], rest].concat());
                }
                count /= 2;
            }
        }
        None
    }

    /// The steps as they were made, if they get to the target.
    fn follow(&mut self, mut machine: Machine, steps: &[Step]) -> Option<Vec<Step>> {
        let mut taken = vec![];
        for step in steps {
            let made = step.move_for(&machine)?;
            let is_going = self.play(&mut machine, &made);
            taken.push(Step {
                made,
                ..step.clone()
            });
            if self.has_found() {
                return Some(taken);
            } else if !is_going {
                return None;
            }
        }
        self.is_lost(&machine).then_some(taken)
    }

    fn play(&mut self, machine: &mut Machine, made: &Move) -> bool {
        self.moves_left = self.moves_left.saturating_sub(1);
        let finds = &mut self.driver.finds;
        // A driver notes each thing only once.
        if !(finds.endings.is_empty() && finds.problems.is_empty()) {
            *finds = Finds::new(finds.reached.len());
        }
        goes_on(self.driver.play(machine, made, &Vec::new))
    }

    /// Whether the latest move found the target.
    fn has_found(&self) -> bool {
        let finds = &self.driver.finds;
        match &self.target {
            Target::Ending(address, name) => {
                let mut endings = finds.endings.iter();
                endings.any(|(at, found, _)| (at, found) == (address, name))
            }
            Target::RunsOut(address, menu) => {
                let mut runs_out = finds.runs_out.iter();
                runs_out.any(|found| (found.address, found.empty_menu) == (*address, *menu))
            }
            Target::Problem(file, line, message) => finds.problems.iter().any(|(found, _)| {
                (found.file(), found.line(), found.message()) == (file.as_deref(), *line, message)
            }),
            Target::DeadEnd(_) => false,
        }
    }

    /// Whether the target is a dead end, and the machine is in it.
    fn is_lost(&mut self, machine: &Machine) -> bool {
        /// As many as the hunt's own searches mostly take to close a set.
        const STATES: usize = 2_000;
        if !matches!(self.target, Target::DeadEnd(address) if address == machine.address()) {
            return false;
        }
        let graph = search_from(self.driver, machine, vec![], STATES);
        self.moves_left = self.moves_left.saturating_sub(graph.nodes.len());
        self.judge.dead_states(&graph).first() == Some(&true)
    }
}

fn positions_by_question(steps: &[Step]) -> FxHashMap<Address, Vec<usize>> {
    let mut positions: FxHashMap<Address, Vec<usize>> = FxHashMap::default();
    for (position, step) in steps.iter().enumerate().skip(1) {
        positions.entry(step.at).or_default().push(position);
    }
    positions
}
