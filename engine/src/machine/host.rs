//! The instructions that involve the host: output, questions, menus, the clock and the dice.

use std::time::Duration;

use super::state::{Offer, Outcome, Pause, State};
use crate::event::{Ending, Event, Line};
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
        if output == Output::Heading
            && let Some(earlier) = self.say_unfinished_first()
        {
            return Ok(Some(earlier));
        }
        if self.probe.is_some() {
            if matches!(output, Output::Say | Output::Heading) {
                self.forget_empty_menu();
            }
            if output != Output::Ending && self.pass_over_text(program, parts, work) {
                return Ok(Some(Event::OutOfFuel));
            }
        }
        let text = match *program.operands(parts) {
            [only] => self.fetch(program, only).shown()?,
            ref parts => self.join(program, parts)?,
        };
        *work += text.len();
        Ok(Some(match output {
            Output::Say => Event::Said(self.finish_paragraph(text)?),
            Output::Heading => Event::Said(Line::heading(text)),
            Output::Status => Event::Status(text.to_string()),
            Output::Ending => self.end(Ending::Named(text.to_string())),
        }))
    }

    /// Shows the parts one after another.
    fn join(&mut self, program: &Program, parts: &[Operand]) -> Result<Text, Fault> {
        const ROOM_FOR_A_NUMBER: usize = 8;
        let room = parts
            .iter()
            .map(|part| text_length(self.peek(program, *part)).max(ROOM_FOR_A_NUMBER));
        let mut text = String::with_capacity(room.sum::<usize>().min(crate::limits::TEXT_BYTES));
        for part in parts {
            self.peek(program, *part).show_into(&mut text)?;
            self.discard(*part);
        }
        Ok(text.into())
    }

    pub(super) fn wait(
        &mut self,
        program: &Program,
        seconds: Operand,
        work: &mut usize,
    ) -> Outcome {
        if let Some(earlier) = self.say_unfinished_first() {
            return Ok(Some(earlier));
        }
        let length = match self.peek(program, seconds) {
            Value::Decimal(seconds) => {
                Duration::try_from_secs_f64(*seconds).unwrap_or(Duration::MAX)
            }
            _ => Duration::from_secs(self.number(program, seconds, work)?.try_into().unwrap_or(0)),
        };
        Ok(Some(Event::Waits(length)))
    }

    pub(super) fn roll(&mut self, program: &Program, to: Slot, low: i64, high: i64) -> Outcome {
        if low > high {
            return Err(Fault::BackwardRange { low, high });
        }
        let Some(mut rolled) = self.probed_roll(low, high) else {
            self.address = self.address.previous();
            return Ok(Some(Event::OutOfFuel));
        };
        if self.chance_log.is_some() {
            rolled = self.log_roll(program, low, high, rolled);
        }
        self.slots[to as usize] = Value::Number(rolled);
        Ok(None)
    }

    pub(super) fn begin_question(&mut self, program: &Program) {
        let question = &mut self.question;
        question.begun_at = self.address.previous();
        question.dice = self.dice;
        question.replay = None;
        question.given.clear();
        if !program.counters.is_empty() {
            self.keep_counts(program);
        }
    }

    /// A save runs the asking command again, so it needs the counters as they are before that.
    fn keep_counts(&mut self, program: &Program) {
        let begun_at = self.question.begun_at;
        let above = program
            .counters
            .partition_point(|counter| counter.question < begun_at);
        let own = program.counters[above..]
            .iter()
            .take_while(|counter| counter.question == begun_at);
        let counts = own.map(|counter| (counter.slot, self.slots[counter.slot as usize].clone()));
        self.question.counts.clear();
        self.question.counts.extend(counts);
    }

    /// While a save is being loaded, the next value that the command was given before.
    fn replayed(&mut self) -> Option<Value> {
        self.question.replay.as_mut()?.pop()
    }

    /// Stores an answer, and keeps it for a save made at a later question of the same command.
    pub(super) fn receive(&mut self, to: Slot, value: Value) {
        self.question.given.push(value.clone());
        self.slots[to as usize] = value;
    }

    pub(super) fn read_clock(&mut self, to: Slot) {
        let time = self.replayed().unwrap_or_else(|| {
            let clock = self.log_clock();
            let (hours, minutes, seconds) = (clock / 3600 % 24, clock / 60 % 60, clock % 60);
            Value::text(format!("{hours:02}:{minutes:02}:{seconds:02}"))
        });
        // One command cannot be given more values than it has instructions. Past that, the
        // question is over, and a loop that reads the clock must not fill the memory.
        if self.question.given.len() < self.address.distance_from(self.question.begun_at) {
            self.question.given.push(time.clone());
        }
        self.slots[to as usize] = time;
    }

    pub(super) fn ask(&mut self, program: &Program, to: Slot) -> Option<Event> {
        match self.replayed() {
            Some(answer) => {
                self.receive(to, answer);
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
        let label = if is_fixed {
            None
        } else {
            Some(self.fetch(program, label).shown()?)
        };
        *work += label.as_ref().map_or(0, |label| label.len());
        self.question.offers.push(Offer {
            option,
            label,
            target,
        });
        Ok(())
    }

    pub(super) fn show_locked(
        &mut self,
        program: &Program,
        label: Operand,
        work: &mut usize,
    ) -> Result<(), Fault> {
        let label = self.fetch(program, label).shown()?;
        *work += label.len();
        self.question
            .locked
            .push((self.question.offers.len(), label));
        Ok(())
    }

    pub(super) fn await_choice(&mut self, program: &Program) -> Option<Event> {
        if self.question.offers.is_empty() {
            self.question.locked.clear();
            if let Some(probe) = &mut self.probe {
                probe.empty_menu = Some(self.address.previous());
            }
            None
        } else {
            self.pause_at_question(program, Pause::Choosing)
        }
    }

    fn pause_at_question(&mut self, program: &Program, pause: Pause) -> Option<Event> {
        self.address = self.address.previous();
        self.pause = pause;
        self.forget_empty_menu();
        self.calls.share();
        self.waiting_event(program)
    }
}
