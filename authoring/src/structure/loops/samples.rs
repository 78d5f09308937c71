//! The numbers and answers that are worth telling apart in one part of a story.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use bloks_engine::program::{Instruction, Operand};
use bloks_engine::value::Value;

use crate::structure::flow::{Flow, NodeId, Variable};
use crate::structure::values::Values;

/// Counters are followed at least this far from 0, for sums such as `3 - talked`.
const LEAST_WINDOW: i64 = 16;
/// Each number of a roll up to this size is tried; of a wider one, those beside the constants.
const WIDEST_ROLL: u64 = 20;

pub struct Samples {
    numbers: BTreeSet<i64>,
    texts: BTreeSet<String>,
    /// It holds every number that the part names.
    pub window: RangeInclusive<i64>,
}

impl Samples {
    /// From the constants that these nodes work with.
    pub fn of(flow: &Flow, nodes: impl Iterator<Item = NodeId>) -> Self {
        let mut samples = Self {
            numbers: BTreeSet::from([0, 1]),
            texts: BTreeSet::from([String::new(), "?".to_owned()]),
            window: -LEAST_WINDOW..=LEAST_WINDOW,
        };
        for node in nodes {
            let constant = |operand: Operand| flow.model.program.constant(operand);
            let instruction = flow.instruction(node);
            if let Instruction::JumpIfSmall { b, .. } | Instruction::BinarySmall { b, .. } =
                instruction
            {
                samples.add(&Value::Number(b.into()));
            } else if let Instruction::JumpIf { a, b, .. } | Instruction::Binary { a, b, .. } =
                instruction
            {
                for value in [a, b].into_iter().filter_map(constant) {
                    samples.add(value);
                }
            }
        }
        samples
    }

    fn add(&mut self, value: &Value) {
        match value {
            Value::Number(number) => {
                let (below, above) = (number.saturating_sub(1), number.saturating_add(1));
                self.numbers.extend([below, *number, above]);
                self.window = below.min(*self.window.start())..=above.max(*self.window.end());
            }
            Value::Text(text) if !text.contains(char::is_control) => {
                self.texts.insert(text.to_string());
            }
            Value::List(items) => items.iter().for_each(|item| self.add(item)),
            Value::Text(_) | Value::Unset | Value::Decimal(_) | Value::Truth(_) => {}
        }
    }

    /// Some values that the player or the dice can surely give at the node.
    pub fn at(&self, flow: &Flow, node: NodeId, read: &dyn Fn(Variable) -> Values) -> Vec<Value> {
        let instruction = flow.instruction(node);
        if let Instruction::Ask { .. } = instruction {
            let numbers = self.numbers.iter().map(i64::to_string);
            return self
                .texts
                .iter()
                .cloned()
                .chain(numbers)
                .map(Value::text)
                .collect();
        }
        let Instruction::Random { low, high, .. } = instruction else {
            return vec![];
        };
        let bound = |operand: Operand| match operand.slot() {
            Some(slot) => {
                let depth = flow.nodes[node].place.depth();
                read(flow.model.variables.slot(slot, depth))
                    .only()?
                    .as_number()
            }
            None => flow.model.program.constant(operand)?.as_number(),
        };
        let rolls: Vec<i64> = match bound(low).zip(bound(high)) {
            Some((low, high)) if low > high => vec![],
            Some((low, high)) if high.abs_diff(low) < WIDEST_ROLL => (low..=high).collect(),
            Some((low, high)) => self
                .numbers
                .range(low..=high)
                .copied()
                .chain([low, high])
                .collect(),
            None => vec![],
        };
        rolls.into_iter().map(Value::Number).collect()
    }
}
