//! Ways to pair the items of an old list with those of a new one. None of them guesses: an item
//! that two others fit about equally well gets no partner.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Comparing everything with everything is left out beyond this many pairs, to keep loading quick.
pub(super) const MOST_PAIRS: usize = 250_000;

/// A hash that more samples have than this points to none of them, and is not followed.
const MOST_HOLDERS: usize = 32;

/// Indexes of items that are the same one: the old, then the new.
pub(super) type Pairs = Vec<(usize, usize)>;

/// What a score must reach for its pair to be believed.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// The lowest score that counts.
    pub least: f32,
    /// How far it must be ahead of every other score of either item.
    pub margin: f32,
}

/// Which old item is which new one, as far as that is known.
pub(super) struct Partners {
    of_old: Vec<Option<usize>>,
    of_new: Vec<Option<usize>>,
}

impl Partners {
    pub fn new(old_items: usize, new_items: usize) -> Self {
        Self {
            of_old: vec![None; old_items],
            of_new: vec![None; new_items],
        }
    }

    pub fn of_old(&self, old: usize) -> Option<usize> {
        self.of_old[old]
    }

    pub fn of_new(&self, new: usize) -> Option<usize> {
        self.of_new[new]
    }

    pub fn are_free(&self, old: usize, new: usize) -> bool {
        self.of_old[old].is_none() && self.of_new[new].is_none()
    }

    /// Does nothing if either has a partner already, since surer pairs are joined first.
    pub fn join(&mut self, old: usize, new: usize) {
        if self.are_free(old, new) {
            self.of_old[old] = Some(new);
            self.of_new[new] = Some(old);
        }
    }

    pub fn unpaired_old(&self) -> impl Iterator<Item = usize> {
        (0..self.of_old.len()).filter(|old| self.of_old[*old].is_none())
    }

    pub fn unpaired_new(&self) -> impl Iterator<Item = usize> {
        (0..self.of_new.len()).filter(|new| self.of_new[*new].is_none())
    }
}

/// How many items two sorted samples have in common.
pub(super) fn count_shared<T: Ord>(a: &[T], b: &[T]) -> usize {
    let mut shared = 0;
    let mut rest = b;
    for item in a {
        rest = &rest[rest.partition_point(|other| other < item)..];
        if rest.first() == Some(item) {
            shared += 1;
            rest = &rest[1..];
        }
    }
    shared
}

/// How much two sorted samples have in common, from 0 to 1: their Dice coefficient.
pub fn overlap<T: Ord>(a: &[T], b: &[T]) -> f32 {
    2.0 * count_shared(a, b) as f32 / (a.len() + b.len()).max(1) as f32
}

pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items
}

/// The pairs whose key occurs exactly once on each side, in the old side's order.
pub(super) fn unique_pairs<K: Hash + Eq>(
    old: impl IntoIterator<Item = (usize, K)>,
    new: impl IntoIterator<Item = (usize, K)>,
) -> Pairs {
    let new = sole_holders(new);
    let mut pairs = vec![];
    for (key, holder) in sole_holders(old) {
        if let (Some(old), Some(Some(new))) = (holder, new.get(&key)) {
            pairs.push((old, *new));
        }
    }
    sorted(pairs)
}

/// For each key, the item that has it, or `None` if several do.
pub(super) fn sole_holders<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = (T, K)>,
) -> FxHashMap<K, Option<T>> {
    let mut holders = FxHashMap::default();
    for (item, key) in items {
        holders
            .entry(key)
            .and_modify(|holder| *holder = None)
            .or_insert(Some(item));
    }
    holders
}

/// The pairs that score well enough, and clearly better than each rival of either item.
pub fn clear_winners(
    old: &[usize],
    new: &[usize],
    thresholds: Thresholds,
    score: impl Fn(usize, usize) -> f32,
) -> Vec<(usize, usize)> {
    if old.len() * new.len() > MOST_PAIRS {
        return vec![];
    }
    let mut scores = vec![];
    for a in old {
        for b in new {
            scores.push((*a, *b, score(*a, *b)));
        }
    }
    winners_among(&scores, thresholds)
}

/// Scores the pairs of samples that have a hash in common, which an index finds without comparing
/// everything with everything.
pub(super) fn score_sharers<T: Hash + Eq>(
    old: &[impl AsRef<[T]>],
    new: &[impl AsRef<[T]>],
    score: impl Fn(usize, usize) -> f32,
) -> Vec<(usize, usize, f32)> {
    let mut holders: FxHashMap<&T, Vec<usize>> = FxHashMap::default();
    for (b, sample) in new.iter().enumerate() {
        for hash in sample.as_ref() {
            holders.entry(hash).or_default().push(b);
        }
    }
    holders.retain(|_, holders| holders.len() <= MOST_HOLDERS);
    let mut scores = vec![];
    for (a, sample) in old.iter().enumerate() {
        let sharers = sample.as_ref().iter().filter_map(|hash| holders.get(hash));
        let mut sharers = sorted(sharers.flatten().copied());
        sharers.dedup();
        scores.extend(sharers.into_iter().map(|b| (a, b, score(a, b))));
    }
    scores
}

/// Like [`clear_winners`], for a list of old item, new item and score that leaves out hopeless pairs.
pub(super) fn winners_among(scores: &[(usize, usize, f32)], thresholds: Thresholds) -> Pairs {
    let mut of_old: FxHashMap<usize, TopTwo> = FxHashMap::default();
    let mut of_new: FxHashMap<usize, TopTwo> = FxHashMap::default();
    for &(old, new, score) in scores {
        of_old.entry(old).or_default().add(score);
        of_new.entry(new).or_default().add(score);
    }
    let mut pairs = vec![];
    for &(old, new, score) in scores {
        let leads = |top: &TopTwo| score == top.best && score - top.second >= thresholds.margin;
        if score >= thresholds.least && leads(&of_old[&old]) && leads(&of_new[&new]) {
            pairs.push((old, new));
        }
    }
    pairs
}

/// The two highest scores of one item.
struct TopTwo {
    best: f32,
    second: f32,
}

impl Default for TopTwo {
    fn default() -> Self {
        Self {
            best: f32::NEG_INFINITY,
            second: f32::NEG_INFINITY,
        }
    }
}

impl TopTwo {
    fn add(&mut self, score: f32) {
        self.second = self.second.max(score.min(self.best));
        self.best = self.best.max(score);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlap_counts_a_repeated_item_as_often_as_both_have_it() {
        assert_eq!(overlap(&[1, 1, 2], &[1, 2, 2, 3, 4]), 0.5);
        assert_eq!(overlap::<u8>(&[], &[]), 0.0);
    }

    #[test]
    fn a_key_that_occurs_twice_pairs_nothing() {
        let old = "abbc".chars().enumerate();
        let new = "cbaa".chars().enumerate();
        assert_eq!(unique_pairs(old, new), [(3, 0)]);
    }

    #[test]
    fn only_samples_with_a_hash_in_common_are_scored() {
        let scores = score_sharers(&[[1, 2], [3, 4]], &[[5, 6], [1, 2]], |_, _| 1.0);
        assert_eq!(scores, [(0, 1, 1.0)]);
    }

    #[test]
    fn a_winner_needs_its_score_and_its_margin() {
        let scores = [[0.9, 0.1, 0.0], [0.0, 0.8, 0.7], [0.0, 0.0, 0.4]];
        let thresholds = Thresholds {
            least: 0.5,
            margin: 0.2,
        };
        let pairs = clear_winners(&[0, 1, 2], &[0, 1, 2], thresholds, |a, b| scores[a][b]);
        assert_eq!(pairs, [(0, 0)]);
    }
}
