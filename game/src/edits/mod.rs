//! Finds a save's places in a story that has been edited since. docs/saves.md gives the rules.

mod align;
mod blocks;
mod options;
mod outline;
mod pairing;
mod side;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use bloks_engine::machine::{Frame, LoopState, Place, Snapshot};
use bloks_engine::syntax::Names;
use bloks_engine::text::fold;

pub(crate) use outline::block_digests;
pub use outline::{BlockDigest, Outline, Step};
pub use pairing::{Thresholds, clear_winners, overlap};

use crate::edition::Edition;
use align::Alignment;
use side::Side;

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
    Gone,
    Unchanged(usize),
    Edited(usize, Box<Alignment>),
}

pub(crate) struct Relocator<'a> {
    story: &'a Edition,
    outline: &'a Outline,
    /// `None` while the source is the same.
    blocks: Option<HashMap<String, usize>>,
    maps: HashMap<Arc<str>, BlockMap>,
}

impl<'a> Relocator<'a> {
    pub fn new(story: &'a Edition, outline: &'a Outline) -> Self {
        let changed = story.source_digest() != outline.source;
        Self {
            story,
            outline,
            blocks: changed.then(|| blocks::match_blocks(story, outline)),
            maps: HashMap::new(),
        }
    }

    pub fn story_changed(&self) -> bool {
        self.blocks.is_some()
    }

    /// The index in the story of the block that had this name.
    pub fn block(&self, name: &str) -> Option<usize> {
        match &self.blocks {
            Some(blocks) => blocks.get(&fold(name)).copied(),
            None => self.story.program().block_named(name),
        }
    }

    pub fn place(&mut self, place: &Place) -> Result<Place, LostReason> {
        if !self.maps.contains_key(&place.block) {
            self.maps
                .insert(Arc::clone(&place.block), self.map_block(&place.block));
        }
        let name = || Arc::clone(&place.block);
        let (block, command) = match &self.maps[&place.block] {
            BlockMap::Gone => return Err(LostReason::BlockGone(name())),
            BlockMap::Unchanged(block) => (*block, place.command),
            BlockMap::Edited(block, alignment) => {
                let old = alignment
                    .old
                    .steps
                    .binary_search_by_key(&place.command, |step| step.number);
                let old = old.map_err(|_| LostReason::CommandGone(name()))?;
                match alignment.partner(old) {
                    Some(new) => (*block, alignment.new.steps[new].number),
                    None if alignment.has_candidates(old) => {
                        return Err(LostReason::Ambiguous(name()));
                    }
                    None => return Err(LostReason::CommandGone(name())),
                }
            }
        };
        Ok(Place {
            block: Arc::clone(&self.story.program().blocks[block].name),
            command,
        })
    }

    pub fn frame(&mut self, frame: &Frame) -> Result<Frame, LostReason> {
        let place = self.place(&frame.place)?;
        let relocate = |state: &LoopState| {
            let moved = self
                .place(&Place {
                    block: Arc::clone(&frame.place.block),
                    command: state.command,
                })
                .ok()?;
            Some(LoopState {
                command: moved.command,
                progress: state.progress.clone(),
            })
        };
        Ok(Frame {
            place,
            loops: frame.loops.iter().filter_map(relocate).collect(),
            locals: frame.locals.clone(),
        })
    }

    /// Moves the `once` marks, and adds the variables that the story has gained. Tells whether
    /// every mark found its option.
    pub fn carry_over(&mut self, snapshot: &mut Snapshot) -> bool {
        let marks = snapshot.used.len();
        snapshot.used = snapshot
            .used
            .iter()
            .filter_map(|place| self.place(place).ok())
            .collect();
        let saved: HashSet<String> = snapshot.variables.keys().map(|name| fold(name)).collect();
        for (name, value) in self
            .story
            .opening_values()
            .iter()
            .filter(|(name, _)| !saved.contains(name))
        {
            snapshot
                .variables
                .insert(name.as_str().into(), value.clone());
        }
        snapshot.used.len() == marks
    }

    /// Moves the question and the pending calls.
    pub fn relocate<'s>(
        &mut self,
        snapshot: &'s Snapshot,
    ) -> Result<Cow<'s, Snapshot>, LostReason> {
        if !self.story_changed() {
            return Ok(Cow::Borrowed(snapshot));
        }
        Ok(Cow::Owned(Snapshot {
            question: self.frame(&snapshot.question)?,
            calls: snapshot
                .calls
                .iter()
                .map(|frame| self.frame(frame))
                .collect::<Result<_, _>>()?,
            ..snapshot.clone()
        }))
    }

    fn map_block(&self, name: &str) -> BlockMap {
        let Some(block) = self.block(name) else {
            return BlockMap::Gone;
        };
        let new_digest = || {
            self.story
                .block_digests()
                .get(&self.story.program().blocks[block].name)
        };
        let old_digest = self.outline.blocks.get(name);
        if !self.story_changed() || old_digest == new_digest() {
            return BlockMap::Unchanged(block);
        }
        let (Some(script), Some(old)) = (self.story.script(), self.outline.steps.get(name)) else {
            return BlockMap::Gone;
        };
        let is_whole = !outline::is_partial(old, old_digest);
        let (mut old, mut new) = (
            old.clone(),
            outline::steps_of(script, block, &mut Names::default()),
        );
        self.agree_on_callees(&mut old, &mut new);
        let shapes = std::cell::LazyCell::new(|| self.question_shapes());
        let is_one_of_a_kind = |shape: &str| is_whole && shapes.get(shape) == Some(&1);
        BlockMap::Edited(
            block,
            Box::new(Alignment::new(
                Side::new(old),
                Side::new(new),
                is_one_of_a_kind,
            )),
        )
    }

    /// Makes calls of a renamed block look alike on both sides. Where a block's fate is unknown,
    /// its name is left out.
    fn agree_on_callees(&self, old: &mut [Step], new: &mut [Step]) {
        let Some(blocks) = &self.blocks else { return };
        let known: HashSet<usize> = blocks.values().copied().collect();
        let rename = |steps: &mut [Step], find: &dyn Fn(&str) -> Option<usize>| {
            for step in steps {
                if let Some((verb, callee)) = step.callee() {
                    step.shape = format!("{verb} {:?}", find(callee));
                }
            }
        };
        rename(old, &|callee| blocks.get(callee).copied());
        rename(new, &|callee| {
            self.story
                .program()
                .block_named(callee)
                .filter(|block| known.contains(block))
        });
    }

    /// How many typed questions of each shape the story has.
    fn question_shapes(&self) -> HashMap<String, usize> {
        let mut counts = HashMap::new();
        for tree in self.story.script().iter().flat_map(|script| &script.files) {
            for statement in tree.statements.iter().filter(|statement| statement.asks) {
                *counts
                    .entry(outline::shape_of(tree, statement))
                    .or_default() += 1;
            }
        }
        counts
    }
}
