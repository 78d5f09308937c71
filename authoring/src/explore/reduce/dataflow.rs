//! A program's operations, in groups by the way that values flow between them.

use bloks_engine::program::{Address, Program, Slot};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::lower::{Lowered, lower};
use super::operation::{Cell, Holder, Input, Operation};

pub(super) struct Dataflow {
    /// One for each instruction, and then the copies that hand values to blocks.
    pub operations: Vec<Operation>,
    pub cells: Vec<Holder>,
    /// The operations that have an output. Those whose outputs feed each other are in one group,
    /// and a group comes after all that feed it.
    pub groups: Vec<Vec<usize>>,
    /// For each cell, the index of its group.
    pub group_of: Vec<usize>,
    locals: FxHashMap<(usize, Slot), Cell>,
}

impl Dataflow {
    pub fn of(program: &Program) -> Self {
        let Lowered {
            operations,
            cells,
            locals,
        } = lower(program);
        let (groups, group_of) = group(&operations, cells.len());
        Self {
            operations,
            cells,
            groups,
            group_of,
            locals,
        }
    }

    /// The cell that a variable's slot stands for at `address`. A temporary has none of its own.
    pub fn variable_at(&self, program: &Program, address: Address, slot: Slot) -> Option<Cell> {
        if program.is_in_frame(slot) {
            let block = program.command_at(address).block as usize;
            return self.locals.get(&(block, slot)).copied();
        }
        (!program.is_temporary(slot)).then_some(slot as Cell)
    }

    /// The number that the input always reads as.
    pub fn constant_number(&self, input: Input) -> Option<i64> {
        match &self.cells[input.cell] {
            Holder::Constant(value) => value.as_number(),
            Holder::Variable | Holder::Temporary => None,
        }
    }
}

fn group(operations: &[Operation], cells: usize) -> (Vec<Vec<usize>>, Vec<usize>) {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..cells).map(|_| graph.add_node(())).collect();
    for operation in operations {
        let Some(output) = operation.output else {
            continue;
        };
        for input in &operation.inputs {
            graph.add_edge(nodes[input.cell], nodes[output], ());
        }
    }
    let components = kosaraju_scc(&graph);
    let mut group_of = vec![0; cells];
    for (index, component) in components.iter().rev().enumerate() {
        for node in component {
            group_of[node.index()] = index;
        }
    }
    let mut groups = vec![vec![]; components.len()];
    for (index, operation) in operations.iter().enumerate() {
        if let Some(output) = operation.output {
            groups[group_of[output]].push(index);
        }
    }
    (groups, group_of)
}
