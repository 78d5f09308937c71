//! What can be shown about a story without playing it.
//!
//! `flow` finds every way that play may go, with sets of values in place of values. What it never
//! comes to is unreachable, and a loop that it never leaves is a trap. Nobody gets stuck if the
//! player can leave each of its loops (`loops`), and none of its ends is a running out.

mod budget;
mod components;
mod findings;
mod flow;
mod loops;
mod running_out;
mod traps;
mod unreachable;
mod values;

use std::time::Instant;

use bloks_engine::Story;
use bloks_engine::program::{Address, Instruction, Program};
use bloks_engine::syntax::Script;

pub use findings::{Cause, Doubt, Proof, Spot, Verdict};
pub(crate) use findings::{Survey, Trap};
pub(crate) use unreachable::numbered;

use budget::Budget;
use flow::{Flow, Node};

/// The work that a survey may take. It runs at each key that is typed in an editor.
const SURVEY_WORK: usize = 2_000_000;

/// Tries to show that no player can get stuck.
pub fn prove(story: &Story, deadline: Instant) -> Proof {
    let proof = story
        .script()
        .and_then(|script| try_proof(script, deadline));
    proof.unwrap_or_else(|| Proof {
        doubts: vec![Doubt::GaveUp],
        ..Proof::default()
    })
}

fn try_proof(script: &Script, deadline: Instant) -> Option<Proof> {
    let mut budget = Budget::until(deadline);
    let program = Story::traced_program(script);
    let flow = Flow::of(&program, script, &mut budget)?;
    Some(Proof {
        doubts: doubts(&flow, &mut budget),
        unreachable: unreachable::statements(&flow),
        causes: unreachable::causes(&flow),
        hopeless_questions: traps::hopeless_questions(&flow),
    })
}

fn doubts(flow: &Flow, budget: &mut Budget) -> Vec<Doubt> {
    let program = flow.model.program;
    let mut all_loops = flow.loops();
    // One large loop should not use up the time of many small ones.
    all_loops.sort_by_key(Vec::len);
    let mut doubts = vec![];
    for nodes in &all_loops {
        if !loops::can_be_left(flow, nodes, budget) {
            let head = flow.nodes[flow.head_of(nodes)].place.address;
            doubts.push(Doubt::Loop(Spot::at(program, head)));
        }
    }
    for node in running_out::places(flow, &all_loops, budget) {
        let end = as_written(program, flow.nodes[node].place.address);
        doubts.push(Doubt::RunsOut(Spot::at(program, end)));
    }
    doubts.sort();
    doubts.dedup();
    doubts
}

/// A jump to a block's end is compiled as a return of its own, so a return is put at the `END`.
fn as_written(program: &Program, address: Address) -> Address {
    if let Instruction::Stop = program.code[address.index()] {
        return address;
    }
    let block = program.command_at(address).block as usize;
    program.blocks[block].code.end.previous()
}

/// The quick part, for `check`. The script has no fatal mistake. `None` if it is too large.
pub(crate) fn survey(script: &Script) -> Option<Survey> {
    let program = Story::traced_program(script);
    let flow = Flow::of(&program, script, &mut Budget::of_work(SURVEY_WORK))?;
    Some(Survey {
        may_end: flow.nodes.iter().any(Node::may_end),
        traps: traps::traps(&flow),
        unreachable: unreachable::statements(&flow),
        causes: unreachable::causes(&flow),
    })
}
