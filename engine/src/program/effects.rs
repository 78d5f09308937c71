//! What each instruction reads and writes, and where it sends control.
//!
//! The analyses of answers and of `explore` rest on these. A wrong entry would make them wrong in
//! silence, so each match names every instruction, and a new one must be given its place.

use Instruction as I;

use super::compiled::Program;
use super::instruction::{Instruction, Operand, Output, Slot, Transfer};
use crate::address::Address;
use crate::value::{Binary, Unary};

/// How an instruction changes a slot, the counters and cursors of loops apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Write {
    Nothing,
    /// The slot receives a whole new value.
    Result(Slot),
    /// Part of the list in the slot changes.
    ChangedList(Slot),
    /// The slot receives the list that a loop walks over.
    WalkedList(Slot),
}

/// Where an instruction sends control, problems apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// To the next instruction.
    Next,
    /// To the next instruction, or to this address.
    Branch(Address),
    Jump(Address),
    /// To the next instruction, or to one of the options on offer.
    Menu,
    /// To the block that starts at this address.
    Enter(Transfer, Address),
    /// To any block; or to the next instruction, if the name is of none.
    EnterNamed(Transfer),
    Return,
    /// The story ends here, or the command always fails.
    Nowhere,
}

impl Instruction {
    /// Whether some value could make it a problem, so that its command is skipped. A sum that
    /// overflows is not counted.
    pub fn may_be_a_problem(self) -> bool {
        match self {
            I::BinarySmall { operator, .. }
            | I::Binary { operator, .. }
            | I::JumpIf { operator, .. }
            | I::JumpIfSmall { operator, .. } => !matches!(
                operator,
                Binary::Add | Binary::Is | Binary::IsNot | Binary::Contains
            ),
            I::Unary { operator, .. } => operator == Unary::Negate,
            I::Change { .. }
            | I::Random { .. }
            | I::Apply { .. }
            | I::BeginCount { .. }
            | I::BeginWalk { .. }
            | I::Wait { .. }
            | I::EnterNamed { .. }
            | I::Fail { .. } => true,
            I::Move { .. }
            | I::Sum { .. }
            | I::List { .. }
            | I::Clock { .. }
            | I::Jump { .. }
            | I::JumpIfTrue { .. }
            | I::JumpBack { .. }
            | I::CountDown { .. }
            | I::NextItem { .. }
            | I::Enter { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::BeginQuestion
            | I::Ask { .. }
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Visit { .. } => false,
        }
    }

    pub fn writes(self) -> Write {
        match self {
            I::BinarySmall { to, .. }
            | I::Move { to, .. }
            | I::Unary { to, .. }
            | I::Binary { to, .. }
            | I::Sum { to, .. }
            | I::List { to, .. }
            | I::Apply { to, .. }
            | I::Random { to, .. }
            | I::Clock { to }
            | I::Ask { to, .. } => Write::Result(to),
            I::Change { list, .. } => Write::ChangedList(list),
            I::BeginWalk { list, .. } => Write::WalkedList(list),
            I::JumpIfSmall { .. }
            | I::Jump { .. }
            | I::JumpIf { .. }
            | I::JumpIfTrue { .. }
            | I::JumpBack { .. }
            | I::BeginCount { .. }
            | I::CountDown { .. }
            | I::NextItem { .. }
            | I::Enter { .. }
            | I::EnterNamed { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::Wait { .. }
            | I::BeginQuestion
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => Write::Nothing,
        }
    }

    /// The slot that receives a whole new value.
    pub fn result(mut self) -> Option<Slot> {
        self.result_mut().copied()
    }

    pub(super) fn result_mut(&mut self) -> Option<&mut Slot> {
        match self {
            I::BinarySmall { to, .. }
            | I::Move { to, .. }
            | I::Unary { to, .. }
            | I::Binary { to, .. }
            | I::Sum { to, .. }
            | I::List { to, .. }
            | I::Apply { to, .. }
            | I::Random { to, .. }
            | I::Clock { to }
            | I::Ask { to, .. } => Some(to),
            I::JumpIfSmall { .. }
            | I::Change { .. }
            | I::Jump { .. }
            | I::JumpIf { .. }
            | I::JumpIfTrue { .. }
            | I::JumpBack { .. }
            | I::BeginCount { .. }
            | I::CountDown { .. }
            | I::BeginWalk { .. }
            | I::NextItem { .. }
            | I::Enter { .. }
            | I::EnterNamed { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::Wait { .. }
            | I::BeginQuestion
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => None,
        }
    }

    pub fn control(self) -> Control {
        match self {
            I::Jump { target } | I::JumpBack { target, .. } => Control::Jump(target),
            I::JumpIfSmall { target, .. }
            | I::JumpIf { target, .. }
            | I::JumpIfTrue { target, .. }
            | I::BeginCount { target, .. }
            | I::CountDown { target, .. }
            | I::NextItem { target, .. }
            | I::JumpIfUsed { target, .. } => Control::Branch(target),
            I::Choose => Control::Menu,
            I::Enter {
                transfer, target, ..
            } => Control::Enter(transfer, target),
            I::EnterNamed { transfer, .. } => Control::EnterNamed(transfer),
            I::Return { .. } => Control::Return,
            I::Stop
            | I::Fail { .. }
            | I::Output {
                output: Output::Ending,
                ..
            } => Control::Nowhere,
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
            | I::Output { .. }
            | I::Prose { .. }
            | I::Wait { .. }
            | I::BeginQuestion
            | I::Ask { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Visit { .. } => Control::Next,
        }
    }
}

impl Program {
    /// Every slot that the instruction reads.
    pub fn reads(&self, instruction: Instruction) -> Vec<Slot> {
        match instruction {
            I::BinarySmall { a, .. }
            | I::JumpIfSmall { a, .. }
            | I::CountDown { counter: a, .. } => vec![a],
            I::NextItem { list, cursor, .. } => vec![list, cursor],
            I::Move { from: a, .. }
            | I::Unary { a, .. }
            | I::JumpIfTrue { a, .. }
            | I::BeginCount { times: a, .. }
            | I::BeginWalk { from: a, .. }
            | I::Wait { seconds: a }
            | I::ShowLocked { label: a, .. }
            | I::Offer { label: a, .. } => slots_of(&[a]),
            I::Binary { a, b, .. } | I::JumpIf { a, b, .. } => slots_of(&[a, b]),
            I::Random { low, high, .. } => slots_of(&[low, high]),
            I::Sum { parts: run, .. }
            | I::List { items: run, .. }
            | I::Apply { arguments: run, .. }
            | I::EnterNamed { operands: run, .. }
            | I::Output { parts: run, .. }
            | I::Prose { parts: run, .. } => slots_of(self.operands(run)),
            I::Change { list, operands, .. } => {
                [vec![list], slots_of(self.operands(operands))].concat()
            }
            I::Clock { .. }
            | I::Jump { .. }
            | I::JumpBack { .. }
            | I::Enter { .. }
            | I::Return { .. }
            | I::Stop
            | I::BeginQuestion
            | I::Ask { .. }
            | I::JumpIfUsed { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => vec![],
        }
    }

    /// Where control can go next inside the block, problems apart. A call is taken to return.
    pub fn successors(&self, address: Address) -> Vec<Address> {
        let next = address.next();
        match self.code[address.index()].control() {
            Control::Next | Control::Enter(Transfer::Call, _) | Control::EnterNamed(_) => {
                vec![next]
            }
            Control::Branch(target) => vec![next, target],
            Control::Jump(target) => vec![target],
            Control::Menu => [vec![next], self.options_before(address)].concat(),
            Control::Enter(Transfer::Tail | Transfer::GoTo, _)
            | Control::Return
            | Control::Nowhere => vec![],
        }
    }

    /// Where each option of the menu that waits at `address` leads, the last first.
    fn options_before(&self, address: Address) -> Vec<Address> {
        let mut targets = vec![];
        for earlier in self.code[..address.index()].iter().rev() {
            if matches!(earlier, I::BeginQuestion) {
                break;
            }
            if let I::Offer { target, .. } = earlier {
                targets.push(*target);
            }
        }
        targets
    }
}

fn slots_of(operands: &[Operand]) -> Vec<Slot> {
    operands
        .iter()
        .filter_map(|operand| operand.slot())
        .collect()
}
