//! A compiled program, and the interface through which any language builds one.

mod builder;
mod control;
mod finish;
mod instruction;
mod shortcut;
mod values;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

pub use builder::{BlockId, Builder, Label, Variable};
pub use control::{Arm, OpenLoop};
pub use instruction::{
    Address, Change, Instruction, Operand, Operands, Origin, Output, Slot, Transfer,
};
pub(crate) use shortcut::{Formula, Shortcut};

use crate::diagnostic::Diagnostic;
use crate::emphasis::Emphasis;
use crate::machine::Guest;
use crate::source::{Source, Span};
use crate::text::fold;
use crate::value::{Fault, Text, Value};

/// An operation that a front end supplies. It must depend on its arguments alone.
pub type Function = fn(&[Value]) -> Result<Value, Fault>;

#[derive(Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    pub(crate) shortcuts: Vec<Shortcut>,
    pub constants: Vec<Value>,
    operands: Vec<Operand>,
    pub(crate) emphasis: Vec<Emphasis>,
    pub(crate) functions: Vec<Function>,
    pub(crate) mistakes: Vec<Arc<Diagnostic>>,
    pub sources: Vec<Arc<Source>>,
    pub blocks: Vec<Block>,
    pub start: Address,
    pub globals: Vec<(Arc<str>, Slot)>,
    /// The slots that hold the running block's locals and loops. A block uses the first few; a
    /// call puts those aside and its return brings them back.
    pub(crate) frame_slots: Vec<Slot>,
    pub(crate) temporaries: Vec<Slot>,
    pub slot_count: usize,
    /// In order of address.
    pub commands: Vec<Command>,
    pub(crate) loops: Vec<Loop>,
    pub options: Vec<OptionInfo>,
    pub(crate) reads_clock: bool,
    pub(crate) first_index: i64,
    pub(crate) stops_at_problems: bool,
    /// Runs instead of the code, for a language with a machine of its own.
    pub(crate) guest: Option<Box<dyn Guest>>,
    blocks_by_name: OnceLock<HashMap<String, usize>>,
}

#[derive(Debug)]
pub struct Block {
    pub name: Arc<str>,
    /// Its instructions.
    pub code: std::ops::Range<Address>,
    pub(crate) file: u32,
    pub(crate) frame: u32,
    /// Each local's name and position in the frame.
    pub(crate) locals: Vec<(Arc<str>, u32)>,
}

/// The instructions from `start` up to the next entry belong to one command. A command that is
/// compiled in several stretches has several entries.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub start: Address,
    /// Where play goes on after a problem.
    pub skip: Address,
    pub span: Span,
    pub block: u32,
    /// Its position in its block.
    pub number: u32,
    /// The innermost loop around it that has a state.
    pub(crate) within: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Loop {
    /// The position of its `repeat` in the block.
    pub number: u32,
    pub within: Option<u32>,
    /// Where its state is in the frame: a count, or a list and then a cursor.
    pub position: u32,
    pub cursor: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct OptionInfo {
    /// An index into [`Program::commands`].
    pub command: u32,
    pub once: bool,
    /// Its text, if that never changes.
    pub label: Option<Text>,
}

impl Program {
    pub fn operands(&self, run: Operands) -> &[Operand] {
        &self.operands[run.start as usize..][..run.length as usize]
    }

    pub fn constant(&self, operand: Operand) -> Option<&Value> {
        match operand.origin() {
            Origin::Constant(index) => self.constants.get(index as usize),
            _ => None,
        }
    }

    /// The command that the instruction at `address` belongs to.
    pub fn command_at(&self, address: Address) -> &Command {
        &self.commands[self
            .commands
            .partition_point(|command| command.start <= address)
            .saturating_sub(1)]
    }

    pub fn source_of(&self, command: &Command) -> &Arc<Source> {
        &self.sources[self.blocks[command.block as usize].file as usize]
    }

    /// The index of the block with this name, in any case.
    pub fn block_named(&self, name: &str) -> Option<usize> {
        let index = || {
            self.blocks
                .iter()
                .enumerate()
                .map(|(at, block)| (fold(&block.name), at))
                .collect()
        };
        self.blocks_by_name
            .get_or_init(index)
            .get(&fold(name))
            .copied()
    }

    /// The slot of the global variable with this name, in any case.
    pub(crate) fn global_named(&self, name: &str) -> Option<Slot> {
        let wanted = fold(name);
        let (_, slot) = self.globals.iter().find(|(name, _)| fold(name) == wanted)?;
        Some(*slot)
    }

    /// The entries of [`Self::commands`] that belong to one block.
    pub(crate) fn commands_in(&self, block: usize) -> &[Command] {
        let code = &self.blocks[block].code;
        let from = |address: Address| {
            self.commands
                .partition_point(|command| command.start < address)
        };
        &self.commands[from(code.start)..from(code.end)]
    }

    /// The name of each `ending` command; `None` where it is worked out during play.
    pub fn endings(&self) -> impl Iterator<Item = Option<Text>> {
        self.code
            .iter()
            .filter_map(|instruction| match instruction {
                Instruction::Output {
                    output: Output::Ending,
                    parts,
                } => {
                    let shown =
                        |part: &Operand| Some(self.constant(*part)?.shown().ok()?.to_string());
                    Some(
                        self.operands(*parts)
                            .iter()
                            .map(shown)
                            .collect::<Option<String>>()
                            .map(Text::from),
                    )
                }
                _ => None,
            })
    }

    /// Every slot that the instruction reads.
    pub fn reads(&self, instruction: Instruction) -> Vec<Slot> {
        use Instruction as I;
        let slots = |operands: &[Operand]| {
            operands
                .iter()
                .filter_map(|operand| operand.slot())
                .collect::<Vec<_>>()
        };
        match instruction {
            I::Small { a, .. } | I::JumpIfSmall { a, .. } | I::CountDown { counter: a, .. } => {
                vec![a]
            }
            I::Advance { list, cursor, .. } => vec![list, cursor],
            I::Move { from: a, .. }
            | I::Unary { a, .. }
            | I::JumpIfTrue { a, .. }
            | I::Count { times: a, .. }
            | I::Walk { from: a, .. }
            | I::Wait { seconds: a }
            | I::Offer { label: a, .. } => slots(&[a]),
            I::Binary { a, b, .. }
            | I::JumpIf { a, b, .. }
            | I::Random {
                low: a, high: b, ..
            } => slots(&[a, b]),
            I::Sum { parts: run, .. }
            | I::List { items: run, .. }
            | I::Apply { arguments: run, .. }
            | I::EnterNamed { operands: run, .. }
            | I::Output { parts: run, .. }
            | I::Prose { parts: run, .. } => slots(self.operands(run)),
            I::Change { list, operands, .. } => {
                [vec![list], slots(self.operands(operands))].concat()
            }
            _ => vec![],
        }
    }

    /// Where control can go next inside the block, problems apart. A call is taken to return.
    pub fn successors(&self, address: Address) -> impl Iterator<Item = Address> {
        use Instruction as I;
        let instruction = self.code[address as usize];
        let (falls, jumps) = match instruction {
            I::Jump { .. } | I::Loop { .. } => (false, true),
            I::Enter { transfer, .. } => (transfer == Transfer::Call, false),
            I::Offer { .. } => (true, false),
            I::Return { .. }
            | I::Stop
            | I::Output {
                output: Output::Ending,
                ..
            }
            | I::Fail { .. } => (false, false),
            _ => (true, true),
        };
        let menu = if matches!(instruction, I::Choose) {
            &self.code[..address as usize]
        } else {
            &[]
        };
        let offers = menu
            .iter()
            .rev()
            .take_while(|earlier| !matches!(earlier, I::Begin));
        let options = offers
            .filter(|earlier| matches!(earlier, I::Offer { .. }))
            .filter_map(|offer| offer.target());
        falls
            .then_some(address + 1)
            .into_iter()
            .chain(instruction.target().filter(|_| jumps))
            .chain(options)
    }

    /// Every address that a call can return to.
    pub(crate) fn return_points(&self) -> impl Iterator<Item = Address> {
        self.code
            .iter()
            .zip(1..)
            .filter_map(|(instruction, next)| match instruction {
                Instruction::Enter {
                    transfer: Transfer::Call,
                    ..
                }
                | Instruction::EnterNamed {
                    transfer: Transfer::Call,
                    ..
                } => Some(next),
                _ => None,
            })
    }

    /// Whether the slot is a local or a loop's state, rather than a global or a temporary.
    pub fn is_in_frame(&self, slot: Slot) -> bool {
        self.frame_slots.binary_search(&slot).is_ok()
    }

    pub fn is_temporary(&self, slot: Slot) -> bool {
        self.temporaries.binary_search(&slot).is_ok()
    }
}
