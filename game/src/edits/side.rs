//! One version of a block, prepared for comparing with another.

use std::ops::Range;

use bloks_engine::hash::Fnv;

use super::outline::Step;
use super::pairing::sorted;

pub(super) struct Side {
    pub steps: Vec<Step>,
    parent: Vec<Option<usize>>,
    /// One past each step's last descendant.
    end: Vec<usize>,
    /// A hash of each step with all its descendants.
    pub tree: Vec<u64>,
    /// The same, without any text.
    pub skeleton: Vec<u64>,
}

impl Side {
    pub fn new(steps: Vec<Step>) -> Self {
        let mut parent = vec![None; steps.len()];
        let mut open: Vec<usize> = vec![];
        for (at, step) in steps.iter().enumerate() {
            while open
                .pop_if(|last| steps[*last].depth >= step.depth)
                .is_some()
            {}
            parent[at] = open.last().copied();
            open.push(at);
        }
        let mut side = Self {
            end: (1..=steps.len()).collect(),
            tree: vec![],
            skeleton: vec![],
            parent,
            steps,
        };
        side.tree = (0..side.len()).map(|at| side.line(at)).collect();
        side.skeleton = side.steps.iter().map(Step::without_text).collect();
        for at in (0..side.len()).rev() {
            if let Some(parent) = side.parent[at] {
                side.end[parent] = side.end[parent].max(side.end[at]);
                side.tree[parent] = Fnv(side.tree[parent]).with(side.tree[at].to_le_bytes()).0;
                side.skeleton[parent] = Fnv(side.skeleton[parent])
                    .with(side.skeleton[at].to_le_bytes())
                    .0;
            }
        }
        side
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn shape(&self, at: usize) -> &str {
        &self.steps[at].shape
    }

    /// A hash of the command itself.
    pub fn line(&self, at: usize) -> u64 {
        Fnv(self.steps[at].without_text())
            .with(self.steps[at].text.to_le_bytes())
            .0
    }

    pub fn descendants(&self, at: usize) -> Range<usize> {
        at + 1..self.end[at]
    }

    pub fn children(&self, at: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < self.end[at]).then_some(child);
        std::iter::successors(within(at + 1), move |child| within(self.end[*child]))
    }

    pub fn option_around(&self, at: usize) -> Option<usize> {
        std::iter::successors(self.parent[at], |inner| self.parent[*inner])
            .find(|outer| self.shape(*outer) == "option")
    }

    /// The commands directly in the block.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|at| self.parent[*at].is_none())
    }

    pub fn is_text(&self, at: usize) -> bool {
        self.steps[at].is_text()
    }

    pub fn is_question(&self, at: usize) -> bool {
        self.shape(at) == "choose" || self.shape(at).starts_with("ask ")
    }

    pub fn is_loop(&self, at: usize) -> bool {
        self.shape(at)
            .split(' ')
            .nth(if self.is_question(at) { 2 } else { 0 })
            == Some("repeat")
    }
}

/// The hashes of some commands' texts, sorted.
pub(super) fn texts(steps: &[Step]) -> Vec<u32> {
    sorted(steps.iter().map(|step| step.text).filter(|text| *text != 0))
}

/// What some commands do, whatever they say, sorted.
pub(super) fn deeds(steps: &[Step]) -> Vec<u64> {
    sorted(
        steps
            .iter()
            .filter(|step| !step.is_text())
            .map(Step::without_text),
    )
}
