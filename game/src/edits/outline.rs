//! What a save remembers of its story, so that it can find its place after an edit.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bloks_engine::machine::Place;

use crate::edition::{BlockOutline, Command, Edition, StorySummary};

/// A block of more commands is outlined only around the places that matter, to keep saves small.
const WHOLE_BLOCK: usize = 2_000;
/// How many commands on each side of such a place are outlined: far more than any pass looks at.
const SURROUNDINGS: u32 = 100;

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// A hash of all the source.
    pub source: u64,
    pub summary: Arc<StorySummary>,
    /// The blocks that the save has a place in.
    pub outlined: BTreeMap<Arc<str>, Arc<BlockOutline>>,
}

impl Outline {
    pub fn of<'a>(edition: &Edition, places: impl IntoIterator<Item = &'a Place>) -> Self {
        let mut wanted: BTreeMap<&Arc<str>, BTreeSet<u32>> = BTreeMap::new();
        for place in places {
            let numbers = wanted.entry(&place.block).or_default();
            numbers.insert(place.command);
        }
        let story = edition.outline();
        let mut outlined = BTreeMap::new();
        for (name, numbers) in wanted {
            let index = edition.program().block_named(name);
            let Some(block) = index.and_then(|index| story.blocks.get(index)) else {
                continue;
            };
            let block = if block.commands.len() > WHOLE_BLOCK {
                BlockOutline::new(around(&block.commands, &numbers))
            } else {
                Arc::clone(block)
            };
            outlined.insert(Arc::clone(name), block);
        }
        Self {
            source: edition.source_digest(),
            summary: Arc::clone(&story.summary),
            outlined,
        }
    }
}

/// The commands near these positions, and those that enclose them.
fn around(commands: &[Command], numbers: &BTreeSet<u32>) -> Vec<Command> {
    let mut kept: Vec<Command> = vec![];
    // Going backwards, a command encloses the last one kept if it is less deep.
    for command in commands.iter().rev() {
        let nearby = command.number.saturating_sub(SURROUNDINGS)..=command.number + SURROUNDINGS;
        let encloses = kept.last().is_some_and(|last| command.depth < last.depth);
        if encloses || numbers.range(nearby).next().is_some() {
            kept.push(command.clone());
        }
    }
    kept.reverse();
    kept
}
