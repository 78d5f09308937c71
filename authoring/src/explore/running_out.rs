//! Tells a story that runs out from one that ends as its author meant it to.
//!
//! A story runs out if it ends, without an `ending`, just after a menu that had nothing to pick:
//! nothing was said or asked in between. A story that has `ending`s also runs out if it ends by
//! leaving a block other than `main`.
//!
//! A call that is the last thing in its block takes no memory, so the machine ends in the block that
//! was called. To the author it is the caller that ends, and so it is here.

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Control, Instruction, Program, Transfer};

/// What a story's code says about the ways out of it.
pub(super) struct Exits {
    has_endings: bool,
    /// By address, whether the running block may return once it has come there.
    may_return: Vec<bool>,
}

impl Exits {
    pub fn of(program: &Program) -> Self {
        Self {
            has_endings: program.endings().next().is_some(),
            may_return: may_return(program),
        }
    }

    /// Where a machine that has ended without an `ending` ran out, if it did.
    pub fn run_out_at(&self, machine: &Machine) -> Option<Address> {
        let program = machine.program();
        let follows_empty_menu = machine.empty_menu().is_some();
        if program.code[machine.address().index()].control() != Control::Return {
            return follows_empty_menu.then_some(machine.address());
        }
        let exit = match machine.outermost_tail_call() {
            Some(call) => return_after(program, call),
            None => machine.address(),
        };
        let block = &program.blocks[program.command_at(exit).block as usize];
        let leaves_main = block.code.start == program.start;
        (follows_empty_menu || (self.has_endings && !leaves_main)).then_some(exit)
    }

    /// Differs between machines that are alike otherwise, if they may run out differently.
    pub fn marks(&self, machine: &Machine) -> u64 {
        let tail_call = machine
            .outermost_tail_call()
            .filter(|call| self.may_return[call.index()]);
        let program = machine.program();
        let exit = tail_call.map_or(0, |call| return_after(program, call).index() as u64 + 1);
        exit * 2 + u64::from(machine.empty_menu().is_some())
    }
}

/// The return that a tail call stands for.
fn return_after(program: &Program, call: Address) -> Address {
    let mut address = call.next();
    loop {
        match program.code[address.index()].control() {
            Control::Jump(target) => address = target,
            Control::Next => address = address.next(),
            Control::Return
            | Control::Branch(_)
            | Control::Menu
            | Control::Enter(..)
            | Control::EnterNamed(_)
            | Control::Nowhere => return address,
        }
    }
}

/// Searches backwards from the returns. Any condition may hold, and any call may come back.
fn may_return(program: &Program) -> Vec<bool> {
    let mut predecessors = vec![vec![]; program.code.len()];
    let mut queue = vec![];
    for (at, instruction) in program.code.iter().enumerate() {
        let address = Address::new(at);
        let mut successors = program.successors(address);
        match instruction.control() {
            Control::Return => queue.push(at),
            Control::Enter(Transfer::Tail, target) => successors.push(target),
            // A tail call by name has the return after it among its successors.
            Control::EnterNamed(_)
            | Control::Enter(Transfer::Call | Transfer::GoTo, _)
            | Control::Next
            | Control::Branch(_)
            | Control::Jump(_)
            | Control::Menu
            | Control::Nowhere => {}
        }
        // Adding is a problem for some kinds of value.
        let adds = matches!(
            instruction,
            Instruction::Sum { .. } | Instruction::Binary { .. } | Instruction::BinarySmall { .. }
        );
        if adds || instruction.may_be_a_problem() {
            successors.push(program.command_at(address).skip);
        }
        for next in successors {
            predecessors[next.index()].push(at);
        }
    }
    let mut may_return = vec![false; program.code.len()];
    while let Some(at) = queue.pop() {
        if !std::mem::replace(&mut may_return[at], true) {
            queue.extend(&predecessors[at]);
        }
    }
    may_return
}
