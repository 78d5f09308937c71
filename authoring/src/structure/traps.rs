//! The parts of the flow from which no end can be reached, whatever the variables hold.

use bloks_engine::program::{Address, Instruction};
use rustc_hash::FxHashSet;

use super::findings::Trap;
use super::flow::{Flow, NodeId};

/// The loops that no edge leaves.
pub fn traps(flow: &Flow) -> Vec<Trap> {
    let is_closed = |nodes: &Vec<NodeId>| {
        let mut inside = nodes.iter().map(|node| &flow.nodes[*node]);
        inside.all(|node| {
            !node.may_end()
                && node
                    .successors()
                    .all(|next| nodes.binary_search(&next).is_ok())
        })
    };
    let block = |node: &NodeId| flow.model.block_at(flow.nodes[*node].place.address);
    let pauses = |node: &NodeId| {
        flow.is_question(*node) || matches!(flow.instruction(*node), Instruction::Wait { .. })
    };
    let hopeful = hopeful_addresses(flow);
    let trap = |nodes: Vec<NodeId>| {
        let head = flow.nodes[flow.head_of(&nodes)].place.address;
        let command = flow.model.program.command_at(head);
        Trap {
            block: command.block as usize,
            span: command.span,
            pauses: nodes.iter().any(pauses),
            is_sometimes_open: hopeful.contains(&head),
            blocks: nodes.iter().map(block).collect(),
        }
    };
    flow.loops()
        .into_iter()
        .filter(is_closed)
        .map(trap)
        .collect()
}

/// The questions that lead to no end, whichever calls are pending, sorted.
pub fn hopeless_questions(flow: &Flow) -> Vec<Address> {
    let hopeful = hopeful_addresses(flow);
    let questions = (0..flow.nodes.len()).filter(|node| flow.is_question(*node));
    let addresses = questions.map(|node| flow.nodes[node].place.address);
    let mut hopeless: Vec<Address> = addresses.filter(|at| !hopeful.contains(at)).collect();
    hopeless.sort_unstable();
    hopeless.dedup();
    hopeless
}

/// The instructions that may lead to an end, with some of the calls that can be pending there.
fn hopeful_addresses(flow: &Flow) -> FxHashSet<Address> {
    let all = 0..flow.nodes.len();
    let mut pending: Vec<NodeId> = all.filter(|node| flow.nodes[*node].may_end()).collect();
    let mut is_seen = vec![false; flow.nodes.len()];
    let mut hopeful = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            hopeful.insert(flow.nodes[node].place.address);
            pending.extend(&flow.nodes[node].sources);
        }
    }
    hopeful
}
