//! Works out what the other side of a comparison can hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::Flow;
use crate::program::{Address, Instruction, Operand, Origin, Program, Slot};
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
            let written = match program.code[address as usize] {
                Instruction::Change { list, .. } | Instruction::Walk { list, .. } => Some(list),
                other => other.result(),
            };
            written
                .into_iter()
                .for_each(|slot| writers.entry(slot).or_default().push(address));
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
                        |at: &Address| self.program.code[*at as usize].result() == Some(slot);
                    (0..address).rev().find(is_writer).into_iter().collect()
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
                    self.program.code[writer as usize],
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
        let program = self.program;
        match program.code[address as usize] {
            Instruction::Move { from, .. } | Instruction::Walk { from, .. } => (vec![from], None),
            Instruction::Binary {
                operator: Binary::Index,
                a,
                ..
            } => (vec![a], None),
            Instruction::Unary {
                operator: operator @ (Unary::Lower | Unary::Upper | Unary::Trim),
                a,
                ..
            } => (vec![a], Some(operator)),
            Instruction::List { items, .. } => (program.operands(items).to_vec(), None),
            Instruction::Change { operands, .. } => (
                program
                    .operands(operands)
                    .last()
                    .copied()
                    .into_iter()
                    .collect(),
                None,
            ),
            other => {
                self.is_exact = false;
                // `exits + "north"` may be a list, so its parts are still worth trying.
                match other {
                    Instruction::Binary {
                        operator: Binary::Add,
                        a,
                        b,
                        ..
                    } => (vec![a, b], None),
                    _ => (vec![], None),
                }
            }
        }
    }
}
