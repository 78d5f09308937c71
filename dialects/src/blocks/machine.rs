//! Runs a blocks program, a slice at a time, without recursion.

use std::sync::Arc;

use bloks_engine::limits::{self, Limit};
use bloks_engine::machine::{Dice, Guest, describe_fault};
use bloks_engine::source::{Source, Span};
use bloks_engine::text::nearest;
use bloks_engine::value::Fault;
use bloks_engine::{Ending, Event, Line};

use super::builtins::{self, Builtin, PREDEFINED};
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

type Outcome<T> = Result<T, Fault>;

impl Guest for Machine {
    fn start(&self, seed: u64) -> Box<dyn Guest> {
        Box::new(Self::new(Arc::clone(&self.code), seed))
    }

    fn duplicate(&self) -> Box<dyn Guest> {
        Box::new(self.clone())
    }

    fn resume(&mut self, fuel: &mut i64) -> Event {
        let code = Arc::clone(&self.code);
        while *fuel > 0 {
            let (operation, span) = &code.units[self.frame.unit as usize].operations[self.frame.next as usize];
            self.frame.next += 1;
            let bytes = self.heap.bytes;
            let outcome = self.perform(operation).and_then(|event| {
                self.work += 1 + (self.heap.bytes - bytes) / BYTES_PER_OPERATION;
                self.sweep().map(|()| event)
            });
            *fuel -= (self.work / OPERATIONS_PER_STEP) as i64;
            self.work %= OPERATIONS_PER_STEP;
            match outcome {
                Ok(None) => {}
                Ok(Some(event)) => {
                    *fuel -= 1;
                    return event;
                }
                Err(fault) => return Event::Ended(Ending::Failed(describe_fault(&fault).at(&code.source, *span))),
            }
        }
        Event::OutOfFuel
    }

    fn place(&self) -> (Arc<Source>, Span) {
        let operations = &self.code.units[self.frame.unit as usize].operations;
        (
            Arc::clone(&self.code.source),
            operations.get(self.frame.next as usize).map(|(_, span)| *span).unwrap_or_default(),
        )
    }
}

impl Machine {
    pub fn new(code: Arc<Code>, seed: u64) -> Self {
        let mut heap = Heap::default();
        let frame = Frame { scope: heap.create(None, vec![]).unwrap_or_default(), ..Frame::default() };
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
            let roots =
                frames.flat_map(|frame| [Some(frame.scope), Some(frame.baked), frame.result.and_then(Value::scope)]);
            let roots = roots
                .chain(self.values.iter().map(|value| value.scope()))
                .flatten()
                .chain(self.places.iter().map(|(scope, _)| *scope));
            self.heap.sweep(
                roots.collect(),
                size_of_val(&self.outer[..]) + size_of_val(&self.values[..]) + size_of_val(&self.places[..]),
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
            Operation::Text(ref text) => Value::Scope(self.heap.create(None, text.chars().map(Value::Char).collect())?),
            Operation::Load(_) | Operation::Member(_) | Operation::Item => {
                let place = self.place_of(operation)?;
                self.read(place)?
            }
            Operation::It => self.read(
                *self.places.last().ok_or_else(|| fault("`it` stands for nothing here", "use it after a `:`"))?,
            )?,
            Operation::Assign => {
                let value = self.pop();
                self.places.pop().into_iter().try_for_each(|place| self.write(place, value)).map(|()| value)?
            }
            Operation::Binary(operator) => return self.binary(operator),
            Operation::Prefix(operator) => operators::prefix(operator, self.pop())?,
            Operation::Dynamic(unit, baked) => {
                let baked = self.values.split_off(self.values.len() - baked as usize);
                Value::Dynamic(unit, self.heap.create(Some(self.frame.scope), baked)?)
            }
            Operation::Baked(position) => {
                self.heap[self.frame.baked].items.get(position as usize).copied().unwrap_or_default()
            }
            Operation::Wrap => {
                let value = self.pop();
                Value::Scope(self.heap.create(None, vec![value])?)
            }
            Operation::Call(linkage) => {
                let callee = self.pop();
                return self.call(callee, linkage);
            }
            Operation::Exit | Operation::Finish | Operation::Return => return self.end_block(operation),
            _ => return self.act(operation).map(|()| None),
        };
        self.values.push(value);
        Ok(None)
    }

    /// The operations that leave no value.
    fn act(&mut self, operation: &Operation) -> Outcome<()> {
        match *operation {
            Operation::Jump(target) => self.frame.next = target,
            Operation::JumpIf(when, target) => {
                self.frame.next = if self.pop().is_true() == when { target } else { self.frame.next }
            }
            Operation::Discard => drop(self.pop()),
            Operation::Keep { only_returned } => match self.pop() {
                value if only_returned && (!self.has_returned || value == Value::Null) => {}
                value => self.heap.add(self.frame.scope, None, value)?,
            },
            Operation::Run(unit, linkage) => self.enter(unit, None, linkage)?,
            Operation::Begin => self.frame.has_run = true,
            Operation::Result => self.frame.result = Some(self.pop()),
            Operation::Defer(target) => self.frame.deferred = Some(target),
            _ => {
                let place = self.place_of(operation)?;
                self.places.push(place);
            }
        }
        Ok(())
    }

    fn place_of(&mut self, operation: &Operation) -> Outcome<(ScopeId, Key)> {
        let key = match *operation {
            Operation::Load(name) | Operation::PlaceOfName(name) => return Ok((self.frame.scope, Key::Name(name))),
            Operation::Member(name) | Operation::PlaceOfMember(name) => Key::Member(name),
            _ => match self.pop() {
                Value::Int(position) => Key::Item(position),
                other => {
                    return Err(fault(
                        format!("type error: an index is an int, not {}", other.kind().name()),
                        "for example `data@0`",
                    ));
                }
            },
        };
        match self.pop() {
            Value::Scope(scope) => Ok((scope, key)),
            other => Err(fault(
                format!("type error: this {} has no members or items", other.kind().name()),
                "`.` and `@` work on an unterminated block, `*{…}`",
            )),
        }
    }

    fn find(&self, (scope, key): (ScopeId, Key)) -> Option<(ScopeId, usize)> {
        let named = |scope: ScopeId, name: Name| self.heap[scope].names.get(&name).map(|position| (scope, *position));
        match key {
            Key::Name(name) => self.heap.cascade(scope).find_map(|scope| named(scope, name)),
            Key::Member(name) => named(scope, name),
            Key::Item(position) => {
                usize::try_from(position).ok().filter(|at| *at < self.heap[scope].items.len()).map(|at| (scope, at))
            }
        }
    }

    fn read(&self, (scope, key): (ScopeId, Key)) -> Outcome<Value> {
        let name = match (self.find((scope, key)), key) {
            (Some((scope, position)), _) => return Ok(self.heap[scope].items[position]),
            (None, Key::Item(index)) => return Err(Fault::OutOfRange { index, length: self.heap[scope].items.len() }),
            (None, Key::Name(name) | Key::Member(name)) => self.code.names[name as usize].as_str(),
        };
        let predefined = PREDEFINED.iter().find(|(known, _)| *known == name && matches!(key, Key::Name(_)));
        predefined.map(|(_, value)| *value).ok_or_else(|| {
            let known = self
                .code
                .names
                .iter()
                .map(String::as_str)
                .chain(PREDEFINED.map(|(name, _)| name))
                .filter(|known| *known != name);
            let hint = nearest(name, known)
                .map_or(format!("declare it first, as in `{name}: 0;`"), |near| format!("did you mean `{near}`?"));
            fault(format!("`{name}` is not defined here"), &hint)
        })
    }

    fn write(&mut self, (scope, key): (ScopeId, Key), value: Value) -> Outcome<()> {
        match (self.find((scope, key)), key) {
            (Some((scope, position)), _) => match self.heap[scope].items[position].kind() {
                kind if kind.accepts(value) => self.heap.replace(scope, position, value),
                kind => {
                    return Err(fault(
                        format!("type error: this holds {}, and cannot take {}", kind.name(), value.kind().name()),
                        "a variable keeps the type of its first value",
                    ));
                }
            },
            (None, Key::Name(name) | Key::Member(name)) => self.heap.add(scope, Some(name), value)?,
            (None, Key::Item(_)) => return self.read((scope, key)).map(drop),
        }
        Ok(())
    }

    fn binary(&mut self, operator: Operator) -> Outcome<Option<Event>> {
        let (b, a) = (self.pop(), self.pop());
        if let Value::Scope(scope) = a {
            let wanted = operators::overload_name(operator);
            let overload = self.heap[scope]
                .names
                .iter()
                .find(|(name, _)| Some(self.code.names[**name as usize].as_str()) == wanted);
            if let Some(callee @ Value::Dynamic(..)) = overload.map(|(_, position)| self.heap[scope].items[*position]) {
                self.values.push(Value::Scope(self.heap.create(None, vec![b])?));
                return self.call(callee, Linkage { is_fed: true, feeds: false });
            }
            self.work += self.heap[scope].items.len() / 16;
        }
        self.values.push(operators::binary(operator, a, b, &mut self.heap)?);
        Ok(None)
    }

    /// What a link passes in; `Err` if its left side did not run, so that this side must not.
    fn feed(&mut self, linkage: Linkage) -> Result<Option<ScopeId>, ()> {
        if linkage.is_fed { self.pop().scope().map(Some).ok_or(()) } else { Ok(None) }
    }

    fn call(&mut self, callee: Value, linkage: Linkage) -> Outcome<Option<Event>> {
        let builtin = match callee {
            Value::Dynamic(unit, scope) => return self.enter(unit, Some(scope), linkage).map(|()| None),
            Value::Builtin(builtin) => builtin,
            other => {
                return Err(fault(
                    format!("type error: this {} is not a dynamic block, so it cannot be run", other.kind().name()),
                    "a dynamic block is written `${…}`",
                ));
            }
        };
        let Ok(feed) = self.feed(linkage) else { return self.give(None, false, false).map(|()| None) };
        let given = feed.map_or(&[][..], |feed| &self.heap[feed].items);
        let (value, text) = match builtin {
            Builtin::Print => (Value::Null, Some(builtins::show(given, &self.heap)?)),
            Builtin::Length => (builtins::length(given, &self.heap)?, None),
            Builtin::Random => (builtins::random(given, &mut self.dice)?, None),
        };
        self.work += text.as_ref().map_or(0, |text| text.len() / 16);
        self.give(Some(value), true, linkage.feeds)?;
        Ok(text.map(|text| Event::Said(Line::new(text.into(), false))))
    }

    /// Leaves a block's value on the stack, in a scope of its own if a link is waiting for it.
    fn give(&mut self, value: Option<Value>, has_returned: bool, wraps: bool) -> Outcome<()> {
        let value = value.unwrap_or_default();
        self.values.push(if wraps { Value::Scope(self.heap.create(None, vec![value])?) } else { value });
        self.has_returned = has_returned;
        Ok(())
    }

    /// `home` is a dynamic block's own scope; a static one runs where it stands.
    fn enter(&mut self, unit: UnitId, home: Option<ScopeId>, linkage: Linkage) -> Outcome<()> {
        let Ok(feed) = self.feed(linkage) else { return self.give(None, false, false) };
        let calls = self.frame.calls + usize::from(home.is_some());
        if calls > limits::PENDING_CALLS {
            return Err(Limit::PendingCalls.into());
        }
        let scope = self.heap.create(Some(home.unwrap_or(self.frame.scope)), vec![])?;
        let vacancies = &self.code.units[unit as usize].vacancies;
        for (position, (name, kind)) in vacancies.iter().enumerate() {
            let value = feed.and_then(|feed| self.heap[feed].items.get(position).copied()).unwrap_or_default();
            if value != Value::Null && *kind != value.kind() {
                let message = format!(
                    "type error: `{}` takes {}, but is given {}",
                    self.code.names[*name as usize],
                    kind.name(),
                    value.kind().name()
                );
                return Err(fault(message, "values fill the vacancies in order"));
            }
            self.heap.add(scope, Some(*name), value)?;
        }
        if let Some(feed) = feed.filter(|_| vacancies.is_empty()) {
            let mut named: Vec<(usize, Name)> =
                self.heap[feed].names.iter().map(|(name, position)| (*position, *name)).collect();
            named.sort_unstable();
            named
                .into_iter()
                .try_for_each(|(position, name)| self.heap.add(scope, Some(name), self.heap[feed].items[position]))?;
        }
        let (baked, values, places) = (home.unwrap_or(self.frame.baked), self.values.len(), self.places.len());
        let frame = Frame { unit, scope, baked, calls, values, places, feeds: linkage.feeds, ..Frame::default() };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        Ok(())
    }

    fn end_block(&mut self, operation: &Operation) -> Outcome<Option<Event>> {
        let explicit = match (operation, self.frame.deferred.take()) {
            (Operation::Exit, Some(deferred)) => {
                self.frame.next = deferred;
                return Ok(None);
            }
            (Operation::Exit, None) => None,
            _ => Some(self.pop()),
        };
        while matches!(operation, Operation::Return) && !self.code.units[self.frame.unit as usize].catches_return {
            self.frame = self.outer.pop().unwrap_or_default();
        }
        let Some(outer) = self.outer.pop() else { return Ok(Some(Event::Ended(Ending::Finished))) };
        let ended = std::mem::replace(&mut self.frame, outer);
        self.values.truncate(ended.values);
        self.places.truncate(ended.places);
        // `{1; 2}` passes both values on, but a block that was given values passes on its result.
        let is_bare = ended.calls == self.frame.calls && self.code.units[ended.unit as usize].vacancies.is_empty();
        match (explicit, ended.result) {
            (None, Some(last)) if ended.feeds && is_bare => {
                self.heap.add(ended.scope, None, last)?;
                self.give(Some(Value::Scope(ended.scope)), true, false)
            }
            (Some(value), _) | (None, Some(value)) => self.give(Some(value), true, ended.feeds),
            (None, None) => self.give(ended.has_run.then_some(Value::Scope(ended.scope)), false, false),
        }
        .map(|()| None)
    }
}
