//! Settles one loop or menu at a time, by counterexample-guided refinement.
//!
//! A loop is first played with no variable followed. If the player loses, the branches that made
//! the difference are noted, and it is played again on the variables that decide them. A talk that
//! ends with `if talked is 3` is lost at first, and won once `talked` is followed from 0 to 3.

mod game;
mod samples;
mod search;
mod slice;

use bloks_engine::program::{Control, Instruction};
use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::flow::{Flow, NodeId, Target, Way};
use game::Solution;
use search::Search;
use slice::Slice;

/// Whether it is shown that the player can always leave the loop, whose nodes are sorted.
pub fn can_be_left(flow: &Flow, nodes: &[NodeId], budget: &mut Budget) -> bool {
    let mut branches = FxHashSet::default();
    while let Some(slice) = Slice::of(flow, nodes, &branches, budget)
        && let Some(searched) = Search::run(flow, nodes, &slice, budget)
    {
        let Solution::Lost(decisive) = searched.game.solve() else {
            return true;
        };
        // Each `once` mark that is followed may double the states, so they come last.
        let urgency = |node: NodeId| match (decisive.contains(&node), mark_tested_at(flow, node)) {
            (true, None) => 0,
            (_, Some(option)) if changes_slice(flow, node, option, &slice) => 1,
            (false, None) => 2,
            (_, Some(_)) => 3,
        };
        let is_open = |node: &NodeId| is_branch(flow, *node) && !branches.contains(node);
        let open = nodes.iter().copied().filter(is_open);
        let open: Vec<_> = open.map(|node| (urgency(node), node)).collect();
        let Some((first, _)) = open.iter().min().copied() else {
            return false;
        };
        let most_urgent = open.into_iter().filter(|(urgency, _)| *urgency == first);
        branches.extend(most_urgent.map(|(_, node)| node));
    }
    false
}

/// Whether it is shown that the menu at `choose` always has something to pick. `around` is the loop
/// that it is in, if any.
pub fn is_never_empty(
    flow: &Flow,
    choose: NodeId,
    around: Option<&[NodeId]>,
    budget: &mut Budget,
) -> bool {
    if budget.spend(around.map_or(1, <[NodeId]>::len)).is_none() {
        return false;
    }
    let menu = menu_nodes(flow, choose);
    let branches_in = |nodes: &[NodeId]| -> FxHashSet<NodeId> {
        nodes
            .iter()
            .copied()
            .filter(|node| is_branch(flow, *node))
            .collect()
    };
    let mut conditions = branches_in(&menu);
    conditions.retain(|node| mark_tested_at(flow, *node).is_none());
    let mut attempts = vec![(&menu[..], conditions)];
    if let Some(around) = around {
        attempts.extend([(around, branches_in(&menu)), (around, branches_in(around))]);
    }
    attempts.into_iter().any(|(region, branches)| {
        Slice::of(flow, region, &branches, budget)
            .and_then(|slice| Search::run(flow, region, &slice, budget))
            .is_some_and(|searched| !searched.empty_menus.contains(&choose))
    })
}

/// The nodes that make a menu, from its beginning to `choose`, sorted.
fn menu_nodes(flow: &Flow, choose: NodeId) -> Vec<NodeId> {
    let mut nodes = FxHashSet::default();
    let mut pending = vec![choose];
    while let Some(node) = pending.pop() {
        if nodes.insert(node) && !matches!(flow.instruction(node), Instruction::BeginQuestion) {
            pending.extend(&flow.nodes[node].sources);
        }
    }
    let mut nodes = Vec::from_iter(nodes);
    nodes.sort_unstable();
    nodes
}

/// A menu is left out: the search knows what is on offer.
fn is_branch(flow: &Flow, node: NodeId) -> bool {
    flow.nodes[node].edges.len() > 1 && flow.instruction(node).control() != Control::Menu
}

fn mark_tested_at(flow: &Flow, node: NodeId) -> Option<u32> {
    let Instruction::JumpIfUsed { option, .. } = flow.instruction(node) else {
        return None;
    };
    Some(option)
}

/// Whether the option's own commands set a variable of the slice. `node` is in its menu.
fn changes_slice(flow: &Flow, mut node: NodeId, option: u32, slice: &Slice) -> bool {
    let along = |node: NodeId, way: Way| {
        let edge = flow.nodes[node].edges.iter().find(|edge| edge.way == way)?;
        let Target::At(next) = edge.to else {
            return None;
        };
        Some(next)
    };
    while flow.instruction(node).control() != Control::Menu {
        let Some(next) = flow.nodes[node].successors().next() else {
            return false;
        };
        node = next;
    }
    std::iter::successors(along(node, Way::Pick(option)), |node| {
        along(*node, Way::Next)
    })
    .any(|node| slice.is_changed_by(flow, node))
}
