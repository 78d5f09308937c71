//! Everything that a game has been given since its start: enough to play it again on an edited story.
//!
//! A journal is a persistent list, so each turn keeps its own at the cost of one node, and an undo
//! has nothing to take out.

mod leg;

use std::sync::Arc;

pub use leg::{Answer, HostWrite, Leg, Question, TextSeen, Timing, label_hash};

/// A game that passes either limit goes on without a journal. They bound the size of a save, and the
/// time that replay takes.
pub const MOST_ANSWERS: usize = 20_000;
const JOURNAL_BYTES: usize = 4 << 20;

#[derive(Clone, Default)]
pub struct Journal(Option<Arc<Node>>);

/// `length` and `bytes` cover the earlier nodes too.
struct Node {
    leg: Leg,
    earlier: Journal,
    length: usize,
    bytes: usize,
}

impl Journal {
    /// Gives `None` if the legs pass a limit.
    pub fn of(legs: impl IntoIterator<Item = Leg>) -> Option<Self> {
        legs.into_iter()
            .try_fold(Self::default(), |journal, leg| journal.with(leg))
    }

    /// This journal with one more leg, or `None` if that passes a limit.
    pub fn with(&self, leg: Leg) -> Option<Self> {
        let length = self.length() + 1;
        let bytes = self.0.as_ref().map_or(0, |node| node.bytes) + leg.saved_size();
        // The first leg has no answer.
        if length > MOST_ANSWERS + 1 || bytes > JOURNAL_BYTES {
            return None;
        }
        Some(Self(Some(Arc::new(Node {
            leg,
            earlier: self.clone(),
            length,
            bytes,
        }))))
    }

    /// This journal with its last leg changed, or `None` if that passes a limit.
    pub fn amended(&self, change: impl FnOnce(&mut Leg)) -> Option<Self> {
        let node = self.0.as_ref()?;
        let mut leg = node.leg.clone();
        change(&mut leg);
        node.earlier.with(leg)
    }

    /// The journal as it was with this many legs.
    pub fn first(&self, length: usize) -> Self {
        let mut journal = self;
        while let Some(node) = journal.0.as_ref().filter(|node| node.length > length) {
            journal = &node.earlier;
        }
        journal.clone()
    }

    pub fn length(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.length)
    }

    pub fn last(&self) -> Option<&Leg> {
        self.0.as_ref().map(|node| &node.leg)
    }

    /// The oldest first.
    pub fn legs(&self) -> Vec<&Leg> {
        let nodes = std::iter::successors(self.0.as_deref(), |node| node.earlier.0.as_deref());
        let mut legs: Vec<&Leg> = nodes.map(|node| &node.leg).collect();
        legs.reverse();
        legs
    }
}

impl Drop for Node {
    /// Unlinks the list one node at a time. Dropping it by recursion could overflow the stack.
    fn drop(&mut self) {
        let mut earlier = self.earlier.0.take();
        while let Some(mut node) = earlier.and_then(Arc::into_inner) {
            earlier = node.earlier.0.take();
        }
    }
}

impl std::fmt::Debug for Journal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Journal({} legs)", self.length())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_as_many_answers_as_its_limit_and_no_more() {
        let full = Journal::of(vec![Leg::default(); MOST_ANSWERS + 1]).unwrap();
        assert!(full.with(Leg::default()).is_none());
        assert_eq!(full.first(3).legs().len(), 3);
    }

    #[test]
    fn long_answers_reach_the_limit_sooner() {
        let leg = Leg {
            answer: Some(Answer::Typed {
                text: "x".repeat(1 << 20).into(),
                was_expected: false,
            }),
            ..Leg::default()
        };
        assert!(Journal::of(vec![leg.clone(); 3]).is_some());
        assert!(Journal::of(vec![leg; 4]).is_none());
    }
}
