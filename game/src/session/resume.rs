//! Makes a session from saved turns, in a story that may have been edited since.

use std::sync::Arc;

use bloks_engine::machine::{Frame, Machine, Snapshot};
use bloks_engine::syntax::word;
use bloks_engine::text::fold;
use bloks_engine::value::{Text, Value};

use super::history::{self, Reply};
use super::{Entry, LoadReport, Phase, Session, phase_of};
use crate::edition::Edition;
use crate::edits::{LostReason, Outline, Relocator};

/// How many turns a reload of the story keeps.
const RELOADED_TURNS: usize = 200;

/// A turn in the story's own terms.
#[derive(Clone, Debug)]
pub struct SavedTurn {
    pub number: u64,
    pub state: Snapshot,
    pub status: Text,
    pub text: Vec<Entry>,
    pub reply: Option<Reply>,
}

pub enum Loaded {
    Resumed(Box<Session>, LoadReport),
    /// No saved turn has a place in the story.
    Lost(Box<LostPlace>),
}

/// What is left of a game whose place is gone.
pub struct LostPlace {
    pub reason: LostReason,
    story: Edition,
    seed: u64,
    /// Its marks and calls have been moved to this story, or dropped.
    turn: SavedTurn,
    block: Option<usize>,
}

impl Session {
    /// `turns` come the latest first. Gives `None` if there are none.
    pub fn load(
        story: &Edition,
        outline: &Outline,
        seed: u64,
        turns: impl Iterator<Item = SavedTurn>,
    ) -> Option<Loaded> {
        load(story, &mut Relocator::new(story, outline), seed, turns)
    }

    /// The same game in a new version of its story, playing the current turn again if it can.
    pub fn reload(&self, story: &Edition) -> Loaded {
        let turns = self
            .turns()
            .rev()
            .take(RELOADED_TURNS)
            .map(|turn| SavedTurn {
                number: turn.number,
                state: turn.machine.snapshot(0),
                status: turn.status.clone(),
                text: turn.text.clone(),
                reply: turn.reply.clone(),
            });
        let turns: Vec<SavedTurn> = turns.collect();
        let outline = Outline::of(
            &self.edition,
            turns.iter().flat_map(|turn| turn.state.places()),
        );
        let mut relocator = Relocator::new(story, &outline);
        let afresh =
            || Loaded::Resumed(Box::new(Self::of(story, self.seed)), LoadReport::default());
        if self.answers == 0 {
            return afresh();
        }
        let earlier = turns
            .iter()
            .filter(|turn| turn.number < self.answers)
            .cloned();
        if let Some(Loaded::Resumed(mut session, report)) =
            load(story, &mut relocator, self.seed, earlier)
            && session.answers + 1 == self.answers
            && self
                .reply
                .as_ref()
                .is_some_and(|reply| session.reply_again(reply, &mut relocator))
        {
            return Loaded::Resumed(session, report);
        }
        load(story, &mut relocator, self.seed, turns.into_iter()).unwrap_or_else(afresh)
    }

    fn reply_again(&mut self, reply: &Reply, relocator: &mut Relocator) -> bool {
        match reply {
            Reply::Typed(answer) => self.answer_exactly(answer.clone()).is_ok(),
            Reply::Picked(place) => {
                let place = relocator.place(place).ok();
                let position = self
                    .machine
                    .offered_places()
                    .position(|offered| Some(&offered) == place.as_ref());
                position.is_some_and(|position| self.choose(position).is_ok())
            }
        }
    }

    fn show(&mut self, turn: &SavedTurn) {
        self.turn_start = self.transcript.end();
        turn.text
            .iter()
            .for_each(|entry| self.transcript.push(entry.clone()));
        (self.answers, self.status, self.reply) =
            (turn.number, turn.status.clone(), turn.reply.clone());
    }
}

fn load(
    story: &Edition,
    relocator: &mut Relocator,
    seed: u64,
    turns: impl Iterator<Item = SavedTurn>,
) -> Option<Loaded> {
    let mut report = LoadReport {
        story_changed: relocator.story_changed(),
        ..LoadReport::default()
    };
    let mut lost_place: Option<LostPlace> = None;
    let mut restored: Vec<(SavedTurn, Option<Machine>)> = vec![];
    let mut later: Option<Machine> = None;
    let mut bytes = 0;
    for mut turn in turns {
        let kept_marks = relocator.carry_over(&mut turn.state);
        let block = Arc::clone(&turn.state.question.place.block);
        let outcome = restore(story, relocator, &turn.state);
        if let Some(Reply::Picked(place)) = &turn.reply {
            turn.reply = relocator.place(place).ok().map(Reply::Picked);
        }
        match (&outcome, &later) {
            (Ok(machine), Some(later)) => bytes += history::weight_of(machine, &turn.text, later),
            (Ok(_), None) => {
                report.lost_marks = !kept_marks;
                report.went_back = lost_place
                    .take()
                    .map(|lost| (lost.turn.number.saturating_sub(turn.number), lost.reason));
            }
            (Err(_), Some(_)) => {}
            (Err(why), None) => {
                if lost_place.is_none() {
                    let calls = turn
                        .state
                        .calls
                        .iter()
                        .filter_map(|frame| relocator.frame(frame).ok());
                    turn.state.calls = calls.collect::<Vec<Frame>>();
                    lost_place = Some(LostPlace {
                        reason: why.clone(),
                        story: story.clone(),
                        seed,
                        turn,
                        block: relocator.block(&block),
                    });
                }
                continue;
            }
        }
        if bytes > history::HISTORY_BYTES {
            break;
        }
        later = outcome.as_ref().ok().cloned().or(later);
        // Only its text is needed from here on.
        (turn.state.calls, turn.state.variables) = Default::default();
        restored.push((turn, outcome.ok()));
    }
    if later.is_none() {
        return lost_place.map(|lost_place| Loaded::Lost(Box::new(lost_place)));
    }
    let mut session = Session::of(story, seed);
    for (turn, machine) in restored.into_iter().rev() {
        session.show(&turn);
        if let Some(machine) = machine {
            session.machine = machine;
            session.remember_turn();
        }
    }
    session.phase = phase_of(&mut session.machine);
    Some(Loaded::Resumed(Box::new(session), report))
}

fn restore(
    story: &Edition,
    relocator: &mut Relocator,
    state: &Snapshot,
) -> Result<Machine, LostReason> {
    let moved = relocator.relocate(state)?;
    Machine::restore(story.story(), &moved)
        .ok_or_else(|| LostReason::NoQuestion(Arc::clone(&state.question.place.block)))
}

impl LostPlace {
    pub fn edition(&self) -> &Edition {
        &self.story
    }

    /// The name of the block that the game was in, if it can be restarted.
    pub fn block(&self) -> Option<&str> {
        Some(
            &self.story.program().blocks[self.block.filter(|_| self.story.script().is_some())?]
                .name,
        )
    }

    /// Plays the block that the game was in from its start, with the variables kept.
    pub fn restart_block(&self) -> Session {
        self.restart(self.block, &self.turn.state.calls)
    }

    /// Plays the story from its start, with the variables kept.
    pub fn restart_story(&self) -> Session {
        self.restart(None, &[])
    }

    fn restart(&self, block: Option<usize>, calls: &[Frame]) -> Session {
        let program = self.story.program();
        let main = program.command_at(program.start).block as usize;
        let block = block.unwrap_or(main);
        let mut session = Session::of(&self.story, self.seed);
        session.show(&self.turn);
        (session.turn_start, session.reply, session.phase) =
            (session.transcript.end(), None, Phase::Running);
        session.machine = Machine::at_block(self.story.story(), &self.turn.state, block);
        session.machine.add_calls(calls);
        if block == main {
            let (end, skipped) = self.opening();
            session
                .machine
                .run_opening(end, &skipped)
                .into_iter()
                .for_each(|event| session.take(event));
        }
        session
    }

    /// Where the opening of `main` ends, and its commands that would overwrite a kept variable.
    fn opening(&self) -> (u32, Vec<u32>) {
        let Some(script) = self.story.script() else {
            return (0, vec![]);
        };
        let Some(main) = script.block(word::MAIN).map(|main| script.blocks[main]) else {
            return (0, vec![]);
        };
        let tree = &script.files[main.file];
        let kept = self
            .turn
            .state
            .variables
            .iter()
            .filter(|(_, value)| **value != Value::Unset);
        let kept: std::collections::HashSet<String> = kept.map(|(name, _)| fold(name)).collect();
        let opening: Vec<_> = tree
            .body(main.statement)
            .take_while(|(_, statement)| !statement.ends_opening())
            .collect();
        let overwrites = opening
            .iter()
            .map(|(_, statement)| statement)
            .filter(|statement| {
                let is_local = matches!(statement.kind, bloks_engine::syntax::Kind::Local(..));
                statement.kind.assigned().is_some_and(|name| {
                    !is_local && kept.contains(&fold(tree.source.slice(name.span)))
                })
            });
        (
            opening.len() as u32,
            overwrites.map(|statement| statement.number).collect(),
        )
    }
}
