//! Runs the story, and turns its events into scrollback, turns and the journal.

use bloks_engine::diagnostic::{Diagnostic, Severity};
use bloks_engine::value::Value;
use bloks_engine::{Ending, Event, Machine};

use super::history::{Turn, recent_text};
use super::{Entry, Phase, Session, phase_of};
use crate::journal::{HostWrite, Question, TextSeen, Timing};

/// Why a host could not set a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteError {
    NoSuchVariable,
    QuestionWouldVanish,
}

impl Session {
    pub fn set_clock(&mut self, seconds: u32) {
        self.clock = seconds;
    }

    /// Runs the story until it pauses, or for about `fuel` steps.
    pub fn advance(&mut self, fuel: u64) {
        let limit = self.machine.steps().saturating_add(fuel);
        while matches!(self.phase, Phase::Running) && self.machine.steps() < limit {
            let event = self.resume_machine(limit - self.machine.steps());
            self.take(event);
        }
    }

    /// Runs the story up to its next event, for a host that shows each one and makes its own pauses.
    pub fn next_event(&mut self, fuel: u64) -> Event {
        self.stop_waiting();
        if !matches!(self.phase, Phase::Running) {
            return self.machine.resume(0);
        }
        let event = self.resume_machine(fuel);
        self.take(event.clone());
        event
    }

    pub(super) fn resume_machine(&mut self, fuel: u64) -> Event {
        self.machine.set_clock(self.clock);
        self.machine.record_chances();
        self.machine.resume(fuel)
    }

    /// Sets a global variable. A waiting question is asked again with the new value, as it would be
    /// after a load, so that saving and loading still changes nothing.
    pub fn set_variable(&mut self, name: &str, value: Value) -> Result<(), WriteError> {
        let mut machine = self.machine.clone();
        if !machine.set_global(name, value.clone()) {
            return Err(WriteError::NoSuchVariable);
        }
        let write = |timing: Timing| HostWrite {
            timing,
            name: name.into(),
            value,
        };
        if !self.phase.is_question() {
            self.machine = machine;
            self.leg.note_write(write(Timing::AfterEvents(self.events)));
            return Ok(());
        }
        self.machine = Machine::restore(self.story(), &machine.snapshot(0))
            .ok_or(WriteError::QuestionWouldVanish)?;
        self.phase = phase_of(&mut self.machine);
        if let Some(journal) = &self.journal {
            self.journal = journal.amended(|leg| leg.note_write(write(Timing::AtQuestion)));
        }
        self.history.forget_latest();
        self.remember_turn();
        Ok(())
    }

    pub(super) fn take(&mut self, event: Event) {
        match event {
            Event::Said(line) => self.transcript.push(Entry::Said(line)),
            Event::Status(status) => self.status = status.into(),
            Event::Problem(problem) => {
                if let Some(message) = self.repeats.message_if_new(&problem) {
                    self.report(&message);
                }
            }
            Event::Waits(length) => self.phase = Phase::Waiting(length),
            Event::Asks | Event::Offers(_) => return self.arrive_at_question(),
            Event::Ended(ending) => self.end(ending),
            // Running out of fuel changes nothing. The engine keeps the right to add events.
            _ => return,
        }
        self.events = self.events.saturating_add(1);
    }

    fn report(&mut self, message: &Diagnostic) {
        self.transcript
            .push(Entry::Problem(message.to_string().into()));
    }

    fn end(&mut self, ending: Ending) {
        match &ending {
            Ending::Named(name) => self.transcript.push(Entry::Ending(name.as_str().into())),
            Ending::Failed(message) => self.report(message),
            _ => {}
        }
        self.phase = Phase::Ended(ending);
    }

    /// Ends the current leg at the machine's question, and makes a turn of it.
    pub(super) fn arrive_at_question(&mut self) {
        self.phase = phase_of(&mut self.machine);
        let mut leg = std::mem::take(&mut self.leg);
        leg.chances.append(&self.machine.take_chances());
        if let Some(journal) = &self.journal {
            leg.question = Question::of(&self.machine);
            leg.text = self.text_seen();
            leg.dice = self.machine.question_dice();
            self.journal = journal.with(leg);
        }
        self.remember_turn();
    }

    /// The hashes of what the story has said since the latest answer.
    pub(super) fn text_seen(&self) -> TextSeen {
        /// A story may say a great deal before it asks, and the end of it is what matters.
        const LATEST_ENTRIES: usize = 100;
        let start = self.transcript.end().saturating_sub(LATEST_ENTRIES);
        let entries = self.transcript.since(start.max(self.turn_start));
        TextSeen::of(
            entries
                .filter(|entry| matches!(entry, Entry::Said(_)))
                .map(Entry::text),
        )
    }

    pub(super) fn remember_turn(&mut self) {
        self.history.push(Turn {
            number: self.answers,
            machine: self.machine.clone(),
            status: self.status.clone(),
            text: recent_text(&self.transcript, self.turn_start),
            reply: self.reply.clone(),
            journal: self.journal.clone(),
            entries: self.turn_start..self.transcript.end(),
        });
    }

    pub fn stop_waiting(&mut self) {
        if matches!(self.phase, Phase::Waiting(_)) {
            self.phase = Phase::Running;
        }
    }

    /// Ends a story that will not pause by itself, and says which line it was on.
    pub fn interrupt(&mut self) {
        if !matches!(self.phase, Phase::Running | Phase::Waiting(_)) {
            return;
        }
        let here = |words: String| {
            self.machine
                .place(Diagnostic::new(Severity::Fatal, "stopped", words))
        };
        let line = here(String::new()).line().unwrap_or(1);
        let stopped = here(format!("you stopped the story at line {line}"))
            .with_hint("if it was going round in circles, the loop is here");
        self.end(Ending::Failed(stopped));
    }
}
