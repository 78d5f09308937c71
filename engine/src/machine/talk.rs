//! The instructions that involve the host: output, questions, menus, the clock and the dice.

use std::time::Duration;

use super::step::Outcome;
use super::{Ending, Event, Line, Offer, Pause, State};
use crate::program::{Address, Operand, Operands, Output, Program, Slot};
use crate::value::operations::text_length;
use crate::value::{Fault, Text, Value};

impl State {
    pub(super) fn output(
        &mut self,
        program: &Program,
        output: Output,
        parts: Operands,
        work: &mut usize,
    ) -> Outcome {
        let text = match *program.operands(parts) {
            [only] => self.fetch(program, only).shown()?,
            ref parts => self.join(program, parts, |_| {})?,
        };
        *work += text.len();
        Ok(Some(match output {
            Output::Say | Output::Heading => {
                Event::Said(Line::new(text, output == Output::Heading))
            }
            Output::Status => Event::Status(text.to_string()),
            Output::Ending => self.end(Ending::Named(text.to_string())),
        }))
    }

    pub(super) fn prose(
        &mut self,
        program: &Program,
        emphasis: u32,
        parts: Operands,
        work: &mut usize,
    ) -> Outcome {
        let mut bounds = vec![0];
        let text = self.join(program, program.operands(parts), |end| bounds.push(end))?;
        *work += text.len();
        let ranges = bounds.windows(2).map(|pair| pair[0]..pair[1]);
        let stretches = ranges
            .zip(program.emphasis[emphasis as usize..].iter().copied())
            .collect();
        Ok(Some(Event::Said(
            Line::new(text, false).with_emphasis(stretches),
        )))
    }

    /// Shows the parts one after another, and tells `ended_at` where each ends.
    fn join(
        &mut self,
        program: &Program,
        parts: &[Operand],
        mut ended_at: impl FnMut(usize),
    ) -> Result<Text, Fault> {
        const ROOM_FOR_A_NUMBER: usize = 8;
        let room = parts
            .iter()
            .map(|part| text_length(self.peek(program, *part)).max(ROOM_FOR_A_NUMBER));
        let mut text = String::with_capacity(room.sum::<usize>().min(crate::limits::TEXT_BYTES));
        for part in parts {
            self.peek(program, *part).show_into(&mut text)?;
            self.discard(*part);
            ended_at(text.len());
        }
        Ok(text.into())
    }

    pub(super) fn wait(
        &mut self,
        program: &Program,
        seconds: Operand,
        work: &mut usize,
    ) -> Outcome {
        let length = match self.peek(program, seconds) {
            Value::Decimal(seconds) => {
                Duration::try_from_secs_f64(*seconds).unwrap_or(Duration::MAX)
            }
            _ => Duration::from_secs(self.number(program, seconds, work)?.try_into().unwrap_or(0)),
        };
        Ok(Some(Event::Waits(length)))
    }

    pub(super) fn roll(&mut self, to: Slot, low: i64, high: i64) -> Outcome {
        if low > high {
            return Err(Fault::BackwardRange { low, high });
        }
        let Some(rolled) = self.probed_roll(low, high) else {
            self.address -= 1;
            return Ok(Some(Event::OutOfFuel));
        };
        self.slots[to as usize] = Value::Number(rolled);
        Ok(None)
    }

    pub(super) fn begin_question(&mut self) {
        let question = &mut self.question;
        (question.begun_at, question.dice, question.replay) = (self.address - 1, self.dice, None);
        question.given.clear();
    }

    fn replayed(&mut self) -> Option<Value> {
        self.question.replay.as_mut()?.pop()
    }

    pub(super) fn receive(&mut self, to: Slot, value: Value, is_last: bool) {
        if !is_last {
            self.question.given.push(value.clone());
        }
        self.slots[to as usize] = value;
    }

    pub(super) fn read_clock(&mut self, to: Slot) {
        let (hours, minutes, seconds) = (
            self.clock / 3600 % 24,
            self.clock / 60 % 60,
            self.clock % 60,
        );
        let time = self
            .replayed()
            .unwrap_or_else(|| Value::text(format!("{hours:02}:{minutes:02}:{seconds:02}")));
        // One command cannot be given more values than it has instructions. Past that, the
        // question is over, and a loop that reads the clock must not fill the memory.
        if self.question.given.len() < self.address.saturating_sub(self.question.begun_at) as usize
        {
            self.question.given.push(time.clone());
        }
        self.slots[to as usize] = time;
    }

    pub(super) fn ask(&mut self, program: &Program, to: Slot) -> Option<Event> {
        match self.replayed() {
            Some(answer) => {
                self.receive(to, answer, false);
                None
            }
            None => self.pause_at_question(program, Pause::Asking),
        }
    }

    pub(super) fn offer(
        &mut self,
        program: &Program,
        option: u32,
        label: Operand,
        target: Address,
        work: &mut usize,
    ) -> Result<(), Fault> {
        let is_fixed = program.options[option as usize].label.is_some();
        let label = (!is_fixed)
            .then(|| self.fetch(program, label).shown())
            .transpose()?;
        *work += label.as_ref().map_or(0, |label| label.len());
        self.question.offers.push(Offer {
            option,
            label,
            target,
        });
        Ok(())
    }

    pub(super) fn await_choice(&mut self, program: &Program) -> Option<Event> {
        if self.question.offers.is_empty() {
            None
        } else {
            self.pause_at_question(program, Pause::Choosing)
        }
    }

    fn pause_at_question(&mut self, program: &Program, pause: Pause) -> Option<Event> {
        self.address -= 1;
        self.pause = pause;
        self.calls.share();
        self.standing_event(program)
    }
}
