//! New games on an edited story, given the same choices and dice: a breadth-first search.
//!
//! An old question must come in its old order and gets its old answer; an old roll gets its old
//! number. The search branches only where the player's game is silent: at a new question, at a new
//! roll, and where the option that was picked has been removed. The answer to a removed question
//! is passed over.

use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;

use super::trail::{Pause, run};
use super::{Answer, Identity, Step, Tagged};

/// Bounds a search among new questions and rolls that stand in loops. Stopping early can only
/// lose games to compare with, so it never hides a fault.
const MOST_BRANCHES: usize = 20_000;
/// What is typed at a new question.
const NEW_ANSWERS: [&str; 2] = ["", "river"];

#[derive(Clone)]
struct Branch {
    machine: Machine,
    /// How many of the trail's answers it has been given, or has passed over before the last of them.
    answers: usize,
    /// The step whose question comes next, or the last step if the story has none of those left.
    step: usize,
    /// The player's rolls on the way to it that have not been used.
    rolls: Vec<(Identity, i64)>,
}

struct Search<'a> {
    trail: &'a [Step],
    old: &'a Tagged,
    new: &'a Tagged,
    waiting: VecDeque<Branch>,
    found: Vec<NewGames>,
}

/// The new games that have been given the answers before one step of the trail.
#[derive(Clone, Default)]
pub struct NewGames {
    /// Those that wait at the step's own question.
    pub arrived: Vec<Machine>,
    /// Those that wait at any question. A load that cannot come to the saved one may stop there.
    pub anywhere: Vec<Machine>,
}

/// Gives an entry for each step of the trail.
pub fn new_games(trail: &[Step], old: &Tagged, new: &Tagged) -> Vec<NewGames> {
    let mut search = Search {
        trail,
        old,
        new,
        waiting: VecDeque::new(),
        found: vec![NewGames::default(); trail.len()],
    };
    let mut machine = Machine::new(&new.story, 0);
    machine.start_exploring();
    search.head_for(0, machine, vec![]);
    let mut seen = HashSet::new();
    while seen.len() < MOST_BRANCHES
        && let Some(mut branch) = search.waiting.pop_front()
    {
        let pause = run(&mut branch.machine);
        if !seen.insert(branch.fingerprint()) {
            continue;
        }
        match pause {
            Pause::Roll(range) => search.roll(branch, range),
            Pause::Typed | Pause::Menu => search.meet_question(&branch),
            Pause::Never => {}
        }
    }
    search.found
}

impl Branch {
    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let slots = (0..).take(self.machine.program().slot_count);
        self.machine.hash_state(slots, &mut hasher);
        (self.step, &self.rolls).hash(&mut hasher);
        hasher.finish()
    }
}

impl Search<'_> {
    /// Goes on towards the question of this step, or else the next one that the story still has.
    fn head_for(&mut self, first: usize, machine: Machine, mut rolls: Vec<(Identity, i64)>) {
        for (step, turn) in self.trail.iter().enumerate().skip(first) {
            rolls.extend(&turn.rolls);
            if self.new.has(turn.question) || step + 1 == self.trail.len() {
                self.waiting.push_back(Branch {
                    machine,
                    answers: first,
                    step,
                    rolls,
                });
                return;
            }
        }
    }

    fn roll(&mut self, mut branch: Branch, mut range: RangeInclusive<i64>) {
        let command = self.new.command_of(&branch.machine);
        if let Some(at) = branch.rolls.iter().position(|(by, _)| *by == command) {
            let (_, number) = branch.rolls.remove(at);
            if range.contains(&number) {
                range = number..=number;
            }
        }
        for number in range {
            let mut next = branch.clone();
            next.machine.load_dice([number]);
            self.waiting.push_back(next);
        }
    }

    fn meet_question(&mut self, branch: &Branch) {
        let question = self.new.question_of(&branch.machine);
        for games in &mut self.found[branch.answers..=branch.step] {
            games.anywhere.push(branch.machine.clone());
        }
        // A menu that had nothing to offer was never seen. With one option it leaves no choice.
        let is_unseen = |steps: &[Step]| steps.iter().all(|step| step.question != question);
        let is_page_break =
            branch.machine.option_count() == 1 && is_unseen(&self.trail[..=branch.step]);
        if !self.old.has(question) || is_page_break {
            for machine in after_any_answer(&branch.machine) {
                self.waiting.push_back(Branch {
                    machine,
                    ..branch.clone()
                });
            }
        } else if question == self.trail[branch.step].question {
            self.found[branch.step].arrived.push(branch.machine.clone());
            for machine in self.after_old_answer(branch) {
                self.head_for(branch.step + 1, machine, vec![]);
            }
        }
    }

    fn after_old_answer(&self, branch: &Branch) -> Vec<Machine> {
        let machine = &branch.machine;
        match &self.trail[branch.step].answer {
            None => vec![],
            Some(Answer::Typed(lines)) => lines.iter().map(|line| typed(machine, line)).collect(),
            Some(Answer::Picked(option)) if self.new.has(*option) => {
                let mut offered = machine.offered_places();
                let position = offered.position(|place| self.new.identities[&place] == *option);
                position.map_or(vec![], |position| vec![picked(machine, position)])
            }
            Some(Answer::Picked(_)) => after_any_answer(machine),
        }
    }
}

fn after_any_answer(machine: &Machine) -> Vec<Machine> {
    match machine.option_count() {
        0 => NEW_ANSWERS.map(|line| typed(machine, line)).to_vec(),
        count => (0..count).map(|at| picked(machine, at)).collect(),
    }
}

fn typed(machine: &Machine, line: &str) -> Machine {
    let mut next = machine.clone();
    next.answer(line).unwrap();
    next
}

fn picked(machine: &Machine, position: usize) -> Machine {
    let mut next = machine.clone();
    next.choose(position).unwrap();
    next
}
