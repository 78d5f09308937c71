//! Turns each instruction into an operation on cells.

use bloks_engine::program::{Address, Instruction, Operand, Output, Program, Slot, Write};
use bloks_engine::value::{Binary, Value};
use rustc_hash::FxHashMap;

use super::operation::{Action, Cell, Holder, Input, Operation};

pub(super) struct Lowered {
    pub operations: Vec<Operation>,
    pub cells: Vec<Holder>,
    pub locals: FxHashMap<(usize, Slot), Cell>,
}

pub(super) fn lower(program: &Program) -> Lowered {
    let mut lowering = Lowering {
        program,
        cells: vec![Holder::Variable; program.slot_count],
        block: 0,
        locals: FxHashMap::default(),
        temporaries: FxHashMap::default(),
        unread: vec![],
        handovers: vec![],
    };
    let mut operations = Vec::with_capacity(program.code.len());
    for (at, instruction) in program.code.iter().enumerate() {
        let block = program.command_at(Address::new(at)).block as usize;
        if block != lowering.block {
            lowering.block = block;
            lowering.temporaries.clear();
            lowering.unread.clear();
        }
        operations.push(lowering.lower(*instruction));
    }
    operations.append(&mut lowering.handovers);
    Lowered {
        operations,
        cells: lowering.cells,
        locals: lowering.locals,
    }
}

/// Stands for the block that a call by name enters, which may be any.
const ANY_BLOCK: usize = usize::MAX;

struct Lowering<'a> {
    program: &'a Program,
    cells: Vec<Holder>,
    block: usize,
    /// By block and slot. Under a temporary's slot is the value that callers leave there.
    locals: FxHashMap<(usize, Slot), Cell>,
    /// What each temporary was last given in this block.
    temporaries: FxHashMap<Slot, Cell>,
    /// The temporaries whose value has not been used yet.
    unread: Vec<Slot>,
    handovers: Vec<Operation>,
}

impl Lowering<'_> {
    fn lower(&mut self, instruction: Instruction) -> Operation {
        use Instruction as I;
        let program = self.program;
        let arithmetic = |operator| match operator {
            Binary::Add => Action::Sum,
            other => Action::Binary(other),
        };
        let (action, inputs) = match instruction {
            I::BinarySmall { operator, a, b, .. } => (arithmetic(operator), self.small(a, b)),
            I::Binary { operator, a, b, .. } => (arithmetic(operator), self.inputs(&[a, b])),
            I::JumpIfSmall { operator, a, b, .. } => (Action::Test(operator), self.small(a, b)),
            I::JumpIf { operator, a, b, .. } => (Action::Test(operator), self.inputs(&[a, b])),
            I::JumpIfTrue { a, .. } => (Action::Truth, self.inputs(&[a])),
            I::Move { from, .. } => (Action::Copy, self.inputs(&[from])),
            I::Unary { operator, a, .. } => (Action::Unary(operator), self.inputs(&[a])),
            I::Sum { parts, .. } => (Action::Sum, self.inputs(program.operands(parts))),
            I::List { items, .. } => (Action::List, self.inputs(program.operands(items))),
            I::Change {
                change,
                list,
                operands,
            } => {
                let mut inputs = vec![self.read(list)];
                inputs.extend(self.inputs(program.operands(operands)));
                (Action::Change(change), inputs)
            }
            I::Random { low, high, .. } => (Action::Random, self.inputs(&[low, high])),
            I::Ask { .. } | I::Clock { .. } => (Action::Receive, vec![]),
            I::BeginCount { times, .. } => (Action::Count, self.inputs(&[times])),
            I::BeginWalk { from, .. } => (Action::Walk, self.inputs(&[from])),
            I::Wait { seconds } => (Action::Wait, self.inputs(&[seconds])),
            I::Output {
                output: Output::Ending,
                parts,
            } => (Action::Ending, self.inputs(program.operands(parts))),
            I::Output {
                output: Output::Say | Output::Heading | Output::Status,
                parts,
            }
            | I::Prose { parts, .. } => (Action::Show, self.inputs(program.operands(parts))),
            I::Offer { label, .. } | I::ShowLocked { label, .. } => {
                (Action::Show, self.inputs(&[label]))
            }
            I::Enter { target, .. } => {
                self.hand_over(program.command_at(target).block as usize);
                (Action::Show, vec![])
            }
            I::EnterNamed { operands, .. } => {
                self.hand_over(ANY_BLOCK);
                (Action::Unknown, self.inputs(program.operands(operands)))
            }
            I::Apply { .. } | I::CountDown { .. } | I::NextItem { .. } | I::Fail { .. } => {
                let slots = program.reads(instruction).into_iter();
                (Action::Unknown, slots.map(|slot| self.read(slot)).collect())
            }
            I::Jump { .. }
            | I::JumpBack { .. }
            | I::Return { .. }
            | I::Stop
            | I::BeginQuestion
            | I::JumpIfUsed { .. }
            | I::Choose
            | I::Visit { .. } => (Action::Show, vec![]),
        };
        let output = written_slot(instruction).map(|slot| self.write(slot));
        Operation {
            action,
            inputs,
            output,
        }
    }

    fn new_cell(&mut self, holder: Holder) -> Cell {
        self.cells.push(holder);
        self.cells.len() - 1
    }

    fn local(&mut self, block: usize, slot: Slot) -> Cell {
        if let Some(cell) = self.locals.get(&(block, slot)) {
            return *cell;
        }
        let cell = self.new_cell(Holder::Variable);
        self.locals.insert((block, slot), cell);
        cell
    }

    fn constant(&mut self, value: Value) -> Input {
        Input {
            cell: self.new_cell(Holder::Constant(value)),
            slot: None,
        }
    }

    fn small(&mut self, a: Slot, b: i32) -> Vec<Input> {
        vec![self.read(a), self.constant(Value::Number(b.into()))]
    }

    fn inputs(&mut self, operands: &[Operand]) -> Vec<Input> {
        let program = self.program;
        let input = |operand: &Operand| match operand.slot() {
            Some(slot) => self.read(slot),
            None => self.constant(program.constant(*operand).cloned().unwrap_or_default()),
        };
        operands.iter().map(input).collect()
    }

    fn variable(&mut self, slot: Slot) -> Cell {
        if self.program.is_in_frame(slot) {
            self.local(self.block, slot)
        } else {
            slot as Cell
        }
    }

    fn read(&mut self, slot: Slot) -> Input {
        let cell = if !self.program.is_temporary(slot) {
            self.variable(slot)
        } else if let Some(cell) = self.temporaries.get(&slot) {
            self.unread.retain(|other| *other != slot);
            *cell
        } else {
            // The block has not written it, so it is a value from the caller.
            let (by_name, given) = (self.local(ANY_BLOCK, slot), self.local(self.block, slot));
            self.copy(by_name, given);
            given
        };
        Input {
            cell,
            slot: Some(slot),
        }
    }

    fn write(&mut self, slot: Slot) -> Cell {
        if !self.program.is_temporary(slot) {
            return self.variable(slot);
        }
        // Two writes with no read between them are the two arms of a branch, and share a cell.
        if !self.unread.contains(&slot) {
            self.unread.push(slot);
            let cell = self.new_cell(Holder::Temporary);
            self.temporaries.insert(slot, cell);
        }
        self.temporaries[&slot]
    }

    /// A call's values are the temporaries that wait unread.
    fn hand_over(&mut self, block: usize) {
        for slot in std::mem::take(&mut self.unread) {
            let given = self.local(block, slot);
            self.copy(self.temporaries[&slot], given);
        }
    }

    fn copy(&mut self, from: Cell, to: Cell) {
        self.handovers.push(Operation {
            action: Action::Copy,
            inputs: vec![Input {
                cell: from,
                slot: None,
            }],
            output: Some(to),
        });
    }
}

/// The slot that the instruction gives a value to, or changes the list in.
pub(super) fn written_slot(instruction: Instruction) -> Option<Slot> {
    match instruction.writes() {
        Write::Result(slot) | Write::ChangedList(slot) | Write::WalkedList(slot) => Some(slot),
        Write::Nothing => None,
    }
}
