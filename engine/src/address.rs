//! Positions in a program's code.

use std::ops::Range;

/// The position of an instruction in its program's code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(u32);

impl Address {
    /// The limit on source keeps every index within 32 bits.
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The index into the code.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The address after this one.
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The address before this one, which must not be the first.
    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// How many instructions lie from `earlier` up to this one; 0 if it is not earlier.
    #[inline]
    pub fn distance_from(self, earlier: Self) -> usize {
        self.0.saturating_sub(earlier.0) as usize
    }

    /// Each address of the range, in order.
    pub fn each_in(range: Range<Self>) -> impl DoubleEndedIterator<Item = Self> {
        (range.start.0..range.end.0).map(Self)
    }
}
