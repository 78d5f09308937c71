//! Reads and assigns names, members and items.

use bloks_engine::text::nearest;
use bloks_engine::value::Fault;

use super::{Key, Machine, Outcome};
use crate::blocks::builtins::PREDEFINED;
use crate::blocks::code::{Name, Operation};
use crate::blocks::heap::{ScopeId, Value};
use crate::common::runtime::fault;

impl Machine {
    /// Gives the place that an operation names, popping its scope and its index if it has them.
    pub(super) fn place_of(&mut self, operation: &Operation) -> Outcome<(ScopeId, Key)> {
        let key = match *operation {
            Operation::Load(name) | Operation::PlaceOfName(name) => {
                return Ok((self.frame.scope, Key::Name(name)));
            }
            Operation::PlaceOfOwnName(name) => return Ok((self.frame.scope, Key::OwnName(name))),
            Operation::Member(name) | Operation::PlaceOfMember(name) => Key::Member(name),
            Operation::Item | Operation::PlaceOfItem => match self.pop() {
                Value::Int(position) => Key::Item(position),
                other => {
                    return Err(fault(
                        format!(
                            "type error: an index is an int, not {}",
                            other.kind().name()
                        ),
                        "for example `data@0`",
                    ));
                }
            },
            Operation::Constant(_)
            | Operation::Text(_)
            | Operation::It
            | Operation::Assign
            | Operation::Binary(_)
            | Operation::Prefix(_)
            | Operation::Jump(_)
            | Operation::JumpIf(..)
            | Operation::Discard
            | Operation::Keep { .. }
            | Operation::Run(..)
            | Operation::Call(_)
            | Operation::Dynamic(..)
            | Operation::Baked(_)
            | Operation::Wrap
            | Operation::Begin
            | Operation::Result
            | Operation::Defer(_)
            | Operation::Exit
            | Operation::Finish
            | Operation::Return => {
                return Err(fault(
                    "this is not a name, a member or an item",
                    "this is a bug in bloks",
                ));
            }
        };
        match self.pop() {
            Value::Scope(scope) => Ok((scope, key)),
            other => Err(fault(
                format!(
                    "type error: this {} has no members or items",
                    other.kind().name()
                ),
                "`.` and `@` work on an unterminated block, `*{…}`",
            )),
        }
    }

    /// Gives the scope that holds a place's value, and the value's position in it.
    fn find(&self, (scope, key): (ScopeId, Key)) -> Option<(ScopeId, usize)> {
        let named = |scope: ScopeId, name: Name| {
            self.heap[scope]
                .names
                .get(&name)
                .map(|position| (scope, *position))
        };
        match key {
            Key::Name(name) | Key::OwnName(name) => self
                .heap
                .enclosing_scopes(scope)
                .find_map(|scope| named(scope, name)),
            Key::Member(name) => named(scope, name),
            Key::Item(position) => usize::try_from(position)
                .ok()
                .filter(|at| *at < self.heap[scope].items.len())
                .map(|at| (scope, at)),
        }
    }

    pub(super) fn read(&self, (scope, key): (ScopeId, Key)) -> Outcome<Value> {
        if let Some((owner, position)) = self.find((scope, key)) {
            return Ok(self.heap[owner].items[position]);
        }
        match key {
            Key::Item(index) => Err(self.out_of_range(scope, index)),
            Key::Member(name) => Err(self.undefined(name)),
            Key::Name(name) | Key::OwnName(name) => {
                let text = &self.code.names[name as usize];
                match PREDEFINED.iter().find(|(known, _)| known == text) {
                    Some((_, value)) => Ok(*value),
                    None => Err(self.undefined(name)),
                }
            }
        }
    }

    /// Assigns to a place. A name or a member that does not exist yet is declared in `scope`.
    pub(super) fn write(&mut self, (scope, key): (ScopeId, Key), value: Value) -> Outcome<()> {
        let key = match key {
            Key::OwnName(name) => Key::Member(name),
            Key::Name(_) | Key::Member(_) | Key::Item(_) => key,
        };
        let Some((owner, position)) = self.find((scope, key)) else {
            return match key {
                Key::Name(name) | Key::OwnName(name) | Key::Member(name) => {
                    Ok(self.heap.add(scope, Some(name), value)?)
                }
                Key::Item(index) => Err(self.out_of_range(scope, index)),
            };
        };
        let kind = self.heap[owner].items[position].kind();
        if !kind.accepts(value) {
            let message = format!(
                "type error: this holds {}, and cannot take {}",
                kind.name(),
                value.kind().name()
            );
            return Err(fault(
                message,
                "a variable keeps the type of its first value",
            ));
        }
        self.heap.replace(owner, position, value);
        Ok(())
    }

    fn out_of_range(&self, scope: ScopeId, index: i64) -> Fault {
        let length = self.heap[scope].items.len();
        Fault::OutOfRange { index, length }
    }

    fn undefined(&self, name: Name) -> Fault {
        let name = self.code.names[name as usize].as_str();
        let written = self.code.names.iter().map(String::as_str);
        let predefined = PREDEFINED.map(|(name, _)| name);
        let others = written.chain(predefined).filter(|other| *other != name);
        let hint = match nearest(name, others) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it first, as in `{name}: 0;`"),
        };
        fault(format!("`{name}` is not defined here"), &hint)
    }
}
