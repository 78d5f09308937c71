//! The journal, to and from its saved form. Places and questions are written once, in tables, so that
//! a turn takes one short line.

use std::hash::Hash;

use bloks_engine::machine::{Dice, Place, Roll};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::value::SavedValue;
use crate::journal::{Answer, HostWrite, Journal, Leg, Question, TextSeen, Timing};

#[derive(Serialize, Deserialize)]
pub struct SavedJournal {
    /// `None` stands for a place that an edit has removed.
    pub places: Vec<Option<(String, u32)>>,
    /// Each is the place that asks and then its latest callers, as positions in `places`.
    questions: Vec<Vec<usize>>,
    /// The answer that starts it, the position of the question that ends it, the hashes of the text
    /// between them, and whatever else it was given.
    turns: Vec<(SavedAnswer, usize, u32, Vec<Extra>)>,
}

#[derive(Serialize, Deserialize)]
enum SavedAnswer {
    Start,
    Text(String),
    /// A text that the story tested for.
    Word(String),
    Pick(usize),
}

#[derive(Serialize, Deserialize)]
enum Extra {
    /// The hash of the picked option's label, where that is worked out during play.
    Label(u32),
    /// Its place, its bounds, and what it gave.
    Roll(usize, i64, i64, i64),
    /// How far the dice moved on since the question before, if not by one draw for each roll.
    Draws(u64),
    /// A reading of the clock, in seconds since midnight.
    Clock(u32),
    /// There were too many rolls or readings to write down.
    Unrecorded,
    /// A host's write at the question.
    Set(String, SavedValue),
    /// A host's write after this many of the turn's events.
    SetAfter(u32, String, SavedValue),
}

/// Gives each distinct item a position.
struct Table<T> {
    items: Vec<T>,
    positions: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn new() -> Self {
        Self {
            items: vec![],
            positions: FxHashMap::default(),
        }
    }

    fn position(&mut self, item: &T) -> usize {
        if let Some(position) = self.positions.get(item) {
            return *position;
        }
        self.positions.insert(item.clone(), self.items.len());
        self.items.push(item.clone());
        self.items.len() - 1
    }
}

pub fn write(journal: &Journal, seed: u64) -> SavedJournal {
    let mut places: Table<Option<Place>> = Table::new();
    let mut questions: Table<Question> = Table::new();
    let mut turns = vec![];
    let mut dice = Dice(seed);
    for leg in journal.legs() {
        let mut extras = vec![];
        let answer = match &leg.answer {
            None => SavedAnswer::Start,
            Some(Answer::Typed {
                text,
                was_expected: true,
            }) => SavedAnswer::Word(text.to_string()),
            Some(Answer::Typed { text, .. }) => SavedAnswer::Text(text.to_string()),
            Some(Answer::Picked { option, label }) => {
                extras.extend(label.map(Extra::Label));
                SavedAnswer::Pick(places.position(option))
            }
        };
        for roll in &leg.chances.rolls {
            let place = places.position(&roll.place);
            extras.push(Extra::Roll(place, roll.low, roll.high, roll.value));
        }
        let draws = dice.draws_until(Dice(leg.dice));
        if draws != leg.chances.rolls.len() as u64 {
            extras.push(Extra::Draws(draws));
        }
        dice = Dice(leg.dice);
        extras.extend(leg.chances.clock_readings.iter().copied().map(Extra::Clock));
        if leg.chances.is_incomplete {
            extras.push(Extra::Unrecorded);
        }
        extras.extend(leg.writes.iter().map(saved_write));
        turns.push((
            answer,
            questions.position(&leg.question),
            leg.text.0,
            extras,
        ));
    }
    let mut saved_questions = vec![];
    for question in &questions.items {
        let named = [&question.place].into_iter().chain(&question.callers);
        saved_questions.push(named.map(|place| places.position(place)).collect());
    }
    let saved_place = |place: Place| (place.block.to_string(), place.command);
    SavedJournal {
        places: places
            .items
            .into_iter()
            .map(|place| place.map(saved_place))
            .collect(),
        questions: saved_questions,
        turns,
    }
}

fn saved_write(write: &HostWrite) -> Extra {
    let name = write.name.to_string();
    let value = SavedValue(write.value.clone());
    match write.timing {
        Timing::AtQuestion => Extra::Set(name, value),
        Timing::AfterEvents(count) => Extra::SetAfter(count, name, value),
    }
}

/// Gives `None` if a position is in no table, or the journal passes a limit.
pub fn read(saved: &SavedJournal, seed: u64) -> Option<Journal> {
    let places: Vec<Option<Place>> = saved
        .places
        .iter()
        .map(|place| place.as_ref().map(read_place))
        .collect();
    let place = |position: &usize| places.get(*position).cloned();
    let mut journal = Journal::default();
    let mut dice = Dice(seed);
    for (answer, question, text, extras) in &saved.turns {
        let (asking, callers) = saved.questions.get(*question)?.split_first()?;
        let callers = callers.iter().take(Question::CALLERS).map(place);
        let mut leg = Leg {
            answer: match answer {
                SavedAnswer::Start => None,
                SavedAnswer::Text(text) | SavedAnswer::Word(text) => Some(Answer::Typed {
                    text: text.as_str().into(),
                    was_expected: matches!(answer, SavedAnswer::Word(_)),
                }),
                SavedAnswer::Pick(option) => Some(Answer::Picked {
                    option: place(option)?,
                    label: None,
                }),
            },
            question: Question {
                place: place(asking)?,
                callers: callers.collect::<Option<_>>()?,
            },
            text: TextSeen(*text),
            ..Leg::default()
        };
        let draws = read_extras(extras, &places, &mut leg)?;
        dice = dice.after_draws(draws);
        leg.dice = dice.0;
        journal = journal.with(leg)?;
    }
    Some(journal)
}

pub fn read_place((block, command): &(String, u32)) -> Place {
    Place {
        block: block.as_str().into(),
        command: *command,
    }
}

/// Adds the extras to the leg, and gives how many draws its dice moved on.
fn read_extras(extras: &[Extra], places: &[Option<Place>], leg: &mut Leg) -> Option<u64> {
    let mut draws = None;
    let host_write = |timing, name: &String, value: &SavedValue| HostWrite {
        timing,
        name: name.as_str().into(),
        value: value.0.clone(),
    };
    for extra in extras {
        match extra {
            Extra::Label(hash) => {
                if let Some(Answer::Picked { label, .. }) = &mut leg.answer {
                    *label = Some(*hash);
                }
            }
            &Extra::Roll(place, low, high, value) => leg.chances.rolls.push(Roll {
                place: places.get(place)?.clone(),
                low,
                high,
                value,
            }),
            Extra::Draws(count) => draws = Some(*count),
            Extra::Clock(seconds) => leg.chances.clock_readings.push(*seconds),
            Extra::Unrecorded => leg.chances.is_incomplete = true,
            Extra::Set(name, value) => leg.writes.push(host_write(Timing::AtQuestion, name, value)),
            Extra::SetAfter(count, name, value) => {
                leg.writes
                    .push(host_write(Timing::AfterEvents(*count), name, value));
            }
        }
    }
    Some(draws.unwrap_or(leg.chances.rolls.len() as u64))
}
