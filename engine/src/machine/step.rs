//! Carries out one instruction, whatever its operands hold.

use std::mem::take;

use super::compute::change_within;
use super::state::{Outcome, State};
use crate::event::Ending;
use crate::fuel::Fuel;
use crate::program::{Instruction, Program};
use crate::value::operations::{list_in, text_length};
use crate::value::{Binary, Fault, List, Value};

/// Making a list costs as much work as copying this many items, beyond its own.
const NEW_LIST_ITEMS: usize = 8;
/// A block that is entered by name is paid for as work, at about the rate of an ordinary call.
const BYTES_PER_INSTRUCTION: usize = 4;

impl State {
    /// Adds the bytes that it reads or copies to `work`.
    #[inline(always)]
    pub(super) fn step(&mut self, program: &Program, fuel: &mut Fuel, work: &mut usize) -> Outcome {
        use Instruction as I;
        let instruction = program.code[self.address.index()];
        self.address = self.address.next();
        match instruction {
            I::BinarySmall { operator, to, a, b } => {
                self.binary_small(operator, to, a, &Value::Number(b.into()), work)?
            }
            I::Binary {
                operator: Binary::Add,
                to,
                a,
                b,
            } if a.slot() == Some(to) => {
                let first = if b.slot() == Some(to) {
                    self.fetch(program, a)
                } else {
                    self.take_to_grow(program, a)
                };
                self.slots[to as usize] = self.sum(program, first, &[b], work)?;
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
            } => {
                let parts = program.operands(parts);
                let first = if in_place {
                    self.take_to_grow(program, parts[0])
                } else {
                    self.fetch(program, parts[0])
                };
                self.slots[to as usize] = self.sum(program, first, &parts[1..], work)?;
            }
            I::List { to, items } => {
                let list = List::new(
                    program
                        .operands(items)
                        .iter()
                        .map(|item| self.fetch(program, *item)),
                )?;
                *work += (list.len() + NEW_LIST_ITEMS) * size_of::<Value>();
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
                let low = self.number(program, low, work)?;
                let high = self.number(program, high, work)?;
                return self.roll(program, to, low, high);
            }

            I::Jump { target } => self.address = target,
            I::JumpIfSmall {
                operator,
                when,
                a,
                b,
                target,
            } => {
                let holds =
                    operator.holds(&self.slots[a as usize], &Value::Number(b.into()), work)?;
                self.jump_if(holds == when, target);
            }
            I::JumpIf {
                operator,
                when,
                a,
                b,
                target,
            } => {
                let holds = operator.holds(self.peek(program, a), self.peek(program, b), work)?;
                self.jump_if(holds == when, target);
                self.discard(a);
                self.discard(b);
            }
            I::JumpIfTrue { when, a, target } => {
                *work += text_length(self.peek(program, a));
                self.jump_if(self.peek(program, a).is_true() == when, target);
                self.discard(a);
            }
            I::JumpBack { cost, target } => {
                fuel.spend(cost as usize);
                self.address = target;
            }
            I::BeginCount {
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
                    fuel.spend(cost as usize);
                    self.address = target;
                }
            }
            I::BeginWalk { list, cursor, from } => {
                let mut items = self.fetch(program, from);
                list_in(&mut items)?;
                self.slots[list as usize] = items;
                self.slots[cursor as usize] = Value::Number(-1);
            }
            I::NextItem {
                list,
                cursor,
                target,
            } => self.next_item(list, cursor, target),

            I::Enter {
                transfer,
                frame,
                cost,
                target,
            } => {
                fuel.spend(cost as usize);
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
                fuel.spend(1);
                *work += code.end.distance_from(code.start) * BYTES_PER_INSTRUCTION;
                self.enter(program, transfer, frame, code.start, work)?;
            }
            I::Return { frame } => return Ok(self.leave(program, frame)),
            I::Stop => return Ok(Some(self.end(Ending::Finished))),
            I::Fail { mistake } => {
                return Err(Fault::Described(program.mistakes[mistake as usize].clone()));
            }
            I::Visit { command } => self.visit(command),

            I::Output { output, parts } => return self.output(program, output, parts, work),
            I::Prose {
                spacing,
                first_part,
                parts,
            } => return self.prose(program, spacing, first_part, parts, work),
            I::Wait { seconds } => return self.wait(program, seconds, work),
            I::Clock { to } => self.read_clock(to),
            I::BeginQuestion => self.begin_question(program),
            I::Ask { to, .. } => return Ok(self.ask(program, to)),
            I::JumpIfUsed { option, target } => {
                self.jump_if(self.used.binary_search(&option).is_ok(), target)
            }
            I::Offer {
                option,
                label,
                target,
            } => self.offer(program, option, label, target, work)?,
            I::ShowLocked { label, .. } => self.show_locked(program, label, work)?,
            I::Choose => return Ok(self.await_choice(program)),
        }
        Ok(None)
    }
}
