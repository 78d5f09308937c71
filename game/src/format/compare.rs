//! Compares a save with another save, or with a story.

use std::collections::HashSet;

use bloks_engine::machine::Place;
use bloks_engine::text::fold;

use super::text::to_pretty_ron;
use super::{Save, outline, schema};
use crate::edition::{Command, Edition};
use crate::edits::Outline;

/// Fewer words than this are too common to show that one text is a rewording of another.
const FEWEST_SHARED_WORDS: usize = 3;

/// A turn's number, its question, and the answer that led to it.
type Footprint<'a> = (u64, &'a schema::Place, Option<&'a str>);

impl Save {
    /// Whether both came by the same answers to the same state, in the same version of the story.
    /// When they were saved, under what name, and what the dice will roll next do not count.
    pub(crate) fn is_same_game(&self, other: &Self) -> bool {
        self.0.turn.number == other.0.turn.number
            && self.0.outline.source == other.0.outline.source
            && self.has_passed(other)
            && self
                .state()
                .is_some_and(|state| Some(state) == other.state())
    }

    /// Whether undoing turns of this game would lead to the other.
    pub(crate) fn continues(&self, other: &Self) -> bool {
        self.0.turn.number > other.0.turn.number
            && self.0.seed == other.0.seed
            && self.has_passed(other)
    }

    /// Whether the other's latest turn is among these, and they agree as far back as both go.
    fn has_passed(&self, other: &Self) -> bool {
        let mut own = self
            .footprints()
            .skip_while(|(number, ..)| *number != other.0.turn.number)
            .peekable();
        own.peek().is_some() && own.zip(other.footprints()).all(|(one, two)| one == two)
    }

    /// The latest first.
    fn footprints(&self) -> impl Iterator<Item = Footprint<'_>> {
        let turns = std::iter::once(&self.0.turn).chain(&self.0.earlier);
        turns.map(|turn| {
            let answer = match turn.text.first() {
                Some(schema::Entry::Answer(answer)) => Some(answer.as_str()),
                _ => None,
            };
            (turn.number, &turn.question.at, answer)
        })
    }

    /// The latest turn, as text that can be compared.
    fn state(&self) -> Option<String> {
        let turn = &self.0.turn;
        let place = (&turn.calls, &turn.question, &turn.given);
        to_pretty_ron(&(&turn.variables, place, &turn.used, &turn.counts, &turn.text)).ok()
    }

    /// Whether the save's outline shows that it was made in a story that has nothing to do with
    /// this one. In doubt it does not, since the story may only have been much edited.
    pub fn is_of_another_story(&self, edition: &Edition) -> bool {
        let Some(saved) = outline::read(&self.0.outline) else {
            return false;
        };
        if saved.source == edition.source_digest() || saved.summary.blocks.is_empty() {
            return false;
        }
        !shares_blocks(&saved, edition) && !shares_texts(&saved, edition)
    }
}

/// Whether most blocks of the saved story are still there, by content or by name.
fn shares_blocks(saved: &Outline, edition: &Edition) -> bool {
    let blocks = &edition.outline().summary.blocks;
    let contents: HashSet<u32> = blocks.values().map(|block| block.digest.content).collect();
    let mut names: HashSet<String> = blocks.keys().map(|name| fold(name)).collect();
    // Every story has a block of this name.
    names.remove("main");
    let shared = saved.summary.blocks.iter().filter(|(name, block)| {
        contents.contains(&block.digest.content) || names.contains(&fold(name))
    });
    shared.count() * 2 > saved.summary.blocks.len()
}

/// Whether half of the texts around the save's places are still there, reworded or not.
fn shares_texts(saved: &Outline, edition: &Edition) -> bool {
    let start_of = |block: &std::sync::Arc<str>| Place {
        block: block.clone(),
        command: 0,
    };
    let starts: Vec<Place> = edition
        .outline()
        .summary
        .blocks
        .keys()
        .map(start_of)
        .collect();
    let present = Outline::of(edition, &starts);
    let present = texts_of(&present);
    let saved = texts_of(saved);
    let shared = saved
        .iter()
        .filter(|old| present.iter().any(|new| is_same_text(old, new)));
    shared.count() * 2 >= saved.len()
}

fn texts_of(outline: &Outline) -> Vec<&Command> {
    let commands = outline.outlined.values().flat_map(|block| &block.commands);
    commands.filter(|command| command.text != 0).collect()
}

fn is_same_text(old: &Command, new: &Command) -> bool {
    let shared = old.words.iter().filter(|word| new.words.contains(word));
    let shared = shared.count();
    let most = old.words.len().max(new.words.len());
    old.text == new.text || (shared >= FEWEST_SHARED_WORDS && shared * 2 > most)
}
