//! Jumps, walks over lists, calls and returns.

use std::mem::take;

use super::calls::{Call, Calls};
use super::state::State;
use crate::diagnostic::wrong_count;
use crate::event::{Ending, Event};
use crate::limits::Limit;
use crate::program::{Address, Block, Operand, Program, Slot, Transfer};
use crate::value::{Fault, Text, Value};

impl State {
    pub(super) fn jump_if(&mut self, condition: bool, target: Address) {
        if condition {
            self.address = target;
        }
    }

    pub(super) fn next_item(&mut self, list: Slot, cursor: Slot, exit: Address) {
        match (&self.slots[list as usize], &self.slots[cursor as usize]) {
            (Value::List(items), Value::Number(at)) if at + 1 < items.len() as i64 => {
                self.slots[cursor as usize] = Value::Number(at + 1);
            }
            _ => {
                self.slots[list as usize] = Value::Unset;
                self.slots[cursor as usize] = Value::Unset;
                self.address = exit;
            }
        }
    }

    pub(super) fn named_block<'a>(
        &self,
        program: &'a Program,
        operands: &[Operand],
        work: &mut usize,
    ) -> Result<&'a Block, Fault> {
        let text = |at: usize| match self.peek(program, operands[at]) {
            Value::Text(text) => text.clone(),
            _ => Text::default(),
        };
        let held = text(0);
        *work += held.len();
        let block = program
            .block_named(held.trim())
            .ok_or_else(|| Fault::UnknownBlock(text(1), held))?;
        let block = &program.blocks[block];
        let given = self.peek(program, operands[2]).as_number().unwrap_or(0) as usize;
        if given != block.parameters {
            return Err(wrong_count(&block.name, block.parameters, given).into());
        }
        Ok(block)
    }

    pub(super) fn enter(
        &mut self,
        program: &Program,
        transfer: Transfer,
        frame: u32,
        target: Address,
        work: &mut usize,
    ) -> Result<(), Limit> {
        let transfer = match transfer {
            Transfer::Tail if self.result_is_awaited(program) => Transfer::Call,
            other => other,
        };
        if transfer == Transfer::Call && self.calls.recent.len() >= self.calls.room() {
            return Err(Limit::PendingCalls);
        }
        *work += frame as usize * size_of::<Value>();
        let own = program.frame_slots[..frame as usize]
            .iter()
            .map(|slot| take(&mut self.slots[*slot as usize]));
        if transfer == Transfer::Call {
            self.calls.kept.extend(own);
            self.calls.recent.push(Call {
                return_to: self.address,
                kept: frame,
            });
        } else {
            own.for_each(drop);
        }
        if transfer == Transfer::GoTo {
            self.calls = Calls::default();
        }
        if let Some(probe) = &mut self.probe {
            match transfer {
                Transfer::GoTo => probe.outermost_tail_call = None,
                Transfer::Tail if self.calls.depth() == 0 => {
                    let call = self.address.previous();
                    probe.outermost_tail_call.get_or_insert(call);
                }
                Transfer::Tail | Transfer::Call => {}
            }
        }
        self.address = target;
        Ok(())
    }

    fn result_is_awaited(&self, program: &Program) -> bool {
        let latest = || self.calls.latest_first().next();
        program.result.is_some()
            && latest().is_some_and(|(return_to, _)| program.takes_result_at(return_to))
    }

    pub(super) fn leave(&mut self, program: &Program, frame: u32) -> Option<Event> {
        let Some(call) = self.calls.pop() else {
            return Some(self.end(Ending::Finished));
        };
        for slot in &program.frame_slots[..frame as usize] {
            self.slots[*slot as usize] = Value::Unset;
        }
        for slot in program.frame_slots[..call.kept as usize].iter().rev() {
            self.slots[*slot as usize] = self.calls.kept.pop().unwrap_or_default();
        }
        self.address = call.return_to;
        None
    }

    /// Stays on the instruction that ended the story, so that its line can be named.
    pub(super) fn end(&mut self, ending: Ending) -> Event {
        self.address = self.address.previous();
        Event::Ended(ending)
    }
}
