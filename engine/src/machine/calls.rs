//! The pending calls, as a persistent stack in segments. Older calls are shared between copies of
//! a machine, so that a copy costs the same however deep the story is.
//!
//! At a question with 70 calls pending, the oldest 64 are in two shared segments, and a copy
//! duplicates only the last 6. Returning into a segment copies that segment back out.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::copying::copy_list;
use crate::limits;
use crate::program::Address;
use crate::value::Value;

/// Small enough that copying one segment is cheap, and large enough that their chain is short.
const SEGMENT_CALLS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub return_to: Address,
    /// How many of the caller's values were put aside.
    pub kept: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Calls {
    pub(super) recent: Vec<Call>,
    pub(super) kept: Vec<Value>,
    older: Option<Arc<Segment>>,
}

/// `depth`, `weight` and `digest` cover the segments below too.
#[derive(Debug)]
struct Segment {
    calls: Calls,
    depth: usize,
    weight: usize,
    digest: u64,
}

impl Drop for Segment {
    /// Unlinks the chain one by one; dropping it by recursion could overflow the stack.
    fn drop(&mut self) {
        let mut below = self.calls.older.take();
        while let Some(mut segment) = below.and_then(Arc::into_inner) {
            below = segment.calls.older.take();
        }
    }
}

impl Calls {
    /// As `clone_from`, in the storage that it has.
    pub(super) fn copy_from(&mut self, source: &Self) {
        let Self {
            recent,
            kept,
            older,
        } = source;
        copy_list(&mut self.recent, recent);
        copy_list(&mut self.kept, kept);
        self.older.clone_from(older);
    }

    fn older_depth(&self) -> usize {
        self.older.as_ref().map_or(0, |segment| segment.depth)
    }

    pub fn depth(&self) -> usize {
        self.older_depth() + self.recent.len()
    }

    /// How long `recent` may grow.
    pub(super) fn room(&self) -> usize {
        limits::PENDING_CALLS.saturating_sub(self.older_depth())
    }

    pub(super) fn weight(&self) -> usize {
        self.older.as_ref().map_or(0, |segment| segment.weight)
            + self.kept.iter().map(Value::weight).sum::<usize>()
    }

    /// Removes the latest call. Its values are the last of `kept`.
    pub(super) fn pop(&mut self) -> Option<Call> {
        if self.recent.is_empty() {
            *self = self.older.take()?.calls.clone();
        }
        self.recent.pop()
    }

    /// Moves whole segments into shared storage. Equal stacks end up divided alike.
    pub(super) fn share(&mut self) {
        if self.recent.len() < SEGMENT_CALLS {
            return;
        }
        let Self {
            recent,
            kept,
            older,
        } = std::mem::take(self);
        self.older = older;
        let mut kept = kept.into_iter();
        for chunk in recent.chunks(SEGMENT_CALLS) {
            self.recent = chunk.to_vec();
            self.kept = kept
                .by_ref()
                .take(chunk.iter().map(|call| call.kept as usize).sum())
                .collect();
            if chunk.len() == SEGMENT_CALLS {
                let mut hasher = DefaultHasher::new();
                self.hash(&mut hasher);
                let (depth, weight) = (self.depth(), self.weight());
                let segment = Segment {
                    calls: std::mem::take(self),
                    depth,
                    weight,
                    digest: hasher.finish(),
                };
                self.older = Some(Arc::new(segment));
            }
        }
    }

    fn layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |layer| {
            layer.older.as_ref().map(|segment| &segment.calls)
        })
    }

    /// Each call with the values that it put aside, the latest first.
    pub fn latest_first(&self) -> impl Iterator<Item = (Address, &[Value])> {
        self.layers().flat_map(|layer| {
            layer
                .recent
                .iter()
                .rev()
                .scan(&layer.kept[..], |rest, call| {
                    let (below, own) = rest.split_at(rest.len() - call.kept as usize);
                    *rest = below;
                    Some((call.return_to, own))
                })
        })
    }

    /// How many of the oldest calls are the same in both.
    pub(super) fn in_common(&self, other: &Self) -> usize {
        let shared = self.depth_of_equal_segments(other);
        let ours: Vec<_> = self.latest_first().take(self.depth() - shared).collect();
        let theirs: Vec<_> = other.latest_first().take(other.depth() - shared).collect();
        let oldest_first = ours.iter().rev().zip(theirs.iter().rev());
        shared + oldest_first.take_while(|(a, b)| a == b).count()
    }

    /// How many calls lie in the segments that are the same in both.
    fn depth_of_equal_segments(&self, other: &Self) -> usize {
        let mut ours = &self.older;
        let mut theirs = &other.older;
        while let (Some(a), Some(b)) = (ours, theirs) {
            if a.depth > b.depth {
                ours = &a.calls.older;
            } else if a.depth < b.depth || a.digest != b.digest {
                theirs = &b.calls.older;
            } else {
                return a.depth;
            }
        }
        0
    }
}

impl Hash for Calls {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.older
            .as_ref()
            .map(|segment| segment.digest)
            .hash(hasher);
        self.recent.hash(hasher);
        self.kept.hash(hasher);
    }
}
