//! Carries out one instruction, whatever its operands hold.

use std::mem::take;

use super::calls::{Call, Calls};
use super::{Ending, Event, State};
use crate::limits::Limit;
use crate::program::{Address, Change, Instruction, Operand, Origin, Program, Slot, Transfer};
use crate::value::operations::{add, list_in, number, text_length};
use crate::value::{Binary, Fault, List, Text, Value};

pub(super) type Outcome = Result<Option<Event>, Fault>;

impl State {
    /// Adds the bytes that it reads or copies to `work`.
    #[inline(always)]
    pub(super) fn step(&mut self, program: &Program, fuel: &mut i64, work: &mut usize) -> Outcome {
        use Instruction as I;
        let instruction = program.code[self.address as usize];
        self.address += 1;
        match instruction {
            I::Small { operator, to, a, b } => {
                self.binary(operator, to, a, &Value::Number(b.into()), work)?
            }
            I::Binary {
                operator: Binary::Add,
                to,
                a,
                b,
            } if a.slot() == Some(to) => {
                self.sum(program, b.slot() != Some(to), to, &[a, b], work)?;
            }
            I::Binary { operator, to, a, b } => {
                let result = operator.apply(self.peek(program, a), self.peek(program, b), work)?;
                self.discard(a);
                self.discard(b);
                self.slots[to as usize] = result;
            }
            I::Move { to, from } => self.slots[to as usize] = self.fetch(program, from),
            I::Unary { operator, to, a } => {
                let result = operator.apply(self.peek(program, a), work)?;
                self.discard(a);
                self.slots[to as usize] = result;
            }
            I::Sum {
                in_place,
                to,
                parts,
            } => self.sum(program, in_place, to, program.operands(parts), work)?,
            I::List { to, items } => {
                let list = List::new(
                    program
                        .operands(items)
                        .iter()
                        .map(|item| self.fetch(program, *item)),
                )?;
                *work += (list.len() + 8) * size_of::<Value>();
                self.slots[to as usize] = Value::List(list);
            }
            I::Apply {
                function,
                to,
                arguments,
            } => {
                let arguments = self.fetch_all(program, program.operands(arguments));
                let result = program.functions[function as usize](&arguments)?;
                *work += result.weight() + arguments.iter().map(text_length).sum::<usize>();
                self.slots[to as usize] = result;
            }
            I::Change {
                change,
                list,
                operands,
            } => {
                let mut indexes = self.fetch_all(program, program.operands(operands));
                let value = indexes.pop().unwrap_or_default();
                change_within(
                    &mut self.slots[list as usize],
                    &indexes,
                    change,
                    value,
                    work,
                )?;
            }
            I::Random { to, low, high } => {
                let (low, high) = (
                    self.number(program, low, work)?,
                    self.number(program, high, work)?,
                );
                return self.roll(to, low, high);
            }

            I::Jump { target } => self.address = target,
            I::JumpIfSmall {
                operator,
                when,
                a,
                b,
                target,
            } => {
                self.jump_if(
                    operator.holds(&self.slots[a as usize], &Value::Number(b.into()), work)?
                        == when,
                    target,
                );
            }
            I::JumpIf {
                operator,
                when,
                a,
                b,
                target,
            } => {
                self.jump_if(
                    operator.holds(self.peek(program, a), self.peek(program, b), work)? == when,
                    target,
                );
                self.discard(a);
                self.discard(b);
            }
            I::JumpIfTrue { when, a, target } => {
                *work += text_length(self.peek(program, a));
                self.jump_if(self.peek(program, a).is_true() == when, target);
                self.discard(a);
            }
            I::Loop { cost, target } => {
                *fuel -= i64::from(cost);
                self.address = target;
            }
            I::Count {
                counter,
                times,
                target,
            } => match self.number(program, times, work)? {
                ..1 => self.address = target,
                times => self.slots[counter as usize] = Value::Number(times),
            },
            I::CountDown {
                counter,
                cost,
                target,
            } => {
                if let Value::Number(left @ 2..) = take(&mut self.slots[counter as usize]) {
                    self.slots[counter as usize] = Value::Number(left - 1);
                    *fuel -= i64::from(cost);
                    self.address = target;
                }
            }
            I::Walk { list, cursor, from } => {
                let mut items = self.fetch(program, from);
                list_in(&mut items)?;
                (self.slots[list as usize], self.slots[cursor as usize]) =
                    (items, Value::Number(-1));
            }
            I::Advance {
                list,
                cursor,
                target,
            } => self.advance(list, cursor, target),

            I::Enter {
                transfer,
                frame,
                cost,
                target,
            } => {
                *fuel -= i64::from(cost);
                self.enter(program, transfer, frame, target, work)?;
            }
            I::EnterNamed {
                transfer,
                frame,
                operands,
            } => {
                let code = &self
                    .named_block(program, program.operands(operands), work)?
                    .code;
                *fuel -= 1;
                *work += code.len() * 4;
                self.enter(program, transfer, frame, code.start, work)?;
            }
            I::Return { frame } => return Ok(self.leave(program, frame)),
            I::Stop => return Ok(Some(self.end(Ending::Finished))),
            I::Fail { mistake } => {
                return Err(Fault::Described(program.mistakes[mistake as usize].clone()));
            }
            I::Visit { command } => self.visit(command),

            I::Output { output, parts } => return self.output(program, output, parts, work),
            I::Prose { emphasis, parts } => return self.prose(program, emphasis, parts, work),
            I::Wait { seconds } => return self.wait(program, seconds, work),
            I::Clock { to } => self.read_clock(to),
            I::Begin => self.begin_question(),
            I::Ask { to, .. } => return Ok(self.ask(program, to)),
            I::JumpIfUsed { option, target } => {
                self.jump_if(self.used.binary_search(&option).is_ok(), target)
            }
            I::Offer {
                option,
                label,
                target,
            } => self.offer(program, option, label, target, work)?,
            I::Choose => return Ok(self.await_choice(program)),
        }
        Ok(None)
    }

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

    fn fetch_all(&mut self, program: &Program, operands: &[Operand]) -> Vec<Value> {
        operands
            .iter()
            .map(|operand| self.fetch(program, *operand))
            .collect()
    }

    /// Lets go of a temporary's storage. A number stays, since the inner loop only overwrites numbers.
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

    fn jump_if(&mut self, condition: bool, target: Address) {
        if condition {
            self.address = target;
        }
    }

    fn binary(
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

    fn sum(
        &mut self,
        program: &Program,
        in_place: bool,
        to: Slot,
        parts: &[Operand],
        work: &mut usize,
    ) -> Result<(), Fault> {
        let own = &mut self.slots[to as usize];
        let mut total = if in_place && grows_in_place(own) {
            take(own)
        } else {
            self.fetch(program, parts[0])
        };
        *work += parts.len() * size_of::<Value>();
        for part in &parts[1..] {
            total = add(total, self.peek(program, *part), work)?;
            self.discard(*part);
        }
        self.slots[to as usize] = total;
        Ok(())
    }

    fn advance(&mut self, list: Slot, cursor: Slot, exit: Address) {
        match (&self.slots[list as usize], &self.slots[cursor as usize]) {
            (Value::List(items), Value::Number(at)) if at + 1 < items.len() as i64 => {
                self.slots[cursor as usize] = Value::Number(at + 1);
            }
            _ => {
                (self.slots[list as usize], self.slots[cursor as usize]) =
                    (Value::Unset, Value::Unset);
                self.address = exit;
            }
        }
    }

    fn named_block<'a>(
        &self,
        program: &'a Program,
        operands: &[Operand],
        work: &mut usize,
    ) -> Result<&'a crate::program::Block, Fault> {
        let text = |at: usize| match self.peek(program, operands[at]) {
            Value::Text(text) => text.clone(),
            _ => Text::default(),
        };
        let held = text(0);
        *work += held.len();
        let block = program
            .block_named(held.trim())
            .ok_or_else(|| Fault::UnknownBlock(text(1), held))?;
        Ok(&program.blocks[block])
    }

    fn enter(
        &mut self,
        program: &Program,
        transfer: Transfer,
        frame: u32,
        target: Address,
        work: &mut usize,
    ) -> Result<(), Limit> {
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
        self.address = target;
        Ok(())
    }

    fn leave(&mut self, program: &Program, frame: u32) -> Option<Event> {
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
        self.address -= 1;
        Event::Ended(ending)
    }
}

/// Adding to these cannot be a problem, so the variable's old value will not be needed again.
fn grows_in_place(value: &Value) -> bool {
    matches!(value, Value::Text(_) | Value::List(_))
}

/// Each index leads one list deeper, so the depth of lists bounds the recursion.
fn change_within(
    place: &mut Value,
    indexes: &[Value],
    change: Change,
    value: Value,
    work: &mut usize,
) -> Result<(), Fault> {
    if let Some((index, deeper)) = indexes.split_first() {
        let list = match place {
            Value::List(list) => list,
            Value::Unset => return List::default().position(index).map(drop),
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
