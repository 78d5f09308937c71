//! One version of a block as a tree, prepared for comparing with another.

use std::ops::Range;

use bloks_engine::hash::Fnv;

use super::pairing::sorted;
use crate::edition::Command;

pub(super) struct BlockTree {
    pub commands: Vec<Command>,
    parent: Vec<Option<usize>>,
    /// One past each command's last descendant.
    end: Vec<usize>,
    /// A hash of each command with all its descendants.
    pub whole: Vec<u64>,
    /// The same, without any text.
    pub skeleton: Vec<u64>,
}

impl BlockTree {
    pub fn new(commands: Vec<Command>) -> Self {
        let mut parent = vec![];
        let mut open: Vec<usize> = vec![];
        for (at, command) in commands.iter().enumerate() {
            while let Some(&last) = open.last()
                && commands[last].depth >= command.depth
            {
                open.pop();
            }
            parent.push(open.last().copied());
            open.push(at);
        }
        let mut end: Vec<usize> = (1..=commands.len()).collect();
        let mut whole: Vec<u64> = commands.iter().map(Command::line_hash).collect();
        let mut skeleton: Vec<u64> = commands.iter().map(Command::action_hash).collect();
        for at in (0..commands.len()).rev() {
            if let Some(parent) = parent[at] {
                end[parent] = end[parent].max(end[at]);
                whole[parent] = Fnv(whole[parent]).with(whole[at].to_le_bytes()).0;
                skeleton[parent] = Fnv(skeleton[parent]).with(skeleton[at].to_le_bytes()).0;
            }
        }
        Self {
            commands,
            parent,
            end,
            whole,
            skeleton,
        }
    }

    pub fn len(&self) -> usize {
        self.commands.len()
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
            .find(|outer| self[*outer].is_option())
    }

    /// The commands directly in the block.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|at| self.parent[*at].is_none())
    }
}

impl std::ops::Index<usize> for BlockTree {
    type Output = Command;

    fn index(&self, at: usize) -> &Command {
        &self.commands[at]
    }
}

/// The hashes of some commands' texts, sorted.
pub(super) fn texts(commands: &[Command]) -> Vec<u32> {
    let texts = commands.iter().map(|command| command.text);
    sorted(texts.filter(|text| *text != 0))
}

/// The sampled words of some commands, sorted, each once.
pub(super) fn words<'a>(commands: impl IntoIterator<Item = &'a Command>) -> Vec<u16> {
    let all = commands.into_iter().flat_map(|command| &command.words);
    let mut words = sorted(all.copied());
    words.dedup();
    words
}

/// The hashes of what some commands do other than show text, sorted.
pub(super) fn actions(commands: &[Command]) -> Vec<u64> {
    let acting = commands.iter().filter(|command| !command.is_text());
    sorted(acting.map(Command::action_hash))
}
