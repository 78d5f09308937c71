//! Follows the commands that have left their block, by Heckel's method: from a command whose new
//! place is certain, the pairing spreads to neighbours that are the same in both versions.
//!
//! When `repeat 3 times`, a roll and a question move to a new block together, the question is
//! recognised by its signature, and takes the roll and the loop with it.

use super::align::Hints;
use super::comparison::{Comparison, Fate};
use super::versions::Position;
use crate::edition::{Command, Signature, inside};

/// What a pairing spreads from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Anchor {
    Signature,
    /// A text that stands once in the new story. It may have had a twin in the old one, so it
    /// vouches for no question or call.
    Text,
}

/// Gives a place in another block to those commands of an old block that have moved there.
pub(super) fn follow_moves(comparison: &Comparison, block: usize, fates: &mut [Fate]) {
    let old = comparison.old.blocks[block].commands();
    let home = comparison.blocks.of_old(block);
    let mut follower = Follower {
        comparison,
        old,
        fates,
    };
    let mut anchors = vec![];
    for (at, command) in old.iter().enumerate() {
        let number = command.number;
        if let Some(&to) = comparison
            .recognised
            .new_position
            .get(&Position { block, number })
            && Some(to.block) != home
        {
            follower.place(at, to);
            anchors.push((at, to));
        }
    }
    for (at, to) in anchors {
        follower.spread(at, to, Anchor::Signature);
    }
    for (at, command) in old.iter().enumerate() {
        if command.is_text()
            && follower.is_unplaced(at)
            && let Some(&Some(to)) = comparison.text_holders.get(&command.text)
            && Some(to.block) != home
            && comparison
                .blocks
                .of_new(to.block)
                .is_none_or(|from| comparison.unchanged(from).is_none())
        {
            follower.place(at, to);
            follower.spread(at, to, Anchor::Text);
        }
    }
}

struct Follower<'a> {
    comparison: &'a Comparison,
    old: &'a [Command],
    fates: &'a mut [Fate],
}

impl Follower<'_> {
    fn is_unplaced(&self, at: usize) -> bool {
        !matches!(self.fates[at], Fate::At(_))
    }

    /// A menu takes its options and their commands with it.
    fn place(&mut self, at: usize, to: Position) {
        self.fates[at] = Fate::At(to);
        let Some((new, new_at)) = self.comparison.new.find(to) else {
            return;
        };
        if !self.old[at].is_menu() {
            return;
        }
        let old_menu = &self.old[at..=at + inside(self.old, at).len()];
        let new_menu = &new[new_at..=new_at + inside(new, new_at).len()];
        let alignment = self
            .comparison
            .align(old_menu, new_menu, &Hints::same_first_command());
        for inner in 1..old_menu.len() {
            if let Some(found) = alignment.partners.of_old(inner) {
                let number = new_menu[found].number;
                self.fates[at + inner] = Fate::At(Position { number, ..to });
            }
        }
    }

    fn spread(&mut self, at: usize, to: Position, anchor: Anchor) {
        let Some((new, new_at)) = self.comparison.new.find(to) else {
            return;
        };
        let before = (0..at).rev().zip((0..new_at).rev());
        self.pair_while_same(before, to.block, anchor);
        let old_after = at + 1 + inside(self.old, at).len()..self.old.len();
        let new_after = new_at + 1 + inside(new, new_at).len()..new.len();
        self.pair_while_same(old_after.zip(new_after), to.block, anchor);
    }

    fn pair_while_same(
        &mut self,
        pairs: impl Iterator<Item = (usize, usize)>,
        block: usize,
        anchor: Anchor,
    ) {
        let new = self.comparison.new.blocks[block].commands();
        for (at, new_at) in pairs {
            let number = new[new_at].number;
            let to = Position { block, number };
            // Options are paired only within their menu, which may just have placed them.
            if self.old[at].is_option() || !self.is_unplaced(at) {
                return;
            }
            if self.old[at].line_hash() != new[new_at].line_hash() {
                return;
            }
            if let (Some(ours), Some(theirs)) =
                (Signature::of(self.old, at), Signature::of(new, new_at))
                && (anchor == Anchor::Text
                    || !ours.looks_like(&theirs)
                    || self.is_taken(to, &theirs))
            {
                return;
            }
            self.place(at, to);
        }
    }

    /// Whether the new question or call is known to be another, or may have been in its block all along.
    fn is_taken(&self, position: Position, signature: &Signature) -> bool {
        let comparison = self.comparison;
        if comparison.recognised.old_position.contains_key(&position) {
            return true;
        }
        let Some(former) = comparison.blocks.of_new(position.block) else {
            return false;
        };
        let former = &comparison.old.blocks[former];
        former.clues.is_none()
            || former
                .signatures()
                .iter()
                .any(|it| it.looks_like(signature))
    }
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    const START: &str = "| A long road winds between dark hills toward some distant town.";

    fn moved(commands: &str) -> Edit {
        let old = format!("main: {START}; {commands}\nshop: stop");
        Edit::new(
            &old,
            &format!("main: {START}; go to b\nb: {commands}\nshop: stop"),
        )
    }

    #[test]
    fn a_question_takes_its_loop_and_its_neighbours_along() {
        let edit = moved(
            "repeat 3 times; set r to random(1, 6); | Guess!; set a to input(); \
             set b to input(); call shop; end",
        );
        assert_eq!(edit.places("main", &[1, 2, 4, 5, 6]), "b:0 b:1 b:3 b:4 b:5");
    }

    #[test]
    fn a_text_takes_a_roll_along() {
        assert_eq!(
            moved("| Dice.; set r to random(1, 6)").places("main", &[2]),
            "b:1"
        );
    }
}
