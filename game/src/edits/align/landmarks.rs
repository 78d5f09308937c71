//! Pairs the commands that are like no other, wherever in the block they stand. This is the first
//! step of a patience diff. Options take no part: they are known only within their menu.

use super::alignment::Alignment;
use crate::edition::Command;
use crate::edits::pairing::{Pairs, Thresholds, clear_winners, overlap, unique_pairs};
use crate::edits::tree::BlockTree;

/// A reworded text keeps more than half of its words. The margin is more than one word of a sample.
const SAME_TEXT: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.15,
};

/// An `if`, a loop or a menu that is unchanged with all that is inside it.
pub(super) fn unchanged_trees(alignment: &Alignment) -> Pairs {
    let keyed = |tree: &BlockTree| -> Vec<(usize, u64)> {
        (0..tree.len())
            .filter(|at| !tree[*at].is_option() && !tree.descendants(*at).is_empty())
            .map(|at| (at, tree.whole[at]))
            .collect()
    };
    unique_pairs(keyed(&alignment.old), keyed(&alignment.new))
}

/// An unchanged line, such as the block's only `set lamp to 1`. A bare `set answer to input()` does
/// not count, since a new question would look just the same.
pub(super) fn unchanged_lines(alignment: &Alignment) -> Pairs {
    let is_telling = |it: &Command| !it.is_option() && (!it.is_question() || it.text != 0);
    let keyed = |tree: &BlockTree| -> Vec<(usize, u64)> {
        (0..tree.len())
            .filter(|at| is_telling(&tree[*at]))
            .map(|at| (at, tree[at].line_hash()))
            .collect()
    };
    unique_pairs(keyed(&alignment.old), keyed(&alignment.new))
}

/// A text that keeps most of its words: "The door is shut" and "The oak door is shut".
pub(super) fn similar_texts(alignment: &Alignment) -> Pairs {
    let score =
        |old: usize, new: usize| overlap(&alignment.old[old].words, &alignment.new[new].words);
    alignment
        .groups(|command| command.is_text().then_some(&command.shape))
        .flat_map(|group| clear_winners(&group.old, &group.new, SAME_TEXT, score))
        .collect()
}

/// A line that the block repeats, but that stands only once directly inside a known `if` or option.
pub(super) fn siblings(alignment: &Alignment) -> Pairs {
    let keyed = |tree: &BlockTree, children: Vec<usize>| -> Vec<(usize, u64)> {
        children
            .into_iter()
            .filter(|at| !tree[*at].is_option() && !tree[*at].is_question())
            .map(|at| (at, tree[at].line_hash()))
            .collect()
    };
    let mut pairs = vec![];
    for (old, new) in alignment.families() {
        pairs.extend(unique_pairs(
            keyed(&alignment.old, old),
            keyed(&alignment.new, new),
        ));
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unchanged_tree_is_found_among_others_with_its_first_line() {
        let old = "if a; | One.; end; if a; | Two.; end";
        let new = "if a; | Two.; end; if a; | Three.; end";
        assert_eq!(unchanged_trees(&Alignment::sample(old, new, &[])), [(2, 0)]);
    }

    #[test]
    fn a_repeated_line_and_a_bare_question_are_no_landmarks() {
        let old = "set a to input(); set b to 1; set b to 1; set c to input('Who?')";
        let new = "set c to input('Who?'); set a to input(); set b to 1";
        assert_eq!(unchanged_lines(&Alignment::sample(old, new, &[])), [(3, 0)]);
    }

    #[test]
    fn a_text_is_found_by_most_of_its_words() {
        let old = "| The door is shut.; | The cat sleeps.";
        let new = "| The dog barks.; | The oak door is shut.";
        assert_eq!(similar_texts(&Alignment::sample(old, new, &[])), [(0, 1)]);
    }

    #[test]
    fn a_repeated_line_is_known_by_its_parent() {
        let old = "if a; stop; end; if b; stop; end";
        let new = "if c; stop; end; if a; stop; end";
        assert!(siblings(&Alignment::sample(old, new, &[(0, 2)])).contains(&(1, 3)));
    }
}
