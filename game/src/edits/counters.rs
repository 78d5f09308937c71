//! Follows the counters of `visits`, `first time` and prose that varies. A count of visits goes with
//! its block, and any other with its command.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bloks_engine::machine::{Counted, CounterId, CounterKind};

use super::Relocator;

/// A block, a command in it or `None` for any, and a kind of counter.
type Group = (Arc<str>, Option<u32>, CounterKind);

impl Relocator<'_> {
    pub(super) fn counter(&mut self, old: &CounterId) -> Option<CounterId> {
        let Counted::Place { kind, ordinal, .. } = old.of else {
            return Some(CounterId {
                block: self.block_name(&old.block)?,
                of: Counted::Visits,
            });
        };
        let place = self.place(&old.place()?).ok()?;
        Some(CounterId {
            block: place.block,
            of: Counted::Place {
                command: place.command,
                kind,
                ordinal,
            },
        })
    }

    /// The story's counters that are not surely among `old`, which are all those of the saved story.
    ///
    /// Counters are compared in groups. If a paragraph had one `{in turn}` and now has two, either
    /// may be the new one. A block that the save does not outline had every counter at 0, so there
    /// it is enough that the block has no more than before.
    pub fn new_counters(&mut self, old: &[CounterId]) -> BTreeSet<CounterId> {
        let mut followed = vec![];
        let mut had: BTreeMap<Group, usize> = BTreeMap::new();
        for id in old {
            if let Some(moved) = self.counter(id) {
                count(&mut had, in_command(&moved));
                followed.push(moved);
            } else if !self.outline.outlined.contains_key(&id.block)
                && let Some(block) = self.block_name(&id.block)
            {
                count(&mut had, in_block(&CounterId { block, of: id.of }));
            }
        }
        let followed: BTreeSet<CounterId> = followed.into_iter().collect();
        let group_of = |id: &CounterId| {
            let own = in_command(id).filter(|group| had.contains_key(group));
            own.or_else(|| in_block(id))
        };
        let present = || self.story.counters();
        let mut has = BTreeMap::new();
        for id in present() {
            count(&mut has, group_of(id));
        }
        let is_new = |id: &&CounterId| match group_of(id) {
            Some(group @ (_, Some(_), _)) => has.get(&group) != had.get(&group),
            Some(group) => has.get(&group) > had.get(&group),
            None => !followed.contains(id),
        };
        present().filter(is_new).cloned().collect()
    }

    fn block_name(&self, old_name: &str) -> Option<Arc<str>> {
        let block = self.block(old_name)?;
        Some(Arc::clone(&self.story.program().blocks[block].name))
    }
}

fn in_command(id: &CounterId) -> Option<Group> {
    match id.of {
        Counted::Visits => None,
        Counted::Place { command, kind, .. } => Some((Arc::clone(&id.block), Some(command), kind)),
    }
}

fn in_block(id: &CounterId) -> Option<Group> {
    in_command(id).map(|(block, _, kind)| (block, None, kind))
}

fn count(sizes: &mut BTreeMap<Group, usize>, group: Option<Group>) {
    if let Some(group) = group {
        *sizes.entry(group).or_default() += 1;
    }
}
