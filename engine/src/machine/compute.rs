//! Sums and changes to lists, done in place where the value has one owner.

use std::mem::take;

use super::state::State;
use crate::program::{Change, Operand, Program, Slot};
use crate::value::operations::{add, list_in, text_length};
use crate::value::{Binary, Fault, List, Value};

impl State {
    pub(super) fn binary_small(
        &mut self,
        operator: Binary,
        to: Slot,
        a: Slot,
        b: &Value,
        work: &mut usize,
    ) -> Result<(), Fault> {
        let left = &mut self.slots[a as usize];
        self.slots[to as usize] = if operator == Binary::Add && to == a && grows_in_place(left) {
            add(take(left), b, work)?
        } else {
            operator.apply(left, b, work)?
        };
        Ok(())
    }

    /// The first part of a sum that will replace it. A text or list is moved out of its slot, so
    /// that it has one owner and grows without a copy.
    #[inline]
    pub(super) fn take_to_grow(&mut self, program: &Program, operand: Operand) -> Value {
        match operand.slot() {
            Some(slot) if grows_in_place(&self.slots[slot as usize]) => {
                take(&mut self.slots[slot as usize])
            }
            _ => self.fetch(program, operand),
        }
    }

    pub(super) fn sum(
        &mut self,
        program: &Program,
        first: Value,
        others: &[Operand],
        work: &mut usize,
    ) -> Result<Value, Fault> {
        *work += (1 + others.len()) * size_of::<Value>();
        let mut total = first;
        for part in others {
            total = add(total, self.peek(program, *part), work)?;
            self.discard(*part);
        }
        Ok(total)
    }
}

/// Adding to these cannot be a problem, so the variable's old value will not be needed again.
fn grows_in_place(value: &Value) -> bool {
    matches!(value, Value::Text(_) | Value::List(_))
}

/// Each index leads one list deeper, so the depth of lists bounds the recursion.
pub(super) fn change_within(
    place: &mut Value,
    indexes: &[Value],
    change: Change,
    value: Value,
    work: &mut usize,
) -> Result<(), Fault> {
    if let Some((index, deeper)) = indexes.split_first() {
        let list = match place {
            Value::List(list) => list,
            // Unset counts as an empty list, in which every index is a fault.
            Value::Unset => return List::default().position(index).map(|_| ()),
            other => return Err(Fault::NotAList(other.clone())),
        };
        *work += text_length(index);
        return list.update(list.position(index)?, work, |item, work| {
            change_within(item, deeper, change, value, work)
        });
    }
    match change {
        Change::Replace => *place = value,
        Change::Put => list_in(place)?.extend([value], work)?,
        Change::Remove => list_in(place)?.remove(&value, work)?,
    }
    Ok(())
}
