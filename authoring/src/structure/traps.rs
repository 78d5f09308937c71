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
    let trap = |nodes: Vec<NodeId>| {
        let head = flow.nodes[flow.head_of(&nodes)].place.address;
        let command = flow.model.program.command_at(head);
        Trap {
            block: command.block as usize,
            span: command.span,
            pauses: nodes.iter().any(pauses),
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
    let all = 0..flow.nodes.len();
    let mut may_end = vec![false; flow.nodes.len()];
    let mut pending: Vec<NodeId> = all
        .clone()
        .filter(|node| flow.nodes[*node].may_end())
        .collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut may_end[node], true) {
            pending.extend(&flow.nodes[node].sources);
        }
    }
    let address = |node: NodeId| flow.nodes[node].place.address;
    let hopeful: FxHashSet<Address> = all
        .clone()
        .filter(|node| may_end[*node])
        .map(address)
        .collect();
    let questions = all.filter(|node| flow.is_question(*node)).map(address);
    let mut hopeless: Vec<Address> = questions.filter(|at| !hopeful.contains(at)).collect();
    hopeless.sort_unstable();
    hopeless.dedup();
    hopeless
}
