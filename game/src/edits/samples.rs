//! Small stories for this folder's tests. Each line is a block, as `name: command; command`, and
//! `'` stands for `"`.

use std::sync::Arc;

use bloks_engine::machine::{Place, Snapshot};
use bloks_engine::{Event, Machine, Story};

use super::tree::BlockTree;
use super::{Outline, Relocator};
use crate::edition::{BlockSummary, Edition, StorySummary};

pub(super) fn edition(story: &str) -> Edition {
    let mut text = String::new();
    for line in story.lines() {
        let (name, body) = line.split_once(": ").unwrap();
        let body = body.replace("; ", "\n\n").replace('\'', "\"");
        text += &format!("BLOK {name}\n{body}\nEND\n");
    }
    Edition::new(&Story::compile("story", &text).unwrap())
}

pub(super) fn tree(body: &str) -> BlockTree {
    let story = edition(&format!("main: {body}"));
    BlockTree::new(story.outline().blocks[0].commands.clone())
}

/// A save's outline of one story, and another story to load it in.
pub(super) struct Edit {
    old: Edition,
    outline: Outline,
    new: Edition,
}

impl Edit {
    /// Every block is outlined.
    pub fn new(old: &str, new: &str) -> Self {
        let old = edition(old);
        let blocks = old.program().blocks.iter();
        let places: Vec<Place> = blocks.map(|block| place(&block.name, 0)).collect();
        Self {
            outline: Outline::of(&old, &places),
            new: edition(new),
            old,
        }
    }

    pub fn outlining(mut self, blocks: &[&str]) -> Self {
        self.outline
            .outlined
            .retain(|name, _| blocks.contains(&&**name));
        self
    }

    pub fn in_format_1(mut self) -> Self {
        let mut summary = StorySummary::default();
        for (name, block) in &self.outline.summary.blocks {
            let block = BlockSummary {
                digest: block.digest,
                clues: None,
                written: Default::default(),
            };
            summary.blocks.insert(Arc::clone(name), block);
        }
        self.outline.summary = Arc::new(summary);
        self
    }

    /// The block's new name, or `gone`.
    pub fn block(&self, name: &str) -> &str {
        match Relocator::new(&self.new, &self.outline).block(name) {
            Some(block) => &self.new.program().blocks[block].name,
            None => "gone",
        }
    }

    /// The new place of each command, as `block:position` or `lost`.
    pub fn places(&self, block: &str, commands: &[u32]) -> String {
        let mut relocator = Relocator::new(&self.new, &self.outline);
        let mut found = vec![];
        for command in commands {
            found.push(match relocator.place(&place(block, *command)) {
                Ok(place) => describe(&place),
                Err(_) => "lost".to_owned(),
            });
        }
        found.join(" ")
    }

    /// The old story's first question as the new story resumes it.
    pub fn first_turn(&self) -> Option<Snapshot> {
        let mut machine = Machine::new(self.old.story(), 0);
        while matches!(machine.resume(1_000), Event::Said(_)) {}
        let snapshot = machine.snapshot(0);
        let moved = Relocator::new(&self.new, &self.outline)
            .relocate(&snapshot)
            .ok()?;
        Some(
            Machine::restore(self.new.story(), &moved)
                .unwrap()
                .snapshot(0),
        )
    }

    /// The places of that turn's pending calls and question, or `lost`.
    pub fn first_stack(&self) -> String {
        match self.first_turn() {
            Some(turn) => turn
                .places()
                .map(|place| describe(&place))
                .collect::<Vec<_>>()
                .join(" "),
            None => "lost".to_owned(),
        }
    }
}

fn place(block: &str, command: u32) -> Place {
    Place {
        block: block.into(),
        command,
    }
}

fn describe(place: &Place) -> String {
    format!("{}:{}", place.block, place.command)
}
