//! Plays a journal's answers again on an edited story, unseen, for as long as the story asks the
//! questions that they were given to.

use std::collections::VecDeque;

use bloks_engine::Event;
use bloks_engine::answers::Expectations;
use bloks_engine::machine::Probe;

use super::{Phase, Session};
use crate::answer_help;
use crate::edition::Edition;
use crate::journal::{Answer, HostWrite, Leg, Timing};
use crate::replay::{Judge, Stage, Verdict, find_option, stages};

/// An edit may have added a loop that never ends. These steps take a fraction of a second for one
/// turn, and a second or so for a whole game.
const FUEL_PER_TURN: u64 = 2_000_000;
const FUEL_IN_ALL: u64 = 50_000_000;
/// How many new menus of one option, such as "Go on", are passed between two recorded questions.
const PAGE_BREAKS: usize = 20;

/// A game that the edited story can really be in.
pub(super) struct Replay {
    /// It is waiting at a question.
    pub session: Session,
    /// How many of the journal's answers it has used or passed over.
    pub answers: u64,
    /// Whether it is at the journal's last question.
    pub has_arrived: bool,
}

/// A question that replay came to, and can go back to.
#[derive(Clone, Copy)]
struct Checkpoint {
    /// The number of the session's turn.
    turn: u64,
    answers: u64,
}

/// Gives `None` if the story does not come to any question. With no legs, it plays up to the first.
pub(super) fn replay(edition: &Edition, seed: u64, legs: &[&Leg]) -> Option<Replay> {
    let mut replayer = Replayer {
        session: Session::of(edition, seed),
        judge: Judge::new(edition.program(), legs),
        fuel: FUEL_IN_ALL,
        reached: None,
        first_reworded: None,
    };
    let stages = stages(legs);
    if stages.is_empty() && replayer.run_to_question(&mut VecDeque::new()) {
        replayer.arrive(0);
    }
    let mut has_arrived = false;
    for (position, stage) in stages.iter().enumerate() {
        let verdict = replayer.play(stage);
        if !matches!(verdict, Verdict::Same | Verdict::Reworded) {
            break;
        }
        match stages.get(position + 1) {
            Some(next) if replayer.give_answer(stage, verdict, next) => {}
            Some(_) => break,
            None => has_arrived = true,
        }
    }
    let reached = replayer.reached?;
    let mut session = replayer.session;
    let position = session
        .turns()
        .position(|turn| turn.number == reached.turn)?;
    session.rewind(position);
    Some(Replay {
        session,
        answers: reached.answers,
        has_arrived,
    })
}

struct Replayer {
    session: Session,
    judge: Judge,
    fuel: u64,
    reached: Option<Checkpoint>,
    /// The first of the latest questions that all had other words than before.
    first_reworded: Option<Checkpoint>,
}

impl Replayer {
    /// Plays on to the stage's question, or to whatever the story asks instead.
    fn play(&mut self, stage: &Stage) -> Verdict {
        let mut chances = stage.chances.clone();
        let mut writes: VecDeque<&HostWrite> = stage.writes.iter().collect();
        for _ in 0..=PAGE_BREAKS {
            self.session.machine.repeat_chances(chances);
            if !self.run_to_question(&mut writes) {
                break;
            }
            chances = self.session.machine.unused_chances();
            let text = self.session.text_seen();
            let verdict = self.judge.compare(&self.session.machine, text, stage.last);
            if verdict != Verdict::Different {
                return self.finish_stage(stage, verdict, writes);
            }
            self.arrive(stage.answers);
            let machine = &self.session.machine;
            let is_page_break =
                machine.option_count() == 1 && self.judge.is_new(&machine.question_place());
            if !is_page_break || self.session.choose(0).is_err() {
                break;
            }
        }
        Verdict::Different
    }

    /// Tells whether the story came to a question. The session has not yet made a turn of it.
    fn run_to_question(&mut self, writes: &mut VecDeque<&HostWrite>) -> bool {
        let start = self.session.machine.steps();
        let allowed = FUEL_PER_TURN.min(self.fuel);
        loop {
            let events = self.session.events;
            let is_due = |write: &mut &HostWrite| matches!(write.timing, Timing::AfterEvents(count) if count <= events);
            while let Some(write) = writes.pop_front_if(is_due) {
                if !self.write_again(write) {
                    return false;
                }
            }
            let spent = self.session.machine.steps() - start;
            match self.session.resume_machine(allowed.saturating_sub(spent)) {
                Event::Asks | Event::Offers(_) => {
                    self.fuel = self.fuel.saturating_sub(spent);
                    return true;
                }
                Event::OutOfFuel | Event::Ended(_) => return false,
                event => self.session.take(event),
            }
            self.session.stop_waiting();
        }
    }

    fn write_again(&mut self, write: &HostWrite) -> bool {
        let outcome = self.session.set_variable(&write.name, write.value.clone());
        outcome.is_ok()
    }

    /// The machine is at the command that asked the stage's question.
    fn finish_stage(
        &mut self,
        stage: &Stage,
        verdict: Verdict,
        writes: VecDeque<&HostWrite>,
    ) -> Verdict {
        if verdict == Verdict::Shifted {
            // The answers since the words first differed went to other questions than their own.
            self.arrive(stage.answers);
            self.reached = self.first_reworded.or(self.reached);
            return verdict;
        }
        // The player's dice go on from where they were, whatever rolls the edit added or removed.
        let session = &mut self.session;
        session.leg.chances = session.machine.take_chances();
        match session
            .machine
            .with_dice(session.edition.story(), stage.last.dice)
        {
            Some(machine) => session.machine = machine,
            None => return Verdict::Different,
        }
        self.arrive(stage.last_answers);
        self.first_reworded = match verdict {
            Verdict::Reworded => self.first_reworded.or(self.reached),
            Verdict::Same | Verdict::Shifted | Verdict::Different => None,
        };
        if writes.into_iter().all(|write| self.write_again(write)) {
            verdict
        } else {
            Verdict::Different
        }
    }

    fn arrive(&mut self, answers: u64) {
        self.session.arrive_at_question();
        self.reached = Some(Checkpoint {
            turn: self.session.answers,
            answers,
        });
    }

    /// Gives the answer that led from `stage` to `next`, and tells whether it still fits.
    fn give_answer(&mut self, stage: &Stage, verdict: Verdict, next: &Stage) -> bool {
        let session = &mut self.session;
        match (next.answer, &session.phase) {
            (Some(Answer::Typed { text, was_expected }), Phase::Asking) => {
                // Working this out takes time, and only an answer that was expected needs it.
                let mut expectations = Expectations::default();
                if *was_expected {
                    expectations = session.analyser.expectations(&session.machine);
                }
                let is_expected = answer_help::is_expected(&expectations, text);
                // The story no longer knows this word. If the question has new words too, it is
                // another question. If the next looks the same, nothing would show a wrong turn.
                let looks_the_same = next.last.question == stage.last.question
                    && next.last.text.prompt() == stage.last.text.prompt();
                if *was_expected && !is_expected && (verdict == Verdict::Reworded || looks_the_same)
                {
                    return false;
                }
                session.give_text(text.clone(), &expectations).is_ok()
            }
            (Some(answer), Phase::Choosing(labels)) => {
                find_option(&session.machine, labels, answer)
                    .is_some_and(|position| session.choose(position).is_ok())
            }
            _ => false,
        }
    }
}
