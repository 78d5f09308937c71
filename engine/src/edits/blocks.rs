//! Tells which blocks of an edited story are which.

use std::collections::{HashMap, HashSet};

use super::outline::{BlockDigest, Outline, Step, block_digests, steps_of};
use super::side::{clear_winners, overlap, unique_pairs};
use crate::story::Story;
use crate::syntax::Names;
use crate::text::fold;

/// For the folded name of each old block that is still there, its index in the new story.
pub(super) fn match_blocks(story: &Story, outline: &Outline) -> HashMap<String, usize> {
    let program = story.program();
    let digests = block_digests(story);
    let new: Vec<BlockDigest> = program.blocks.iter().filter_map(|block| digests.get(&block.name).copied()).collect();
    let old: Vec<(&str, BlockDigest)> = outline.blocks.iter().map(|(name, digest)| (&**name, *digest)).collect();
    let namesakes: Vec<Option<usize>> =
        old.iter().map(|(name, _)| program.block_named(name).filter(|block| *block < new.len())).collect();
    let mut matcher = Matcher { partners: vec![None; old.len()], taken: vec![false; new.len()] };

    let same_name = || namesakes.iter().enumerate().filter_map(|(at, namesake)| Some((at, (*namesake)?)));
    matcher.join(same_name().filter(|(a, b)| old[*a].1.content == new[*b].content).collect());

    let old_texts = |at: usize| outline.steps.get(old[at].0).map(|steps| texts(steps));
    let new_texts = |at: usize| story.script().map(|script| texts(&steps_of(script, at, &mut Names::default())));
    // A name can pass to another block, but one that keeps some of its text has only been edited.
    let keeps_text = |a: usize, b: usize| old_texts(a).zip(new_texts(b)).is_some_and(|(a, b)| overlap(&a, &b) > 0.0);
    let mut moved = matcher.unique(|at| old[at].1.content, |at| new[at].content);
    let claimed: HashSet<usize> = moved.iter().map(|(_, block)| *block).collect();
    moved.retain(|(a, _)| namesakes[*a].is_none_or(|b| claimed.contains(&b) || !keeps_text(*a, b)));
    matcher.join(moved);
    matcher.join(same_name().collect());

    let (gone, added) = matcher.unpaired();
    let gone_texts: HashMap<usize, Vec<u32>> = gone.iter().filter_map(|at| Some((*at, old_texts(*at)?))).collect();
    let added_texts: HashMap<usize, Vec<u32>> = added.iter().filter_map(|at| Some((*at, new_texts(*at)?))).collect();
    let outlined: Vec<usize> = gone.iter().copied().filter(|at| gone_texts.contains_key(at)).collect();
    matcher.join(clear_winners(&outlined, &added, (0.5, 0.2), |a, b| overlap(&gone_texts[&a], &added_texts[&b])));
    matcher.join(matcher.unique(|at| old[at].1.skeleton, |at| new[at].skeleton));

    old.iter().zip(matcher.partners).filter_map(|((name, _), partner)| Some((fold(name), partner?))).collect()
}

/// The hashes of a block's texts, sorted.
pub(super) fn texts(steps: &[Step]) -> Vec<u32> {
    let mut texts: Vec<u32> = steps.iter().map(|step| step.text).filter(|text| *text != 0).collect();
    texts.sort_unstable();
    texts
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
        (old.collect(), (0..self.taken.len()).filter(|at| !self.taken[*at]).collect())
    }

    fn unique(&self, old_key: impl Fn(usize) -> u32, new_key: impl Fn(usize) -> u32) -> Vec<(usize, usize)> {
        let (old, new) = self.unpaired();
        unique_pairs(old.into_iter().map(|at| (at, old_key(at))), new.into_iter().map(|at| (at, new_key(at))))
    }
}
