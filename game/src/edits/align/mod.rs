//! Tells which commands of an edited block are which.
//!
//! Passes propose pairs, the surest first, and every new pair is evidence for the passes before
//! it. A command that two others fit equally well is left without a partner.

mod alignment;
mod contents;
mod landmarks;
mod order;
mod questions;
mod surroundings;

pub(super) use alignment::{Alignment, Hints};

use super::pairing::Pairs;
use super::tree::BlockTree;

/// Each round settles one more level of nesting or one more doubt. The limit bounds the work on a
/// block that is made to need ever more.
const MOST_ROUNDS: usize = 64;

/// The passes that profit from earlier pairs, the surest first.
const PASSES: [fn(&Alignment) -> Pairs; 9] = [
    contents::menus,
    contents::skeletons,
    landmarks::siblings,
    contents::loops,
    surroundings::by_surroundings,
    questions::recognised,
    order::by_order,
    questions::lone_questions,
    questions::with_another_variable,
];

impl Alignment {
    pub fn new(old: BlockTree, new: BlockTree, hints: &Hints) -> Self {
        let mut alignment = Self::unpaired(old, new, hints);
        alignment.run_passes(&hints.certain);
        let overruled = questions::overruled(&alignment);
        if !overruled.is_empty() {
            alignment.forget_pairs();
            alignment.run_passes(&[hints.certain.clone(), overruled].concat());
        }
        alignment
    }

    fn run_passes(&mut self, certain: &[(usize, usize)]) {
        for &(old, new) in certain {
            self.join_certain(old, new);
        }
        for (old, new) in landmarks::unchanged_trees(self) {
            self.join_identical(old, new);
        }
        self.join_all(landmarks::unchanged_lines(self));
        self.join_all(landmarks::similar_texts(self));
        for _ in 0..MOST_ROUNDS {
            if !PASSES.iter().any(|pass| self.join_all(pass(self))) {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    #[test]
    fn renaming_a_variable_throughout_loses_nothing() {
        let old = "main: local n to 4; set gold to random(1, 6); set gold to random(1, 9); \
                   repeat for each gold in [n, n]; choose; option gold; call b; option gold + 1; end; end\n\
                   b: set gold to input()";
        let edit = Edit::new(
            old,
            &old.replace("gold", "coins")
                .replace(" n ", " m ")
                .replace("n, n", "m, m"),
        );
        assert_eq!(
            edit.places("main", &[1, 2, 3, 4, 5, 6, 7]),
            "main:1 main:2 main:3 main:4 main:5 main:6 main:7"
        );
        assert_eq!(edit.places("b", &[0]), "b:0");
        let locals = edit.first_turn().unwrap().question.locals;
        assert!(locals.contains(&("m".into(), bloks_engine::value::Value::Number(4))));
    }

    #[test]
    fn a_question_inserted_before_one_of_its_shape_does_not_take_its_place() {
        let old = "main: | Which way?; set a to input(); say a";
        let new = "main: | Your name?; set a to input(); | Which way?; set a to input(); say a";
        assert_eq!(Edit::new(old, new).places("main", &[1]), "main:3");
    }

    #[test]
    fn a_shared_question_is_told_apart_by_the_text_before_its_call() {
        let old = "main: | Which way?; call ask; say a\nask: set a to input()";
        let new = old.replace("main: ", "main: | Your name?; call ask; say a; ");
        assert_eq!(Edit::new(old, &new).places("main", &[1]), "main:4");
    }

    #[test]
    fn menus_of_yes_and_no_are_told_apart_by_their_text() {
        let menu = "choose; option 'Yes'; option 'No'; end";
        let old = format!("main: | Tea?; {menu}; | Cake?; {menu}");
        let new = format!("main: | Cake?; {menu}; | Soup?; {menu}; | Tea?; {menu}");
        assert_eq!(
            Edit::new(&old, &new).places("main", &[1, 5]),
            "main:9 main:1"
        );
    }
}
