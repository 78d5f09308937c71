//! A part of the map: what lies within some links of one block.

use bloks_engine::diagnostic::unknown_block;
use bloks_engine::text::{fold, printable_line};

use super::links::{Destination, Map};

impl Map {
    /// The blocks that `from` (or `main`) leads to in at most `depth` links. The name of one whose
    /// own links are left out ends in `…`.
    pub fn part(&self, from: Option<&str>, depth: Option<usize>) -> Result<Self, String> {
        let root = from.map_or(Ok(self.root), |name| self.block_named(name))?;
        let mut part = Self {
            names: vec![],
            links: vec![],
            root: 0,
            stats: None,
        };
        let mut new_index = vec![None; self.names.len()];
        new_index[root] = Some(0);
        // Each block of the part with its distance, breadth first.
        let mut found = vec![(root, 0)];
        while let Some(&(block, distance)) = found.get(part.names.len()) {
            let (mut name, mut links) = (self.names[block].clone(), self.links[block].clone());
            if Some(distance) == depth && !links.is_empty() {
                name += " …";
                links.clear();
            }
            for link in &mut links {
                if let Destination::Block(next) = &mut link.to {
                    *next = *new_index[*next].get_or_insert_with(|| {
                        found.push((*next, distance + 1));
                        found.len() - 1
                    });
                }
            }
            part.names.push(name);
            part.links.push(links);
        }
        Ok(part)
    }

    fn block_named(&self, wanted: &str) -> Result<usize, String> {
        let folded = fold(wanted);
        let block = self.names.iter().position(|name| fold(name) == folded);
        block.ok_or_else(|| {
            let names = self.names.iter().map(String::as_str);
            let mistake = unknown_block(&printable_line(wanted), names);
            format!(
                "error: {}; {}",
                mistake.message(),
                mistake.hint.as_deref().unwrap_or_default()
            )
        })
    }
}
