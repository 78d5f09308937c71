//! Whether a value can still matter: a depth-first search for a read that no write comes before.

use std::collections::HashSet;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Instruction, Slot};

/// A call is taken to write nothing, and a call through a variable to reach every block, which makes
/// the oracle stricter. A command is taken to finish, and not to be skipped for a problem.
pub fn may_be_read(machine: &Machine, slot: Slot) -> bool {
    let program = machine.program();
    let mut waiting: Vec<_> = machine.return_addresses().collect();
    waiting.push(machine.address());
    let mut seen = HashSet::new();
    while let Some(address) = waiting.pop() {
        if !seen.insert(address) {
            continue;
        }
        let instruction = program.code[address.index()];
        if program.reads(instruction).contains(&slot) {
            return true;
        }
        if instruction.result() == Some(slot) {
            continue;
        }
        waiting.extend(program.successors(address));
        if let Instruction::Enter { target, .. } = instruction {
            waiting.push(target);
        }
        if matches!(instruction, Instruction::EnterNamed { .. }) {
            waiting.extend(program.blocks.iter().map(|block| block.code.start));
        }
    }
    false
}
