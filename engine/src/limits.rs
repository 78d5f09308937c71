//! The bounds that keep a story from exhausting the stack or the memory.

use std::fmt;

/// In a story and the files that it includes, together.
pub const SOURCE_BYTES: usize = 64 << 20;
/// Blocks, branches, loops and menus inside each other.
pub const NESTING: usize = 1_000;
/// Brackets inside each other, in one expression.
pub const BRACKETS: usize = 200;
/// `{if}`s and varying parts inside each other, in one paragraph.
pub const PROSE_NESTING: usize = 100;
/// Lines that do not parse, each of which keeps a message.
pub const BROKEN_LINES: usize = 100_000;
/// Calls that have not yet returned.
pub const PENDING_CALLS: usize = 100_000;
/// In one text.
pub const TEXT_BYTES: usize = 16 << 20;
/// In one list, counting those of the lists inside it.
pub const LIST_ITEMS: usize = 1_000_000;
/// Lists inside each other.
pub const LIST_DEPTH: usize = 32;
/// In all of a machine's values, counted as if they shared nothing.
pub const VALUE_BYTES: usize = 512 << 20;

/// A bound that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Source,
    Nesting,
    Brackets,
    ProseNesting,
    BrokenLines,
    PendingCalls,
    Text,
    ListItems,
    ListDepth,
    Values,
}

impl Limit {
    /// The usual cause, or the way out.
    pub fn hint(self) -> &'static str {
        match self {
            Self::Source => "a story and the files that it includes are counted together",
            Self::Nesting => "move the inner part somewhere else, and call it from here",
            Self::Brackets => "work the value out in several steps",
            Self::ProseNesting => "use the `if` command for the outer conditions",
            Self::BrokenLines => "check that this file really is a story",
            Self::PendingCalls => {
                "a call that never comes back stays pending, unless it is the last thing its block does"
            }
            Self::Text | Self::ListItems | Self::Values => "look for a loop that keeps adding",
            Self::ListDepth => "look for a loop that puts a list inside itself",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figure = match self {
            Self::Source => "64 MiB of source",
            Self::Nesting => "1,000 things nested inside each other",
            Self::Brackets => "200 nested brackets",
            Self::ProseNesting => "100 things nested in one paragraph",
            Self::BrokenLines => "100,000 lines that cannot be understood",
            Self::PendingCalls => "100,000 pending calls",
            Self::Text => "16 MiB in one text",
            Self::ListItems => "1,000,000 items in one list",
            Self::ListDepth => "32 lists inside each other",
            Self::Values => "512 MiB of values in all",
        };
        write!(f, "this passes the limit of {figure}")
    }
}
