//! Writes a game as a save.

use std::collections::{BTreeMap, HashSet};

use bloks_engine::machine::{Frame, LoopState, Place, Progress, Snapshot};
use bloks_engine::text::{fold, shorten};
use bloks_engine::value::{List, Value};

use super::text::{SaveError, to_pretty_ron};
use super::value::SavedValue;
use super::{outline, v1};
use crate::edits::Outline;
use crate::session::{Entry, Record, Reply, Turn};

/// Older turns keep only their answer and last line once the text comes to this much.
const TEXT_BYTES: usize = 512 << 10;
/// Older turns are left out once their values come to this much.
const EARLIER_BYTES: usize = 32 << 20;

/// What a save says of itself, for lists and for whoever reads the file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Label<'a> {
    /// The story's title.
    pub story: &'a str,
    /// The slot's name.
    pub name: &'a str,
    pub saved_at: &'a str,
}

pub fn to_ron(record: &Record, label: Label) -> Result<String, SaveError> {
    let mut writer = Writer::default();
    let mut turns = vec![];
    let mut later: Option<(&Turn, Snapshot)> = None;
    let opening: HashSet<&str> = record
        .edition
        .opening_values()
        .iter()
        .map(|(name, _)| name.as_str())
        .collect();
    for turn in &record.turns {
        let shared_calls = later
            .as_ref()
            .map_or(0, |(later, _)| turn.machine.calls_in_common(&later.machine));
        let state = turn.machine.snapshot(shared_calls);
        let mut written = writer.turn(turn, &state, later.as_ref().map(|(_, state)| state));
        written.shared_calls = shared_calls;
        if later.is_none() {
            // A variable that is left out is unset, unless `main` gives it a first value.
            written.variables.retain(|name, value| {
                value.0 != Value::Unset || opening.contains(fold(name).as_str())
            });
            writer.value_bytes = 0;
        } else if writer.value_bytes > EARLIER_BYTES {
            break;
        }
        turns.push(written);
        later = Some((turn, state));
    }
    let mut turns = turns.into_iter();
    let (turn, latest) = turns
        .next()
        .zip(record.turns.first())
        .ok_or(SaveError::Missing)?;
    let file = v1::SaveFile {
        format: v1::VERSION,
        story: label.story.to_owned(),
        name: label.name.to_owned(),
        saved_at: label.saved_at.to_owned(),
        preview: preview(&latest.text),
        seed: record.seed,
        turn,
        earlier: turns.collect(),
        outline: outline::write(&Outline::of(&record.edition, &writer.places)),
    };
    to_pretty_ron(&file)
}

/// The last words that the story said.
fn preview(text: &[Entry]) -> String {
    const CHARS: usize = 240;
    let mut lines: Vec<String> = vec![];
    for entry in text
        .iter()
        .rev()
        .filter(|entry| matches!(entry, Entry::Said(_)) && !entry.text().trim().is_empty())
    {
        let line = shorten(entry.text().trim(), CHARS);
        if !lines.is_empty() && lines.iter().map(String::len).sum::<usize>() + line.len() > CHARS {
            break;
        }
        lines.insert(0, line);
    }
    lines.join(" ")
}

#[derive(Default)]
struct Writer {
    places: HashSet<Place>,
    text_bytes: usize,
    value_bytes: usize,
}

impl Writer {
    fn turn(&mut self, turn: &Turn, state: &Snapshot, later: Option<&Snapshot>) -> v1::Turn {
        let (mut variables, mut patches) = (BTreeMap::new(), BTreeMap::new());
        for (name, value) in &state.variables {
            let later = later.and_then(|later| later.variables.get(name));
            if later == Some(value) {
                continue;
            }
            match later.and_then(|later| difference(later, value)) {
                Some((at, length, with)) => drop(patches.insert(
                    name.to_string(),
                    v1::Patch {
                        at,
                        length,
                        with: self.value(&with),
                    },
                )),
                None => drop(variables.insert(name.to_string(), self.value(value))),
            }
        }
        let later_used = later.map_or(&[][..], |later| &later.used);
        v1::Turn {
            number: turn.number,
            variables,
            patches,
            shared_calls: 0,
            calls: repetitions(&state.calls)
                .map(|(times, frames)| self.calls(times, frames))
                .collect(),
            question: self.frame(&state.question),
            given: state.given.iter().map(|value| self.value(value)).collect(),
            dice: state.dice,
            used: self.places_in(&state.used, later_used),
            unused: self.places_in(later_used, &state.used),
            status: turn.status.to_string(),
            picked: match &turn.reply {
                Some(Reply::Picked(place)) => Some(self.place(place)),
                _ => None,
            },
            text: self.text(&turn.text),
        }
    }

    fn value(&mut self, value: &Value) -> SavedValue {
        self.value_bytes += value.weight();
        SavedValue(value.clone())
    }

    fn place(&mut self, place: &Place) -> v1::Place {
        self.places.insert(place.clone());
        (place.block.to_string(), place.command)
    }

    fn places_in(&mut self, these: &[Place], but_not: &[Place]) -> Vec<v1::Place> {
        let others: HashSet<&Place> = but_not.iter().collect();
        these
            .iter()
            .filter(|place| !others.contains(place))
            .map(|place| self.place(place))
            .collect()
    }

    fn calls(&mut self, times: usize, frames: &[Frame]) -> v1::Calls {
        v1::Calls {
            times,
            frames: frames.iter().map(|frame| self.frame(frame)).collect(),
        }
    }

    fn frame(&mut self, frame: &Frame) -> v1::Frame {
        let mut loops = vec![];
        for LoopState { command, progress } in &frame.loops {
            self.places.insert(Place {
                command: *command,
                ..frame.place.clone()
            });
            loops.push(match progress {
                Progress::Count(left) => v1::Loop::Times {
                    command: *command,
                    left: *left,
                },
                Progress::Walk(list, item) => v1::Loop::Each {
                    command: *command,
                    list: self.value(&Value::List(list.clone())),
                    item: *item,
                },
            });
        }
        let locals = frame
            .locals
            .iter()
            .map(|(name, value)| (name.to_string(), self.value(value)))
            .collect();
        v1::Frame {
            at: self.place(&frame.place),
            loops,
            locals,
        }
    }

    fn text(&mut self, text: &[Entry]) -> Vec<v1::Entry> {
        const LAST_LINE_BYTES: usize = 1_000;
        let has_room = self.text_bytes < TEXT_BYTES;
        let is_essential = |at: usize, entry: &Entry| {
            (at + 1 == text.len() || matches!(entry, Entry::Answer(_)))
                && entry.text().len() < LAST_LINE_BYTES
        };
        let kept = text
            .iter()
            .enumerate()
            .filter(|(at, entry)| has_room || is_essential(*at, entry));
        kept.map(|(_, entry)| entry)
            .inspect(|entry| self.text_bytes += entry.text().len() + 10)
            .map(entry)
            .collect()
    }
}

fn entry(entry: &Entry) -> v1::Entry {
    let text = entry.text().to_owned();
    match entry {
        Entry::Said(line) if line.is_heading() => v1::Entry::Heading(text),
        Entry::Said(line) if line.emphasis().is_empty() => v1::Entry::Said(text),
        Entry::Said(line) => {
            let stretches = line.emphasis().iter().map(|(range, emphasis)| {
                let stress = match (emphasis.italic, emphasis.strong) {
                    (true, true) => v1::Stress::Both,
                    (true, false) => v1::Stress::Italic,
                    (false, _) => v1::Stress::Strong,
                };
                (range.start, range.end, stress)
            });
            v1::Entry::Prose(text, stretches.collect())
        }
        Entry::Answer(_) => v1::Entry::Answer(text),
        Entry::Problem(_) => v1::Entry::Problem(text),
        Entry::Ending(_) => v1::Entry::Ending(text),
    }
}

/// The one stretch that turns a long list or text into `to`: where, how long, and what replaces it.
fn difference(from: &Value, to: &Value) -> Option<(usize, usize, Value)> {
    const WORTH_A_PATCH: usize = 256;
    match (from, to) {
        _ if to.weight() < WORTH_A_PATCH => None,
        (Value::List(from), Value::List(to)) => {
            let start = from
                .iter()
                .zip(to.iter())
                .take_while(|(a, b)| a == b)
                .count();
            let end = from
                .iter()
                .skip(start)
                .rev()
                .zip(to.iter().skip(start).rev())
                .take_while(|(a, b)| a == b)
                .count();
            let with = List::new(to.iter().take(to.len() - end).skip(start).cloned()).ok()?;
            Some((start, from.len() - start - end, Value::List(with)))
        }
        (Value::Text(from), Value::Text(to)) => {
            let start = from.floor_char_boundary(
                from.bytes()
                    .zip(to.bytes())
                    .take_while(|(a, b)| a == b)
                    .count(),
            );
            Some((start, from.len() - start, Value::text(to.get(start..)?)))
        }
        _ => None,
    }
}

/// Splits the calls into runs that repeat. A story whose calls never return goes round the same
/// few, so its save stays small.
fn repetitions(frames: &[Frame]) -> impl Iterator<Item = (usize, &[Frame])> {
    const LONGEST_CYCLE: usize = 32;
    let cycle_at = move |start: usize| {
        let rest = &frames[start..];
        let times = |length: usize| {
            rest.chunks_exact(length)
                .take_while(|chunk| *chunk == &rest[..length])
                .count()
        };
        let cycles = (1..=LONGEST_CYCLE.min(rest.len() / 2))
            .rev()
            .map(|length| (times(length), length));
        cycles
            .filter(|(times, length)| *times > 1 && times * length > 3)
            .max_by_key(|(times, length)| times * length)
    };
    let mut start = 0;
    std::iter::from_fn(move || {
        let singles = || {
            (start..frames.len())
                .take_while(|at| cycle_at(*at).is_none())
                .count()
        };
        let (times, length) = cycle_at(start).unwrap_or_else(|| (1, singles()));
        let run = &frames[start..start + length];
        start += times * length;
        (length > 0).then_some((times, run))
    })
}
