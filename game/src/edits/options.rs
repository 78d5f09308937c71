//! Tells which options of an edited menu are which. A wrong pair would move a `once` mark or
//! replay another choice, so an option that was replaced must not pass for one that was reworded.

use super::pairing::{
    Pairs, Thresholds, clear_winners, count_shared, overlap, sorted, unique_pairs,
};
use super::tree::{BlockTree, actions, words};

/// More than half of the telling words must be kept, since half is one word of a two-word label.
const SAME_WORDING: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.2,
};

/// Half of a label is enough if half of what the option does is the same too.
const HALF: f32 = 0.5;

/// Wording alone is believed only when all but a word or so of label and body is kept.
const NEARLY_SAME_WORDING: f32 = 0.85;

/// An option in the same position still does the same if it has gained or lost an action in three.
const KEEPS_ACTIONS: f32 = 0.6;

/// The wording of longer menus is not compared, since each option is compared with each.
const MOST_OPTIONS: usize = 100;

/// How much of the text of the menu's block is as it was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wording {
    Kept,
    /// So little that new words do not mean a new option.
    Rewritten,
}

/// The options of one `choose`.
pub(super) struct Menu<'a> {
    tree: &'a BlockTree,
    pub options: Vec<usize>,
}

/// What an option may be known by. An empty key tells nothing.
type Key = fn(&BlockTree, usize) -> Vec<u64>;

/// The surest first.
const KEYS: [Key; 6] = [
    whole_option,
    label_and_condition,
    label_alone,
    whole_body,
    body_actions,
    acting_skeleton,
];

fn whole_option(tree: &BlockTree, option: usize) -> Vec<u64> {
    vec![tree.whole[option]]
}

fn label_and_condition(tree: &BlockTree, option: usize) -> Vec<u64> {
    vec![tree[option].line_hash()]
}

fn label_alone(tree: &BlockTree, option: usize) -> Vec<u64> {
    match tree[option].text {
        0 => vec![],
        text => vec![text.into()],
    }
}

fn whole_body(tree: &BlockTree, option: usize) -> Vec<u64> {
    tree.children(option)
        .map(|child| tree.whole[child])
        .collect()
}

fn body_actions(tree: &BlockTree, option: usize) -> Vec<u64> {
    actions(&tree.commands[tree.descendants(option)])
}

fn acting_skeleton(tree: &BlockTree, option: usize) -> Vec<u64> {
    if body_actions(tree, option).is_empty() {
        return vec![];
    }
    vec![tree.skeleton[option]]
}

fn label_words(tree: &BlockTree, option: usize) -> Vec<u16> {
    tree[option].words.clone()
}

fn body_words(tree: &BlockTree, option: usize) -> Vec<u16> {
    words(&tree.commands[tree.descendants(option)])
}

impl<'a> Menu<'a> {
    pub fn at(tree: &'a BlockTree, choose: usize) -> Self {
        let options = tree
            .children(choose)
            .filter(|child| tree[*child].is_option());
        Self {
            tree,
            options: options.collect(),
        }
    }

    fn keyed(&self, key: Key) -> impl Iterator<Item = (usize, Vec<u64>)> {
        self.options
            .iter()
            .map(move |option| (*option, key(self.tree, *option)))
            .filter(|(_, key)| !key.is_empty())
    }

    /// For each option in order, some part of it.
    fn each<T>(&self, part: fn(&BlockTree, usize) -> T) -> Vec<T> {
        self.options
            .iter()
            .map(|option| part(self.tree, *option))
            .collect()
    }
}

/// The pairs that the options' own content shows.
pub(super) fn pair_by_content(old: &Menu, new: &Menu, wording: Wording) -> Pairs {
    let mut pairs = vec![];
    for key in KEYS {
        add_free(&mut pairs, unique_pairs(old.keyed(key), new.keyed(key)));
        if pairs.len() == old.options.len().min(new.options.len()) {
            return pairs;
        }
    }
    add_free(&mut pairs, pair_by_wording(old, new, wording));
    pairs
}

/// Adds the found pairs of which neither option has a partner yet.
fn add_free(pairs: &mut Pairs, found: Pairs) {
    for (old, new) in found {
        if !pairs.iter().any(|known| known.0 == old || known.1 == new) {
            pairs.push((old, new));
        }
    }
}

/// The words of one part of each option, without those that several options of either menu share:
/// they say nothing about which is which.
struct TellingWords {
    old: Vec<Vec<u16>>,
    new: Vec<Vec<u16>>,
}

impl TellingWords {
    fn of(old: &Menu, new: &Menu, part: fn(&BlockTree, usize) -> Vec<u16>) -> Self {
        let mut old = old.each(part);
        let mut new = new.each(part);
        let mut common = vec![];
        for menu in [&old, &new] {
            let all = sorted(menu.concat());
            common.extend(
                all.windows(2)
                    .filter(|two| two[0] == two[1])
                    .map(|two| two[0]),
            );
        }
        for words in old.iter_mut().chain(&mut new) {
            words.retain(|word| !common.contains(word));
        }
        Self { old, new }
    }

    /// The share of the fewer words that both options have, so that words which were only added or
    /// only dropped leave it the same option. Gives `None` if neither has any.
    fn likeness(&self, old: usize, new: usize) -> Option<f32> {
        let (old, new) = (&self.old[old], &self.new[new]);
        if old.is_empty() && new.is_empty() {
            return None;
        }
        Some(count_shared(old, new) as f32 / old.len().min(new.len()).max(1) as f32)
    }
}

/// "Take the lamp" may have become "Take the rope" by either road. It is taken for the same option
/// only if it does the same, or if the rest of the block was reworded too.
fn pair_by_wording(old: &Menu, new: &Menu, block: Wording) -> Pairs {
    if old.options.len().max(new.options.len()) > MOST_OPTIONS {
        return vec![];
    }
    let labels = TellingWords::of(old, new, label_words);
    let bodies = TellingWords::of(old, new, body_words);
    let old_actions = old.each(body_actions);
    let new_actions = new.each(body_actions);
    let score = |a: usize, b: usize| {
        let label = labels.likeness(a, b).unwrap_or(0.0);
        let wording = (label + bodies.likeness(a, b).unwrap_or(label)) / 2.0;
        let shared_actions = overlap(&old_actions[a], &new_actions[b]);
        let only_talks = old_actions[a].is_empty() && new_actions[b].is_empty();
        if shared_actions >= HALF && label >= HALF {
            wording.max((label + shared_actions) / 2.0)
        } else if wording > NEARLY_SAME_WORDING || (block == Wording::Rewritten && only_talks) {
            wording
        } else {
            0.0
        }
    };
    let positions = |menu: &Menu| (0..menu.options.len()).collect::<Vec<_>>();
    clear_winners(&positions(old), &positions(new), SAME_WORDING, score)
        .into_iter()
        .map(|(a, b)| (old.options[a], new.options[b]))
        .collect()
}

/// All the pairs of a menu that is known to be the same one. Where the wording has changed
/// throughout but nothing else has, each option is the one in its position.
pub(super) fn pair_all(old: &Menu, new: &Menu, wording: Wording) -> Pairs {
    let found = pair_by_content(old, new, wording);
    let by_position: Pairs = old
        .options
        .iter()
        .copied()
        .zip(new.options.clone())
        .collect();
    let (old_tree, new_tree) = (old.tree, new.tree);
    let kept_order = old.options.len() == new.options.len()
        && found.iter().all(|pair| by_position.contains(pair));
    let mut others = by_position.iter().filter(|pair| !found.contains(pair));
    let kept_code = others.all(|&(a, b)| {
        old_tree.skeleton[a] == new_tree.skeleton[b]
            || overlap(&body_actions(old_tree, a), &body_actions(new_tree, b)) > KEEPS_ACTIONS
    });
    let all_relabelled = by_position
        .iter()
        .all(|&(a, b)| old_tree[a].text != new_tree[b].text);
    let unchanged = by_position
        .iter()
        .all(|&(a, b)| old_tree.whole[a] == new_tree.whole[b]);
    if kept_order && kept_code && (wording == Wording::Rewritten || all_relabelled || unchanged) {
        by_position
    } else {
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edits::samples::tree;

    fn pairs(old: &str, new: &str, wording: Wording) -> Pairs {
        let [old, new] = [old, new].map(|options| tree(&format!("choose; {options}; end")));
        sorted(pair_all(&Menu::at(&old, 0), &Menu::at(&new, 0), wording))
    }

    #[test]
    fn an_option_is_known_by_its_label_or_by_what_it_does() {
        let old = "option 'Wait'; | Rain.; option 'Take the lamp'; set lamp to 1";
        let new = "option 'Grab it'; set lamp to 1; option 'Wait'; | Snow.";
        assert_eq!(pairs(old, new, Wording::Kept), [(1, 3), (3, 1)]);
    }

    #[test]
    fn a_replaced_option_has_no_partner() {
        let old = "option 'Wait'; option 'Take the lamp'; set lamp to 1";
        let new = "option 'Wait'; option 'Take the rope'; set rope to 1";
        assert_eq!(pairs(old, new, Wording::Kept), [(1, 1)]);
    }

    #[test]
    fn words_that_were_only_added_leave_it_the_same_option() {
        let old = "option 'Wait'; option 'Ring bell'; | It clangs.";
        let new = "option 'Ring brass bell'; | It clangs twice.; option 'Wait'";
        assert_eq!(pairs(old, new, Wording::Kept), [(1, 3), (2, 1)]);
    }

    #[test]
    fn a_translated_menu_keeps_its_order() {
        let old = "option 'Yes'; | Good.; option 'No'; | Pity.";
        let new = "option 'Oui'; | Bien.; option 'Non'; | Dommage.";
        assert_eq!(pairs(old, new, Wording::Rewritten), [(1, 1), (3, 3)]);
    }
}
