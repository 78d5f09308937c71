//! Starts and ends blocks, and passes values through links.

use bloks_engine::limits::{self, Limit};
use bloks_engine::{Ending, Event, Line};

use super::{Frame, Machine, Outcome};
use crate::blocks::builtins::{self, Builtin};
use crate::blocks::code::{Linkage, Name, Operation, UnitId};
use crate::blocks::heap::{ScopeId, Value};
use crate::common::runtime::fault;

impl Machine {
    /// What a link passes in; `Err` if its left side did not run, so that this side must not.
    fn feed(&mut self, linkage: Linkage) -> Result<Option<ScopeId>, ()> {
        if linkage.is_fed {
            self.pop().scope().map(Some).ok_or(())
        } else {
            Ok(None)
        }
    }

    pub(super) fn call(&mut self, callee: Value, linkage: Linkage) -> Outcome<Option<Event>> {
        let builtin = match callee {
            Value::Dynamic(unit, scope) => {
                return self.enter(unit, Some(scope), linkage).map(|()| None);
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
        let Ok(feed) = self.feed(linkage) else {
            return self.give(None, false, false).map(|()| None);
        };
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
        self.values.push(if wraps {
            Value::Scope(self.heap.create(None, vec![value])?)
        } else {
            value
        });
        self.has_returned = has_returned;
        Ok(())
    }

    /// `home` is a dynamic block's own scope; a static one runs where it stands.
    pub(super) fn enter(
        &mut self,
        unit: UnitId,
        home: Option<ScopeId>,
        linkage: Linkage,
    ) -> Outcome<()> {
        let Ok(feed) = self.feed(linkage) else {
            return self.give(None, false, false);
        };
        let calls = self.frame.calls + usize::from(home.is_some());
        if calls > limits::PENDING_CALLS {
            return Err(Limit::PendingCalls.into());
        }
        let scope = self
            .heap
            .create(Some(home.unwrap_or(self.frame.scope)), vec![])?;
        let vacancies = &self.code.units[unit as usize].vacancies;
        for (position, (name, kind)) in vacancies.iter().enumerate() {
            let value = feed
                .and_then(|feed| self.heap[feed].items.get(position).copied())
                .unwrap_or_default();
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
            let mut named: Vec<(usize, Name)> = self.heap[feed]
                .names
                .iter()
                .map(|(name, position)| (*position, *name))
                .collect();
            named.sort_unstable();
            named.into_iter().try_for_each(|(position, name)| {
                self.heap
                    .add(scope, Some(name), self.heap[feed].items[position])
            })?;
        }
        let (baked, values, places) = (
            home.unwrap_or(self.frame.baked),
            self.values.len(),
            self.places.len(),
        );
        let frame = Frame {
            unit,
            scope,
            baked,
            calls,
            values,
            places,
            feeds: linkage.feeds,
            ..Frame::default()
        };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        Ok(())
    }

    pub(super) fn end_block(&mut self, operation: &Operation) -> Outcome<Option<Event>> {
        let explicit = match (operation, self.frame.deferred.take()) {
            (Operation::Exit, Some(deferred)) => {
                self.frame.next = deferred;
                return Ok(None);
            }
            (Operation::Exit, None) => None,
            _ => Some(self.pop()),
        };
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
        // `{1; 2}` passes both values on, but a block that was given values passes on its result.
        let is_bare = ended.calls == self.frame.calls
            && self.code.units[ended.unit as usize].vacancies.is_empty();
        match (explicit, ended.result) {
            (None, Some(last)) if ended.feeds && is_bare => {
                self.heap.add(ended.scope, None, last)?;
                self.give(Some(Value::Scope(ended.scope)), true, false)
            }
            (Some(value), _) | (None, Some(value)) => self.give(Some(value), true, ended.feeds),
            (None, None) => self.give(
                ended.has_run.then_some(Value::Scope(ended.scope)),
                false,
                false,
            ),
        }
        .map(|()| None)
    }
}
