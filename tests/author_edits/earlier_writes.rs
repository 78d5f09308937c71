//! Whether a variable can have been set before a question: a depth-first search from its writes.

use std::collections::HashSet;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Control, Slot, Transfer};

/// A block is taken to return to every call in the story, which makes the oracle stricter.
pub fn may_have_been_set(machine: &Machine, slot: Slot) -> bool {
    let program = machine.program();
    let addresses = || (0..program.code.len()).map(Address::new);
    let instruction = |address: &Address| program.code[address.index()];
    let is_call = |address: &Address| {
        matches!(
            instruction(address).control(),
            Control::Enter(Transfer::Call, _) | Control::EnterNamed(Transfer::Call)
        )
    };
    let writes = addresses().filter(|address| instruction(address).result() == Some(slot));
    let mut waiting: Vec<_> = writes.collect();
    let mut seen = HashSet::new();
    while let Some(address) = waiting.pop() {
        if !seen.insert(address) {
            continue;
        }
        waiting.extend(program.successors(address));
        match instruction(&address).control() {
            Control::Enter(_, start) => waiting.push(start),
            Control::EnterNamed(_) => {
                waiting.extend(program.blocks.iter().map(|block| block.code.start));
            }
            Control::Return => waiting.extend(addresses().filter(is_call).map(Address::next)),
            Control::Next
            | Control::Branch(_)
            | Control::Jump(_)
            | Control::Menu
            | Control::Nowhere => {}
        }
    }
    seen.contains(&machine.address())
}
