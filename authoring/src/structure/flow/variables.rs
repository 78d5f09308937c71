//! One row of numbers for all that play can change: slots, `once` marks and the menu on offer.

use bloks_engine::program::{Instruction, Program, Slot};

pub type Variable = usize;

/// The slots come first. Each depth of call has a frame of its own, so no local is put aside.
pub struct Variables {
    slots: usize,
    options: usize,
    /// In the order of their positions in a frame.
    frame_slots: Vec<Slot>,
}

impl Variables {
    pub fn of(program: &Program) -> Self {
        let slots = 0..program.slot_count as Slot;
        Self {
            slots: program.slot_count,
            options: program.options.len(),
            frame_slots: slots.filter(|slot| program.is_in_frame(*slot)).collect(),
        }
    }

    pub fn count(&self, deepest: usize) -> usize {
        self.local(0, deepest + 1)
    }

    /// The slot, as a block sees it that runs with `depth` calls pending.
    pub fn slot(&self, slot: Slot, depth: usize) -> Variable {
        match self.frame_slots.binary_search(&slot) {
            Ok(position) => self.local(position, depth),
            Err(_) => slot as usize,
        }
    }

    /// True once the `once` option has been picked.
    pub fn is_used(&self, option: u32) -> Variable {
        self.slots + option as usize
    }

    /// True while the option is in the menu that is being made.
    pub fn is_offered(&self, option: u32) -> Variable {
        self.slots + self.options + option as usize
    }

    /// The locals of a block that runs with `depth` calls pending.
    pub fn frame(
        &self,
        program: &Program,
        block: usize,
        depth: usize,
    ) -> std::ops::Range<Variable> {
        let last = program.blocks[block].code.end.previous();
        let size = if let Instruction::Return { frame } = program.code[last.index()] {
            frame as usize
        } else {
            self.frame_slots.len()
        };
        self.local(0, depth)..self.local(size, depth)
    }

    fn local(&self, position: usize, depth: usize) -> Variable {
        self.slots + 2 * self.options + depth * self.frame_slots.len() + position
    }
}
