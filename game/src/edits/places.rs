//! Gives the new position of any place in a save. Each block is mapped once, when first asked for.

use std::sync::Arc;

use bloks_engine::machine::Place;
use rustc_hash::FxHashMap;

use super::comparison::{Comparison, Fate};
use super::moves::follow_moves;
use super::versions::Position;

/// Why a saved turn has no place in the story.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LostReason {
    #[error("the part of the story called `{0}` is gone")]
    BlockGone(Arc<str>),
    #[error("your place in `{0}` is gone")]
    CommandGone(Arc<str>),
    #[error("`{0}` has changed too much to tell where you were")]
    Ambiguous(Arc<str>),
    #[error("the story no longer stops at that point of `{0}`")]
    NoQuestion(Arc<str>),
}

enum BlockMap {
    Unknown,
    /// It is this new block, with every command where it was.
    Unchanged(usize),
    /// The index of the old block, and the fate of each of its outlined commands.
    Edited(usize, Vec<Fate>),
}

pub(super) struct Places {
    pub comparison: Comparison,
    maps: FxHashMap<Arc<str>, BlockMap>,
}

impl Places {
    pub fn new(comparison: Comparison) -> Self {
        Self {
            comparison,
            maps: FxHashMap::default(),
        }
    }

    /// The index in the new story of the block that had this name.
    pub fn block(&self, name: &str) -> Option<usize> {
        self.comparison
            .blocks
            .of_old(self.comparison.old.named(name)?)
    }

    pub fn position(&mut self, place: &Place) -> Result<Position, LostReason> {
        let comparison = &self.comparison;
        let name = || Arc::clone(&place.block);
        let map = self
            .maps
            .entry(name())
            .or_insert_with(|| map_block(comparison, &place.block));
        let number = place.command;
        let (block, fates) = match map {
            BlockMap::Unknown => return Err(LostReason::BlockGone(name())),
            BlockMap::Unchanged(block) => {
                return Ok(Position {
                    block: *block,
                    number,
                });
            }
            BlockMap::Edited(block, fates) => (*block, fates),
        };
        match comparison.old.blocks[block]
            .index_of(number)
            .map(|at| fates[at])
        {
            Some(Fate::At(position)) => Ok(position),
            Some(Fate::InDoubt) => Err(LostReason::Ambiguous(name())),
            Some(Fate::Gone) | None => match comparison.blocks.of_old(block) {
                Some(_) => Err(LostReason::CommandGone(name())),
                None => Err(LostReason::BlockGone(name())),
            },
        }
    }

    pub fn place_at(&self, position: Position) -> Place {
        Place {
            block: Arc::clone(&self.comparison.new.blocks[position.block].name),
            command: position.number,
        }
    }
}

fn map_block(comparison: &Comparison, name: &str) -> BlockMap {
    let Some(block) = comparison.old.named(name) else {
        return BlockMap::Unknown;
    };
    if let Some(partner) = comparison.unchanged(block) {
        return BlockMap::Unchanged(partner);
    }
    let mut fates = comparison.fates_at_home(block);
    follow_moves(comparison, block, &mut fates);
    BlockMap::Edited(block, fates)
}
