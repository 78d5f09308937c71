//! Finds questions and calls anywhere in the story, by a signature that only one has in each version.
//!
//! If "The stair is roped off." led up to one menu in the old story and leads up to one in the new,
//! and most of the options are the same, it is the same menu, in whichever block it now stands.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::{Partners, Thresholds, overlap, score_sharers, sole_holders, winners_among};
use super::passage::Passage;
use super::versions::{Position, Version};
use crate::edition::{Signature, SignatureKind};

/// With the same text before it, a menu may have had one of two options reworded.
const LABELS_AFTER_SAME_LEAD: f32 = 0.5;

/// Without that text, it may have had one of three reworded, or one added to two.
const LABELS_ALONE: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.3,
};

/// The questions and calls that their signatures pair.
#[derive(Default)]
pub(super) struct Recognised {
    /// By the old position.
    pub new_position: FxHashMap<Position, Position>,
    /// By the new position.
    pub old_position: FxHashMap<Position, Position>,
}

pub(super) fn recognise(old: &Version, new: &Version, blocks: &Partners) -> Recognised {
    let mut search = Search {
        old,
        new,
        blocks,
        found: Recognised::default(),
    };
    search.by_lead_and_own_words();
    search.by_own_words();
    search.menus_by_lead();
    search.menus_by_most_labels();
    search.found
}

struct Search<'a> {
    old: &'a Version,
    new: &'a Version,
    blocks: &'a Partners,
    found: Recognised,
}

impl<'a> Search<'a> {
    /// All that the player sees is the same. If that is only a stock phrase, what follows must not
    /// be quite different.
    fn by_lead_and_own_words(&mut self) {
        let key = |it: &Signature| (it.lead != 0).then_some((it.kind, it.own, it.lead));
        self.join_unique(key, |old, new| {
            old.has_distinctive_lead() || old.has_distinctive_words() || !old.response_differs(new)
        });
    }

    /// The prompt or the labels are the same, and the text before them is not. "Yes" and "No" are
    /// not enough, unless they do just what they did.
    fn by_own_words(&mut self) {
        let key = |it: &Signature| (it.own != 0).then_some((it.kind, it.own));
        self.join_unique(key, |old, new| {
            old.has_distinctive_words() || old.response_is_same(new)
        });
    }

    /// The text before a menu is the same, and an option was added, removed or reworded.
    fn menus_by_lead(&mut self) {
        let key =
            |it: &Signature| (it.kind == SignatureKind::Menu && it.lead != 0).then_some(it.lead);
        self.join_unique(key, |old, new| {
            overlap(&old.labels(), &new.labels()) >= LABELS_AFTER_SAME_LEAD
                && (old.has_distinctive_lead() || !old.response_differs(new))
        });
    }

    /// Both were edited, and the menu stands in a new block with most of its labels.
    fn menus_by_most_labels(&mut self) {
        let (old, old_labels) = changed_menus(self.old, self.new);
        let (new, new_labels) = changed_menus(self.new, self.old);
        let scores = score_sharers(&old_labels, &new_labels, |a, b| {
            overlap(&old_labels[a], &new_labels[b])
        });
        for (a, b) in winners_among(&scores, LABELS_ALONE) {
            if self.blocks.of_new(new[b].block).is_none() {
                self.join(old[a], new[b], |old, new| {
                    old.has_distinctive_words() && !old.response_differs(new)
                });
            }
        }
    }

    fn join_unique<K: Hash + Eq>(
        &mut self,
        key: fn(&Signature) -> Option<K>,
        is_credible: fn(Passage, Passage) -> bool,
    ) {
        let holders = |version: &Version| {
            sole_holders(
                version
                    .signatures()
                    .filter_map(|(at, it)| Some((at, key(it)?))),
            )
        };
        let new_holders = holders(self.new);
        for (key, holder) in holders(self.old) {
            if let (Some(old), Some(Some(new))) = (holder, new_holders.get(&key)) {
                self.join(old, *new, is_credible);
            }
        }
    }

    /// A pair whose old block is not outlined cannot be checked. No place of the save depends on
    /// it; it only keeps the new question from being taken for another.
    fn join(&mut self, old: Position, new: Position, is_credible: fn(Passage, Passage) -> bool) {
        let found = &self.found;
        if found.new_position.contains_key(&old) || found.old_position.contains_key(&new) {
            return;
        }
        // A save of format 1 cannot tell whether that block had such a question all along.
        let former_block = self.blocks.of_new(new.block);
        if former_block.is_some_and(|block| self.old.blocks[block].clues.is_none()) {
            return;
        }
        if let (Some(ours), Some(theirs)) = (passage(self.old, old), passage(self.new, new))
            && !(self.have_same_form(ours, theirs) && is_credible(ours, theirs))
        {
            return;
        }
        self.found.new_position.insert(old, new);
        self.found.old_position.insert(new, old);
    }

    /// Whether they are commands of one kind that, if they are calls, call the same block.
    fn have_same_form(&self, old: Passage, new: Passage) -> bool {
        let (old, new) = (old.command(), new.command());
        let (Some(old_callee), Some(new_callee)) = (old.callee(), new.callee()) else {
            return old.verb() == new.verb();
        };
        match self.old.named(old_callee) {
            Some(block) => self.blocks.of_old(block) == self.new.named(new_callee),
            None => old_callee == new_callee,
        }
    }
}

fn passage(version: &Version, position: Position) -> Option<Passage<'_>> {
    let (commands, at) = version.find(position)?;
    Some(Passage::new(commands, at))
}

/// The outlined menus whose labels no menu of the other version has, and those labels.
fn changed_menus(own: &Version, other: &Version) -> (Vec<Position>, Vec<Vec<u32>>) {
    let known: FxHashSet<u32> = other.signatures().map(|(_, it)| it.own).collect();
    own.signatures()
        .filter(|(_, it)| it.kind == SignatureKind::Menu && !known.contains(&it.own))
        .filter_map(|(position, _)| Some((position, passage(own, position)?.labels())))
        .unzip()
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    const STAIR: &str = "| The stair is roped off tonight.";
    const MENU: &str = "choose; option 'Duck under'; | Up you go.; option 'Walk home'; stop; end";
    const PORTER: &str = "| A porter wants your name first.; set a to input()";

    fn split(second_half: &str) -> Edit {
        let old = format!("main: {PORTER}; {STAIR}; {MENU}");
        Edit::new(&old, &format!("main: {PORTER}; go to s\ns: {second_half}"))
    }

    #[test]
    fn a_menu_takes_its_options_to_another_block() {
        let edit = split(&format!("{STAIR}; {MENU}"));
        assert_eq!(edit.places("main", &[1, 3, 4, 6]), "main:1 s:1 s:2 s:4");
        assert_eq!(edit.in_format_1().places("main", &[3]), "s:1");
    }

    #[test]
    fn a_moved_menu_may_have_new_text_or_a_new_option_or_both() {
        let longer = MENU.replace("choose", "choose; option 'Shout'");
        for (lead, menu, places) in [
            ("| Rope.", MENU, "s:1 s:2"),
            (STAIR, &longer, "s:1 s:3"),
            ("| Rope.", &longer, "s:1 s:3"),
        ] {
            assert_eq!(
                split(&format!("{lead}; {menu}")).places("main", &[3, 4]),
                places
            );
        }
    }

    #[test]
    fn a_question_that_moves_out_leaves_its_spot_to_another() {
        let old = format!("main: | Night.; {PORTER}; say a\nb: | Rooms.");
        let new = format!("main: | Night.; | Tea?; set a to input(); say a\nb: | Rooms.; {PORTER}");
        assert_eq!(Edit::new(&old, &new).places("main", &[2]), "b:2");
    }

    #[test]
    fn a_question_that_moves_in_does_not_inherit_the_spot() {
        let old = format!("main: | Night.; | Tea?; set a to input(); say a\nb: | Rooms.; {PORTER}");
        let new = format!("main: | Night.; {PORTER}; say a\nb: | Rooms.");
        let edit = Edit::new(&old, &new).outlining(&["main"]);
        assert_eq!(edit.places("main", &[2]), "lost");
    }

    #[test]
    fn the_twin_of_a_deleted_question_is_not_taken_for_it() {
        let old = format!("main: | Night.; {PORTER}\nb: | Rooms.; {PORTER}");
        let new = format!("main: | Night.\nb: | Rooms.; {PORTER}; stop");
        let edit = Edit::new(&old, &new).outlining(&["main"]);
        assert_eq!(edit.places("main", &[2]), "lost");
        assert_eq!(edit.in_format_1().places("main", &[2]), "lost");
    }

    #[test]
    fn yes_and_no_elsewhere_are_another_menu() {
        let old = "main: | Night.; | Tea?; choose; option 'Yes'; | Hot.; option 'No'; end";
        let new = "main: | Night.\nb: | Fight?; choose; option 'Yes'; | Ouch.; option 'No'; end";
        assert_eq!(Edit::new(old, new).places("main", &[2]), "lost");
    }
}
