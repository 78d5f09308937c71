//! The scopes of a running blocks program, with a mark-and-sweep collector.
//!
//! Scopes may point to each other, so counting references would not free them. After
//! `a: *{next: null;}; a.next: a; a: null;` the scope points only to itself. A sweep marks every scope
//! that the machine can still reach, misses this one, and puts its slot on the free list.

mod value;

use std::collections::HashMap;

use bloks_engine::limits::{self, Limit};

pub use value::{Builtin, Kind, Name, ScopeId, UnitId, Value};

/// The estimated cost of an empty scope, with an allowance for its two allocations.
const SCOPE_BYTES: usize = size_of::<Scope>() + 96;
/// The estimated cost of an item, with room for a name and for the list's spare capacity.
const ITEM_BYTES: usize = 2 * size_of::<Value>();
/// This keeps a small program from spending its time on sweeps.
const MIN_BYTES_BETWEEN_SWEEPS: usize = 4 << 20;

#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub items: Vec<Value>,
    /// The position in `items` of each item that has a name.
    pub names: HashMap<Name, usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    scopes: Vec<Scope>,
    free: Vec<ScopeId>,
    /// The size of what was alive at the last sweep.
    live_bytes: usize,
    /// The size of what was alive at the last sweep, plus all that has been made since.
    pub bytes: usize,
}

impl std::ops::Index<ScopeId> for Heap {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id as usize]
    }
}

impl Heap {
    pub fn create(&mut self, parent: Option<ScopeId>, items: Vec<Value>) -> Result<ScopeId, Limit> {
        if items.len() > limits::LIST_ITEMS {
            return Err(Limit::ListItems);
        }
        self.bytes += SCOPE_BYTES + items.len() * ITEM_BYTES;
        let id = self.free.pop().unwrap_or_else(|| {
            self.scopes.push(Scope::default());
            self.scopes.len() as ScopeId - 1
        });
        self.scopes[id as usize] = Scope {
            parent,
            items,
            names: HashMap::new(),
        };
        Ok(id)
    }

    pub fn add(&mut self, id: ScopeId, name: Option<Name>, value: Value) -> Result<(), Limit> {
        let scope = &mut self.scopes[id as usize];
        if let Some(name) = name {
            scope.names.insert(name, scope.items.len());
        }
        scope.items.push(value);
        self.bytes += ITEM_BYTES;
        if scope.items.len() > limits::LIST_ITEMS {
            Err(Limit::ListItems)
        } else {
            Ok(())
        }
    }

    pub fn replace(&mut self, id: ScopeId, position: usize, value: Value) {
        self.scopes[id as usize].items[position] = value;
    }

    /// The scope and those around it, the nearest first.
    pub fn enclosing_scopes(&self, from: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(from), |inner| self[*inner].parent)
    }

    /// The text in a scope that holds only characters. Zero characters are left out.
    pub fn text_of(&self, value: Value) -> Option<String> {
        let Value::Scope(id) = value else { return None };
        let mut text = String::new();
        for item in &self[id].items {
            let Value::Char(letter) = *item else {
                return None;
            };
            if letter != '\0' {
                text.push(letter);
            }
        }
        Some(text)
    }

    /// A sweep is due when the heap has about doubled, or sooner once it is large.
    pub fn needs_sweeping(&self) -> bool {
        self.bytes
            > MIN_BYTES_BETWEEN_SWEEPS
                + self.live_bytes
                + self.live_bytes.min(limits::VALUE_BYTES / 4)
    }

    /// Frees what the roots do not lead to. `other_bytes` count towards the limit too.
    pub fn sweep(&mut self, roots: Vec<ScopeId>, other_bytes: usize) -> Result<(), Limit> {
        let is_alive = self.mark(roots);
        self.bytes = other_bytes;
        self.free.clear();
        for (id, scope) in self.scopes.iter_mut().enumerate() {
            if is_alive[id] {
                self.bytes += SCOPE_BYTES + scope.items.len() * ITEM_BYTES;
            } else {
                *scope = Scope::default();
                self.free.push(id as ScopeId);
            }
        }
        self.live_bytes = self.bytes;
        if self.bytes > limits::VALUE_BYTES {
            Err(Limit::Values)
        } else {
            Ok(())
        }
    }

    /// Tells for each scope whether the roots lead to it, through items and parents.
    fn mark(&self, roots: Vec<ScopeId>) -> Vec<bool> {
        let mut is_alive = vec![false; self.scopes.len()];
        let mut to_visit = roots;
        while let Some(id) = to_visit.pop() {
            if is_alive[id as usize] {
                continue;
            }
            is_alive[id as usize] = true;
            let pointed_to = self[id].items.iter().filter_map(|item| item.scope());
            for next in pointed_to.chain(self[id].parent) {
                if !is_alive[next as usize] {
                    to_visit.push(next);
                }
            }
        }
        is_alive
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_frees_an_unreachable_cycle_and_reuses_its_slot() {
        let mut heap = Heap::default();
        let root = heap.create(None, vec![]).unwrap();
        let cycle = heap.create(Some(root), vec![]).unwrap();
        heap.add(cycle, None, Value::Scope(cycle)).unwrap();
        heap.sweep(vec![root], 0).unwrap();
        assert_eq!(heap.bytes, SCOPE_BYTES);
        assert_eq!(heap.create(None, vec![]).unwrap(), cycle);
    }

    #[test]
    fn a_dynamic_block_keeps_its_scope_and_that_scopes_parent_alive() {
        let mut heap = Heap::default();
        let parent = heap.create(None, vec![Value::Int(7)]).unwrap();
        let home = heap.create(Some(parent), vec![]).unwrap();
        let root = heap.create(None, vec![Value::Dynamic(1, home)]).unwrap();
        heap.sweep(vec![root], 0).unwrap();
        assert!(heap.free.is_empty());
        assert_eq!(heap[parent].items, [Value::Int(7)]);
    }

    #[test]
    fn bytes_held_elsewhere_count_towards_the_limit() {
        let mut heap = Heap::default();
        assert_eq!(heap.sweep(vec![], limits::VALUE_BYTES), Ok(()));
        assert_eq!(
            heap.sweep(vec![], limits::VALUE_BYTES + 1),
            Err(Limit::Values)
        );
    }

    #[test]
    fn only_a_scope_of_characters_is_a_text() {
        let mut heap = Heap::default();
        let id = heap
            .create(None, vec![Value::Char('a'), Value::Char('\0')])
            .unwrap();
        assert_eq!(heap.text_of(Value::Scope(id)).as_deref(), Some("a"));
        heap.add(id, None, Value::Int(1)).unwrap();
        assert_eq!(heap.text_of(Value::Scope(id)), None);
    }
}
