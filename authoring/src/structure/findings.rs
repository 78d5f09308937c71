//! What the structure of a story shows.

use bloks_engine::program::{Address, Program};
use bloks_engine::source::Span;
use rustc_hash::FxHashSet;

/// A line of the story.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub file: String,
    pub line: usize,
    pub block: String,
}

impl Spot {
    pub fn at(program: &Program, address: Address) -> Self {
        let command = program.command_at(address);
        let source = program.source_of(command);
        Self {
            file: source.name.clone(),
            line: source.line_of(command.span.start),
            block: program.blocks[command.block as usize].name.to_string(),
        }
    }
}

/// Something that stands in the way of the proof. It need not be a fault of the story.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// It is not shown that the player can always leave this loop.
    Loop(Spot),
    /// It is not shown that the story never runs out here.
    RunsOut(Spot),
    /// The story was too large for the proof, or the time too short.
    GaveUp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    NeverTrue,
    AlwaysTrue,
}

/// An `if`, `else if`, `repeat while` or `option` whose condition always goes the same way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    pub spot: Spot,
    /// Statements are numbered through all the files in order, as a traced story numbers them.
    pub statement: usize,
    pub verdict: Verdict,
    /// The statements that it keeps play from, in order. None is behind two causes.
    pub behind: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    pub doubts: Vec<Doubt>,
    /// The statements that no play reaches, in order. The stats page is not counted as play.
    pub unreachable: Vec<usize>,
    /// Why, where a condition is the reason.
    pub causes: Vec<Cause>,
    /// The questions of the traced story from which no end can be reached, in order.
    pub hopeless_questions: Vec<Address>,
}

impl Proof {
    /// Whether it is shown that there is no dead end or endless loop, and no running out.
    pub fn nobody_gets_stuck(&self) -> bool {
        self.doubts.is_empty()
    }
}

/// A loop with no way out.
pub(crate) struct Trap {
    /// The block and the span of its first question, or else of its first command.
    pub block: usize,
    pub span: Span,
    /// Whether it asks or waits.
    pub pauses: bool,
    /// Whether the same line also runs with a way out, as when its block has another caller.
    pub is_sometimes_open: bool,
    /// The blocks that it passes through.
    pub blocks: FxHashSet<usize>,
}

pub(crate) struct Survey {
    /// Whether some play may come to an end.
    pub may_end: bool,
    pub traps: Vec<Trap>,
    pub unreachable: Vec<usize>,
    pub causes: Vec<Cause>,
}
