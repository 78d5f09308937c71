//! Finds a save's places in a story that has been edited since. docs/saves.md gives the rules.
//!
//! The work goes from the whole story down to single commands:
//!
//! 1. `renames` finds the renamed variables, so that no later step sees a difference;
//! 2. `blocks` pairs the blocks;
//! 3. `signatures` pairs the questions and calls that are like no other in the story;
//! 4. `align` pairs the commands of each pair of blocks, and `options` those of each pair of menus;
//! 5. `moves` follows the commands that have left their block;
//! 6. `frames` and `stack` make the pending calls fit.
//!
//! A wrong pair is far worse than none, so every step leaves a doubtful item without a partner.

mod align;
mod blocks;
mod comparison;
mod counters;
mod frames;
mod moves;
mod options;
mod outline;
mod pairing;
mod passage;
mod places;
mod renames;
#[cfg(test)]
mod samples;
mod signatures;
mod stack;
mod tree;
mod versions;

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use bloks_engine::machine::{Frame, Place, Snapshot};
use bloks_engine::text::fold;

pub use outline::Outline;
pub use pairing::{Thresholds, clear_winners, overlap};
pub use places::LostReason;

use crate::edition::Edition;
use crate::variables::fill_parameters;
use comparison::Comparison;
use frames::Frames;
use places::Places;

/// Moves the places of one save to the story as it is now.
pub(crate) struct Relocator<'a> {
    story: &'a Edition,
    outline: &'a Outline,
    /// `None` while the source is the same.
    edited: Option<Frames<'a>>,
}

impl<'a> Relocator<'a> {
    pub fn new(story: &'a Edition, outline: &'a Outline) -> Self {
        let changed = story.source_digest() != outline.source;
        let compare = || Frames::new(story, Places::new(Comparison::new(story, outline)));
        Self {
            story,
            outline,
            edited: changed.then(compare),
        }
    }

    pub fn story_changed(&self) -> bool {
        self.edited.is_some()
    }

    /// The index in the story of the block that had this name.
    pub fn block(&self, name: &str) -> Option<usize> {
        match &self.edited {
            Some(edited) => edited.places.block(name),
            None => self.story.program().block_named(name),
        }
    }

    /// Where a command stands now, which may be in another block.
    pub fn place(&mut self, place: &Place) -> Result<Place, LostReason> {
        if let Some(edited) = &mut self.edited {
            let position = edited.places.position(place)?;
            return Ok(edited.places.place_at(position));
        }
        match self.block(&place.block) {
            Some(block) => Ok(Place {
                block: Arc::clone(&self.story.program().blocks[block].name),
                command: place.command,
            }),
            None => Err(LostReason::BlockGone(Arc::clone(&place.block))),
        }
    }

    /// Moves one frame, without asking whether it fits the frames around it.
    pub fn frame(&mut self, frame: &Frame) -> Result<Frame, LostReason> {
        match &mut self.edited {
            Some(edited) => edited.frame(frame),
            None => Ok(Frame {
                place: self.place(&frame.place)?,
                ..frame.clone()
            }),
        }
    }

    /// Moves the `once` marks and the counts, and adds the variables that the story has gained.
    /// Tells whether every mark found its option.
    pub fn carry_over(&mut self, snapshot: &mut Snapshot) -> bool {
        let marks = snapshot.used.len();
        snapshot.used = snapshot
            .used
            .iter()
            .filter_map(|place| self.place(place).ok())
            .collect();
        snapshot.counts = std::mem::take(&mut snapshot.counts)
            .into_iter()
            .filter_map(|(id, count)| Some((self.counter(&id)?, count)))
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

    /// Moves the question and the pending calls. Where a scene was extracted or inlined, a call is
    /// added or dropped if the story leaves no doubt about it.
    pub fn relocate<'s>(
        &mut self,
        snapshot: &'s Snapshot,
    ) -> Result<Cow<'s, Snapshot>, LostReason> {
        let Some(edited) = &mut self.edited else {
            return Ok(Cow::Borrowed(snapshot));
        };
        let (calls, question) = edited.stack(&snapshot.calls, &snapshot.question)?;
        let mut moved = Snapshot {
            calls,
            question,
            ..snapshot.clone()
        };
        fill_parameters(self.story.story(), &mut moved);
        Ok(Cow::Owned(moved))
    }
}
