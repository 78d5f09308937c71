//! Runs a block on a throw-away copy of a machine, as the stats page does.

use super::calls::Calls;
use super::run::Machine;
use super::state::{Pause, Question};
use crate::event::{Event, Line};
use crate::value::Value;

/// What the block showed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glance {
    pub lines: Vec<Line>,
    /// The last status line that it set.
    pub status: Option<String>,
}

impl Machine {
    /// Runs the block at this index up to its first question, or for about `fuel` steps. The machine
    /// itself, which may have ended, is not changed.
    #[doc(hidden)]
    pub fn look_at(&self, block: usize, fuel: u64) -> Glance {
        let mut glance = Glance::default();
        let Some(block) = self.program.blocks.get(block) else {
            return glance;
        };
        let mut copy = self.clone();
        let state = &mut copy.state;
        state.address = block.code.start;
        state.calls = Calls::default();
        state.pause = Pause::Running;
        state.question = Question::default();
        (state.unfinished, state.probe, state.chance_log) = (None, None, None);
        state.steps = 0;
        for slot in &self.program.frame_slots {
            state.slots[*slot as usize] = Value::Unset;
        }
        loop {
            match copy.resume(fuel.saturating_sub(copy.state.steps)) {
                Event::Said(line) => glance.lines.push(line),
                Event::Status(status) => glance.status = Some(status),
                Event::Waits(_) | Event::Problem(_) => {}
                Event::Asks | Event::Offers(_) | Event::OutOfFuel | Event::Ended(_) => {
                    return glance;
                }
            }
        }
    }
}
