//! The map as a tree for the terminal.
//!
//! It is a breadth-first spanning tree, so each block's links are drawn once, where the block is
//! nearest to the start. Any other link to it is marked `↩`.

use std::collections::VecDeque;

use super::links::{Destination, Map};

/// A block deeper than this starts a tree of its own, so that lines stay short.
const DEEPEST: usize = 5;
/// The columns by which each level is indented.
const LEVEL_WIDTH: usize = 3;

impl Map {
    pub fn to_tree(&self) -> String {
        let count = self.names.len();
        let mut drawing = Drawing {
            map: self,
            is_placed: vec![false; count],
            parent_link: vec![None; count],
            postponed: VecDeque::new(),
            out: String::new(),
        };
        for root in std::iter::once(self.root).chain(self.stats).chain(0..count) {
            if drawing.is_placed[root] {
                continue;
            }
            drawing.place_from(root);
            let remark = if root == self.root {
                ""
            } else if Some(root) == self.stats {
                " (the stats page)"
            } else {
                " (no line names it)"
            };
            drawing.tree(root, remark);
            while let Some(block) = drawing.postponed.pop_front() {
                drawing.tree(block, " (continued)");
            }
        }
        drawing.out
    }
}

struct Drawing<'a> {
    map: &'a Map,
    is_placed: Vec<bool>,
    /// For each block, the link under which it is drawn: a block, and a position among its links.
    parent_link: Vec<Option<(usize, usize)>>,
    /// Blocks that were too deep, and wait for trees of their own.
    postponed: VecDeque<usize>,
    out: String,
}

impl Drawing<'_> {
    fn place_from(&mut self, root: usize) {
        self.is_placed[root] = true;
        let mut queue = VecDeque::from([root]);
        while let Some(block) = queue.pop_front() {
            for (position, link) in self.map.links[block].iter().enumerate() {
                if let Destination::Block(next) = link.to
                    && !self.is_placed[next]
                {
                    self.is_placed[next] = true;
                    self.parent_link[next] = Some((block, position));
                    queue.push_back(next);
                }
            }
        }
    }

    fn tree(&mut self, root: usize, remark: &str) {
        if !self.out.is_empty() {
            self.out.push('\n');
        }
        self.out += &format!("{}{remark}\n", self.map.names[root]);
        self.branches(root, "");
    }

    fn branches(&mut self, block: usize, margin: &str) {
        let links = &self.map.links[block];
        for (position, link) in links.iter().enumerate() {
            let (branch, stem) = if position + 1 == links.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            let arrow = if link.label.is_empty() { "" } else { " → " };
            let verb = if link.is_call { "call " } else { "" };
            let name = self.map.name_of(&link.to);
            self.out += &format!("{margin}{branch}{}{arrow}{verb}{name}", link.label);
            match link.to {
                Destination::Block(next) if self.map.links[next].is_empty() => self.out.push('\n'),
                Destination::Block(next) if self.parent_link[next] != Some((block, position)) => {
                    self.out += " ↩\n";
                }
                Destination::Block(next) if margin.chars().count() >= DEEPEST * LEVEL_WIDTH => {
                    self.out += " (see below)\n";
                    self.postponed.push_back(next);
                }
                Destination::Block(next) => {
                    self.out.push('\n');
                    self.branches(next, &format!("{margin}{stem}"));
                }
                Destination::Ending(_) | Destination::Unknown(_) => self.out.push('\n'),
            }
        }
    }
}
