//! What a host gives to a machine: answers, picks and the time of day.

use std::sync::Arc;

use super::run::Machine;
use super::state::{Offer, Pause};
use crate::diagnostic::Diagnostic;
use crate::event::{Ending, Misuse};
use crate::limits::{self, Limit};
use crate::program::Instruction;
use crate::text::fold;
use crate::value::Value;

impl Machine {
    /// Gives the story the line that it asked for, without its line end.
    pub fn answer(&mut self, line: &str) -> Result<(), Misuse> {
        let state = &mut self.state;
        let (Pause::Asking, Instruction::Ask { to, is_last }) =
            (&state.pause, self.program.code[state.address.index()])
        else {
            return Err(Misuse::NotAsking);
        };
        if line.len() > limits::TEXT_BYTES {
            let failure =
                self.place(Diagnostic::limit(Limit::Text).with_hint("the answer is too long"));
            self.state.pause = Pause::Ended(Box::new(Ending::Failed(failure)));
            return Ok(());
        }
        state.bytes_since_check += line.len();
        match &mut state.slots[to as usize] {
            Value::Text(earlier) if is_last => earlier.overwrite(line),
            slot if is_last => *slot = Value::text(line),
            _ => state.receive(to, Value::text(line)),
        }
        state.address = state.address.next();
        state.pause = Pause::Running;
        Ok(())
    }

    /// Picks the option at this position, from 0, of [`Event::Offers`](crate::Event::Offers).
    pub fn choose(&mut self, position: usize) -> Result<(), Misuse> {
        let state = &mut self.state;
        let offer = state
            .question
            .offers
            .get(position)
            .filter(|_| matches!(state.pause, Pause::Choosing));
        let &Offer { option, target, .. } = offer.ok_or(Misuse::NoSuchOption)?;
        if self.program.options[option as usize].once
            && let Err(at) = state.used.binary_search(&option)
        {
            Arc::make_mut(&mut state.used).insert(at, option);
        }
        state.question.offers.clear();
        state.question.locked.clear();
        state.address = target;
        state.pause = Pause::Running;
        Ok(())
    }

    /// The position of the offered option that a player means by `line`: its number from 1, or its
    /// text in any case.
    pub fn find_option(&self, line: &str) -> Option<usize> {
        let offers = &self.state.question.offers;
        if let Ok(number) = line.trim().parse::<usize>()
            && (1..=offers.len()).contains(&number)
        {
            return Some(number - 1);
        }
        let wanted = fold(line.trim());
        offers
            .iter()
            .position(|offer| fold(offer.label(&self.program).trim()) == wanted)
    }

    /// A line that picks the option at this position: its text if that is unmistakable, else its number.
    #[doc(hidden)]
    pub fn line_for(&self, position: usize) -> Option<String> {
        let label = self
            .state
            .question
            .offers
            .get(position)?
            .label(&self.program)
            .trim();
        let is_clear = self.find_option(label) == Some(position)
            && !label.is_empty()
            && !label.contains(char::is_control);
        Some(if is_clear {
            label.to_owned()
        } else {
            (position + 1).to_string()
        })
    }

    /// Sets the local time that `now` shows, as seconds since midnight.
    pub fn set_clock(&mut self, seconds: u32) {
        self.state.clock = seconds;
    }
}
