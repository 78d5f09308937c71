//! The outline of a whole story, in parts that saves share.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use bloks_engine::Story;

use super::command::{Command, FormerNames, Outliner};
use super::summary::{BlockDigest, Clues};
use super::variables::{VariableUses, sample_uses};

/// The commands of one block, or of some stretches of a very long one.
#[derive(Debug, Default)]
pub struct BlockOutline {
    pub commands: Vec<Command>,
    /// As a save writes it. It is kept because a save is made at every turn.
    pub written: OnceLock<String>,
}

impl BlockOutline {
    pub fn new(commands: Vec<Command>) -> Arc<Self> {
        Arc::new(Self {
            commands,
            written: OnceLock::new(),
        })
    }
}

#[derive(Debug)]
pub struct BlockSummary {
    pub digest: BlockDigest,
    /// A save of format 1 has none.
    pub clues: Option<Clues>,
    /// As a save writes it.
    pub written: OnceLock<String>,
}

/// What every save holds about the whole of its story.
#[derive(Debug, Default)]
pub struct StorySummary {
    pub blocks: BTreeMap<Arc<str>, BlockSummary>,
    /// A save of format 1 has none.
    pub variables: VariableUses,
    /// The variables as a save writes them.
    pub written_variables: OnceLock<String>,
}

/// Empty for a story in a sibling language.
#[derive(Debug, Default)]
pub struct StoryOutline {
    pub summary: Arc<StorySummary>,
    /// In the order of the program's blocks.
    pub blocks: Vec<Arc<BlockOutline>>,
}

impl StoryOutline {
    pub fn of(story: &Story, former_names: &FormerNames) -> Self {
        let Some(script) = story.script() else {
            return Self::default();
        };
        let mut outliner = Outliner::new(script, former_names);
        let mut summary = StorySummary::default();
        let mut blocks = vec![];
        for (index, block) in story.program().blocks.iter().enumerate() {
            let commands = outliner.block(index);
            let block_summary = BlockSummary {
                digest: BlockDigest::of(&commands),
                clues: Some(Clues::of(&commands)),
                written: OnceLock::new(),
            };
            summary
                .blocks
                .insert(Arc::clone(&block.name), block_summary);
            blocks.push(BlockOutline::new(commands));
        }
        summary.variables = sample_uses(script, blocks.iter().map(|block| &block.commands[..]));
        Self {
            summary: Arc::new(summary),
            blocks,
        }
    }
}
