//! The last pass of the [`Builder`]: labels become addresses, and jumps and calls are shortened.

use std::ops::Range;

use Instruction as I;

use super::{Address, Block, BlockId, Builder, Instruction, Program, Transfer};
use crate::value::Value;

/// Straight code of this many instructions costs one more step of fuel.
const INSTRUCTIONS_PER_STEP: usize = 64;

/// The fuel for one pass through this code. Only loops and calls are charged, so
/// each pays for the straight code that it leads into.
pub(super) fn cost(code: Range<Address>) -> u32 {
    1 + (code.end.distance_from(code.start) / INSTRUCTIONS_PER_STEP) as u32
}

impl Builder {
    /// Play starts in `start`. Every declared block must have been described.
    pub fn finish(self, start: BlockId) -> Program {
        let Self {
            mut program,
            labels,
            ..
        } = self;
        program.start = program.blocks[start.0 as usize].code.start;
        for command in &mut program.commands {
            command.skip = labels[command.skip.index()];
        }
        for block in &program.blocks {
            // Backwards, so that a jump's target is already in its final form.
            for address in Address::each_in(block.code.clone()).rev() {
                program.code[address.index()] = final_form(&program, block, address, &labels);
            }
        }
        program.fast_forms = program.find_fast_forms();
        program
    }
}

/// The instruction at `address` of `block`, with its placeholders filled in.
fn final_form(
    program: &Program,
    block: &Block,
    address: Address,
    labels: &[Address],
) -> Instruction {
    let mut instruction = program.code[address.index()];
    match &mut instruction {
        I::Enter {
            transfer,
            frame,
            cost: steps,
            target,
        } => {
            let callee = &program.blocks[target.index()];
            *transfer = shorten_call(program, *transfer, address);
            *frame = block.frame;
            *steps = cost(callee.code.clone());
            *target = callee.code.start;
        }
        I::EnterNamed {
            transfer, frame, ..
        } => {
            *transfer = shorten_call(program, *transfer, address);
            *frame = block.frame;
        }
        I::Return { frame } => *frame = block.frame,
        I::Jump { target } => return shorten_jump(&program.code, labels[target.index()]),
        I::JumpIfSmall { target, .. }
        | I::JumpIf { target, .. }
        | I::JumpIfTrue { target, .. }
        | I::BeginCount { target, .. }
        | I::CountDown { target, .. }
        | I::NextItem { target, .. }
        | I::JumpIfUsed { target, .. }
        | I::JumpBack { target, .. }
        | I::Offer { target, .. } => *target = labels[target.index()],
        I::BinarySmall { .. }
        | I::Move { .. }
        | I::Unary { .. }
        | I::Binary { .. }
        | I::Sum { .. }
        | I::List { .. }
        | I::Apply { .. }
        | I::Change { .. }
        | I::Random { .. }
        | I::Clock { .. }
        | I::BeginWalk { .. }
        | I::Stop
        | I::Output { .. }
        | I::Prose { .. }
        | I::Wait { .. }
        | I::BeginQuestion
        | I::Ask { .. }
        | I::ShowLocked { .. }
        | I::Choose
        | I::Fail { .. }
        | I::Visit { .. } => {}
    }
    instruction
}

/// Whether the code at `address` is a return without a result.
fn returns_at_once(program: &Program, address: Address) -> bool {
    let returns_nothing = |address: Address| match program.code[address.index()..] {
        [I::Return { .. }, ..] => true,
        [I::Move { to, from }, I::Return { .. }, ..] => {
            Some(to) == program.result && program.constant(from) == Some(&Value::Unset)
        }
        _ => false,
    };
    if let I::Visit { .. } = program.code[address.index()] {
        return returns_nothing(address.next());
    }
    if let I::Jump { target } = program.code[address.index()] {
        return returns_nothing(target);
    }
    returns_nothing(address)
}

/// A call that only a return follows need not stay pending.
fn shorten_call(program: &Program, transfer: Transfer, call: Address) -> Transfer {
    if transfer == Transfer::Call && returns_at_once(program, call.next()) {
        Transfer::Tail
    } else {
        transfer
    }
}

/// A jump to a jump or a return can be that instruction itself.
fn shorten_jump(code: &[Instruction], target: Address) -> Instruction {
    let there = code[target.index()];
    if matches!(there, I::Jump { .. } | I::Return { .. }) {
        there
    } else {
        I::Jump { target }
    }
}
