//! The last pass of the [`Builder`]: labels become addresses, and jumps and calls are shortened.

use super::{Address, BlockId, Builder, Instruction, Program, Transfer};

/// The fuel for one pass through this many instructions. Only loops and calls are charged, so
/// each pays for the straight code that it leads into.
pub(super) fn cost(instructions: u32) -> u32 {
    1 + instructions / 64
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
            command.skip = labels[command.skip as usize];
        }
        for block in &program.blocks {
            // Backwards, so that a jump's target is already in its final form.
            for at in block.code.clone().rev() {
                let mut instruction = program.code[at as usize];
                let code = &program.code;
                let leaves = || returns_at_once(&code[at as usize + 1..]);
                match &mut instruction {
                    Instruction::Enter {
                        transfer,
                        frame,
                        cost: fuel,
                        target,
                    } => {
                        let callee = &program.blocks[*target as usize].code;
                        (*frame, *fuel, *target) =
                            (block.frame, cost(callee.end - callee.start), callee.start);
                        shorten_call(transfer, leaves());
                    }
                    Instruction::EnterNamed {
                        transfer, frame, ..
                    } => {
                        *frame = block.frame;
                        shorten_call(transfer, leaves());
                    }
                    Instruction::Return { frame } => *frame = block.frame,
                    Instruction::Jump { target } => {
                        instruction = shorten_jump(code, labels[*target as usize])
                    }
                    other => other
                        .target_mut()
                        .into_iter()
                        .for_each(|target| *target = labels[*target as usize]),
                }
                program.code[at as usize] = instruction;
            }
        }
        program.shortcuts = program.find_shortcuts();
        program
    }
}

fn returns_at_once(code: &[Instruction]) -> bool {
    matches!(
        code,
        [Instruction::Return { .. }, ..]
            | [Instruction::Visit { .. }, Instruction::Return { .. }, ..]
    )
}

fn shorten_call(transfer: &mut Transfer, leaves: bool) {
    if *transfer == Transfer::Call && leaves {
        *transfer = Transfer::Tail;
    }
}

fn shorten_jump(code: &[Instruction], target: Address) -> Instruction {
    match code[target as usize] {
        same @ (Instruction::Jump { .. } | Instruction::Return { .. }) => same,
        _ => Instruction::Jump { target },
    }
}
