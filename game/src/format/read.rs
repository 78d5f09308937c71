//! Turns a save back into a game.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use bloks_engine::limits::{self, Limit};
use bloks_engine::machine::{Frame, LoopState, Place, Progress, Snapshot};
use bloks_engine::value::Value;

use super::journal::read_place;
use super::{
    Save, SaveError, UNDO_TURNS, counts, entries, journal, notes, outline, patch, schema, seal,
};
use crate::edition::Edition;
use crate::session::{Entry, Loaded, Reply, SavedGame, SavedTurn, Session};

impl Save {
    /// Finds the save's place in the story, which may have changed since.
    pub fn resume(&self, edition: &Edition) -> Result<Loaded, SaveError> {
        let damaged = |what: &str| SaveError::Damaged(what.to_owned());
        let outline = outline::read(&self.0.outline)
            .ok_or_else(|| damaged("its outline of the story is garbled"))?;
        let file = &self.0;
        // A journal that makes no sense only means that the game goes on by its snapshot.
        let journal = file
            .journal
            .as_ref()
            .and_then(|saved| journal::read(saved, file.seed));
        let saved = SavedGame {
            seed: file.seed,
            outline,
            variables: notes::read(&file.variables).filter(|_| file.format >= 2),
            counters: file.counters.iter().map(counts::read_counter).collect(),
            journal: journal.and_then(|journal| seal::with_edits(journal, file)),
        };
        let latest = turn(&self.0.turn, None).map_err(|what| damaged(&what))?;
        // An earlier turn that makes no sense only shortens the undo.
        let mut earlier = self.0.earlier.iter().take(UNDO_TURNS);
        let turns = std::iter::successors(Some(latest), |later| {
            turn(earlier.next()?, Some(&later.state)).ok()
        });
        Session::load(edition, &saved, turns).ok_or_else(|| damaged("it holds no turn"))
    }
}

/// Rebuilds a turn from how it differs from the one after it. The error says what is wrong with it.
fn turn(turn: &schema::Turn, later: Option<&Snapshot>) -> Result<SavedTurn, String> {
    let mut variables = later
        .map(|later| later.variables.clone())
        .unwrap_or_default();
    variables.extend(
        turn.variables
            .iter()
            .map(|(name, value)| (Arc::from(name.as_str()), value.0.clone())),
    );
    for (name, patch) in &turn.patches {
        let patched = variables
            .get(name.as_str())
            .and_then(|value| patch::apply(patch, value));
        variables.insert(
            name.as_str().into(),
            patched.ok_or("a patch does not fit its variable")?,
        );
    }

    let unused: HashSet<Place> = turn.unused.iter().map(read_place).collect();
    let still_used = later
        .iter()
        .flat_map(|later| &later.used)
        .filter(|place| !unused.contains(place));
    let text: Vec<Entry> = turn.text.iter().map(entries::read).collect();
    let typed = match text.first() {
        Some(Entry::Answer(answer)) => Some(Reply::Typed(answer.clone())),
        _ => None,
    };
    let state = Snapshot {
        variables,
        calls: calls(turn, later)?,
        question: frame(&turn.question),
        given: turn.given.iter().map(|value| value.0.clone()).collect(),
        dice: turn.dice,
        counts: counts::read(
            &turn.counts,
            later.map_or(&BTreeMap::new(), |it| &it.counts),
        ),
        used: still_used
            .cloned()
            .chain(turn.used.iter().map(read_place))
            .collect(),
    };
    let reply = turn
        .picked
        .as_ref()
        .map(read_place)
        .map(Reply::Picked)
        .or(typed);
    Ok(SavedTurn {
        number: turn.number,
        state,
        status: turn.status.as_str().into(),
        text,
        reply,
    })
}

/// The pending calls, with each run written out. A damaged count must not fill the memory.
fn calls(turn: &schema::Turn, later: Option<&Snapshot>) -> Result<Vec<Frame>, String> {
    let later_calls = later.map_or(&[][..], |later| &later.calls);
    let mut calls = later_calls
        .get(..turn.shared_calls)
        .ok_or("it shares calls that are not there")?
        .to_vec();
    let mut values = 0;
    for schema::Calls { times, frames } in turn.calls.iter().filter(|run| !run.frames.is_empty()) {
        if times.saturating_mul(frames.len()) > limits::PENDING_CALLS - calls.len() {
            return Err(Limit::PendingCalls.to_string());
        }
        values += times
            * frames
                .iter()
                .map(|frame| frame.locals.len() + frame.loops.len())
                .sum::<usize>();
        if values > limits::VALUE_BYTES / size_of::<LoopState>() {
            return Err(Limit::Values.to_string());
        }
        let frames: Vec<Frame> = frames.iter().map(frame).collect();
        calls.extend(std::iter::repeat_n(&frames, *times).flatten().cloned());
    }
    Ok(calls)
}

fn frame(frame: &schema::Frame) -> Frame {
    let state = |saved: &schema::Loop| match saved {
        schema::Loop::Times { command, left } => Some(LoopState {
            command: *command,
            progress: Progress::Count(*left),
        }),
        schema::Loop::Each {
            command,
            list,
            item,
        } => match &list.0 {
            Value::List(list) => Some(LoopState {
                command: *command,
                progress: Progress::Walk(list.clone(), *item),
            }),
            _ => None,
        },
    };
    Frame {
        place: read_place(&frame.at),
        loops: frame.loops.iter().filter_map(state).collect(),
        locals: frame
            .locals
            .iter()
            .map(|(name, value)| (name.as_str().into(), value.0.clone()))
            .collect(),
    }
}
