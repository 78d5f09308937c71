//! Pairs questions and calls by the known commands around them.
//!
//! Of two `set answer to input()` lines, the one that still comes after "Which way?" and before
//! `if answer is "west"` is the one that did before.

use super::alignment::Alignment;
use crate::edits::pairing::{Pairs, Thresholds, clear_winners};
use crate::edits::tree::BlockTree;

/// Scores run to 3. Both numbers are about what the nearest command before a question is worth, so
/// a command that has drifted over from a neighbour does not decide.
const SAME_SURROUNDINGS: Thresholds = Thresholds {
    least: 0.75,
    margin: 0.75,
};

/// What leads up to a question is what the player answers, so it counts double.
const WEIGHT_BEFORE: f32 = 2.0;

/// The same text straight before a question is worth nearly as much as all that stood there.
const KEPT_PROMPT: f32 = 0.9;

/// Each neighbour counts this much of the nearer one, so the nearest is worth about 40% of all.
const FADING: f32 = 0.6;

/// How many old neighbours are looked for. Further ones would count for less than 2% each.
const NEIGHBOURS: usize = 6;

/// How far from the new command they may stand, which leaves room for a scene's worth of new lines.
const REACH: usize = 32;

#[derive(Clone, Copy)]
enum Direction {
    Before,
    After,
}

pub(super) fn by_surroundings(alignment: &Alignment) -> Pairs {
    let groups = alignment.groups(|command| {
        (command.is_question() || command.callee().is_some()).then_some(&command.shape)
    });
    let mut pairs = vec![];
    for group in groups {
        let has_rivals = group.old.len() > 1;
        pairs.extend(clear_winners(
            &group.old,
            &group.new,
            SAME_SURROUNDINGS,
            |old, new| {
                let before = likeness_before(alignment, old, new);
                if (before == 0.0 && has_rivals) || !is_possible(alignment, old, new) {
                    return 0.0;
                }
                let weight = if alignment.has_new_prompt(new) {
                    1.0
                } else {
                    WEIGHT_BEFORE
                };
                before * weight + shared_neighbours(alignment, old, new, Direction::After)
            },
        ));
    }
    pairs
}

fn is_possible(alignment: &Alignment, old: usize, new: usize) -> bool {
    let has_other_prompt = alignment.has_lost_prompt(old) && alignment.has_new_prompt(new);
    !has_other_prompt
        && (alignment.keeps_prompt(old, new) || alignment.are_in_same_option(old, new))
        && alignment.could_be_same(old, new)
}

fn likeness_before(alignment: &Alignment, old: usize, new: usize) -> f32 {
    let shared = shared_neighbours(alignment, old, new, Direction::Before);
    if alignment.keeps_prompt(old, new) {
        shared.max(KEPT_PROMPT)
    } else {
        shared
    }
}

/// How much of what stood on one side of `old` stands on that side of `new`, from 0 to 1.
fn shared_neighbours(alignment: &Alignment, old: usize, new: usize, direction: Direction) -> f32 {
    let mut shared = 0.0;
    let mut total = 0.0;
    let mut weight = 1.0;
    for neighbour in neighbours(&alignment.old, old, direction).take(NEIGHBOURS) {
        if let Some(partner) = alignment.partners.of_old(neighbour)
            && partner.abs_diff(new) <= REACH + alignment.new.descendants(new).len()
            && neighbours(&alignment.new, new, direction).any(|at| at == partner)
        {
            shared += weight;
        }
        total += weight;
        weight *= FADING;
    }
    if total > 0.0 { shared / total } else { 0.0 }
}

/// The commands on one side, the nearest first, up to the next one of the same shape. A run of that
/// shape shares its neighbours.
fn neighbours(tree: &BlockTree, from: usize, direction: Direction) -> impl Iterator<Item = usize> {
    let nth = move |distance: usize| match direction {
        Direction::Before => from.checked_sub(distance + 1),
        Direction::After => {
            Some(tree.descendants(from).end + distance).filter(|at| *at < tree.len())
        }
    };
    let is_twin = move |at: &usize| tree[*at].shape == tree[from].shape;
    (0..REACH)
        .map_while(nth)
        .skip_while(is_twin)
        .take_while(move |at| !is_twin(at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_question_goes_with_the_text_before_it() {
        let old = "| Name?; set a to input(); | Way?; set a to input()";
        let new = "| Way?; set a to input(); | Name?; set a to input()";
        let alignment = Alignment::sample(old, new, &[(0, 2), (2, 0)]);
        assert_eq!(by_surroundings(&alignment), [(1, 3), (3, 1)]);
    }

    #[test]
    fn two_questions_in_a_row_have_equal_claims() {
        let old = "| Name?; set a to input()";
        let new = "| Name?; set b to 1; set a to input(); set a to input()";
        assert_eq!(by_surroundings(&Alignment::sample(old, new, &[(0, 0)])), []);
    }
}
