//! Shows that a counter is endless, by finding a lap of the story that keeps moving it.
//!
//! The code alone cannot tell a turn counter from a score that five days of play add to. So this
//! plays at random until a state comes round again with only such counters changed, and then plays
//! that lap over and over. A counter for which it finds no lap stays in the state, which is safe.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use bloks_engine::answers::Analyser;
use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::{Address, Slot};
use bloks_engine::{Event, Machine, Story};
use rustc_hash::FxHashMap;

use super::encode::Fingerprint;
use crate::explore::candidates;

/// The fuel for all of the looking. It comes to some hundredths of a second.
const FUEL: u64 = 3_000_000;
/// What a move costs at least, since it copies a machine.
const FUEL_PER_MOVE: u64 = 100;
/// A move that takes more than this is given up on.
const LONGEST_MOVE: u64 = 50_000;
/// After this many moves, play starts again, in case it has wandered into a corner.
const LONGEST_WALK: usize = 300;
/// A counter that moves the same way on this many laps running is taken to be endless.
const LAPS: usize = 100;

/// For each of the counters that is shown to be endless, an address on its lap.
pub(super) fn endless(
    story: &Story,
    counters: &BTreeSet<Slot>,
    mut fingerprint: impl FnMut(&Machine) -> Fingerprint,
) -> BTreeMap<Slot, Address> {
    let mut walker = Walker {
        fuel: FUEL,
        dice: Dice(0),
        analyser: Analyser::default(),
        answers: FxHashMap::default(),
    };
    let mut found: BTreeMap<Slot, Address> = BTreeMap::new();
    let mut start = Machine::new(story, 0);
    start.start_exploring();
    if !walker.run(&mut start) {
        return found;
    }
    let counts = |machine: &Machine| -> Vec<_> {
        counters
            .iter()
            .map(|counter| count(machine, *counter))
            .collect()
    };
    while walker.fuel > 0 && found.len() < counters.len() {
        let mut machine = start.clone();
        let mut steps = vec![];
        // For each state, how many steps had been made when it was last met, and the counts then.
        let mut met = FxHashMap::default();
        met.insert(fingerprint(&machine), (0, counts(&machine)));
        for _ in 0..LONGEST_WALK {
            let step = walker.any_step(&machine);
            let mut next = machine.clone();
            // A step that ends the story is taken back.
            if !walker.make(&step, &mut next) {
                continue;
            }
            machine = next;
            steps.push(step);
            let now = (steps.len(), counts(&machine));
            let Some((since, earlier)) = met.insert(fingerprint(&machine), now) else {
                continue;
            };
            for (&counter, earlier) in counters.iter().zip(earlier) {
                let way = count(&machine, counter).cmp(&earlier);
                if way.is_ne()
                    && !found.contains_key(&counter)
                    && walker.keeps_moving(machine.clone(), &steps[since..], counter, way)
                {
                    found.insert(counter, machine.address());
                }
            }
        }
    }
    found
}

fn count(machine: &Machine, counter: Slot) -> Option<i64> {
    machine.slot(counter).as_number()
}

enum Step {
    Pick(usize),
    Type(String),
    Roll(i64),
}

struct Walker {
    fuel: u64,
    dice: Dice,
    analyser: Analyser,
    /// What to type at each question. Working that out is slow, and any answers will do here.
    answers: FxHashMap<Address, Vec<String>>,
}

impl Walker {
    fn any_step(&mut self, machine: &Machine) -> Step {
        if let Some(range) = machine.wanted_roll() {
            Step::Roll(self.dice.roll(*range.start(), *range.end()))
        } else if machine.option_count() > 0 {
            Step::Pick(self.dice.pick(machine.option_count()))
        } else {
            let answers = self.answers.entry(machine.address()).or_insert_with(|| {
                candidates::answers(&self.analyser.expectations(machine)).values
            });
            let answer = answers.get(self.dice.pick(answers.len().max(1)));
            Step::Type(answer.cloned().unwrap_or_default())
        }
    }

    /// Tells whether the step was possible, and led to another question or roll.
    fn make(&mut self, step: &Step, machine: &mut Machine) -> bool {
        self.fuel = self.fuel.saturating_sub(FUEL_PER_MOVE);
        let made = match step {
            Step::Pick(position) => machine.choose(*position),
            Step::Type(answer) => machine.answer(answer),
            Step::Roll(number) => {
                machine.load_dice([*number]);
                Ok(())
            }
        };
        made.is_ok() && self.run(machine)
    }

    fn run(&mut self, machine: &mut Machine) -> bool {
        let (start, allowed) = (machine.steps(), LONGEST_MOVE.min(self.fuel));
        let mut has_stopped = false;
        while !has_stopped && machine.steps() - start < allowed {
            match machine.resume(allowed) {
                Event::Ended(_) => break,
                Event::Asks | Event::Offers(_) => has_stopped = true,
                Event::OutOfFuel => has_stopped = machine.wanted_roll().is_some(),
                _ => {}
            }
        }
        machine.drain_visited(|_| {});
        self.fuel = self.fuel.saturating_sub(machine.steps() - start);
        has_stopped
    }

    fn keeps_moving(
        &mut self,
        mut machine: Machine,
        lap: &[Step],
        counter: Slot,
        way: Ordering,
    ) -> bool {
        (0..LAPS).all(|_| {
            let before = count(&machine, counter);
            lap.iter().all(|step| self.make(step, &mut machine))
                && count(&machine, counter).cmp(&before) == way
        })
    }
}
