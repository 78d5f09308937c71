//! What every variable may hold, as a persistent trie.
//!
//! Each instruction has a store of its own, so stores share all that they have in common. Setting
//! one of 500 variables copies three small nodes, and a join skips each subtree that is shared.

use std::array::from_fn;
use std::rc::Rc;

use super::variables::Variable;
use crate::structure::values::Values;

/// Narrow nodes are quick to copy, and there is a copy for nearly every instruction.
const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
pub enum Store {
    Leaf(Rc<[Values; WIDTH]>),
    /// How many low bits of a variable are left to the children, and the children.
    Branch(u32, Rc<[Store; WIDTH]>),
}

impl Store {
    pub fn filled(count: usize, values: &Values) -> Self {
        let mut store = Self::Leaf(Rc::new(from_fn(|_| values.clone())));
        let mut bits = BITS;
        while count > 1 << bits {
            store = Self::Branch(bits, Rc::new(from_fn(|_| store.clone())));
            bits += BITS;
        }
        store
    }

    pub fn get(&self, variable: Variable) -> &Values {
        match self {
            Self::Leaf(values) => &values[variable % WIDTH],
            Self::Branch(bits, children) => children[(variable >> bits) % WIDTH].get(variable),
        }
    }

    pub fn set(&mut self, variable: Variable, new: Values) {
        match self {
            Self::Leaf(values) => Rc::make_mut(values)[variable % WIDTH] = new,
            Self::Branch(bits, children) => {
                Rc::make_mut(children)[(variable >> *bits) % WIDTH].set(variable, new);
            }
        }
    }

    /// Merges in what `other` holds, and tells whether that changed anything. It adds the nodes
    /// that it looks at to `work`.
    pub fn merge(
        &mut self,
        other: &Self,
        merge: fn(&Values, &Values) -> Values,
        work: &mut usize,
    ) -> bool {
        let mut has_changed = false;
        match (&mut *self, other) {
            (Self::Leaf(ours), Self::Leaf(theirs)) if !Rc::ptr_eq(ours, theirs) => {
                *work += 1;
                for (at, new) in theirs.iter().enumerate() {
                    if ours[at] == *new {
                        continue;
                    }
                    let merged = merge(&ours[at], new);
                    if merged != ours[at] {
                        Rc::make_mut(ours)[at] = merged;
                        has_changed = true;
                    }
                }
                if ours == theirs {
                    *ours = Rc::clone(theirs);
                }
            }
            (Self::Branch(_, ours), Self::Branch(_, theirs)) if !Rc::ptr_eq(ours, theirs) => {
                *work += 1;
                for (child, new) in Rc::make_mut(ours).iter_mut().zip(theirs.iter()) {
                    has_changed |= child.merge(new, merge, work);
                }
                if ours
                    .iter()
                    .zip(theirs.iter())
                    .all(|(a, b)| a.is_shared_with(b))
                {
                    *ours = Rc::clone(theirs);
                }
            }
            (Self::Leaf(_) | Self::Branch(..), _) => {}
        }
        has_changed
    }

    fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Leaf(ours), Self::Leaf(theirs)) => Rc::ptr_eq(ours, theirs),
            (Self::Branch(_, ours), Self::Branch(_, theirs)) => Rc::ptr_eq(ours, theirs),
            (Self::Leaf(_) | Self::Branch(..), _) => false,
        }
    }
}
