//! The part of the [`Builder`] that works values out, stores them and shows them.

use super::{
    Builder, Change, Function, Instruction, Operand, Operands, Origin, Output, ProsePart, Slot,
    Spacing, Variable,
};
use crate::diagnostic::Diagnostic;
use crate::value::{Binary, Unary, Value};

impl Builder {
    pub fn constant(&mut self, value: Value) -> Operand {
        let next = Operand::new(Origin::Constant(self.program.constants.len() as u32));
        let operand = match value {
            Value::Number(number) => *self.numbers.entry(number).or_insert(next),
            _ => next,
        };
        if operand == next {
            self.program.constants.push(value);
        }
        operand
    }

    /// A variable, unlike other operands, may be used any number of times.
    pub fn is_variable(&self, operand: Operand) -> bool {
        matches!(operand.origin(), Origin::Variable(_))
    }

    pub fn unary(&mut self, operator: Unary, a: Operand) -> Operand {
        self.compute(&[a], |to| Instruction::Unary { operator, to, a })
    }

    pub fn binary(&mut self, operator: Binary, a: Operand, b: Operand) -> Operand {
        let small = a
            .slot()
            .zip(self.small(b))
            .filter(|_| operator.is_arithmetic());
        self.compute(&[a, b], |to| match small {
            Some((a, b)) => Instruction::BinarySmall { operator, to, a, b },
            None => Instruction::Binary { operator, to, a, b },
        })
    }

    /// Adds the parts from left to right, once all are worked out.
    pub fn sum(&mut self, parts: &[Operand]) -> Operand {
        match *parts {
            [only] => only,
            [a, b] => self.binary(Binary::Add, a, b),
            _ => {
                let run = self.run_of(parts);
                self.compute(parts, |to| Instruction::Sum {
                    in_place: false,
                    to,
                    parts: run,
                })
            }
        }
    }

    pub fn list(&mut self, items: &[Operand]) -> Operand {
        let run = self.run_of(items);
        self.compute(items, |to| Instruction::List { to, items: run })
    }

    /// Applies an operation of the front end's own.
    pub fn apply(&mut self, function: Function, arguments: &[Operand]) -> Operand {
        let functions = &mut self.program.functions;
        let known = functions
            .iter()
            .position(|known| std::ptr::fn_addr_eq(*known, function));
        let index = known.unwrap_or_else(|| {
            functions.push(function);
            functions.len() - 1
        });
        let run = self.run_of(arguments);
        self.compute(arguments, |to| Instruction::Apply {
            function: index as u16,
            to,
            arguments: run,
        })
    }

    pub fn random(&mut self, low: Operand, high: Operand) -> Operand {
        self.compute(&[low, high], |to| Instruction::Random { to, low, high })
    }

    /// The time of day, as `HH:MM:SS`.
    pub fn clock(&mut self) -> Operand {
        self.program.reads_clock = true;
        self.compute(&[], |to| Instruction::Clock { to })
    }

    /// Comes first in a command that has an [`Self::ask`] or a [`Self::choose`]. Loading a save
    /// runs the command again from here, so it must change no variable before its last question,
    /// its own counters apart.
    pub fn begin_question(&mut self) {
        self.latest_question = self.here();
        self.emit(Instruction::BeginQuestion);
    }

    /// The player's next line, as text.
    pub fn ask(&mut self) -> Operand {
        self.compute(&[], |to| Instruction::Ask { is_last: false, to })
    }

    pub fn assign(&mut self, variable: Variable, value: Operand) {
        self.release(&[value]);
        let Some(at) = self.producer_of(value) else {
            return self.emit(Instruction::Move {
                to: variable.0,
                from: value,
            });
        };
        let mut producer = self.program.code[at];
        if let Some(to) = producer.result_mut() {
            *to = variable.0;
        }
        if let Instruction::Ask { is_last, .. } = &mut producer {
            *is_last = true;
        }
        if let Instruction::Sum {
            in_place, parts, ..
        } = &mut producer
        {
            let parts = self.program.operands(*parts);
            *in_place = parts[0] == variable.into() && !parts[1..].contains(&parts[0]);
        }
        self.program.code[at] = producer;
    }

    /// Changes the list that `indexes` lead to in `variable`. For [`Change::Replace`], the last
    /// index names the item.
    pub fn change(
        &mut self,
        change: Change,
        variable: Variable,
        indexes: &[Operand],
        value: Operand,
    ) {
        let operands = self.consume(&[indexes, &[value]].concat());
        self.emit(Instruction::Change {
            change,
            list: variable.0,
            operands,
        });
    }

    /// Shows the parts, one after another, as one line.
    pub fn output(&mut self, output: Output, parts: &[Operand]) {
        let parts = self.consume(parts);
        self.emit(Instruction::Output { output, parts });
    }

    /// Says a paragraph. `kinds` tells what each of its parts is.
    pub fn prose(&mut self, spacing: Spacing, parts: &[Operand], kinds: &[ProsePart]) {
        let first_part = self.program.prose_parts.len() as u32;
        self.program.prose_parts.extend(kinds);
        let parts = self.consume(parts);
        self.emit(Instruction::Prose {
            spacing,
            first_part,
            parts,
        });
    }

    /// An operand that is unset unless play comes to a [`Self::fill`] of it.
    pub fn blank(&mut self) -> Operand {
        let from = self.constant(Value::Unset);
        self.compute(&[], |to| Instruction::Move { to, from })
    }

    pub fn fill(&mut self, blank: Operand, from: Operand) {
        self.release(&[from]);
        if let Some(to) = blank.slot() {
            self.emit(Instruction::Move { to, from });
        }
    }

    pub fn wait(&mut self, seconds: Operand) {
        self.release(&[seconds]);
        self.emit(Instruction::Wait { seconds });
    }

    /// Reports a mistake when play gets here.
    pub fn fail(&mut self, mistake: Diagnostic) {
        self.program.mistakes.push(mistake.into());
        self.emit(Instruction::Fail {
            mistake: self.program.mistakes.len() as u32 - 1,
        });
    }

    pub(super) fn compute(
        &mut self,
        operands: &[Operand],
        instruction: impl FnOnce(Slot) -> Instruction,
    ) -> Operand {
        self.release(operands);
        let (slot, result) = self.temporary();
        self.emit(instruction(slot));
        result
    }

    /// The address of the last instruction, if that alone made `operand` and may be rewritten.
    pub(super) fn producer_of(&self, operand: Operand) -> Option<usize> {
        let at = self
            .program
            .code
            .len()
            .checked_sub(1)
            .filter(|at| *at >= self.settled)?;
        let result = self.program.code[at].result()?;
        (operand.origin() == Origin::Temporary(result)).then_some(at)
    }

    pub(super) fn small(&self, operand: Operand) -> Option<i32> {
        match self.program.constant(operand)? {
            Value::Number(number) => (*number).try_into().ok(),
            _ => None,
        }
    }

    pub(super) fn consume(&mut self, operands: &[Operand]) -> Operands {
        self.release(operands);
        self.run_of(operands)
    }

    fn run_of(&mut self, operands: &[Operand]) -> Operands {
        let start = self.program.operands.len() as u32;
        self.program.operands.extend_from_slice(operands);
        Operands {
            start,
            length: operands.len() as u32,
        }
    }
}
