//! Writes a game as a save.

use std::collections::{BTreeMap, HashSet};

use bloks_engine::machine::{CounterId, Frame, LoopState, Place, Progress, Snapshot};
use bloks_engine::text::{fold, shorten};
use bloks_engine::value::Value;

use super::text::{SaveError, to_pretty_ron};
use super::value::SavedValue;
use super::{counts, cycles, entries, journal, notes, outline, patch, schema, seal};
use crate::edits::Outline;
use crate::session::{Entry, Record, Reply, Turn};

/// Older turns keep only their answer and last line once the text comes to this much.
const TEXT_BYTES: usize = 512 << 10;
/// Even those are left out if they are longer than this.
const ESSENTIAL_LINE_BYTES: usize = 1_000;
/// About what the quotes and the name of its kind add to a line.
const ENTRY_OVERHEAD: usize = 10;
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
    let mut encoder = Encoder::default();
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
        let mut written = encoder.turn(turn, &state, later.as_ref().map(|(_, state)| state));
        written.shared_calls = shared_calls;
        if later.is_none() {
            // A variable that is left out is unset, unless `main` gives it a first value.
            written.variables.retain(|name, value| {
                value.0 != Value::Unset || opening.contains(fold(name).as_str())
            });
            encoder.value_bytes = 0;
        } else if encoder.value_bytes > EARLIER_BYTES {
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
    let journal = latest
        .journal
        .as_ref()
        .map(|journal| journal::write(journal, record.seed));
    if let Some(journal) = &journal {
        encoder
            .places
            .extend(journal.places.iter().flatten().map(journal::read_place));
    }
    let mut file = schema::SaveFile {
        format: schema::VERSION,
        story: label.story.to_owned(),
        name: label.name.to_owned(),
        saved_at: label.saved_at.to_owned(),
        preview: preview(&latest.text),
        heading: record
            .turns
            .iter()
            .find_map(|turn| turn.heading())
            .map(as_label),
        ending: record.ending.as_deref().map(as_label),
        seed: record.seed,
        turn,
        earlier: turns.collect(),
        journal,
        seal: String::new(),
        variables: notes::write(&record.edition.variables().notes),
        counters: record
            .edition
            .counters()
            .map(counts::write_counter)
            .collect(),
        outline: outline::write(&Outline::of(&record.edition, &encoder.places)),
    };
    file.seal = seal::of(&file);
    to_pretty_ron(&file)
}

fn as_label(text: &str) -> String {
    const CHARS: usize = 80;
    shorten(text.trim(), CHARS)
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

/// Turns the machine's types into the save's, and notes the places that the outline must cover.
#[derive(Default)]
struct Encoder {
    places: HashSet<Place>,
    text_bytes: usize,
    value_bytes: usize,
}

impl Encoder {
    fn turn(&mut self, turn: &Turn, state: &Snapshot, later: Option<&Snapshot>) -> schema::Turn {
        let mut variables = BTreeMap::new();
        let mut patches = BTreeMap::new();
        for (name, value) in &state.variables {
            let later = later.and_then(|later| later.variables.get(name));
            if later == Some(value) {
                continue;
            }
            if let Some(patch) = later.and_then(|later| patch::between(later, value)) {
                self.value_bytes += patch.with.0.weight();
                patches.insert(name.to_string(), patch);
            } else {
                variables.insert(name.to_string(), self.value(value));
            }
        }
        self.places
            .extend(state.counts.keys().filter_map(CounterId::place));
        let later_used = later.map_or(&[][..], |later| &later.used);
        schema::Turn {
            number: turn.number,
            variables,
            patches,
            shared_calls: 0,
            calls: cycles::runs(&state.calls)
                .iter()
                .map(|run| self.calls(run.times, run.items))
                .collect(),
            question: self.frame(&state.question),
            given: state.given.iter().map(|value| self.value(value)).collect(),
            dice: state.dice,
            used: self.places_in(&state.used, later_used),
            unused: self.places_in(later_used, &state.used),
            counts: counts::write(
                &state.counts,
                later.map_or(&BTreeMap::new(), |it| &it.counts),
            ),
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

    fn place(&mut self, place: &Place) -> schema::Place {
        self.places.insert(place.clone());
        (place.block.to_string(), place.command)
    }

    fn places_in(&mut self, these: &[Place], but_not: &[Place]) -> Vec<schema::Place> {
        let others: HashSet<&Place> = but_not.iter().collect();
        these
            .iter()
            .filter(|place| !others.contains(place))
            .map(|place| self.place(place))
            .collect()
    }

    fn calls(&mut self, times: usize, frames: &[Frame]) -> schema::Calls {
        schema::Calls {
            times,
            frames: frames.iter().map(|frame| self.frame(frame)).collect(),
        }
    }

    fn frame(&mut self, frame: &Frame) -> schema::Frame {
        let mut loops = vec![];
        for LoopState { command, progress } in &frame.loops {
            self.places.insert(Place {
                command: *command,
                ..frame.place.clone()
            });
            loops.push(match progress {
                Progress::Count(left) => schema::Loop::Times {
                    command: *command,
                    left: *left,
                },
                Progress::Walk(list, item) => schema::Loop::Each {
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
        schema::Frame {
            at: self.place(&frame.place),
            loops,
            locals,
        }
    }

    fn text(&mut self, text: &[Entry]) -> Vec<schema::Entry> {
        let has_room = self.text_bytes < TEXT_BYTES;
        let mut kept = vec![];
        for (at, entry) in text.iter().enumerate() {
            let is_essential = at + 1 == text.len() || matches!(entry, Entry::Answer(_));
            if has_room || (is_essential && entry.text().len() < ESSENTIAL_LINE_BYTES) {
                self.text_bytes += entry.text().len() + ENTRY_OVERHEAD;
                kept.push(entries::write(entry));
            }
        }
        kept
    }
}
