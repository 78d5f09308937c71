//! Tarjan's strongly connected components, with a stack of its own in place of recursion.
//!
//! With the moves 0 → 1, 1 → 2, 2 → 1 and 2 → 3, the components are {3}, {1, 2} and {0}, in that
//! order: each comes after all those that it leads to.

/// The rank of a node that the walk has not come to.
const UNSEEN: u32 = 0;
/// The rank of a node whose component has been given. It is higher than any other.
const DONE: u32 = u32::MAX;

/// A node on the walk's path.
struct Visit {
    node: u32,
    /// How many of its successors have been looked at.
    looked_at: u32,
    /// The lowest rank that it is known to lead to.
    lowest: u32,
}

/// Gives each component of the nodes `0..count` to `each`.
pub(super) fn for_each<'a>(
    count: usize,
    successors: impl Fn(u32) -> &'a [u32],
    mut each: impl FnMut(&[u32]),
) {
    // The nodes that have been seen and are in no component yet. A rank is a position here, from 1.
    let mut open: Vec<u32> = vec![];
    let mut ranks = vec![UNSEEN; count];
    let mut path: Vec<Visit> = vec![];
    for root in 0..count as u32 {
        let mut unseen = (ranks[root as usize] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = unseen.take() {
                open.push(node);
                ranks[node as usize] = open.len() as u32;
                path.push(Visit {
                    node,
                    looked_at: 0,
                    lowest: open.len() as u32,
                });
            }
            let Some(visit) = path.last_mut() else { break };
            // A successor that the walk goes into is looked at again when the walk comes back.
            for next in &successors(visit.node)[visit.looked_at as usize..] {
                let rank = ranks[*next as usize];
                if rank == UNSEEN {
                    unseen = Some(*next);
                    break;
                }
                visit.lowest = visit.lowest.min(rank);
                visit.looked_at += 1;
            }
            if unseen.is_some() {
                continue;
            }
            let (lowest, rank) = (visit.lowest, ranks[visit.node as usize]);
            path.pop();
            if lowest == rank {
                let start = rank as usize - 1;
                each(&open[start..]);
                for node in open.drain(start..) {
                    ranks[node as usize] = DONE;
                }
            } else if let Some(caller) = path.last_mut() {
                caller.lowest = caller.lowest.min(lowest);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use bloks_engine::machine::Dice;

    #[test]
    fn components_are_the_nodes_that_lead_to_each_other_and_come_last_first() {
        const NODES: usize = 9;
        for seed in 0..500 {
            let mut dice = Dice(seed);
            let mut edges = vec![vec![]; NODES];
            let mut leads = [[false; NODES]; NODES];
            for _ in 0..dice.pick(20) {
                let (from, to) = (dice.pick(NODES), dice.pick(NODES));
                edges[from].push(to as u32);
                leads[from][to] = true;
            }
            let pairs = || (0..NODES).flat_map(|a| (0..NODES).map(move |b| (a, b)));
            for via in 0..NODES {
                leads[via][via] = true;
                pairs().for_each(|(a, b)| leads[a][b] |= leads[a][via] && leads[via][b]);
            }
            let mut order = [None; NODES];
            let mut count = 0;
            let number = |nodes: &[u32]| {
                count += 1;
                for node in nodes {
                    assert_eq!(order[*node as usize].replace(count), None);
                }
            };
            super::for_each(NODES, |node| &edges[node as usize], number);
            for (a, b) in pairs() {
                assert_eq!(order[a] == order[b], leads[a][b] && leads[b][a]);
                assert!(!leads[a][b] || order[a] >= order[b]);
            }
        }
    }
}
