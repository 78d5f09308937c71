//! Runs a blocks program, a slice at a time, without recursion.

mod frames;
mod places;

use std::sync::Arc;

use bloks_engine::machine::{Dice, ForeignMachine, Fuel, describe_fault};
use bloks_engine::source::{Source, Span};
use bloks_engine::value::Fault;
use bloks_engine::{Ending, Event};

use super::code::{Code, Linkage, Name, Operation, UnitId};
use super::heap::{Heap, ScopeId, Value};
use super::operators;
use crate::common::runtime::fault;
use crate::common::tree::Operator;

/// One step of the engine's stands for this many operations, or bytes of new scopes.
const OPERATIONS_PER_STEP: usize = 16;
const BYTES_PER_OPERATION: usize = 256;

#[derive(Clone, Debug, Default)]
struct Frame {
    unit: UnitId,
    next: u32,
    scope: ScopeId,
    /// The scope of the innermost dynamic block, which holds its baked values.
    baked: ScopeId,
    /// How many dynamic blocks are running, this one included.
    calls: usize,
    /// The heights of the two stacks when it began.
    values: usize,
    places: usize,
    feeds: bool,
    has_run: bool,
    result: Option<Value>,
    deferred: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
enum Key {
    /// In the nearest scope that has it.
    Name(Name),
    /// Read from the nearest scope that has it, and written in the current one.
    OwnName(Name),
    Member(Name),
    Item(i64),
}

#[derive(Clone)]
pub struct Machine {
    code: Arc<Code>,
    heap: Heap,
    frame: Frame,
    outer: Vec<Frame>,
    values: Vec<Value>,
    /// What the assignments that are under way will store to.
    places: Vec<(ScopeId, Key)>,
    /// Whether the last block to end gave a value of its own.
    has_returned: bool,
    dice: Dice,
    /// Operations, and their worth in other work, not yet paid for.
    work: usize,
}

/// Working on this many items of a scope costs as much as one operation.
const ITEMS_PER_OPERATION: usize = 16;

type Outcome<T> = Result<T, Fault>;

impl ForeignMachine for Machine {
    fn start(&self, seed: u64) -> Box<dyn ForeignMachine> {
        Box::new(Self::new(Arc::clone(&self.code), seed))
    }

    fn duplicate(&self) -> Box<dyn ForeignMachine> {
        Box::new(self.clone())
    }

    fn resume(&mut self, fuel: &mut Fuel) -> Event {
        let code = Arc::clone(&self.code);
        while !fuel.is_spent() {
            let (operation, span) =
                &code.units[self.frame.unit as usize].operations[self.frame.next as usize];
            self.frame.next += 1;
            let bytes = self.heap.bytes;
            let outcome = self.perform(operation).and_then(|event| {
                self.work += 1 + (self.heap.bytes - bytes) / BYTES_PER_OPERATION;
                self.sweep().map(|()| event)
            });
            fuel.spend(self.work / OPERATIONS_PER_STEP);
            self.work %= OPERATIONS_PER_STEP;
            match outcome {
                Ok(None) => {}
                Ok(Some(event)) => {
                    fuel.spend(1);
                    return event;
                }
                Err(fault) => {
                    return Event::Ended(Ending::Failed(
                        describe_fault(&fault).at(&code.source, *span),
                    ));
                }
            }
        }
        Event::OutOfFuel
    }

    fn place(&self) -> (Arc<Source>, Span) {
        let operations = &self.code.units[self.frame.unit as usize].operations;
        (
            Arc::clone(&self.code.source),
            operations
                .get(self.frame.next as usize)
                .map(|(_, span)| *span)
                .unwrap_or_default(),
        )
    }
}

impl Machine {
    pub fn new(code: Arc<Code>, seed: u64) -> Self {
        let mut heap = Heap::default();
        let frame = Frame {
            scope: heap.create(None, vec![]).unwrap_or_default(),
            ..Frame::default()
        };
        Self {
            code,
            heap,
            frame,
            outer: vec![],
            values: vec![],
            places: vec![],
            has_returned: false,
            dice: Dice(seed),
            work: 0,
        }
    }

    fn sweep(&mut self) -> Outcome<()> {
        if self.heap.needs_sweeping() {
            let frames = self.outer.iter().chain([&self.frame]);
            let roots = frames.flat_map(|frame| {
                [
                    Some(frame.scope),
                    Some(frame.baked),
                    frame.result.and_then(Value::scope),
                ]
            });
            let roots = roots
                .chain(self.values.iter().map(|value| value.scope()))
                .flatten()
                .chain(self.places.iter().map(|(scope, _)| *scope));
            self.heap.sweep(
                roots.collect(),
                size_of_val(&self.outer[..])
                    + size_of_val(&self.values[..])
                    + size_of_val(&self.places[..]),
            )?;
        }
        Ok(())
    }

    fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or_default()
    }

    fn perform(&mut self, operation: &Operation) -> Outcome<Option<Event>> {
        let value = match *operation {
            Operation::Constant(value) => value,
            Operation::Text(ref text) => Value::Scope(
                self.heap
                    .create(None, text.chars().map(Value::Char).collect())?,
            ),
            Operation::Load(_) | Operation::Member(_) | Operation::Item => {
                let place = self.place_of(operation)?;
                self.read(place)?
            }
            Operation::It => {
                let Some(&place) = self.places.last() else {
                    return Err(fault("`it` stands for nothing here", "use it after a `:`"));
                };
                self.read(place)?
            }
            Operation::Assign => {
                let value = self.pop();
                if let Some(place) = self.places.pop() {
                    self.write(place, value)?;
                }
                value
            }
            Operation::Binary(operator) => return self.binary(operator),
            Operation::Prefix(operator) => operators::prefix(operator, self.pop())?,
            Operation::Dynamic(unit, baked) => {
                let baked = self.values.split_off(self.values.len() - baked as usize);
                Value::Dynamic(unit, self.heap.create(Some(self.frame.scope), baked)?)
            }
            Operation::Baked(position) => self.heap[self.frame.baked]
                .items
                .get(position as usize)
                .copied()
                .unwrap_or_default(),
            Operation::Wrap => {
                let value = self.pop();
                Value::Scope(self.heap.create(None, vec![value])?)
            }
            Operation::Call(linkage) => {
                let callee = self.pop();
                return self.call(callee, linkage);
            }
            Operation::Exit | Operation::Finish | Operation::Return => {
                return self.end_block(operation);
            }
            // These leave no value.
            Operation::Jump(_)
            | Operation::JumpIf(..)
            | Operation::Discard
            | Operation::Keep { .. }
            | Operation::Run(..)
            | Operation::Begin
            | Operation::Result
            | Operation::Defer(_)
            | Operation::PlaceOfName(_)
            | Operation::PlaceOfOwnName(_)
            | Operation::PlaceOfMember(_)
            | Operation::PlaceOfItem => {
                self.act(operation)?;
                return Ok(None);
            }
        };
        self.values.push(value);
        Ok(None)
    }

    /// The operations that leave no value.
    fn act(&mut self, operation: &Operation) -> Outcome<()> {
        match *operation {
            Operation::Jump(target) => self.frame.next = target,
            Operation::JumpIf(when, target) => {
                if self.pop().is_true() == when {
                    self.frame.next = target;
                }
            }
            Operation::Discard => {
                self.pop();
            }
            Operation::Keep { only_returned } => match self.pop() {
                value if only_returned && (!self.has_returned || value == Value::Null) => {}
                value => self.heap.add(self.frame.scope, None, value)?,
            },
            Operation::Run(unit, linkage) => self.enter(unit, None, linkage)?,
            Operation::Begin => self.frame.has_run = true,
            Operation::Result => self.frame.result = Some(self.pop()),
            Operation::Defer(target) => self.frame.deferred = Some(target),
            // `perform` sends only the three `PlaceOf` operations here, and any other is an error.
            _ => {
                let place = self.place_of(operation)?;
                self.places.push(place);
            }
        }
        Ok(())
    }

    fn binary(&mut self, operator: Operator) -> Outcome<Option<Event>> {
        let b = self.pop();
        let a = self.pop();
        if let Value::Scope(scope) = a {
            let wanted = operators::overload_name(operator);
            let overload = self.heap[scope]
                .names
                .iter()
                .find(|(name, _)| Some(self.code.names[**name as usize].as_str()) == wanted);
            if let Some(callee @ Value::Dynamic(..)) =
                overload.map(|(_, position)| self.heap[scope].items[*position])
            {
                self.values
                    .push(Value::Scope(self.heap.create(None, vec![b])?));
                return self.call(
                    callee,
                    Linkage {
                        is_fed: true,
                        feeds: false,
                    },
                );
            }
            self.work += self.heap[scope].items.len() / ITEMS_PER_OPERATION;
        }
        self.values
            .push(operators::binary(operator, a, b, &mut self.heap)?);
        Ok(None)
    }
}
