//! The story as a save remembers it and as it is now, in one form for comparing them.

use std::sync::Arc;

use bloks_engine::text::fold;
use rustc_hash::FxHashMap;

use super::outline::Outline;
use crate::edition::{
    BlockDigest, BlockOutline, Clues, Command, Edition, FormerNames, Signature, StoryOutline,
};

/// A command, by the index of its block in a [`Version`] and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub block: usize,
    pub number: u32,
}

pub(super) struct Block {
    pub name: Arc<str>,
    pub digest: BlockDigest,
    /// A save of format 1 has them only for the blocks that it outlines.
    pub clues: Option<Clues>,
    /// A save has it only for the blocks that it has a place in.
    outline: Option<Arc<BlockOutline>>,
}

impl Block {
    /// Empty if the block is not outlined.
    pub fn commands(&self) -> &[Command] {
        self.outline.as_ref().map_or(&[], |block| &block.commands)
    }

    /// The index in [`Self::commands`] of the command at this position.
    pub fn index_of(&self, number: u32) -> Option<usize> {
        self.commands()
            .binary_search_by_key(&number, |command| command.number)
            .ok()
    }

    pub fn phrases(&self) -> &[u16] {
        self.clues.as_ref().map_or(&[], |clues| &clues.phrases)
    }

    pub fn signatures(&self) -> &[Signature] {
        self.clues.as_ref().map_or(&[], |clues| &clues.signatures)
    }
}

pub(super) struct Version {
    pub blocks: Vec<Block>,
    by_folded_name: FxHashMap<String, usize>,
}

impl Version {
    pub fn saved(outline: &Outline) -> Self {
        let mut blocks = vec![];
        for (name, summary) in &outline.summary.blocks {
            let outline = outline.outlined.get(name).cloned();
            let from_outline = || Some(Clues::of(&outline.as_ref()?.commands));
            blocks.push(Block {
                name: Arc::clone(name),
                digest: summary.digest,
                clues: summary.clues.clone().or_else(from_outline),
                outline,
            });
        }
        Self::of(blocks)
    }

    /// The blocks are in the program's order. Renamed variables have their former names, so that
    /// no other pass sees that they were renamed.
    pub fn current(edition: &Edition, former_names: &FormerNames) -> Self {
        let with_former_names;
        let story = if former_names.is_empty() {
            edition.outline()
        } else {
            with_former_names = StoryOutline::of(edition.story(), former_names);
            &with_former_names
        };
        let mut blocks = vec![];
        for (block, outline) in edition.program().blocks.iter().zip(&story.blocks) {
            let summary = &story.summary.blocks[&block.name];
            blocks.push(Block {
                name: Arc::clone(&block.name),
                digest: summary.digest,
                clues: summary.clues.clone(),
                outline: Some(Arc::clone(outline)),
            });
        }
        Self::of(blocks)
    }

    fn of(blocks: Vec<Block>) -> Self {
        let names = blocks.iter().map(|block| fold(&block.name));
        Self {
            by_folded_name: names.zip(0..).collect(),
            blocks,
        }
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.by_folded_name.get(&fold(name)).copied()
    }

    /// The commands of the position's block and its index among them, if they are outlined.
    pub fn find(&self, position: Position) -> Option<(&[Command], usize)> {
        let block = &self.blocks[position.block];
        Some((block.commands(), block.index_of(position.number)?))
    }

    /// Every question and call that is known.
    pub fn signatures(&self) -> impl Iterator<Item = (Position, &Signature)> {
        self.blocks.iter().enumerate().flat_map(|(index, block)| {
            block.signatures().iter().map(move |signature| {
                let position = Position {
                    block: index,
                    number: signature.number,
                };
                (position, signature)
            })
        })
    }
}
