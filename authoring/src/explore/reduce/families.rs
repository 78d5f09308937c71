//! Finds the counters that an ending's name holds, as in `ending "Home in " + turns + " turns"`.
//!
//! All that makes a name is part of the state, so that no two names are merged. An endless counter
//! is the exception: it gives endless names, and a few may stand for them all. So does a
//! typed answer, though the answers that are tried stay in the state.

use bloks_engine::program::{Address, Program, Slot};
use bloks_engine::value::Binary;

use super::dataflow::Dataflow;
use super::operation::{Action, Operation};
use super::uses::Uses;

/// A place where a global that may count for ever goes into an ending's name, and nowhere else.
pub(super) struct Mention {
    pub counter: Slot,
    /// The instruction that reads it, and its position among the inputs.
    pub input: (usize, usize),
    pub ending: Address,
}

pub(super) fn mentions(program: &Program, uses: &Uses) -> Vec<Mention> {
    let operations = &uses.dataflow.operations[..program.code.len()];
    let mut readers = vec![0_usize; uses.dataflow.cells.len()];
    for operation in uses
        .dataflow
        .operations
        .iter()
        .filter(|it| it.action != Action::Show)
    {
        operation
            .inputs
            .iter()
            .for_each(|input| readers[input.cell] += 1);
    }
    let mut writers = vec![vec![]; readers.len()];
    for (at, operation) in operations.iter().enumerate() {
        operation
            .output
            .into_iter()
            .for_each(|cell| writers[cell].push(at));
    }
    let mut mentions = vec![];
    for ending in (0..operations.len()).filter(|at| operations[*at].action == Action::Ending) {
        // Only cells with one reader are followed, so none is met twice.
        let mut waiting = vec![ending];
        while let Some(at) = waiting.pop() {
            for (position, input) in operations[at].inputs.iter().enumerate() {
                if !spells_out(operations[at].action, position) {
                    continue;
                }
                if readers[input.cell] == 1 {
                    waiting.extend(&writers[input.cell]);
                } else if input.cell < program.slot_count && uses.may_count_for_ever(input.cell) {
                    mentions.push(Mention {
                        counter: input.cell as Slot,
                        input: (at, position),
                        ending: Address::new(ending),
                    });
                }
            }
        }
    }
    mentions
}

/// The endings whose name may be made from what the player typed.
pub(super) fn named_by_the_player(dataflow: &Dataflow) -> impl Iterator<Item = Address> {
    use Binary as B;
    let mut is_typed = vec![false; dataflow.cells.len()];
    for group in &dataflow.groups {
        let operations = || group.iter().map(|at| &dataflow.operations[*at]);
        let passes_it_on = |operation: &Operation| {
            let is_a_test = matches!(
                operation.action,
                Action::Binary(
                    B::Is | B::IsNot | B::Less | B::AtMost | B::Greater | B::AtLeast | B::Contains
                )
            );
            operation.action == Action::Receive
                || !is_a_test && operation.inputs.iter().any(|input| is_typed[input.cell])
        };
        if operations().any(passes_it_on) {
            operations()
                .filter_map(|it| it.output)
                .for_each(|cell| is_typed[cell] = true);
        }
    }
    let operations = dataflow.operations.iter().enumerate();
    operations
        .filter(|(_, operation)| operation.action == Action::Ending)
        .filter(move |(_, operation)| operation.inputs.iter().any(|input| is_typed[input.cell]))
        .map(|(at, _)| Address::new(at))
}

/// Whether endless values of this input give endless results. Those of `turns % 2` are only two.
fn spells_out(action: Action, position: usize) -> bool {
    use Action as A;
    matches!(
        (action, position),
        (
            A::Ending | A::Copy | A::Sum | A::Binary(Binary::Subtract | Binary::Multiply),
            _
        ) | (A::Binary(Binary::Divide), 0)
    )
}
