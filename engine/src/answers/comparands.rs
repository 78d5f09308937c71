//! Works out what the other side of a comparison can hold, by backward slicing.
//!
//! For `if reply is word`, that is what `word` holds at the question, and each value that an
//! instruction on the way may store in it, such as the `"north"` of `set word to "north"`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::Flow;
use crate::program::{Address, Instruction, Operand, Origin, Program, Slot, Write};
use crate::value::{Binary, Unary, Value};

/// A value that the answer may be compared with; for a list, each of its items.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Comparand {
    Constant(Value),
    /// Whatever this slot holds when the question is asked.
    Current(Slot),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub comparand: Comparand,
    /// The function that it passes through last.
    pub function: Option<Unary>,
    /// Whether it is put in a list on the way.
    pub is_item: bool,
}

pub(super) struct Resolver<'a> {
    program: &'a Program,
    flow: &'a Flow,
    /// For each variable, the instructions that may change it before the comparison.
    writers: FxHashMap<Slot, Vec<Address>>,
    /// Cleared when some value cannot be foreseen.
    pub is_exact: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(program: &'a Program, flow: &'a Flow) -> Self {
        let mut writers: FxHashMap<Slot, Vec<Address>> = FxHashMap::default();
        for &address in &flow.reached {
            match program.code[address.index()].writes() {
                Write::Result(slot) | Write::ChangedList(slot) | Write::WalkedList(slot) => {
                    writers.entry(slot).or_default().push(address)
                }
                Write::Nothing => {}
            }
        }
        Self {
            program,
            flow,
            writers,
            is_exact: true,
        }
    }

    /// What `operand` can hold at `address`.
    pub fn resolve(&mut self, operand: Operand, address: Address) -> Vec<Source> {
        let mut found = vec![];
        let mut seen = FxHashSet::default();
        let mut queue = vec![(operand, address, None, false)];
        while let Some((operand, address, function, is_item)) = queue.pop() {
            let writers = match operand.origin() {
                Origin::Constant(index) => {
                    let comparand =
                        Comparand::Constant(self.program.constants[index as usize].clone());
                    found.push(Source {
                        comparand,
                        function,
                        is_item,
                    });
                    continue;
                }
                Origin::Temporary(slot) => {
                    let is_writer =
                        |at: &Address| self.program.code[at.index()].result() == Some(slot);
                    let block =
                        &self.program.blocks[self.program.command_at(address).block as usize];
                    let writer = Address::each_in(block.code.start..address)
                        .rev()
                        .find(is_writer);
                    // A value that a caller gives is written in the caller's block.
                    self.is_exact &= writer.is_some();
                    Vec::from_iter(writer)
                }
                Origin::Variable(slot) if seen.insert((slot, function)) => {
                    self.is_exact &= !self.flow.leaves_gaps;
                    found.push(Source {
                        comparand: Comparand::Current(slot),
                        function,
                        is_item,
                    });
                    self.writers.get(&slot).cloned().unwrap_or_default()
                }
                Origin::Variable(_) => continue,
            };
            for writer in writers {
                let (sources, inner) = self.sources(writer);
                self.is_exact &= function.is_none() || inner.is_none();
                let lists = matches!(
                    self.program.code[writer.index()],
                    Instruction::List { .. } | Instruction::Change { .. }
                );
                queue.extend(
                    sources
                        .into_iter()
                        .map(|source| (source, writer, function.or(inner), is_item || lists)),
                );
            }
        }
        found
    }

    /// The operands whose values, or items, the instruction passes on.
    fn sources(&mut self, address: Address) -> (Vec<Operand>, Option<Unary>) {
        use Instruction as I;
        let program = self.program;
        match program.code[address.index()] {
            I::Move { from, .. } | I::BeginWalk { from, .. } => (vec![from], None),
            I::Binary {
                operator: Binary::Index,
                a,
                ..
            } => (vec![a], None),
            I::Unary {
                operator: operator @ (Unary::Lower | Unary::Upper | Unary::Trim),
                a,
                ..
            } => (vec![a], Some(operator)),
            I::List { items, .. } => (program.operands(items).to_vec(), None),
            I::Change { operands, .. } => {
                let value = program.operands(operands).last().copied();
                (Vec::from_iter(value), None)
            }
            // `exits + "north"` may be a list, so its parts are still worth trying.
            I::Binary {
                operator: Binary::Add,
                a,
                b,
                ..
            } => {
                self.is_exact = false;
                (vec![a, b], None)
            }
            I::BinarySmall { .. }
            | I::JumpIfSmall { .. }
            | I::Unary { .. }
            | I::Binary { .. }
            | I::Sum { .. }
            | I::Apply { .. }
            | I::Random { .. }
            | I::Clock { .. }
            | I::Jump { .. }
            | I::JumpIf { .. }
            | I::JumpIfTrue { .. }
            | I::JumpBack { .. }
            | I::BeginCount { .. }
            | I::CountDown { .. }
            | I::NextItem { .. }
            | I::Enter { .. }
            | I::EnterNamed { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::Wait { .. }
            | I::BeginQuestion
            | I::Ask { .. }
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => {
                self.is_exact = false;
                (vec![], None)
            }
        }
    }
}
