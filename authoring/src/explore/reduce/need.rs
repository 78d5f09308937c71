//! How much of a value the story can tell apart.

/// Beyond every number, and far enough from the end of `i128` to be added to.
pub(super) const FAR: i128 = 1 << 96;

/// The lowest and highest that a number may be.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: i128,
    pub high: i128,
}

impl Span {
    pub const ZERO: Self = Self { low: 0, high: 0 };
    pub const ANY: Self = Self {
        low: -FAR,
        high: FAR,
    };

    pub fn plus(self, other: Self) -> Self {
        Self {
            low: self.low + other.low,
            high: self.high + other.high,
        }
    }

    /// Takes back an earlier [`Self::plus`].
    pub fn without(self, part: Self) -> Self {
        Self {
            low: self.low - part.low,
            high: self.high - part.high,
        }
    }

    pub fn negated(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ListNeed {
    /// Which items it has.
    Members,
    /// How many of each.
    Counts,
    Order,
}

/// Texts are always told apart, and so are a number, a text and a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Need {
    /// Numbers from here down are alike.
    pub floor: i128,
    /// Numbers from here up are alike.
    pub ceiling: i128,
    /// Whether unset differs from 0.
    pub tells_unset: bool,
    pub list: ListNeed,
}

impl Need {
    /// Only whether arithmetic can take it.
    pub const KIND: Self = Self {
        floor: FAR,
        ceiling: -FAR,
        tells_unset: false,
        list: ListNeed::Members,
    };
    /// The number that it reads as.
    pub const NUMBER: Self = Self {
        floor: -FAR,
        ceiling: FAR,
        ..Self::KIND
    };
    pub const EXACT: Self = Self {
        tells_unset: true,
        list: ListNeed::Order,
        ..Self::NUMBER
    };

    /// How it compares with a number in `span`.
    pub fn compared_with(span: Span) -> Self {
        Self {
            floor: span.low - 1,
            ceiling: span.high + 1,
            ..Self::KIND
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            floor: self.floor.min(other.floor),
            ceiling: self.ceiling.max(other.ceiling),
            tells_unset: self.tells_unset || other.tells_unset,
            list: self.list.max(other.list),
        }
    }

    /// What is needed of a number, if this is needed once something in `span` is added to it.
    pub fn before_adding(self, span: Span) -> Self {
        Self {
            floor: (self.floor - span.high).clamp(-FAR, FAR),
            ceiling: (self.ceiling - span.low).clamp(-FAR, FAR),
            ..Self::KIND
        }
    }

    /// Gives up each bound that has moved since `earlier`.
    pub fn widened_from(self, earlier: Self) -> Self {
        Self {
            floor: if self.floor < earlier.floor {
                -FAR
            } else {
                self.floor
            },
            ceiling: if self.ceiling > earlier.ceiling {
                FAR
            } else {
                self.ceiling
            },
            ..self
        }
    }
}
