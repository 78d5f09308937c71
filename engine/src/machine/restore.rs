//! Makes a machine from a [`Snapshot`] whose places are those of its story, by replay.
//!
//! A snapshot holds no half-finished work. To get back to the second question of
//! `say input() + input()`, the command runs again from its start and is given the first answer.

use std::collections::HashMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Call;
use super::dice::Dice;
use super::run::Machine;
use super::snapshot::{Frame, Place, Progress, Snapshot};
use super::state::Pause;
use crate::event::{Event, Line};
use crate::fuel::Fuel;
use crate::limits;
use crate::program::{Address, Instruction, Program};
use crate::story::Story;
use crate::text::fold;
use crate::value::Value;

/// Enough to run the largest command again.
const REPLAY_FUEL: u64 = 50_000_000;

impl Program {
    /// The first instruction of the command at `place` that passes the test.
    fn find(&self, place: &Place, wanted: fn(&Instruction) -> bool) -> Option<Address> {
        let mut addresses = self.addresses_of(place).into_iter();
        addresses.find(|at| wanted(&self.code[at.index()]))
    }

    /// The instructions of the command at `place`.
    pub fn addresses_of(&self, place: &Place) -> Vec<Address> {
        let Some(block) = self.block_named(&place.block) else {
            return vec![];
        };
        let commands = self.commands_in(block);
        let ends = commands
            .iter()
            .skip(1)
            .map(|next| next.start)
            .chain([self.blocks[block].code.end]);
        let stretches = commands
            .iter()
            .zip(ends)
            .filter(|(command, _)| command.number == place.command);
        stretches
            .flat_map(|(command, end)| Address::each_in(command.start..end))
            .collect()
    }

    /// The first instruction of the command at `place`.
    pub fn start_of(&self, place: &Place) -> Option<Address> {
        self.find(place, |_| true)
    }

    /// The values of a frame that is at `address`, unless a loop there has no fitting state.
    fn frame_values(&self, address: Address, frame: &Frame) -> Option<Vec<Value>> {
        let command = self.command_at(address);
        let block = &self.blocks[command.block as usize];
        let mut values = vec![Value::Unset; block.frame as usize];
        let saved: HashMap<String, &Value> = frame
            .locals
            .iter()
            .map(|(name, value)| (fold(name), value))
            .collect();
        for (name, position) in &block.locals {
            values[*position as usize] =
                saved.get(&fold(name)).copied().cloned().unwrap_or_default();
        }
        for around in self.loops_around(command) {
            let state = frame
                .loops
                .iter()
                .find(|state| state.command == around.number)?;
            values[around.position as usize] = match (&state.progress, around.cursor) {
                (Progress::Count(left @ 1..), None) => Value::Number(*left),
                (Progress::Walk(list, at), Some(cursor)) if *at < list.len() => {
                    values[cursor as usize] = Value::Number(*at as i64);
                    Value::List(list.clone())
                }
                _ => return None,
            };
        }
        Some(values)
    }
}

impl Machine {
    /// A machine at the start of `block`, with the snapshot's variables, counts, dice and used
    /// options. The block's parameters take the values of the question's locals of those names.
    #[doc(hidden)]
    pub fn at_block(story: &Story, snapshot: &Snapshot, block: usize) -> Self {
        let mut machine = Self::with_state(story, snapshot);
        let (program, state) = (&*machine.program, &mut machine.state);
        let block = &program.blocks[block];
        let parameters = block.locals.iter().take(block.parameters);
        for ((name, _), argument) in parameters.zip(&program.temporaries) {
            let mut locals = snapshot.question.locals.iter();
            let saved = locals.find(|(saved, _)| fold(saved) == fold(name));
            state.slots[*argument as usize] = saved.map(|(_, it)| it.clone()).unwrap_or_default();
        }
        state.address = block.code.start;
        machine
    }

    fn with_state(story: &Story, snapshot: &Snapshot) -> Self {
        let mut machine = Self::new(story, snapshot.dice);
        let (program, state) = (&*machine.program, &mut machine.state);
        let saved: HashMap<String, &Value> = snapshot
            .variables
            .iter()
            .map(|(name, value)| (fold(name), value))
            .collect();
        for (name, slot) in &program.globals {
            let value = snapshot
                .variables
                .get(name)
                .or_else(|| saved.get(&fold(name)).copied());
            state.slots[*slot as usize] = value.cloned().unwrap_or_default();
        }
        for counter in &program.counters {
            let count = snapshot.counts.get(&counter.id).copied().unwrap_or(0);
            state.slots[counter.slot as usize] = Value::Number(count.max(0));
        }
        let option_at = |place: &Place| {
            let address = program.find(place, |instruction| {
                matches!(instruction, Instruction::JumpIfUsed { .. })
            })?;
            let Instruction::JumpIfUsed { option, .. } = program.code[address.index()] else {
                return None;
            };
            Some(option)
        };
        let mut used: Vec<u32> = snapshot.used.iter().filter_map(option_at).collect();
        used.sort_unstable();
        used.dedup();
        state.used = Arc::new(used);
        machine
    }

    /// A machine at the snapshot's question, if the story has such a question and can be in that
    /// state there.
    #[doc(hidden)]
    pub fn restore(story: &Story, snapshot: &Snapshot) -> Option<Self> {
        let mut machine = Self::with_state(story, snapshot);
        if !machine.add_calls(&snapshot.calls) {
            return None;
        }
        let (program, state) = (&*machine.program, &mut machine.state);
        let begin = program.find(&snapshot.question.place, |instruction| {
            matches!(instruction, Instruction::BeginQuestion)
        })?;
        for (slot, value) in program
            .frame_slots
            .iter()
            .zip(program.frame_values(begin, &snapshot.question)?)
        {
            state.slots[*slot as usize] = value;
        }
        state.address = begin.next();
        state.begin_question(program);
        state.question.replay = Some(snapshot.given.iter().rev().cloned().collect());
        (state.values_fit() && machine.replay_question()).then_some(machine)
    }

    /// This machine, which is at a question, as if that command had started with these dice.
    #[doc(hidden)]
    pub fn with_dice(&self, story: &Story, dice: u64) -> Option<Self> {
        if self.state.dice != self.state.question.dice {
            // The command has rolled, so it must run again.
            return Self::restore(
                story,
                &Snapshot {
                    dice,
                    ..self.snapshot(0)
                },
            );
        }
        let mut machine = self.clone();
        machine.state.dice = Dice(dice);
        machine.state.question.dice = Dice(dice);
        Some(machine)
    }

    /// What a copy of this machine says if it starts at `place` and runs up to a question. It is
    /// nothing if the waiting command has had an answer already, since that would be asked again.
    #[doc(hidden)]
    pub fn rehearse(&self, place: &Place) -> Vec<Line> {
        const REHEARSAL_FUEL: u64 = 10_000;
        let start = self.program.start_of(place);
        let Some(start) = start.filter(|_| self.state.question.given.is_empty()) else {
            return vec![];
        };
        let mut copy = self.clone();
        copy.state.address = start;
        copy.state.pause = Pause::Running;
        copy.state.steps = 0;
        copy.state.question.offers.clear();
        copy.state.question.locked.clear();
        let mut lines = vec![];
        loop {
            match copy.resume(REHEARSAL_FUEL.saturating_sub(copy.state.steps)) {
                Event::Said(line) => lines.push(line),
                Event::Status(_) | Event::Waits(_) | Event::Problem(_) => {}
                Event::Asks | Event::Offers(_) => return lines,
                Event::OutOfFuel | Event::Ended(_) => return vec![],
            }
        }
    }

    /// Adds the pending calls that the story can have, and tells whether that was all of them.
    #[doc(hidden)]
    pub fn add_calls(&mut self, frames: &[Frame]) -> bool {
        let (program, calls) = (&*self.program, &mut self.state.calls);
        let is_call = |instruction: &Instruction| {
            matches!(
                instruction,
                Instruction::Enter { .. } | Instruction::EnterNamed { .. }
            )
        };
        let mut addresses: FxHashMap<&Place, Option<Address>> = FxHashMap::default();
        for frame in frames.iter().take(limits::PENDING_CALLS) {
            let address = *addresses
                .entry(&frame.place)
                .or_insert_with(|| program.find(&frame.place, is_call));
            if let Some(address) = address
                && calls.kept.len() < limits::VALUE_BYTES / size_of::<Value>()
                && let Some(values) = program.frame_values(address, frame)
            {
                calls.recent.push(Call {
                    return_to: address.next(),
                    kept: values.len() as u32,
                });
                calls.kept.extend(values);
            }
        }
        calls.depth() == frames.len()
    }

    /// Runs the commands of the current block that come before position `end`, apart from the
    /// `skipped` ones, and gives what they tell. They must not branch, call or ask.
    #[doc(hidden)]
    pub fn run_opening(&mut self, end: u32, skipped: &[u32]) -> Vec<Event> {
        let (program, state) = (&*self.program, &mut self.state);
        let mut events = vec![];
        loop {
            let command = program.command_at(state.address);
            let has_begun = state.address >= program.blocks[command.block as usize].body;
            if (has_begun && command.number >= end) || state.bytes_since_check > limits::TEXT_BYTES
            {
                return events;
            }
            if skipped.binary_search(&command.number).is_ok() {
                state.address = command.skip;
                continue;
            }
            let mut work = 0;
            match state.step(program, &mut Fuel::new(0), &mut work) {
                Ok(event) => events.extend(event),
                Err(_) => state.address = command.skip,
            }
            state.bytes_since_check += work;
        }
    }

    /// Runs the question's command again, and tells whether it paused where it did before.
    fn replay_question(&mut self) -> bool {
        while matches!(self.state.pause, Pause::Running) && self.state.question.replay.is_some() {
            let fuel = REPLAY_FUEL.saturating_sub(self.state.steps);
            if matches!(self.resume(fuel), Event::OutOfFuel | Event::Ended(_)) {
                return false;
            }
        }
        self.state
            .question
            .replay
            .take()
            .is_some_and(|left| left.is_empty())
    }
}
