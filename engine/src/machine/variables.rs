//! A machine's variables, by name.

use std::fmt;
use std::sync::Arc;

use super::run::Machine;
use crate::value::Value;

impl Machine {
    /// The global variable of this name as `say` would show it, if the story has one.
    pub fn variable(&self, name: &str) -> Option<String> {
        let text = self.global(name)?.shown().ok()?;
        Some(text.to_string())
    }

    /// The global variable of this name, in any case.
    #[doc(hidden)]
    pub fn global(&self, name: &str) -> Option<&Value> {
        let slot = self.program.global_named(name)?;
        Some(&self.state.slots[slot as usize])
    }

    /// Sets the global variable of this name, in any case. Gives false if the story has none.
    /// The value counts towards the limit on values, which is checked as the story runs on.
    #[doc(hidden)]
    pub fn set_global(&mut self, name: &str, value: Value) -> bool {
        let Some(slot) = self.program.global_named(name) else {
            return false;
        };
        self.state.bytes_since_check = self.state.bytes_since_check.saturating_add(value.weight());
        self.state.slots[slot as usize] = value;
        true
    }

    #[doc(hidden)]
    pub fn globals(&self) -> impl Iterator<Item = (&Arc<str>, &Value)> {
        self.program
            .globals
            .iter()
            .map(|(name, slot)| (name, &self.state.slots[*slot as usize]))
    }

    /// The local variables of the block that is running.
    #[doc(hidden)]
    pub fn locals(&self) -> impl Iterator<Item = (&Arc<str>, &Value)> {
        let block =
            &self.program.blocks[self.program.command_at(self.state.address).block as usize];
        let value =
            |position: u32| &self.state.slots[self.program.frame_slots[position as usize] as usize];
        block
            .locals
            .iter()
            .map(move |(name, position)| (name, value(*position)))
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.globals()).finish()
    }
}
