//! The map as a tree for the terminal.

use std::collections::VecDeque;

use super::{Destination, Map};

/// A block deeper than this starts a tree of its own, so that lines stay short.
const DEEPEST: usize = 5;

impl Map {
    /// Each block is opened once, where it is nearest to the start.
    pub fn to_tree(&self) -> String {
        let mut opened_at: Vec<Option<(usize, usize)>> = vec![None; self.names.len()];
        let mut is_placed = vec![false; self.names.len()];
        let mut out = String::new();
        for root in [self.main].into_iter().chain(0..self.names.len()) {
            if std::mem::replace(&mut is_placed[root], true) {
                continue;
            }
            let mut queue = VecDeque::from([root]);
            while let Some(block) = queue.pop_front() {
                for (position, link) in self.links[block].iter().enumerate() {
                    if let Destination::Block(next) = link.to
                        && !std::mem::replace(&mut is_placed[next], true)
                    {
                        opened_at[next] = Some((block, position));
                        queue.push_back(next);
                    }
                }
            }
            let mut trees = VecDeque::from([(
                root,
                if root == self.main {
                    ""
                } else {
                    " (no line names it)"
                },
            )]);
            while let Some((block, remark)) = trees.pop_front() {
                out += &format!(
                    "{}{}{remark}\n",
                    if out.is_empty() { "" } else { "\n" },
                    self.names[block]
                );
                self.draw(block, "", &opened_at, &mut out, &mut |later| {
                    trees.push_back((later, " (continued)"))
                });
            }
        }
        out
    }

    fn draw(
        &self,
        block: usize,
        margin: &str,
        opened_at: &[Option<(usize, usize)>],
        out: &mut String,
        postpone: &mut dyn FnMut(usize),
    ) {
        for (position, link) in self.links[block].iter().enumerate() {
            let (branch, stem) = if position + 1 == self.links[block].len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            let arrow = if link.label.is_empty() { "" } else { " → " };
            *out += &format!(
                "{margin}{branch}{}{arrow}{}{}",
                link.label,
                if link.is_call { "call " } else { "" },
                self.name_of(&link.to)
            );
            match link.to {
                Destination::Block(next) if self.links[next].is_empty() => out.push('\n'),
                Destination::Block(next) if opened_at[next] != Some((block, position)) => {
                    *out += " ↩\n"
                }
                Destination::Block(next) if margin.chars().count() >= DEEPEST * 3 => {
                    *out += " (see below)\n";
                    postpone(next);
                }
                Destination::Block(next) => {
                    out.push('\n');
                    self.draw(next, &format!("{margin}{stem}"), opened_at, out, postpone);
                }
                _ => out.push('\n'),
            }
        }
    }
}
