//! The strongly connected components of a graph whose nodes are numbered from 0.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Each set of nodes that lead to each other, sorted. A set comes before those that it leads to.
pub fn components(
    count: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, count);
    for _ in 0..count {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }
    // Unlike petgraph's other method, this one does not recurse.
    let sets = kosaraju_scc(&graph).into_iter().rev();
    sets.map(|set| {
        let mut set: Vec<usize> = set.into_iter().map(NodeIndex::index).collect();
        set.sort_unstable();
        set
    })
    .collect()
}
