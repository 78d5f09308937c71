//! Two versions of a block, the pairs found so far, and the rules that every pair must obey.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::edition::Command;
use crate::edits::options::{Menu, Wording, pair_all, pair_by_content};
use crate::edits::pairing::{Pairs, Partners, overlap};
use crate::edits::passage::{Passage, share_words};
use crate::edits::tree::{BlockTree, texts};

/// A block is rewritten if less than this of its texts is left. Short lines that survive even a
/// translation, such as names, stay below it.
const BLOCK_KEEPS_TEXT: f32 = 0.25;

/// What the rest of the story tells about the commands, which it names by their indexes.
#[derive(Clone, Default)]
pub(in crate::edits) struct Hints {
    /// Pairs that are beyond doubt.
    pub certain: Pairs,
    /// Pairs whose signature no other question or call of the story has.
    pub recognised: Pairs,
    /// Old commands that stand in another block now.
    pub moved_out: Vec<usize>,
    /// New commands that stood in another block.
    pub moved_in: Vec<usize>,
    /// New questions that fill a variable which no other question of the story fills.
    pub one_of_a_kind: FxHashSet<usize>,
    pub story_is_rewritten: bool,
}

impl Hints {
    pub fn same_first_command() -> Self {
        Self {
            certain: vec![(0, 0)],
            ..Self::default()
        }
    }
}

pub(in crate::edits) struct Alignment {
    pub old: BlockTree,
    pub new: BlockTree,
    pub partners: Partners,
    pub(super) hints: Hints,
    wording: Wording,
    /// The sorted hashes of each version's texts.
    old_texts: Vec<u32>,
    new_texts: Vec<u32>,
}

/// The commands without a partner that have one thing in common.
#[derive(Default)]
pub(super) struct Group {
    pub old: Vec<usize>,
    pub new: Vec<usize>,
}

impl Alignment {
    pub(super) fn unpaired(old: BlockTree, new: BlockTree, hints: &Hints) -> Self {
        let old_texts = texts(&old.commands);
        let new_texts = texts(&new.commands);
        let wording = if overlap(&old_texts, &new_texts) < BLOCK_KEEPS_TEXT {
            Wording::Rewritten
        } else {
            Wording::Kept
        };
        Self {
            partners: Partners::new(old.len(), new.len()),
            hints: hints.clone(),
            old,
            new,
            wording,
            old_texts,
            new_texts,
        }
    }

    pub(super) fn forget_pairs(&mut self) {
        self.partners = Partners::new(self.old.len(), self.new.len());
    }

    /// The shapes of the new commands that have no partner.
    pub fn left_over_shapes(&self) -> FxHashSet<&str> {
        let left_over = self.partners.unpaired_new();
        left_over.map(|new| self.new[new].shape.as_str()).collect()
    }

    /// Joins the pairs that may be joined, and tells whether there were any.
    pub(super) fn join_all(&mut self, pairs: Pairs) -> bool {
        let mut joined = false;
        for (old, new) in pairs {
            if self.partners.are_free(old, new) && !self.are_plainly_different(old, new) {
                self.join_certain(old, new);
                joined = true;
            }
        }
        joined
    }

    /// Joins a pair. That settles the options of a menu, and the body of an unchanged option.
    pub(super) fn join_certain(&mut self, old: usize, new: usize) {
        if !self.partners.are_free(old, new) {
            return;
        }
        if self.old[old].is_option() && self.old.whole[old] == self.new.whole[new] {
            return self.join_identical(old, new);
        }
        self.partners.join(old, new);
        if self.old[old].is_menu() {
            let (old, new) = (Menu::at(&self.old, old), Menu::at(&self.new, new));
            self.join_all(pair_all(&old, &new, self.wording));
        }
    }

    /// Joins two commands that are the same throughout, and all that is inside them.
    pub(super) fn join_identical(&mut self, old: usize, new: usize) {
        if !self.partners.are_free(old, new) || self.belong_elsewhere(old, new) {
            return;
        }
        self.partners.join(old, new);
        for (old, new) in self.old.descendants(old).zip(self.new.descendants(new)) {
            self.partners.join(old, new);
        }
    }

    fn belong_elsewhere(&self, old: usize, new: usize) -> bool {
        self.hints.moved_out.contains(&old) || self.hints.moved_in.contains(&new)
    }

    fn are_plainly_different(&self, old: usize, new: usize) -> bool {
        self.belong_elsewhere(old, new) || self.was_replaced(old, new)
    }

    /// Whether one question or call has been put in the place of another: the words that ask are
    /// new, and so is the story's response. Rewording that goes so far is believed only if the
    /// whole story was rewritten, or if the question has its variable or its labels to itself.
    fn was_replaced(&self, old: usize, new: usize) -> bool {
        if !(self.old[old].is_question() || self.old[old].is_call())
            || self.hints.story_is_rewritten
        {
            return false;
        }
        let (ours, theirs) = self.passages(old, new);
        let leads_differ = match (ours.lead(), theirs.lead()) {
            (Some(ours), Some(theirs)) => Some(
                self.new_texts.binary_search(&ours.text).is_err()
                    && self.is_new_text(theirs)
                    && !share_words(&ours.words, &theirs.words),
            ),
            _ => None,
        };
        let (our_words, their_words) = (ours.own_words(), theirs.own_words());
        let asks_otherwise = if our_words.is_empty() || their_words.is_empty() {
            leads_differ == Some(true)
        } else if share_words(&our_words, &their_words) {
            leads_differ == Some(true) && !ours.has_distinctive_words()
        } else {
            leads_differ != Some(false)
        };
        asks_otherwise && !self.hints.one_of_a_kind.contains(&new) && ours.response_differs(theirs)
    }

    /// Whether the old block had nothing with this command's text.
    pub(super) fn is_new_text(&self, command: &Command) -> bool {
        self.old_texts.binary_search(&command.text).is_err()
    }

    pub(super) fn passages(&self, old: usize, new: usize) -> (Passage<'_>, Passage<'_>) {
        (
            Passage::new(&self.old.commands, old),
            Passage::new(&self.new.commands, new),
        )
    }

    /// The commands without a partner, grouped by a key. Those without a key are left out.
    pub(super) fn groups(&self, key: fn(&Command) -> Option<&str>) -> impl Iterator<Item = Group> {
        let mut groups: BTreeMap<&str, Group> = BTreeMap::new();
        for old in self.partners.unpaired_old() {
            if let Some(key) = key(&self.old[old]) {
                groups.entry(key).or_default().old.push(old);
            }
        }
        for new in self.partners.unpaired_new() {
            if let Some(key) = key(&self.new[new]) {
                groups.entry(key).or_default().new.push(new);
            }
        }
        groups.into_values()
    }

    /// The children of the block itself, and of each pair of commands, with or without partners.
    pub(super) fn families(&self) -> Vec<(Vec<usize>, Vec<usize>)> {
        let mut families = vec![(self.old.roots().collect(), self.new.roots().collect())];
        for old in (0..self.old.len()).filter(|old| !self.old.descendants(*old).is_empty()) {
            if let Some(new) = self.partners.of_old(old) {
                families.push((
                    self.old.children(old).collect(),
                    self.new.children(new).collect(),
                ));
            }
        }
        families
    }

    /// The share of the shorter menu's options that the other has too.
    pub(super) fn shared_options(&self, old: usize, new: usize) -> f32 {
        let (old, new) = (Menu::at(&self.old, old), Menu::at(&self.new, new));
        let shared = pair_by_content(&old, &new, self.wording).len();
        shared as f32 / old.options.len().min(new.options.len()).max(1) as f32
    }

    pub(super) fn are_in_same_option(&self, old: usize, new: usize) -> bool {
        match (self.old.option_around(old), self.new.option_around(new)) {
            (Some(ours), Some(theirs)) => self.partners.of_old(ours) == Some(theirs),
            (None, None) => true,
            _ => false,
        }
    }

    /// Whether they have one shape and, if they are menus, something else in common.
    pub(super) fn could_be_same(&self, old: usize, new: usize) -> bool {
        self.old[old].shape == self.new[new].shape
            && !self.belong_elsewhere(old, new)
            && (!self.old[old].is_menu()
                || self.old.skeleton[old] == self.new.skeleton[new]
                || self.shared_options(old, new) > 0.0)
    }

    /// Whether the old command comes straight after a text that has no partner.
    pub(super) fn has_lost_prompt(&self, old: usize) -> bool {
        old > 0 && self.old[old - 1].is_text() && self.partners.of_old(old - 1).is_none()
    }

    /// Whether the new command comes straight after a text that has no partner.
    pub(super) fn has_new_prompt(&self, new: usize) -> bool {
        new > 0 && self.new[new - 1].is_text() && self.partners.of_new(new - 1).is_none()
    }

    /// Whether both come straight after the same text.
    pub(super) fn keeps_prompt(&self, old: usize, new: usize) -> bool {
        old > 0
            && new > 0
            && self.old[old - 1].is_text()
            && self.partners.of_old(old - 1) == Some(new - 1)
    }
}

#[cfg(test)]
impl Alignment {
    /// Two bodies in the short form of `samples`, with only these commands paired.
    pub(super) fn sample(old: &str, new: &str, pairs: &[(usize, usize)]) -> Self {
        use crate::edits::samples::tree;
        let mut alignment = Self::unpaired(tree(old), tree(new), &Hints::default());
        for &(old, new) in pairs {
            alignment.partners.join(old, new);
        }
        alignment
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_words_before_and_after_a_question_make_it_another() {
        let old = "| Pay or hide?; set a to input(); if a is 'pay'; | He bites the coin.; end";
        let reworded = old.replace("Pay or hide", "Your move");
        assert!(!Alignment::sample(old, &reworded, &[]).was_replaced(1, 1));
        let replaced = "| Sing or dance?; set a to input(); if a is 'sing'; | Applause.; end";
        let replaced = replaced.replace(" or ", ", ");
        assert!(Alignment::sample(old, &replaced, &[]).was_replaced(1, 1));
    }

    #[test]
    fn yes_and_no_do_not_make_two_menus_the_same() {
        let old = "| Tea?; choose; option 'Yes'; set tea to 1; option 'No'; end";
        let new = "| Fight?; choose; option 'Yes'; set hurt to 1; option 'No'; end";
        assert!(!Alignment::sample(old, new, &[]).join_all(vec![(1, 1)]));
    }
}
