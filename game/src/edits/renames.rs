//! Tells which variables were renamed throughout the story.
//!
//! If `gold` is gone, `coins` is new, and `coins` is used where `gold` was, then `set coins to 5`
//! is the command that was `set gold to 5`.

use super::pairing::{Thresholds, overlap, score_sharers, winners_among};
use crate::edition::{FormerNames, VariableUses};

/// Half of the uses must be the same: a variable that merely took another's place shares at most
/// the line that sets it up. The margin is more than one use in a full sample.
const SAME_USES: Thresholds = Thresholds {
    least: 0.5,
    margin: 0.2,
};

pub(super) fn former_names(old: &VariableUses, new: &VariableUses) -> FormerNames {
    let (gone_names, gone) = only_in(old, new);
    let (added_names, added) = only_in(new, old);
    let scores = score_sharers(&gone, &added, |a, b| overlap(gone[a], added[b]));
    winners_among(&scores, SAME_USES)
        .into_iter()
        .map(|(a, b)| (added_names[b].to_owned(), gone_names[a].to_owned()))
        .collect()
}

/// The names and the uses of the variables that `other` lacks.
fn only_in<'a>(own: &'a VariableUses, other: &VariableUses) -> (Vec<&'a str>, Vec<&'a [u16]>) {
    own.iter()
        .filter(|(name, _)| !other.contains_key(*name))
        .map(|(name, uses)| (name.as_str(), uses.as_slice()))
        .unzip()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edits::samples::edition;

    fn renames(old: &str, new: &str) -> Vec<String> {
        let [old, new] = [old, new].map(edition);
        let [old, new] = [&old, &new].map(|story| &story.outline().summary.variables);
        let found = former_names(old, new);
        let mut found: Vec<_> = found
            .iter()
            .map(|(new, old)| format!("{old}>{new}"))
            .collect();
        found.sort();
        found
    }

    #[test]
    fn two_variables_of_one_form_are_told_apart_by_their_places() {
        let old = "main: set a to 0; set b to 0; | Dawn.; say a; say b";
        let new = "main: set y to 0; set x to 0; | Dawn.; say y; say x";
        assert_eq!(renames(old, new), ["a>y", "b>x"]);
    }

    #[test]
    fn a_variable_that_serves_other_text_is_another() {
        let old = "main: | Your pet?; set pet to input(); say pet";
        let new = "main: | Which colour?; set colour to input(); say colour";
        assert!(renames(old, new).is_empty());
    }
}
