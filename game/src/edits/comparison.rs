//! Compares a save's story with the edited one, and maps the commands of a block to their new places.

use bloks_engine::text::fold;
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::{Alignment, Hints};
use super::blocks::pair_blocks;
use super::outline::Outline;
use super::pairing::{Partners, sole_holders};
use super::renames::former_names;
use super::signatures::{Recognised, recognise};
use super::tree::BlockTree;
use super::versions::{Position, Version};
use crate::edition::{BlockDigest, Command, Edition, FormerNames};

/// A story is rewritten if less than this share of its outlined texts, and of its blocks, is as it
/// was. Short lines that survive even a translation, such as names, stay below it.
const STORY_KEEPS_TEXT: f32 = 0.25;

/// What has become of an old command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    At(Position),
    /// Commands of its kind are left over, and it may be one of them.
    InDoubt,
    Gone,
}

pub(super) struct Comparison {
    pub old: Version,
    pub new: Version,
    pub blocks: Partners,
    pub recognised: Recognised,
    pub former_names: FormerNames,
    /// For each text of the new story, the one command that has it.
    pub text_holders: FxHashMap<u32, Option<Position>>,
    /// The shapes that just one typed question of the new story has.
    sole_shapes: FxHashSet<String>,
    /// Whether most of the story's text has changed, as in a translation.
    is_rewritten: bool,
}

impl Comparison {
    pub fn new(edition: &Edition, outline: &Outline) -> Self {
        let variables = &edition.outline().summary.variables;
        let former_names = former_names(&outline.summary.variables, variables);
        let old = Version::saved(outline);
        let new = Version::current(edition, &former_names);
        let blocks = pair_blocks(&old, &new);
        let mut texts = vec![];
        let mut shapes = vec![];
        for (index, block) in new.blocks.iter().enumerate() {
            for command in block.commands() {
                let position = Position {
                    block: index,
                    number: command.number,
                };
                if command.is_text() && !command.words.is_empty() {
                    texts.push((position, command.text));
                } else if command.is_typed_question() {
                    shapes.push((position, &command.shape));
                }
            }
        }
        let sole_shapes = sole_holders(shapes)
            .into_iter()
            .filter(|(_, holder)| holder.is_some())
            .map(|(shape, _)| shape.clone())
            .collect();
        let text_holders = sole_holders(texts);
        Self {
            recognised: recognise(&old, &new, &blocks),
            is_rewritten: is_rewritten(&old, &new, &text_holders),
            text_holders,
            sole_shapes,
            former_names,
            blocks,
            old,
            new,
        }
    }

    /// The name that a variable has now, if it was renamed.
    pub fn new_name_of(&self, variable: &str) -> Option<&str> {
        if self.former_names.is_empty() {
            return None;
        }
        let variable = fold(variable);
        let (name, _) = self
            .former_names
            .iter()
            .find(|(_, former)| **former == variable)?;
        Some(name)
    }

    /// The new block that this old one is, if nothing in it has changed.
    pub fn unchanged(&self, block: usize) -> Option<usize> {
        let partner = self.blocks.of_old(block)?;
        (self.old.blocks[block].digest == self.new.blocks[partner].digest).then_some(partner)
    }

    /// The fate of each outlined command of an old block, as far as the block's partner shows it.
    pub fn fates_at_home(&self, block: usize) -> Vec<Fate> {
        let old = self.old.blocks[block].commands();
        let Some(partner) = self.blocks.of_old(block) else {
            return vec![Fate::Gone; old.len()];
        };
        let new = self.new.blocks[partner].commands();
        let alignment = self.align(old, new, &self.hints(block, partner));
        let left_over = alignment.left_over_shapes();
        let fate = |at: usize| match alignment.partners.of_old(at) {
            Some(found) => Fate::At(Position {
                block: partner,
                number: new[found].number,
            }),
            None if left_over.contains(alignment.old[at].shape.as_str()) => Fate::InDoubt,
            None => Fate::Gone,
        };
        (0..old.len()).map(fate).collect()
    }

    pub fn align(&self, old: &[Command], new: &[Command], hints: &Hints) -> Alignment {
        let (old, new) = self.with_agreed_callees(old, new);
        Alignment::new(BlockTree::new(old), BlockTree::new(new), hints)
    }

    /// What the rest of the story tells about the commands of a block and its partner.
    fn hints(&self, block: usize, partner: usize) -> Hints {
        let (old, new) = (&self.old.blocks[block], &self.new.blocks[partner]);
        let mut hints = Hints {
            story_is_rewritten: self.is_rewritten,
            ..Hints::default()
        };
        for (at, command) in old.commands().iter().enumerate() {
            let number = command.number;
            match self
                .recognised
                .new_position
                .get(&Position { block, number })
            {
                Some(found) if found.block != partner => hints.moved_out.push(at),
                Some(found) => hints
                    .recognised
                    .extend(new.index_of(found.number).map(|to| (at, to))),
                None => {}
            }
        }
        // The parts of a long block that were not outlined may have had more questions of a shape.
        let is_whole = BlockDigest::of(old.commands()) == old.digest;
        for (at, command) in new.commands().iter().enumerate() {
            let position = Position {
                block: partner,
                number: command.number,
            };
            let origin = self.recognised.old_position.get(&position);
            if origin.is_some_and(|origin| origin.block != block) {
                hints.moved_in.push(at);
            }
            if is_whole && self.sole_shapes.contains(&command.shape) {
                hints.one_of_a_kind.insert(at);
            }
        }
        hints
    }

    /// Copies of the commands in which calls of one block look alike, even if it was renamed.
    /// Calls of blocks whose fate is unknown all look alike.
    fn with_agreed_callees(
        &self,
        old: &[Command],
        new: &[Command],
    ) -> (Vec<Command>, Vec<Command>) {
        let mut called = FxHashSet::default();
        let mut new = new.to_vec();
        for command in &mut new {
            if let Some(name) = command.callee() {
                let callee = self.new.named(name).filter(|block| {
                    self.blocks.of_new(*block).is_some() || self.old.named(name).is_some()
                });
                called.extend(callee);
                command.shape = format!("{} {callee:?}", command.verb());
            }
        }
        let mut old = old.to_vec();
        for command in &mut old {
            if let Some(name) = command.callee() {
                let partner = self
                    .old
                    .named(name)
                    .and_then(|block| self.blocks.of_old(block));
                // A block that has handed its text to another is still called by its old name.
                let namesake = self
                    .new
                    .named(name)
                    .filter(|block| called.contains(block) && self.blocks.of_new(*block).is_none());
                let callee = match partner {
                    Some(partner) if called.contains(&partner) => Some(partner),
                    _ => namesake.or(partner),
                };
                command.shape = format!("{} {callee:?}", command.verb());
            }
        }
        (old, new)
    }
}

/// Whether new words in one scene are best explained by new words everywhere.
fn is_rewritten(
    old: &Version,
    new: &Version,
    new_texts: &FxHashMap<u32, Option<Position>>,
) -> bool {
    let outlined = old.blocks.iter().flat_map(|block| block.commands());
    let texts = outlined.filter(|command| command.is_text() && !command.words.is_empty());
    let kept_texts = texts.map(|command| new_texts.contains_key(&command.text));
    let contents: FxHashSet<u32> = new
        .blocks
        .iter()
        .map(|block| block.digest.content)
        .collect();
    let with_text = old
        .blocks
        .iter()
        .filter(|block| !block.phrases().is_empty());
    let kept_blocks = with_text.map(|block| contents.contains(&block.digest.content));
    is_little_kept(kept_texts) && is_little_kept(kept_blocks)
}

/// Takes, for each of some things, whether it was kept.
fn is_little_kept(things: impl Iterator<Item = bool>) -> bool {
    let mut total = 0;
    let mut kept = 0;
    for is_kept in things {
        total += 1;
        kept += usize::from(is_kept);
    }
    (kept as f32) < STORY_KEEPS_TEXT * total as f32
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    #[test]
    fn a_scene_in_new_words_is_another_unless_the_whole_story_is() {
        let old = "main: | Pay, or hide?; set a to input(); | He bites your coin.\n\
                   b: | Bail, or jump?; set a to input(); | Splash.";
        let one_scene = old
            .replace("Pay, or hide", "Zahlen")
            .replace("He bites your coin", "Gut");
        let edit = Edit::new(old, &one_scene).outlining(&["main"]);
        assert_eq!(edit.places("main", &[1]), "lost");
        let translated = one_scene
            .replace("Bail, or jump", "Springen")
            .replace("Splash", "Nass");
        let edit = Edit::new(old, &translated).outlining(&["main"]);
        assert_eq!(edit.places("main", &[1]), "main:1");
    }
}
