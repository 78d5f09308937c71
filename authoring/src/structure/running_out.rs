//! Where a story may run out. It does if it ends without an `ending`, and has said and asked nothing
//! since a menu with nothing to pick. One that has `ending`s also does off a block other than `main`.

use bloks_engine::program::{Instruction, Output};
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::flow::{Base, Edge, Flow, NodeId, START, Target, Way};
use super::loops::is_never_empty;

/// The returns and `stop`s at which it may.
pub fn places(flow: &Flow, loops: &[Vec<NodeId>], budget: &mut Budget) -> Vec<NodeId> {
    let is_return = |node: NodeId| matches!(flow.instruction(node), Instruction::Return { .. });
    let is_unnamed_end = |node: &NodeId| {
        matches!(flow.instruction(*node), Instruction::Stop)
            || (is_return(*node) && flow.nodes[*node].may_end())
    };
    let ends: Vec<NodeId> = (0..flow.nodes.len()).filter(is_unnamed_end).collect();
    let loop_of: FxHashMap<NodeId, &[NodeId]> = loops
        .iter()
        .flat_map(|nodes| nodes.iter().map(|node| (*node, &nodes[..])))
        .collect();
    let (never_empty, maybe_empty): (FxHashSet<_>, FxHashSet<_>) = skipped_just_before(flow, &ends)
        .into_iter()
        .partition(|menu| is_never_empty(flow, *menu, loop_of.get(menu).copied(), budget));

    let is_possible =
        |node: NodeId, edge: &Edge| edge.way != Way::EmptyMenu || !never_empty.contains(&node);
    let reached = spread(flow, vec![START], is_possible);
    let skipped = maybe_empty
        .into_iter()
        .filter(|menu| reached.contains(menu));
    let after_a_skip = spread(flow, skipped.collect(), |node, edge| {
        is_possible(node, edge) && !says_or_asks(flow, node, edge)
    });
    let has_endings = flow.model.program.endings().next().is_some();
    let runs_out = |end: &NodeId| {
        let is_off_another_block =
            has_endings && is_return(*end) && flow.nodes[*end].place.base != Base::Main;
        after_a_skip.contains(end) || (is_off_another_block && reached.contains(end))
    };
    ends.into_iter().filter(runs_out).collect()
}

fn says_or_asks(flow: &Flow, node: NodeId, edge: &Edge) -> bool {
    matches!(edge.way, Way::Pick(_))
        || matches!(
            flow.instruction(node),
            Instruction::Ask { .. }
                | Instruction::Prose { .. }
                | Instruction::Output {
                    output: Output::Say | Output::Heading,
                    ..
                }
        )
}

/// The menus from which play may come to one of `ends` in silence, sorted.
fn skipped_just_before(flow: &Flow, ends: &[NodeId]) -> Vec<NodeId> {
    let mut seen: FxHashSet<NodeId> = ends.iter().copied().collect();
    let mut pending = ends.to_vec();
    while let Some(node) = pending.pop() {
        for source in &flow.nodes[node].sources {
            let is_silent =
                |edge: &Edge| edge.to == Target::At(node) && !says_or_asks(flow, *source, edge);
            if flow.nodes[*source].edges.iter().any(is_silent) && seen.insert(*source) {
                pending.push(*source);
            }
        }
    }
    let is_menu = |node: &NodeId| matches!(flow.instruction(*node), Instruction::Choose);
    let mut menus: Vec<NodeId> = seen.into_iter().filter(is_menu).collect();
    menus.sort_unstable();
    menus
}

/// The nodes that some allowed edges lead to from `pending`, and those themselves.
fn spread(
    flow: &Flow,
    mut pending: Vec<NodeId>,
    is_allowed: impl Fn(NodeId, &Edge) -> bool,
) -> FxHashSet<NodeId> {
    let mut seen: FxHashSet<NodeId> = pending.iter().copied().collect();
    while let Some(node) = pending.pop() {
        for edge in &flow.nodes[node].edges {
            if let Target::At(next) = edge.to
                && is_allowed(node, edge)
                && seen.insert(next)
            {
                pending.push(next);
            }
        }
    }
    seen
}
