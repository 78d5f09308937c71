//! Reads the values that instructions work on.

use std::mem::take;

use super::state::State;
use crate::program::{Operand, Origin, Program};
use crate::value::operations::{number, text_length};
use crate::value::{Fault, Value};

impl State {
    #[inline(always)]
    pub(super) fn peek<'a>(&'a self, program: &'a Program, operand: Operand) -> &'a Value {
        match operand.origin() {
            Origin::Constant(index) => &program.constants[index as usize],
            Origin::Variable(slot) | Origin::Temporary(slot) => &self.slots[slot as usize],
        }
    }

    /// Moves a temporary out, so that it does not keep its storage shared.
    #[inline(always)]
    pub(super) fn fetch(&mut self, program: &Program, operand: Operand) -> Value {
        match (operand.origin(), self.peek(program, operand)) {
            (_, Value::Number(number)) => Value::Number(*number),
            (Origin::Temporary(slot), _) => take(&mut self.slots[slot as usize]),
            (_, value) => value.clone(),
        }
    }

    pub(super) fn fetch_all(&mut self, program: &Program, operands: &[Operand]) -> Vec<Value> {
        operands
            .iter()
            .map(|operand| self.fetch(program, *operand))
            .collect()
    }

    /// Frees a temporary's storage. It is left holding a number, because the inner loop can only
    /// store over numbers.
    #[inline(always)]
    pub(super) fn discard(&mut self, operand: Operand) {
        if let Origin::Temporary(slot) = operand.origin() {
            self.slots[slot as usize] = Value::Number(0);
        }
    }

    pub(super) fn number(
        &self,
        program: &Program,
        operand: Operand,
        work: &mut usize,
    ) -> Result<i64, Fault> {
        *work += text_length(self.peek(program, operand));
        number(self.peek(program, operand))
    }
}
