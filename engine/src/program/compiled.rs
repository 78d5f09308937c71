//! A compiled program: its code, and the tables that tie the code to the story.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::counters::Counter;
use super::fast_form::FastForm;
use super::instruction::{Instruction, Operand, Operands, Origin, Output, Slot};
use crate::address::Address;
use crate::diagnostic::Diagnostic;
use crate::emphasis::Emphasis;
use crate::foreign::ForeignMachine;
use crate::source::{Source, Span};
use crate::text::fold;
use crate::value::{Fault, Text, Value};

/// An operation that a front end supplies. It must depend on its arguments alone.
pub type Function = fn(&[Value]) -> Result<Value, Fault>;

#[derive(Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    /// The form of each instruction that the inner loop reads.
    pub(crate) fast_forms: Vec<FastForm>,
    pub constants: Vec<Value>,
    pub(super) operands: Vec<Operand>,
    pub(crate) prose_parts: Vec<ProsePart>,
    pub(crate) functions: Vec<Function>,
    pub(crate) mistakes: Vec<Arc<Diagnostic>>,
    pub sources: Vec<Arc<Source>>,
    pub blocks: Vec<Block>,
    pub start: Address,
    pub globals: Vec<(Arc<str>, Slot)>,
    /// In order of their `question`.
    pub counters: Vec<Counter>,
    /// In a story whose calls take results, the slot that is given one just before every `Return`.
    pub result: Option<Slot>,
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
    /// It records the commands that play reaches.
    pub(crate) is_traced: bool,
    /// The number that messages give to a list's first item.
    pub(crate) first_index: i64,
    pub(crate) stops_at_problems: bool,
    /// Runs instead of the code, for a language with a machine of its own.
    pub(crate) foreign: Option<Box<dyn ForeignMachine>>,
    pub(super) blocks_by_name: OnceLock<HashMap<String, usize>>,
}

#[derive(Debug)]
pub struct Block {
    pub name: Arc<str>,
    /// Its instructions.
    pub code: std::ops::Range<Address>,
    /// An index into [`Program::sources`].
    pub(crate) file: u32,
    /// Where its first command starts, after it has taken its values and counted the visit.
    pub(crate) body: Address,
    /// How many values it takes.
    pub(crate) parameters: usize,
    /// How many frame slots it uses.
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

/// What one part of a paragraph is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProsePart {
    Words(Emphasis),
    /// Where its value is true, the paragraph stays unfinished unless more words follow.
    GoOn,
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
            Origin::Variable(_) | Origin::Temporary(_) => None,
        }
    }

    /// The command that the instruction at `address` belongs to.
    pub fn command_at(&self, address: Address) -> &Command {
        let begun = self
            .commands
            .partition_point(|command| command.start <= address);
        &self.commands[begun.saturating_sub(1)]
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
        self.code.iter().filter_map(|instruction| {
            let Instruction::Output {
                output: Output::Ending,
                parts,
            } = instruction
            else {
                return None;
            };
            Some(self.fixed_text(*parts))
        })
    }

    /// The parts as one text, if all of them are constants.
    fn fixed_text(&self, parts: Operands) -> Option<Text> {
        let mut text = String::new();
        for part in self.operands(parts) {
            text.push_str(&self.constant(*part)?.shown().ok()?);
        }
        Some(text.into())
    }

    /// Whether a call that returns to `address` takes the block's result.
    pub fn takes_result_at(&self, address: Address) -> bool {
        let Instruction::Move { from, .. } = self.code[address.index()] else {
            return false;
        };
        self.result.is_some() && from.slot() == self.result
    }

    /// Whether the slot is a local or a loop's state, rather than a global or a temporary.
    pub fn is_in_frame(&self, slot: Slot) -> bool {
        self.frame_slots.binary_search(&slot).is_ok()
    }

    /// Where the slot's value is among those that a call puts aside.
    pub fn frame_position(&self, slot: Slot) -> Option<usize> {
        self.frame_slots.binary_search(&slot).ok()
    }

    pub fn is_temporary(&self, slot: Slot) -> bool {
        self.temporaries.binary_search(&slot).is_ok()
    }
}
