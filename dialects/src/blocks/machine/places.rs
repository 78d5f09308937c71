//! Reads and assigns names, members and items.

use bloks_engine::text::nearest;
use bloks_engine::value::Fault;

use super::{Key, Machine, Outcome};
use crate::blocks::builtins::PREDEFINED;
use crate::blocks::code::{Name, Operation};
use crate::blocks::heap::{ScopeId, Value};
use crate::common::runtime::fault;

impl Machine {
    pub(super) fn place_of(&mut self, operation: &Operation) -> Outcome<(ScopeId, Key)> {
        let key = match *operation {
            Operation::Load(name) | Operation::PlaceOfName(name) => {
                return Ok((self.frame.scope, Key::Name(name)));
            }
            Operation::Member(name) | Operation::PlaceOfMember(name) => Key::Member(name),
            _ => match self.pop() {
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

    fn find(&self, (scope, key): (ScopeId, Key)) -> Option<(ScopeId, usize)> {
        let named = |scope: ScopeId, name: Name| {
            self.heap[scope]
                .names
                .get(&name)
                .map(|position| (scope, *position))
        };
        match key {
            Key::Name(name) => self
                .heap
                .cascade(scope)
                .find_map(|scope| named(scope, name)),
            Key::Member(name) => named(scope, name),
            Key::Item(position) => usize::try_from(position)
                .ok()
                .filter(|at| *at < self.heap[scope].items.len())
                .map(|at| (scope, at)),
        }
    }

    pub(super) fn read(&self, (scope, key): (ScopeId, Key)) -> Outcome<Value> {
        let name = match (self.find((scope, key)), key) {
            (Some((scope, position)), _) => return Ok(self.heap[scope].items[position]),
            (None, Key::Item(index)) => {
                return Err(Fault::OutOfRange {
                    index,
                    length: self.heap[scope].items.len(),
                });
            }
            (None, Key::Name(name) | Key::Member(name)) => self.code.names[name as usize].as_str(),
        };
        let predefined = PREDEFINED
            .iter()
            .find(|(known, _)| *known == name && matches!(key, Key::Name(_)));
        predefined.map(|(_, value)| *value).ok_or_else(|| {
            let known = self
                .code
                .names
                .iter()
                .map(String::as_str)
                .chain(PREDEFINED.map(|(name, _)| name))
                .filter(|known| *known != name);
            let hint = nearest(name, known)
                .map_or(format!("declare it first, as in `{name}: 0;`"), |near| {
                    format!("did you mean `{near}`?")
                });
            fault(format!("`{name}` is not defined here"), &hint)
        })
    }

    pub(super) fn write(&mut self, (scope, key): (ScopeId, Key), value: Value) -> Outcome<()> {
        match (self.find((scope, key)), key) {
            (Some((scope, position)), _) => match self.heap[scope].items[position].kind() {
                kind if kind.accepts(value) => self.heap.replace(scope, position, value),
                kind => {
                    return Err(fault(
                        format!(
                            "type error: this holds {}, and cannot take {}",
                            kind.name(),
                            value.kind().name()
                        ),
                        "a variable keeps the type of its first value",
                    ));
                }
            },
            (None, Key::Name(name) | Key::Member(name)) => {
                self.heap.add(scope, Some(name), value)?
            }
            (None, Key::Item(_)) => return self.read((scope, key)).map(drop),
        }
        Ok(())
    }
}
