//! The manners in which the hunt plays. Chance alone seldom takes a variable far from its middle.

use bloks_engine::Machine;
use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::{Address, Program, Slot};
use bloks_engine::text::fold;
use bloks_engine::value::Value;
use rustc_hash::FxHashMap;

use crate::explore::causes::causes;
use crate::explore::coverage::{Coverage, Status};

/// One goal in this many is any variable at all, since a test may read a copy of the one to move.
const WILD_GOAL_ODDS: usize = 4;

pub(super) enum Style {
    AtRandom,
    /// Keeps to one answer for each question and number of options.
    ByHabit(FxHashMap<(Address, usize), usize>),
    /// Takes the move that pushes each of these variables furthest up (1) or down (-1).
    Towards(Vec<(Slot, i128)>),
}

/// For each condition that keeps play from some lines, the variables that it reads.
#[derive(Default)]
pub(super) struct Goals(Vec<Vec<Slot>>);

impl Goals {
    pub fn of(coverage: &Coverage, program: &Program) -> Self {
        let globals = program.globals.iter();
        let slots: FxHashMap<String, Slot> =
            globals.map(|(name, slot)| (fold(name), *slot)).collect();
        let slot_of = |name: &String| slots.get(&fold(name)).copied();
        let mut goals: Vec<Vec<Slot>> = causes(coverage, Status::Unseen)
            .iter()
            .map(|cause| cause.variables.iter().filter_map(slot_of).collect())
            .collect();
        goals.retain(|goal| !goal.is_empty());
        Self(goals)
    }

    fn pick(&self, program: &Program, dice: &mut Dice) -> Vec<Slot> {
        if !self.0.is_empty() && dice.pick(WILD_GOAL_ODDS) > 0 {
            return self.0[dice.pick(self.0.len())].clone();
        }
        let any = program.globals.get(dice.pick(program.globals.len().max(1)));
        any.map(|(_, slot)| *slot).into_iter().collect()
    }
}

impl Style {
    pub fn pick(goals: &Goals, program: &Program, dice: &mut Dice) -> Self {
        match dice.pick(4) {
            0 => Self::ByHabit(FxHashMap::default()),
            1 => {
                let slots = goals.pick(program, dice).into_iter();
                Self::Towards(slots.map(|slot| (slot, [1, -1][dice.pick(2)])).collect())
            }
            _ => Self::AtRandom,
        }
    }

    /// Which of `count` moves to try first.
    pub fn first_move(&mut self, machine: &Machine, count: usize, dice: &mut Dice) -> usize {
        let any = dice.pick(count);
        match self {
            Self::ByHabit(habits) if machine.wanted_roll().is_none() => {
                *habits.entry((machine.address(), count)).or_insert(any)
            }
            Self::ByHabit(_) | Self::AtRandom | Self::Towards(_) => any,
        }
    }

    /// How many moves to compare before one is taken.
    pub fn moves_compared(&self) -> usize {
        /// More than most menus have, and few enough for a roll of many sides.
        const MANY: usize = 12;
        match self {
            Self::AtRandom | Self::ByHabit(_) => 1,
            Self::Towards(_) => MANY,
        }
    }

    /// Higher for a state that it likes better.
    pub fn score(&self, machine: &Machine) -> i128 {
        let Self::Towards(goal) = self else { return 0 };
        let size = |slot: Slot| match machine.slot(slot) {
            Value::Number(number) => i128::from(*number),
            Value::List(list) => list.len() as i128,
            Value::Unset | Value::Decimal(_) | Value::Truth(_) | Value::Text(_) => 0,
        };
        goal.iter().map(|(slot, sign)| sign * size(*slot)).sum()
    }
}
