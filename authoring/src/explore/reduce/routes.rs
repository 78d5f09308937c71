//! Where control can go, through the whole story, whatever the variables hold.

use bloks_engine::program::{Address, Control, Program, Transfer};
use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// On, once the instruction has done its work.
    Step,
    /// Past its command, after a problem.
    Skip,
    /// Into a block.
    Enter,
    /// From a call to the instruction after it, leaving out the block that was called.
    Resume,
    /// Out of a block, towards any of its callers.
    Return,
}

pub(super) struct Routes {
    /// A node for each instruction, then one for each block's return, then one for the start and
    /// one for the return of whichever block a call by name enters.
    pub graph: DiGraph<(), Route>,
    /// Each node comes after those that it leads to, as far as loops allow.
    pub backwards: Vec<NodeIndex>,
    in_a_loop: FixedBitSet,
}

impl Routes {
    pub fn of(program: &Program) -> Self {
        let graph = graph(program);
        let mut in_a_loop = FixedBitSet::with_capacity(graph.node_count());
        for component in kosaraju_scc(&graph) {
            if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
                in_a_loop.extend(component.iter().map(|node| node.index()));
            }
        }
        let mut backwards = Vec::with_capacity(graph.node_count());
        let mut walk = DfsPostOrder::empty(&graph);
        let start = NodeIndex::new(program.start.index());
        for root in std::iter::once(start).chain(graph.node_indices()) {
            walk.move_to(root);
            backwards.extend(std::iter::from_fn(|| walk.next(&graph)));
        }
        Self {
            graph,
            backwards,
            in_a_loop,
        }
    }

    /// Whether one playthrough may carry out the instruction more than once.
    pub fn may_repeat(&self, at: usize) -> bool {
        self.in_a_loop.contains(at)
    }

    /// The instructions that play may come to from `address`.
    pub fn after(&self, address: Address) -> FixedBitSet {
        let mut walk = Dfs::new(&self.graph, NodeIndex::new(address.index()));
        while walk.next(&self.graph).is_some() {}
        walk.discovered
    }
}

fn graph(program: &Program) -> DiGraph<(), Route> {
    let return_of = |block: usize| program.code.len() + block;
    let any_start = return_of(program.blocks.len());
    let any_return = any_start + 1;
    let mut graph = DiGraph::new();
    let nodes: Vec<_> = (0..=any_return).map(|_| graph.add_node(())).collect();
    let mut link = |from: usize, to: usize, route| {
        graph.add_edge(nodes[from], nodes[to], route);
    };
    for (block, info) in program.blocks.iter().enumerate() {
        link(any_start, info.code.start.index(), Route::Enter);
        link(return_of(block), any_return, Route::Return);
        for address in Address::each_in(info.code.clone()) {
            let at = address.index();
            let instruction = program.code[at];
            // Whatever stores a result is counted, since a sum may overflow.
            let skip = program.command_at(address).skip;
            if (instruction.may_be_a_problem() || instruction.result().is_some()) && skip > address
            {
                link(at, skip.index(), Route::Skip);
            }
            let (transfer, start, end) = match instruction.control() {
                Control::Enter(transfer, target) => {
                    let callee = program.command_at(target).block as usize;
                    (transfer, target.index(), return_of(callee))
                }
                Control::EnterNamed(transfer) => (transfer, any_start, any_return),
                Control::Return => {
                    link(at, return_of(block), Route::Return);
                    continue;
                }
                Control::Next
                | Control::Branch(_)
                | Control::Jump(_)
                | Control::Menu
                | Control::Nowhere => {
                    for next in program.successors(address) {
                        link(at, next.index(), Route::Step);
                    }
                    continue;
                }
            };
            link(at, start, Route::Enter);
            match transfer {
                Transfer::Call => {
                    link(at, at + 1, Route::Resume);
                    link(end, at + 1, Route::Return);
                }
                Transfer::Tail => link(end, return_of(block), Route::Return),
                Transfer::GoTo => {}
            }
        }
    }
    graph
}
