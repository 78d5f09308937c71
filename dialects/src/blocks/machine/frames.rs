//! Starts and ends blocks, and passes values through links.
//!
//! In `{1; 2;}~(int a, int b){a + b}` the left block ends by leaving its scope on the stack. The right
//! block pops that scope, fills its vacancies from the items in order, and leaves 3. A left block
//! whose pre-check fails leaves null, and then the right block does not run.

use bloks_engine::limits::{self, Limit};
use bloks_engine::{Ending, Event, Line};

use super::{Frame, Machine, Outcome};
use crate::blocks::builtins;
use crate::blocks::code::{Linkage, Name, Operation, UnitId};
use crate::blocks::heap::{Builtin, ScopeId, Value};
use crate::common::runtime::fault;

/// Printing this many bytes costs as much as one operation.
const PRINTED_BYTES_PER_OPERATION: usize = 16;

/// What a link passes to a block that is about to run.
enum Input {
    /// The block is not the right side of a link.
    Unlinked,
    Values(ScopeId),
    /// The link's left side did not run, so this block must not run either.
    Skipped,
}

impl Machine {
    /// Takes what a link passes in off the stack.
    fn take_input(&mut self, linkage: Linkage) -> Input {
        if !linkage.is_fed {
            return Input::Unlinked;
        }
        match self.pop().scope() {
            Some(scope) => Input::Values(scope),
            None => Input::Skipped,
        }
    }

    pub(super) fn call(&mut self, callee: Value, linkage: Linkage) -> Outcome<Option<Event>> {
        let builtin = match callee {
            Value::Dynamic(unit, scope) => {
                self.enter(unit, Some(scope), linkage)?;
                return Ok(None);
            }
            Value::Builtin(builtin) => builtin,
            other => {
                return Err(fault(
                    format!(
                        "type error: this {} is not a dynamic block, so it cannot be run",
                        other.kind().name()
                    ),
                    "a dynamic block is written `${…}`",
                ));
            }
        };
        let given: &[Value] = match self.take_input(linkage) {
            Input::Unlinked => &[],
            Input::Values(scope) => &self.heap[scope].items,
            Input::Skipped => {
                self.leave_unreturned(Value::Null);
                return Ok(None);
            }
        };
        let (value, text) = match builtin {
            Builtin::Print => (Value::Null, Some(builtins::show(given, &self.heap)?)),
            Builtin::Length => (builtins::length(given, &self.heap)?, None),
            Builtin::Random => (builtins::random(given, &mut self.dice)?, None),
        };
        self.work += text
            .as_ref()
            .map_or(0, |text| text.len() / PRINTED_BYTES_PER_OPERATION);
        let value = if linkage.feeds {
            self.wrap(value)?
        } else {
            value
        };
        self.leave_returned(value);
        Ok(text.map(|text| Event::Said(Line::said(text.into()))))
    }

    /// Puts a value in a scope of its own, which is the form that a link passes on.
    fn wrap(&mut self, value: Value) -> Outcome<Value> {
        Ok(Value::Scope(self.heap.create(None, vec![value])?))
    }

    /// Pushes a value that a block returned.
    fn leave_returned(&mut self, value: Value) {
        self.values.push(value);
        self.has_returned = true;
    }

    /// Pushes what stands for a block that returned nothing: its scope, or null if it did not run.
    fn leave_unreturned(&mut self, value: Value) {
        self.values.push(value);
        self.has_returned = false;
    }

    /// Starts a block in a new scope. That scope's parent is `home` for a dynamic block, and the
    /// current scope for a static one.
    pub(super) fn enter(
        &mut self,
        unit: UnitId,
        home: Option<ScopeId>,
        linkage: Linkage,
    ) -> Outcome<()> {
        let input = match self.take_input(linkage) {
            Input::Unlinked => None,
            Input::Values(scope) => Some(scope),
            Input::Skipped => {
                self.leave_unreturned(Value::Null);
                return Ok(());
            }
        };
        let calls = self.frame.calls + usize::from(home.is_some());
        if calls > limits::PENDING_CALLS {
            return Err(Limit::PendingCalls.into());
        }
        let parent = home.unwrap_or(self.frame.scope);
        let scope = self.heap.create(Some(parent), vec![])?;
        if !self.code.units[unit as usize].vacancies.is_empty() {
            self.fill_vacancies(unit, scope, input)?;
        } else if let Some(input) = input {
            self.copy_named_values(input, scope)?;
        }
        let frame = Frame {
            unit,
            scope,
            baked: home.unwrap_or(self.frame.baked),
            calls,
            values: self.values.len(),
            places: self.places.len(),
            feeds: linkage.feeds,
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        self.outer.push(outer);
        Ok(())
    }

    /// Declares the unit's vacancies in `scope`. Those that the input does not reach are null.
    fn fill_vacancies(
        &mut self,
        unit: UnitId,
        scope: ScopeId,
        input: Option<ScopeId>,
    ) -> Outcome<()> {
        let vacancies = &self.code.units[unit as usize].vacancies;
        for (position, (name, kind)) in vacancies.iter().enumerate() {
            let given = input.and_then(|input| self.heap[input].items.get(position));
            let value = given.copied().unwrap_or(Value::Null);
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
        Ok(())
    }

    /// A block without vacancies receives the named values of its input, in their order.
    fn copy_named_values(&mut self, input: ScopeId, scope: ScopeId) -> Outcome<()> {
        let mut named: Vec<(Name, usize)> = self.heap[input].names.clone().into_iter().collect();
        named.sort_unstable_by_key(|(_, position)| *position);
        for (name, position) in named {
            let value = self.heap[input].items[position];
            self.heap.add(scope, Some(name), value)?;
        }
        Ok(())
    }

    /// Carries out an `Exit`, a `Finish` or a `Return`.
    pub(super) fn end_block(&mut self, operation: &Operation) -> Outcome<Option<Event>> {
        let deferred = self.frame.deferred.take();
        let mut returned = None;
        if !matches!(operation, Operation::Exit) {
            returned = Some(self.pop());
        } else if let Some(deferred) = deferred {
            self.frame.next = deferred;
            return Ok(None);
        }
        while matches!(operation, Operation::Return)
            && !self.code.units[self.frame.unit as usize].catches_return
        {
            self.frame = self.outer.pop().unwrap_or_default();
        }
        let Some(outer) = self.outer.pop() else {
            return Ok(Some(Event::Ended(Ending::Finished)));
        };
        let ended = std::mem::replace(&mut self.frame, outer);
        self.values.truncate(ended.values);
        self.places.truncate(ended.places);
        self.leave_value_of(&ended, returned)?;
        Ok(None)
    }

    /// Pushes the value of a block that has ended. `returned` comes from a `return` or a `dreturn`.
    fn leave_value_of(&mut self, ended: &Frame, returned: Option<Value>) -> Outcome<()> {
        let is_static = ended.calls == self.frame.calls;
        let has_vacancies = !self.code.units[ended.unit as usize].vacancies.is_empty();
        match (returned, ended.result) {
            // `{1; 2}` passes both values to a link. A dynamic block, or one with vacancies, passes
            // only its result.
            (None, Some(last)) if ended.feeds && is_static && !has_vacancies => {
                self.heap.add(ended.scope, None, last)?;
                self.leave_returned(Value::Scope(ended.scope));
            }
            (Some(value), _) | (None, Some(value)) => {
                let value = if ended.feeds {
                    self.wrap(value)?
                } else {
                    value
                };
                self.leave_returned(value);
            }
            (None, None) if ended.has_run => self.leave_unreturned(Value::Scope(ended.scope)),
            (None, None) => self.leave_unreturned(Value::Null),
        }
        Ok(())
    }
}
