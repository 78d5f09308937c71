//! Shared lists that know their own size, so that limits cost nothing to check.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Fault, Value};
use crate::limits::{self, Limit};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct List(Arc<Inner>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Inner {
    /// A deque, so that a list used as a queue stays fast.
    items: VecDeque<Value>,
    /// Of all the items together.
    size: Size,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Size {
    items: usize,
    depth: usize,
    bytes: usize,
}

impl Size {
    fn of(item: &Value) -> Self {
        match item {
            Value::List(list) => Self {
                items: 1 + list.0.size.items,
                depth: 1 + list.0.size.depth,
                bytes: item.weight(),
            },
            _ => Self {
                items: 1,
                depth: 0,
                bytes: item.weight(),
            },
        }
    }
}

impl Inner {
    /// Accounts for one item that changed from `old` to `new`.
    fn resize(&mut self, old: Size, new: Size) -> Result<(), Limit> {
        self.size.items = self.size.items - old.items + new.items;
        self.size.bytes = self.size.bytes - old.bytes + new.bytes;
        if new.depth >= self.size.depth {
            self.size.depth = new.depth;
        } else if old.depth == self.size.depth {
            // The item may have been the only one that deep.
            let depths = || self.items.iter().map(|item| Size::of(item).depth);
            if !depths().any(|depth| depth == old.depth) {
                self.size.depth = depths().max().unwrap_or(0);
            }
        }
        match self.size {
            size if size.items > limits::LIST_ITEMS => Err(Limit::ListItems),
            size if size.depth >= limits::LIST_DEPTH => Err(Limit::ListDepth),
            size if size.bytes > limits::VALUE_BYTES => Err(Limit::Values),
            _ => Ok(()),
        }
    }
}

impl List {
    pub(crate) fn shares_storage(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// About the bytes that an empty list takes on the heap.
    const OVERHEAD: usize = 96;

    pub fn new(items: impl IntoIterator<Item = Value>) -> Result<Self, Limit> {
        let items = items.into_iter();
        let mut list = Self::default();
        list.unshare(&mut 0)
            .items
            .reserve_exact(items.size_hint().0.min(limits::LIST_ITEMS));
        list.extend(items, &mut 0)?;
        Ok(list)
    }

    pub fn len(&self) -> usize {
        self.0.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.items.is_empty()
    }

    pub fn get(&self, at: usize) -> Option<&Value> {
        self.0.items.get(at)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.0.items.iter()
    }

    pub(super) fn weight(&self) -> usize {
        Self::OVERHEAD + self.0.size.bytes
    }

    pub(super) fn weight_beside(&self, other: &Self) -> usize {
        if Arc::ptr_eq(&self.0, &other.0) {
            return 0;
        }
        let others = other.iter().chain(std::iter::repeat(&Value::Unset));
        let items: usize = self
            .iter()
            .zip(others)
            .map(|(a, b)| size_of::<Value>() + a.weight_beside(b))
            .sum();
        Self::OVERHEAD + items
    }

    /// The position that `index` names, or why it names none.
    pub(crate) fn position(&self, index: &Value) -> Result<usize, Fault> {
        let index = super::operations::number(index)?;
        usize::try_from(index)
            .ok()
            .filter(|at| *at < self.len())
            .ok_or(Fault::OutOfRange {
                index,
                length: self.len(),
            })
    }

    pub(crate) fn extend(
        &mut self,
        items: impl IntoIterator<Item = Value>,
        work: &mut usize,
    ) -> Result<(), Limit> {
        let inner = self.unshare(work);
        for item in items {
            let size = Size::of(&item);
            *work += size_of::<Value>();
            inner.items.push_back(item);
            inner.resize(Size::default(), size)?;
        }
        Ok(())
    }

    /// Drops the first item that `is` the one given, if any.
    pub(crate) fn remove(&mut self, unwanted: &Value, work: &mut usize) -> Result<(), Limit> {
        let Some(at) = self.find(unwanted, work) else {
            return Ok(());
        };
        let inner = self.unshare(work);
        let old = inner
            .items
            .remove(at)
            .as_ref()
            .map(Size::of)
            .unwrap_or_default();
        inner.resize(old, Size::default())
    }

    pub(crate) fn find(&self, wanted: &Value, work: &mut usize) -> Option<usize> {
        self.iter().position(|item| {
            *work += item.weight();
            item.is(wanted)
        })
    }

    /// Changes the item at `at`, which [`Self::position`] gave.
    pub(crate) fn update(
        &mut self,
        at: usize,
        work: &mut usize,
        change: impl FnOnce(&mut Value, &mut usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let inner = self.unshare(work);
        let item = &mut inner.items[at];
        let old = Size::of(item);
        let outcome = change(item, work);
        let new = Size::of(item);
        inner.resize(old, new)?;
        outcome
    }

    /// Makes this the only owner of its items, and adds the bytes that takes to `work`.
    fn unshare(&mut self, work: &mut usize) -> &mut Inner {
        if Arc::strong_count(&self.0) > 1 {
            *work += self.len() * size_of::<Value>();
        }
        Arc::make_mut(&mut self.0)
    }
}
