//! Puts the analyses together: what is live at each instruction, and how much of each cell counts.
//!
//! Needs flow backwards, from a test to the cells that feed it. `if gold >= 10` tells apart only
//! the numbers from 9 to 11. Before `set gold to gold + 1` that is 8 to 10, and so on downwards, so
//! the floor is given up and the ceiling stays. A `gold - 1` anywhere would cost the ceiling too.

use std::collections::BTreeSet;

use bloks_engine::program::{Address, Counted, Instruction, Program};

use super::liveness::{Liveness, Reads};
use super::need::Need;
use super::operation::{Action, Holder, Input};
use super::routes::Routes;
use super::uses::Uses;

/// A bound that still moves after this many passes over a group is taken to move for ever.
const PASSES_BEFORE_WIDENING: usize = 8;

/// Inputs that are not to count, each as its instruction and its position there.
pub(super) type LeftOut = BTreeSet<(usize, usize)>;

pub(super) struct Relevance {
    pub liveness: Liveness,
    /// For each cell.
    pub needs: Vec<Need>,
}

impl Relevance {
    pub fn of(program: &Program, routes: &Routes, uses: &Uses, left_out: &LeftOut) -> Self {
        let dataflow = uses.dataflow;
        let mut needs = vec![Need::KIND; dataflow.cells.len()];
        let mut all_reads = vec![];
        let is_wording = wording(program, uses);
        for (at, operation) in dataflow.operations[..program.code.len()].iter().enumerate() {
            let risks = uses.to_fail(at);
            let mut reads = Reads {
                may_fail: risks.is_some(),
                ..Reads::default()
            };
            let mut deciding = risks.unwrap_or_default();
            if !is_wording[at] {
                deciding.extend(counted(
                    at,
                    &operation.inputs,
                    uses.to_decide(operation),
                    left_out,
                ));
            }
            for (input, need) in deciding {
                needs[input.cell] = needs[input.cell].and(need);
                reads.deciding.extend(input.slot);
            }
            let feeding = counted(at, &operation.inputs, std::iter::repeat(()), left_out);
            reads
                .feeding
                .extend(feeding.filter_map(|(input, ())| input.slot));
            all_reads.push(reads);
        }
        let mut this = Self {
            liveness: Liveness::of(program, routes, &all_reads),
            needs,
        };
        for group in dataflow.groups.iter().rev() {
            let mut passes = 0;
            while this.pass_back(program, uses, group, left_out, passes) {
                passes += 1;
            }
        }
        this
    }

    /// Hands the needs of the group's outputs to its inputs. Tells whether another pass is due.
    fn pass_back(
        &mut self,
        program: &Program,
        uses: &Uses,
        group: &[usize],
        left_out: &LeftOut,
        passes: usize,
    ) -> bool {
        let dataflow = uses.dataflow;
        let mut has_changed = false;
        for &at in group.iter().rev() {
            let operation = &dataflow.operations[at];
            let is_handover = at >= program.code.len();
            let matters = is_handover || self.liveness.result_matters(program, Address::new(at));
            let Some(output) = operation.output.filter(|_| matters) else {
                continue;
            };
            let wanted = uses.for_result(operation, self.needs[output]);
            for (input, need) in counted(at, &operation.inputs, wanted, left_out) {
                let earlier = self.needs[input.cell];
                let mut need = earlier.and(need);
                if dataflow.group_of[input.cell] == dataflow.group_of[output] {
                    has_changed |= need != earlier;
                    if passes >= PASSES_BEFORE_WIDENING {
                        need = need.widened_from(earlier);
                    }
                }
                self.needs[input.cell] = need;
            }
        }
        has_changed
    }
}

/// Pairs each input of operation `at` with its item, unless the input is left out.
fn counted<T>(
    at: usize,
    inputs: &[Input],
    items: impl IntoIterator<Item = T>,
    left_out: &LeftOut,
) -> impl Iterator<Item = (Input, T)> {
    let pairs = inputs.iter().copied().zip(items).enumerate();
    pairs
        .filter(move |(position, _)| !left_out.contains(&(at, *position)))
        .map(|(_, pair)| pair)
}

/// For each instruction, whether it only helps to pick the words of a paragraph, as `{if}` and
/// `{in turn}` do. That holds if nothing in the paragraph asks, rolls or can be a problem.
fn wording(program: &Program, uses: &Uses) -> Vec<bool> {
    let dataflow = uses.dataflow;
    let mut is_counter = vec![false; dataflow.cells.len()];
    for counter in &program.counters {
        is_counter[counter.slot as usize] = counter.id.of != Counted::Visits;
    }
    // A paragraph changes no variable but its own counters, which nothing else reads.
    let is_harmless = |at: usize| {
        let operation = &dataflow.operations[at];
        let is_own = |cell: usize| dataflow.cells[cell] == Holder::Temporary || is_counter[cell];
        !matches!(operation.action, Action::Random | Action::Receive)
            && operation.output.is_none_or(is_own)
            && uses.to_fail(at).is_none()
    };
    let mut is_wording = vec![false; program.code.len()];
    for (end, instruction) in program.code.iter().enumerate() {
        if matches!(instruction, Instruction::Prose { .. }) {
            let command = program.command_at(Address::new(end));
            let is_inside = |at: &usize| {
                let other = program.command_at(Address::new(*at));
                (other.block, other.number) == (command.block, command.number)
            };
            let start = (0..end).rev().take_while(is_inside).last().unwrap_or(end);
            is_wording[start..end].fill((start..end).all(is_harmless));
        }
    }
    is_wording
}
