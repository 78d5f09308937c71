//! Pairs menus, loops and branches by what is inside them.

use super::alignment::Alignment;
use crate::edits::pairing::{Pairs, Thresholds, clear_winners, unique_pairs};
use crate::edits::tree::BlockTree;

/// One option in two may be only a "Leave" that many menus have. The margin is one option in three.
const SAME_OPTIONS: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.3,
};

/// Most of a loop's known commands must be the same. The margin is small, since a loop and the one
/// around it hold nearly the same commands.
const SAME_BODY: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.1,
};

/// Comparing two menus or two loops is costly, so more pairs than these are left to other passes.
const MOST_MENU_PAIRS: usize = 3_600;
const MOST_LOOP_PAIRS: usize = 400;

/// How far into a command the search for an action goes, so that deep nesting stays cheap.
const ACTION_SEARCH: usize = 32;

/// A menu that has most of another's options, though one was added or removed.
pub(super) fn menus(alignment: &Alignment) -> Pairs {
    let score = |old, new| alignment.shared_options(old, new);
    alignment
        .groups(|command| command.is_menu().then_some(&command.shape))
        .filter(|group| group.old.len() * group.new.len() <= MOST_MENU_PAIRS)
        .flat_map(|group| clear_winners(&group.old, &group.new, SAME_OPTIONS, score))
        .collect()
}

/// A menu, an `if` or a loop that does something, and does it like no other, has only been reworded.
pub(super) fn skeletons(alignment: &Alignment) -> Pairs {
    let keyed = |tree: &BlockTree| -> Vec<(usize, u64)> {
        (0..tree.len())
            .filter(|at| !tree[*at].is_option() && holds_an_action(tree, *at))
            .map(|at| (at, tree.skeleton[at]))
            .collect()
    };
    unique_pairs(keyed(&alignment.old), keyed(&alignment.new))
}

fn holds_an_action(tree: &BlockTree, at: usize) -> bool {
    let mut inside = tree.descendants(at).take(ACTION_SEARCH);
    inside.any(|inner| !tree[inner].is_text() && !tree[inner].is_option())
}

/// A loop that holds the same commands, though `repeat 3 times` has become `repeat 5 times`.
pub(super) fn loops(alignment: &Alignment) -> Pairs {
    let partners = &alignment.partners;
    let score = |old: usize, new: usize| {
        // A count cannot go on as a walk through a list, nor a walk as a count.
        let is_walk = |tree: &BlockTree, at: usize| tree[at].shape != tree[at].verb();
        if is_walk(&alignment.old, old) != is_walk(&alignment.new, new) {
            return 0.0;
        }
        let theirs = alignment.new.descendants(new);
        let ours = alignment
            .old
            .descendants(old)
            .filter_map(|at| partners.of_old(at));
        let known =
            ours.clone().count() + theirs.clone().filter_map(|at| partners.of_new(at)).count();
        let shared = ours.filter(|at| theirs.contains(at)).count();
        2.0 * shared as f32 / known.max(1) as f32
    };
    alignment
        .groups(|command| command.is_counted_loop().then(|| command.verb()))
        .filter(|group| group.old.len() * group.new.len() <= MOST_LOOP_PAIRS)
        .flat_map(|group| clear_winners(&group.old, &group.new, SAME_BODY, score))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_menu_is_known_by_most_of_its_options() {
        let old = "choose; option 'Ale'; option 'Leave'; end";
        let new = "choose; option 'Map'; option 'Leave'; end; \
                   choose; option 'Ale'; option 'Pie'; option 'Leave'; end";
        assert_eq!(menus(&Alignment::sample(old, new, &[])), [(0, 3)]);
    }

    #[test]
    fn a_reworded_branch_is_known_only_if_it_does_something() {
        let old = "if a; | One.; end; if b; | Two.; set c to 1; end";
        let new = "if b; | Deux.; set c to 1; end; if a; | Un.; end";
        assert_eq!(skeletons(&Alignment::sample(old, new, &[])), [(2, 0)]);
    }

    #[test]
    fn a_loop_is_known_by_its_body_whatever_its_variable() {
        let old = "repeat for each a in b; | Tick.; end";
        let new = "repeat for each c in b; | Tock.; end; repeat for each d in b; | Tick.; end";
        assert_eq!(loops(&Alignment::sample(old, new, &[(1, 3)])), [(0, 2)]);
    }
}
