//! Tells which blocks of an edited story are which.

use std::collections::{HashMap, HashSet};

use bloks_engine::syntax::Names;
use bloks_engine::text::fold;

use super::outline::{BlockDigest, Outline, steps_of};
use super::pairing::{Thresholds, clear_winners, overlap, unique_pairs};
use super::side::{deeds, texts};
use crate::edition::Edition;

/// For the folded name of each old block that is still there, its index in the new story.
pub(super) fn match_blocks(story: &Edition, outline: &Outline) -> HashMap<String, usize> {
    let program = story.program();
    let digests = story.block_digests();
    let new: Vec<BlockDigest> = program
        .blocks
        .iter()
        .filter_map(|block| digests.get(&block.name).copied())
        .collect();
    let old: Vec<(&str, BlockDigest)> = outline
        .blocks
        .iter()
        .map(|(name, digest)| (&**name, *digest))
        .collect();
    let namesakes: Vec<Option<usize>> = old
        .iter()
        .map(|(name, _)| program.block_named(name).filter(|block| *block < new.len()))
        .collect();
    let mut matcher = Matcher {
        partners: vec![None; old.len()],
        taken: vec![false; new.len()],
    };

    let same_name = || {
        namesakes
            .iter()
            .enumerate()
            .filter_map(|(at, namesake)| Some((at, (*namesake)?)))
    };
    matcher.join(
        same_name()
            .filter(|(a, b)| old[*a].1.content == new[*b].content)
            .collect(),
    );

    let old_steps = |at: usize| {
        outline
            .steps
            .get(old[at].0)
            .map(|steps| (texts(steps), deeds(steps)))
    };
    let new_steps = |at: usize| {
        let steps = steps_of(story.script()?, at, &mut Names::default());
        Some((texts(&steps), deeds(&steps)))
    };
    // A name can pass to another block, but one that keeps some of its text has only been edited.
    let keeps_text = |a: usize, b: usize| {
        old_steps(a)
            .zip(new_steps(b))
            .is_some_and(|(a, b)| overlap(&a.0, &b.0) > 0.0)
    };
    let mut moved = matcher.unique(|at| old[at].1.content, |at| new[at].content);
    let claimed: HashSet<usize> = moved.iter().map(|(_, block)| *block).collect();
    moved.retain(|(a, _)| namesakes[*a].is_none_or(|b| claimed.contains(&b) || !keeps_text(*a, b)));
    matcher.join(moved);
    matcher.join(same_name().collect());

    let (gone, added) = matcher.unpaired();
    let gone_steps: HashMap<usize, _> = gone
        .iter()
        .filter_map(|at| Some((*at, old_steps(*at)?)))
        .collect();
    let added_steps: HashMap<usize, _> = added
        .iter()
        .filter_map(|at| Some((*at, new_steps(*at)?)))
        .collect();
    let outlined: Vec<usize> = gone
        .iter()
        .copied()
        .filter(|at| gone_steps.contains_key(at))
        .collect();
    matcher.join(clear_winners(
        &outlined,
        &added,
        Thresholds {
            least: 0.5,
            margin: 0.2,
        },
        |a, b| share_kept(&gone_steps[&a].0, &added_steps[&b].0),
    ));
    matcher.join(matcher.unique(|at| old[at].1.skeleton, |at| new[at].skeleton));
    // A single deed could be any block's.
    let busy: Vec<usize> = outlined
        .into_iter()
        .filter(|at| gone_steps[at].1.len() >= 2)
        .collect();
    matcher.join(clear_winners(
        &busy,
        &matcher.unpaired().1,
        Thresholds {
            least: 0.8,
            margin: 0.2,
        },
        |a, b| share_kept(&gone_steps[&a].1, &added_steps[&b].1),
    ));

    old.iter()
        .zip(matcher.partners)
        .filter_map(|((name, _), partner)| Some((fold(name), partner?)))
        .collect()
}

/// The share of `old` that is in `new`, provided that it is a fair part of that too.
fn share_kept<T: Ord>(old: &[T], new: &[T]) -> f32 {
    let both = overlap(old, new);
    if both < 0.3 {
        0.0
    } else {
        both * (old.len() + new.len()) as f32 / (2 * old.len()) as f32
    }
}

struct Matcher {
    partners: Vec<Option<usize>>,
    taken: Vec<bool>,
}

impl Matcher {
    fn join(&mut self, pairs: Vec<(usize, usize)>) {
        for (old, new) in pairs {
            if self.partners[old].is_none() && !self.taken[new] {
                (self.partners[old], self.taken[new]) = (Some(new), true);
            }
        }
    }

    fn unpaired(&self) -> (Vec<usize>, Vec<usize>) {
        let old = (0..self.partners.len()).filter(|at| self.partners[*at].is_none());
        (
            old.collect(),
            (0..self.taken.len())
                .filter(|at| !self.taken[*at])
                .collect(),
        )
    }

    fn unique(
        &self,
        old_key: impl Fn(usize) -> u32,
        new_key: impl Fn(usize) -> u32,
    ) -> Vec<(usize, usize)> {
        let (old, new) = self.unpaired();
        unique_pairs(
            old.into_iter().map(|at| (at, old_key(at))),
            new.into_iter().map(|at| (at, new_key(at))),
        )
    }
}
