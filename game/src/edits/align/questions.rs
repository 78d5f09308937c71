//! Pairs questions by their signatures and by the variables that they fill.

use super::alignment::Alignment;
use crate::edition::lead_of;
use crate::edits::pairing::{Pairs, unique_pairs};
use crate::edits::tree::BlockTree;

/// A question or call that the player would know again, by words that no other in the story has.
pub(super) fn recognised(alignment: &Alignment) -> Pairs {
    alignment.hints.recognised.clone()
}

/// The recognised pairs that weaker evidence has wrongly kept apart.
///
/// "Way?" led up to `set answer to input()`, and now leads up to `set reply to input()`. If a new
/// question with its own text fills `answer`, that one is not the old question. If it has no text
/// of its own, perhaps only "Way?" was moved, and the other passes stand.
pub(super) fn overruled(alignment: &Alignment) -> Pairs {
    let recognised = &alignment.hints.recognised;
    let mut pairs = recognised.clone();
    pairs.retain(|&(old, new)| {
        let Some(rival) = alignment.partners.of_old(old).filter(|rival| *rival != new) else {
            return false;
        };
        let (_, passage) = alignment.passages(old, rival);
        let has_new_lead = passage
            .lead()
            .is_some_and(|lead| alignment.is_new_text(lead));
        let is_free = alignment.partners.of_new(new).is_none();
        (has_new_lead && is_free) || recognised.iter().any(|(_, known)| *known == rival)
    });
    pairs
}

/// The block's only question that fills some variable is the same one wherever it has gone,
/// unless it has new words and the story fills that variable elsewhere too.
pub(super) fn lone_questions(alignment: &Alignment) -> Pairs {
    fn keyed(tree: &BlockTree) -> impl Iterator<Item = (usize, &str)> {
        let asking = (0..tree.len()).filter(|at| tree[*at].is_typed_question());
        asking.map(|at| (at, tree[at].shape.as_str()))
    }
    let mut pairs = unique_pairs(keyed(&alignment.old), keyed(&alignment.new));
    pairs.retain(|&(old, new)| {
        let is_reworded = alignment.has_new_prompt(new)
            || alignment.old[old].line_hash() != alignment.new[new].line_hash();
        !is_reworded || alignment.hints.one_of_a_kind.contains(&new)
    });
    pairs
}

/// A question that follows the same text and has the same prompt, but fills another variable:
/// `set answer to input()` has become `set reply to input()`. Unlike a signature, the text need not
/// be the only one of its kind, and may have been reworded a little.
pub(super) fn with_another_variable(alignment: &Alignment) -> Pairs {
    let (old, new, partners) = (&alignment.old, &alignment.new, &alignment.partners);
    let old_keys = partners.unpaired_old().filter_map(|at| {
        let lead = partners.of_old(typed_question_lead(old, at)?)?;
        Some((at, (lead, old[at].verb(), old[at].text)))
    });
    let new_keys = partners.unpaired_new().filter_map(|at| {
        let lead = typed_question_lead(new, at)?;
        Some((at, (lead, new[at].verb(), new[at].text)))
    });
    let mut pairs = unique_pairs(old_keys, new_keys);
    pairs.retain(|&(a, b)| old[a].shape != new[b].shape);
    pairs
}

fn typed_question_lead(tree: &BlockTree, at: usize) -> Option<usize> {
    if tree[at].is_typed_question() {
        lead_of(&tree.commands, at)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edits::samples::Edit;

    #[test]
    fn one_of_many_questions_may_change_its_variable() {
        let old =
            "main: | Name?; set a to input(); | Way?; set a to input(); | Why?; set a to input()";
        let edit = Edit::new(old, &old.replace("Way?; set a", "Way?; set b"));
        assert_eq!(edit.places("main", &[1, 3, 5]), "main:1 main:3 main:5");
    }

    #[test]
    fn many_questions_may_change_their_variable_in_a_save_of_format_1() {
        let old = "main: | Well?; set a to input(); | Hm.; | Well?; set a to input()";
        let edit = Edit::new(old, &old.replace("set a", "set b")).in_format_1();
        assert_eq!(edit.places("main", &[1, 4]), "main:1 main:4");
    }

    #[test]
    fn a_new_question_that_takes_over_the_variable_is_overruled() {
        let old = "main: | Way?; set a to input(); say a";
        let new = "main: | Way?; set b to input(); | Sure?; set a to input(); say a";
        assert_eq!(Edit::new(old, new).places("main", &[1]), "main:1");
    }

    #[test]
    fn a_lone_question_may_move_but_not_take_new_words() {
        let old = "set a to input(); stop";
        assert_eq!(
            lone_questions(&Alignment::sample(old, "stop; set a to input()", &[])),
            [(0, 1)]
        );
        let reworded = "stop; | Why?; set a to input()";
        assert_eq!(lone_questions(&Alignment::sample(old, reworded, &[])), []);
    }

    #[test]
    fn another_variable_needs_the_same_text() {
        let (old, new) = ("| Way?; set a to input()", "| Way?; set b to input()");
        assert_eq!(
            with_another_variable(&Alignment::sample(old, new, &[(0, 0)])),
            [(1, 1)]
        );
        assert_eq!(with_another_variable(&Alignment::sample(old, new, &[])), []);
    }
}
