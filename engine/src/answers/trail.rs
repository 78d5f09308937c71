//! The ways that copies of the answer take through the program, kept so as to be walked backwards.

use crate::program::{Address, Slot};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Place {
    Slot(Slot),
    /// In a local of a block that is waiting for a call to return.
    Aside,
}

/// The moment before an instruction runs, with a copy in one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Point {
    pub address: Address,
    pub place: Place,
}

/// How play comes to a point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arrival {
    /// The answer has just been stored in this slot.
    Answered(Slot),
    /// The instruction there has run.
    After(Point),
    /// The instruction there was a problem, and stored nothing.
    Skipping(Point),
    /// The instruction there has entered this block.
    Entering(Point),
    /// From the `return` there.
    Returning(Point, Caller),
}

/// Where the locals come from that a `return` brings back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Caller {
    At(Point),
    /// A call that was pending at the question, counted from the latest.
    Pending(usize),
    Unknown,
}

pub(super) struct Trail(Vec<(Point, Arrival)>);

impl Trail {
    pub fn new(mut arrivals: Vec<(Point, Arrival)>) -> Self {
        arrivals.sort_unstable();
        arrivals.dedup();
        Self(arrivals)
    }

    pub fn arrivals_at(&self, point: Point) -> impl Iterator<Item = Arrival> {
        let first = self.0.partition_point(|(to, _)| *to < point);
        self.0[first..]
            .iter()
            .take_while(move |(to, _)| *to == point)
            .map(|(_, arrival)| *arrival)
    }
}
