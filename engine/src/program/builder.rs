//! Builds a [`Program`]: its blocks, variables, commands and labels. It knows no syntax.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Address, Block, Command, Counted, Counter, CounterId, CounterKind, Instruction, Operand,
    Origin, Program, Slot,
};
use crate::foreign::ForeignMachine;
use crate::source::{Source, Span};
use crate::value::{Binary, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub(super) Slot);

impl BlockId {
    /// Stands for the block's address until [`Builder::finish`] knows it.
    pub(super) fn placeholder(self) -> Address {
        Address::new(self.0 as usize)
    }
}

impl Label {
    /// Stands for the label's address until [`Builder::finish`] knows it.
    pub(super) fn placeholder(self) -> Address {
        Address::new(self.0 as usize)
    }
}

impl From<Variable> for Operand {
    fn from(variable: Variable) -> Self {
        Self::new(Origin::Variable(variable.0))
    }
}

/// A front end declares its blocks, then describes each in turn, command by command.
///
/// Every method that works a value out gives an [`Operand`], which must be used exactly once,
/// the latest first, as on a stack.
#[derive(Default)]
pub struct Builder {
    pub(super) program: Program,
    /// The address of each label.
    pub(super) labels: Vec<Address>,
    /// Instructions before this address may be jumped over, so they cannot be rewritten.
    pub(super) settled: usize,
    pub(super) temporaries_in_use: usize,
    /// The constant for each number so far, so that equal numbers share one.
    pub(super) numbers: FxHashMap<i64, Operand>,
    pub(super) block: u32,
    /// The innermost open loop that has a state, as an index into `Program::loops`.
    pub(super) within: Option<u32>,
    /// Positions in the current block's frame that loops have finished with.
    pub(super) free_positions: Vec<u32>,
    /// The address of the latest `BeginQuestion`.
    pub(super) latest_question: Address,
    /// By block.
    visit_counters: FxHashMap<u32, Variable>,
    /// How many counters of each kind each command of each block has.
    ordinals: FxHashMap<(u32, u32, CounterKind), u32>,
}

impl Builder {
    pub fn new(sources: Vec<Arc<Source>>) -> Self {
        Self {
            program: Program {
                sources,
                ..Program::default()
            },
            ..Self::default()
        }
    }

    /// Makes the first problem end the run, instead of skipping one command.
    pub fn stop_at_problems(&mut self) {
        self.program.stops_at_problems = true;
    }

    /// Has messages number a list's items from `first`. Instructions still count from 0.
    pub fn count_items_from(&mut self, first: i64) {
        self.program.first_index = first;
    }

    /// Has a language's own machine run in place of the program's code.
    pub fn hand_over_to(&mut self, foreign: Box<dyn ForeignMachine>) {
        self.program.foreign = Some(foreign);
    }

    /// Saves know a block by its name, so each needs its own. `file` is an index into the sources.
    pub fn declare_block(&mut self, name: &str, file: usize) -> BlockId {
        let blocks = &mut self.program.blocks;
        blocks.push(Block {
            name: name.into(),
            code: Address::default()..Address::default(),
            file: file as u32,
            body: Address::default(),
            parameters: 0,
            frame: 0,
            locals: vec![],
        });
        BlockId(blocks.len() as u32 - 1)
    }

    /// Starts a block's commands, and gives a local for each parameter.
    pub fn begin_block(
        &mut self,
        block: BlockId,
        span: Span,
        parameters: &[&str],
    ) -> Vec<Variable> {
        self.block = block.0;
        self.free_positions.clear();
        let start = self.here();
        let info = &mut self.program.blocks[block.0 as usize];
        (info.code.start, info.body, info.parameters) = (start, start, parameters.len());
        let visits = self.visit_counters.get(&block.0).copied();
        if parameters.is_empty() && visits.is_none() {
            return vec![];
        }
        // The caller left the arguments in the first temporaries.
        self.marker(span);
        let arguments: Vec<Operand> = parameters.iter().map(|_| self.temporary().1).collect();
        let locals: Vec<Variable> = parameters.iter().map(|name| self.local(name)).collect();
        for (local, from) in locals.iter().zip(arguments) {
            self.emit(Instruction::Move { to: local.0, from });
        }
        if let Some(visits) = visits {
            let one = self.constant(Value::Number(1));
            let more = self.binary(Binary::Add, visits.into(), one);
            self.assign(visits, more);
        }
        self.program.blocks[block.0 as usize].body = self.here();
        locals
    }

    /// Ends the block, whose closing line is at `span`.
    pub fn end_block(&mut self, span: Span) {
        self.marker(span);
        self.leave();
        self.program.blocks[self.block as usize].code.end = self.here();
    }

    /// Saves know a variable by its name, so each needs its own.
    pub fn global(&mut self, name: &str) -> Variable {
        let slot = self.new_slot();
        self.program.globals.push((name.into(), slot));
        Variable(slot)
    }

    /// A variable that no save holds, so its value must not be needed after a question.
    pub fn scratch(&mut self) -> Variable {
        Variable(self.new_slot())
    }

    /// How often the block has been entered. It must first be asked for before any block begins.
    pub fn visits(&mut self, block: BlockId) -> Variable {
        if let Some(counter) = self.visit_counters.get(&block.0) {
            return *counter;
        }
        let counter = self.new_counter(block.0, Counted::Visits);
        self.visit_counters.insert(block.0, counter);
        counter
    }

    /// A new counter that belongs to the current command.
    pub fn counter(&mut self, kind: CounterKind) -> Variable {
        let command = self.program.commands.last().map_or(0, |last| last.number);
        let earlier = self
            .ordinals
            .entry((self.block, command, kind))
            .or_default();
        let ordinal = *earlier;
        *earlier += 1;
        self.new_counter(
            self.block,
            Counted::Place {
                command,
                kind,
                ordinal,
            },
        )
    }

    fn new_counter(&mut self, block: u32, of: Counted) -> Variable {
        let slot = self.new_slot();
        let block = Arc::clone(&self.program.blocks[block as usize].name);
        self.program.counters.push(Counter {
            slot,
            id: CounterId { block, of },
            question: self.latest_question,
        });
        Variable(slot)
    }

    /// Lets calls take results. It must come before any block begins.
    pub fn allow_results(&mut self) {
        self.program.result = Some(self.new_slot());
    }

    /// A variable of each call of the current block, unset at first.
    pub fn local(&mut self, name: &str) -> Variable {
        let position = self.new_position();
        self.program.blocks[self.block as usize]
            .locals
            .push((name.into(), position));
        Variable(self.program.frame_slots[position as usize])
    }

    /// Starts a command. `number` is its position in its block, by which saves know it; after a
    /// problem in it, play goes on at `skip`.
    pub fn command(&mut self, number: u32, span: Span, skip: Label) {
        self.temporaries_in_use = 0;
        self.push_command(Command {
            start: Address::default(),
            skip: skip.placeholder(),
            span,
            block: self.block,
            number,
            within: self.within,
        });
    }

    /// Narrows what messages underline, for the instructions that follow in this command.
    pub fn point_at(&mut self, span: Span) {
        if let Some(command) = self.program.commands.last() {
            self.push_command(Command { span, ..*command });
        }
    }

    /// Gives the next instructions a place in the source, though they are no command.
    fn marker(&mut self, span: Span) {
        let here = self.label();
        self.bind(here);
        self.command(u32::MAX, span, here);
    }

    fn push_command(&mut self, command: Command) {
        let start = self.here();
        // An option refers to its entry, which always has instructions.
        self.program.commands.pop_if(|last| last.start == start);
        self.program.commands.push(Command { start, ..command });
    }

    /// Records, whenever play gets here, that the front end's command `id` was reached.
    pub fn visit(&mut self, id: u32) {
        self.program.is_traced = true;
        self.emit(Instruction::Visit { command: id });
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(Address::default());
        Label(self.labels.len() as u32 - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.labels[label.0 as usize] = self.here();
        self.settled = self.program.code.len();
    }

    pub(super) fn here(&self) -> Address {
        Address::new(self.program.code.len())
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.program.code.push(instruction);
    }

    fn new_slot(&mut self) -> Slot {
        self.program.slot_count += 1;
        self.program.slot_count as Slot - 1
    }

    /// A position in the frame that nothing in this block has used.
    pub(super) fn new_position(&mut self) -> u32 {
        let frame = &mut self.program.blocks[self.block as usize].frame;
        *frame += 1;
        let position = *frame - 1;
        if position as usize == self.program.frame_slots.len() {
            let slot = self.new_slot();
            self.program.frame_slots.push(slot);
        }
        position
    }

    pub(super) fn temporary(&mut self) -> (Slot, Operand) {
        if self.temporaries_in_use == self.program.temporaries.len() {
            let slot = self.new_slot();
            self.program.temporaries.push(slot);
        }
        let slot = self.program.temporaries[self.temporaries_in_use];
        self.temporaries_in_use += 1;
        (slot, Operand::new(Origin::Temporary(slot)))
    }

    pub(super) fn release(&mut self, operands: &[Operand]) {
        let temporaries = operands
            .iter()
            .filter(|operand| matches!(operand.origin(), Origin::Temporary(_)));
        self.temporaries_in_use -= temporaries.count();
    }
}
