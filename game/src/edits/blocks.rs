//! Tells which blocks of an edited story are which: by content first, and only then by name.
//!
//! When a new first chapter is inserted and the others are renumbered, the old `chapter1` is the
//! new `chapter2`, although both stories have a `chapter1`.

use rustc_hash::FxHashSet;

use super::pairing::{
    Pairs, Partners, Thresholds, clear_winners, count_shared, overlap, score_sharers, unique_pairs,
    winners_among,
};
use super::tree::actions;
use super::versions::{Block, Version};
use crate::edition::BlockDigest;

/// Blocks that share less than this of their text share only a heading or a stock phrase. The
/// margin is what chance can do to a sample.
const SAME_TEXT: Thresholds = Thresholds {
    least: 0.4,
    margin: 0.2,
};

/// A block that keeps its name, and half the text of the shorter of its two versions, has only
/// grown or been split. That is more than a heading and a stock phrase come to.
const KEEPS_TEXT: f32 = 0.5;

/// What such a block scores extra. It is more than the margin, so that a copy does not tie with it.
const NAME_BONUS: f32 = 0.25;

/// With name and text both changed, nearly all that a block does must be the same.
const SAME_ACTIONS: Thresholds = Thresholds {
    least: 0.7,
    margin: 0.2,
};

/// Many blocks do one and the same thing, such as going back to a hub, so one action tells nothing.
const FEWEST_ACTIONS: usize = 2;

pub(super) fn pair_blocks(old: &Version, new: &Version) -> Partners {
    let mut matcher = Matcher {
        old: &old.blocks,
        new: &new.blocks,
        namesakes: old
            .blocks
            .iter()
            .map(|block| new.named(&block.name))
            .collect(),
        partners: Partners::new(old.blocks.len(), new.blocks.len()),
    };
    let passes = [
        Matcher::unchanged,
        Matcher::only_renamed,
        Matcher::by_text,
        Matcher::by_name,
        Matcher::by_skeleton,
        Matcher::by_actions,
    ];
    for pass in passes {
        for (old, new) in pass(&matcher) {
            matcher.partners.join(old, new);
        }
    }
    matcher.partners
}

struct Matcher<'a> {
    old: &'a [Block],
    new: &'a [Block],
    /// For each old block, the new one that has its name.
    namesakes: Vec<Option<usize>>,
    partners: Partners,
}

impl Matcher<'_> {
    /// The same name and the same content.
    fn unchanged(&self) -> Pairs {
        let mut pairs = self.unpaired_namesakes();
        pairs.retain(|&(old, new)| self.old[old].digest.content == self.new[new].digest.content);
        pairs
    }

    /// The same content under another name. If the old name still has much of that content and no
    /// other block has taken it over, the author has made a copy and edited the original.
    fn only_renamed(&self) -> Pairs {
        let mut pairs = self.same_digest(|digest| digest.content);
        let claimed: FxHashSet<usize> = pairs.iter().map(|(_, new)| *new).collect();
        pairs.retain(|&(old, _)| match self.namesakes[old] {
            Some(namesake) if !claimed.contains(&namesake) => self.kept(old, namesake) < KEEPS_TEXT,
            _ => true,
        });
        pairs
    }

    /// Much the same text, as when a chapter is renumbered along with its heading.
    fn by_text(&self) -> Pairs {
        let mut old_samples: Vec<&[u16]> = vec![&[]; self.old.len()];
        for old in self.partners.unpaired_old() {
            old_samples[old] = self.old[old].phrases();
        }
        let mut new_samples: Vec<&[u16]> = vec![&[]; self.new.len()];
        for new in self.partners.unpaired_new() {
            new_samples[new] = self.new[new].phrases();
        }
        let scores = score_sharers(&old_samples, &new_samples, |old, new| {
            let shared = overlap(old_samples[old], new_samples[new]);
            if self.namesakes[old] == Some(new) && self.kept(old, new) >= KEEPS_TEXT {
                // Halfway, since a block that is only a heading keeps all of it under any story.
                (shared + self.kept(old, new)) / 2.0 + NAME_BONUS
            } else {
                shared
            }
        });
        winners_among(&scores, SAME_TEXT)
    }

    /// The same name, if no other block has a better claim to it.
    ///
    /// A save of format 1 knows the text of few blocks, so the others cannot claim theirs. If the
    /// name now has other text, and the very skeleton of such a block, that block may have moved up.
    /// Likewise, if the name has other text and other commands, and another block has the old
    /// commands, the old block was reworded and has moved there.
    fn by_name(&self) -> Pairs {
        let mut unread_skeletons = FxHashSet::default();
        let mut a_name_is_gone = false;
        for old in self.partners.unpaired_old() {
            let skeleton = self.old[old].digest.skeleton;
            if self.old[old].clues.is_none() {
                unread_skeletons.insert(skeleton);
            }
            a_name_is_gone |= self.namesakes[old].is_none();
        }
        let unpaired = self.partners.unpaired_new();
        let free_skeletons: FxHashSet<u32> =
            unpaired.map(|new| self.new[new].digest.skeleton).collect();
        let mut pairs = self.unpaired_namesakes();
        pairs.retain(|&(old, new)| {
            let old_skeleton = self.old[old].digest.skeleton;
            let skeleton = self.new[new].digest.skeleton;
            let has_other_text = self.old[old].clues.is_some() && self.kept(old, new) < KEEPS_TEXT;
            let may_have_moved_up = unread_skeletons.contains(&skeleton)
                && (a_name_is_gone || skeleton != old_skeleton);
            let has_moved_on = skeleton != old_skeleton && free_skeletons.contains(&old_skeleton);
            !(has_other_text && (may_have_moved_up || has_moved_on))
        });
        pairs
    }

    /// The same commands in other words, under another name.
    fn by_skeleton(&self) -> Pairs {
        self.same_digest(|digest| digest.skeleton)
    }

    /// Much the same actions: the block was renamed, reworded and edited at once.
    fn by_actions(&self) -> Pairs {
        let actions_of = |blocks: &[Block]| -> Vec<Vec<u64>> {
            blocks
                .iter()
                .map(|block| actions(block.commands()))
                .collect()
        };
        let old_actions = actions_of(self.old);
        let new_actions = actions_of(self.new);
        let busy = |old: &usize| old_actions[*old].len() >= FEWEST_ACTIONS;
        let old: Vec<usize> = self.partners.unpaired_old().filter(busy).collect();
        let new: Vec<usize> = self.partners.unpaired_new().collect();
        clear_winners(&old, &new, SAME_ACTIONS, |old, new| {
            overlap(&old_actions[old], &new_actions[new])
        })
    }

    /// How much of the shorter block's text the other has too, from 0 to 1.
    fn kept(&self, old: usize, new: usize) -> f32 {
        let (old, new) = (self.old[old].phrases(), self.new[new].phrases());
        count_shared(old, new) as f32 / old.len().min(new.len()).max(1) as f32
    }

    fn unpaired_namesakes(&self) -> Pairs {
        let unpaired = self.partners.unpaired_old();
        unpaired
            .filter_map(|old| Some((old, self.namesakes[old]?)))
            .collect()
    }

    fn same_digest(&self, part: fn(&BlockDigest) -> u32) -> Pairs {
        let old = self.partners.unpaired_old();
        let new = self.partners.unpaired_new();
        unique_pairs(
            old.map(|old| (old, part(&self.old[old].digest))),
            new.map(|new| (new, part(&self.new[new].digest))),
        )
    }
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    const FERRY: &str = "| The ferryman looks you over and names his price.; set a to input()";
    const STORM: &str = "| Waves break across the rail while sailors shout.; set a to input()";
    const INN: &str = "| A landlord wants paying before anybody leaves.; set a to input()";

    fn chapters(bodies: &[&str]) -> String {
        let mut story = "main: go to c1".to_owned();
        for (number, body) in (1..).zip(bodies) {
            story += &format!("\nc{number}: heading \"Chapter {number}\"; {body}");
        }
        story
    }

    #[test]
    fn identical_blocks_keep_their_names() {
        let old = format!("main: stop\na: {FERRY}\nb: {FERRY}");
        assert_eq!(Edit::new(&old, &format!("{old}\nc: stop")).block("b"), "b");
    }

    #[test]
    fn a_renamed_block_is_found_but_a_copy_is_not_taken_for_it() {
        let old = format!("main: stop\na: {FERRY}");
        assert_eq!(
            Edit::new(&old, &old.replace("\na:", "\nb:")).block("a"),
            "b"
        );
        let copied = format!("main: stop\na: {FERRY}; stop\nb: {FERRY}");
        assert_eq!(Edit::new(&old, &copied).block("a"), "a");
    }

    #[test]
    fn renumbered_chapters_follow_their_text() {
        let edit = Edit::new(&chapters(&[FERRY, STORM]), &chapters(&[INN, FERRY, STORM]));
        assert_eq!(edit.block("c2"), "c3");
        assert_eq!(edit.outlining(&["c2"]).in_format_1().block("c2"), "c3");
    }

    #[test]
    fn a_deleted_chapter_is_gone_though_a_later_one_has_its_name() {
        let edit = Edit::new(&chapters(&[INN, FERRY, STORM]), &chapters(&[INN, STORM]));
        let edit = edit.outlining(&["c2"]);
        assert_eq!(edit.block("c2"), "gone");
        assert_eq!(edit.in_format_1().block("c2"), "gone");
    }

    #[test]
    fn blocks_that_swap_names_while_being_edited_are_told_apart() {
        let old = format!("main: stop\na: {FERRY}\nb: {STORM}");
        let new = format!("main: stop\na: {STORM}; | Thunder.\nb: | Gulls.; {FERRY}");
        let edit = Edit::new(&old, &new).outlining(&["a"]);
        assert_eq!(edit.block("a"), "b");
        assert_eq!(edit.in_format_1().block("a"), "b");
    }

    #[test]
    fn a_reworded_block_is_known_by_its_name_or_skeleton_or_actions() {
        let old = format!("main: stop\na: {FERRY}; set b to 1; set c to 2");
        let reworded = old.replace(FERRY, STORM);
        assert_eq!(Edit::new(&old, &reworded).block("a"), "a");
        let renamed = reworded.replace("\na:", "\nz:");
        assert_eq!(Edit::new(&old, &renamed).block("a"), "z");
        assert_eq!(
            Edit::new(&old, &format!("{renamed}; | Fog.")).block("a"),
            "z"
        );
    }
}
