//! Tells which options of an edited menu are which. A wrong pair would move a `once` mark, so an
//! option that was replaced must not pass for one that was reworded.

use super::pairing::{Thresholds, clear_winners, overlap, unique_pairs};
use super::side::{Side, deeds};

/// The options of one `choose`.
pub(super) struct Menu<'a> {
    side: &'a Side,
    pub options: Vec<usize>,
}

impl<'a> Menu<'a> {
    pub fn at(side: &'a Side, choose: usize) -> Self {
        Self {
            side,
            options: side
                .children(choose)
                .filter(|child| side.shape(*child) == "option")
                .collect(),
        }
    }

    fn keyed<K>(&self, key: impl Fn(&Side, usize) -> Option<K>) -> Vec<(usize, K)> {
        self.options
            .iter()
            .filter_map(|option| Some((*option, key(self.side, *option)?)))
            .collect()
    }

    /// The words of some of an option's steps, sorted.
    fn words(&self, steps: impl Iterator<Item = usize>) -> Vec<u16> {
        let mut words: Vec<u16> = steps
            .flat_map(|step| &self.side.steps[step].words)
            .copied()
            .collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    fn label(&self, option: usize) -> Vec<u16> {
        self.words([option].into_iter())
    }

    fn body(&self, option: usize) -> Vec<u16> {
        self.words(self.side.descendants(option))
    }

    fn deeds(&self, option: usize) -> Vec<u64> {
        deeds(&self.side.steps[self.side.descendants(option)])
    }

    /// The words that several options share, which say nothing about which is which.
    fn common(&self, words: impl Fn(usize) -> Vec<u16>) -> Vec<u16> {
        let mut all: Vec<u16> = self
            .options
            .iter()
            .flat_map(|option| words(*option))
            .collect();
        all.sort_unstable();
        all.windows(2)
            .filter(|pair| pair[0] == pair[1])
            .map(|pair| pair[0])
            .collect()
    }
}

/// The pairs that the options' own content shows.
pub(super) fn pair_by_content(
    old: &Menu,
    new: &Menu,
    block_was_reworded: bool,
) -> Vec<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> = vec![];
    let mut add = |found: Vec<(usize, usize)>| {
        for pair in found {
            if !pairs
                .iter()
                .any(|known| known.0 == pair.0 || known.1 == pair.1)
            {
                pairs.push(pair);
            }
        }
    };
    type Key = fn(&Side, usize) -> Option<Vec<u64>>;
    let keys: [Key; 6] = [
        |side, option| Some(vec![side.tree[option]]),
        |side, option| Some(vec![side.line(option)]),
        |side, option| Some(vec![side.steps[option].text.into()]).filter(|text| text[0] != 0),
        |side, option| {
            Some(
                side.children(option)
                    .map(|child| side.tree[child])
                    .collect(),
            )
            .filter(is_not_empty)
        },
        // The same deeds, whatever is said around them.
        |side, option| Some(deeds(&side.steps[side.descendants(option)])).filter(is_not_empty),
        |side, option| {
            side.descendants(option)
                .any(|step| !side.is_text(step))
                .then(|| vec![side.skeleton[option]])
        },
    ];
    for key in keys {
        add(unique_pairs(old.keyed(key), new.keyed(key)));
    }
    add(pair_by_wording(old, new, block_was_reworded));
    pairs
}

#[expect(clippy::ptr_arg, reason = "it is given to `Option::filter`")]
fn is_not_empty(hashes: &Vec<u64>) -> bool {
    !hashes.is_empty()
}

/// "Take the lamp" may have become "Take the rope" by either road. It is taken for the same option
/// only if it does the same, or if the rest of the block was reworded too.
fn pair_by_wording(old: &Menu, new: &Menu, block_was_reworded: bool) -> Vec<(usize, usize)> {
    const MOST_OPTIONS: usize = 100;
    if old.options.len().max(new.options.len()) > MOST_OPTIONS {
        return vec![];
    }
    let likeness = |words: fn(&Menu, usize) -> Vec<u16>| {
        let common = [
            old.common(|option| words(old, option)),
            new.common(|option| words(new, option)),
        ]
        .concat();
        move |a: usize, b: usize| {
            let telling = |mut words: Vec<u16>| {
                words.retain(|word| !common.contains(word));
                words
            };
            let (a, b) = (telling(words(old, a)), telling(words(new, b)));
            // Words that were only added or only dropped leave it the same option.
            let shared = overlap(&a, &b) * (a.len() + b.len()) as f32 / 2.0;
            (!a.is_empty() || !b.is_empty()).then(|| shared / a.len().min(b.len()).max(1) as f32)
        }
    };
    let (label, body) = (
        likeness(|menu, option| menu.label(option)),
        likeness(|menu, option| menu.body(option)),
    );
    clear_winners(
        &old.options,
        &new.options,
        Thresholds {
            least: 0.6,
            margin: 0.2,
        },
        |a, b| {
            let (label, doings) = (label(a, b).unwrap_or(0.0), (old.deeds(a), new.deeds(b)));
            let wording = (label + body(a, b).unwrap_or(label)) / 2.0;
            match overlap(&doings.0, &doings.1) {
                alike @ 0.5.. if label >= 0.5 => wording.max((label + alike) / 2.0),
                _ if wording > 0.85
                    || (block_was_reworded && doings.0.is_empty() && doings.1.is_empty()) =>
                {
                    wording
                }
                _ => 0.0,
            }
        },
    )
}

/// All the pairs of a menu that is known to be the same one. Where the wording has changed
/// throughout but nothing else has, each option is the one in its position.
pub(super) fn pair_all(old: &Menu, new: &Menu, block_was_reworded: bool) -> Vec<(usize, usize)> {
    let found = pair_by_content(old, new, block_was_reworded);
    let by_position: Vec<(usize, usize)> = old
        .options
        .iter()
        .copied()
        .zip(new.options.iter().copied())
        .collect();
    let kept_order = old.options.len() == new.options.len()
        && found.iter().all(|pair| by_position.contains(pair));
    let mut others = by_position.iter().filter(|pair| !found.contains(pair));
    let kept_code = others.all(|(a, b)| {
        old.side.skeleton[*a] == new.side.skeleton[*b]
            || overlap(&old.deeds(*a), &new.deeds(*b)) > 0.6
    });
    let labels_changed = by_position
        .iter()
        .all(|(a, b)| old.side.steps[*a].text != new.side.steps[*b].text);
    let twins = by_position
        .iter()
        .all(|(a, b)| old.side.tree[*a] == new.side.tree[*b]);
    if kept_order && kept_code && (block_was_reworded || labels_changed || twins) {
        by_position
    } else {
        found
    }
}
