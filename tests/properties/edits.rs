//! A save made at any question, loaded after random edits, is never silently in the wrong place.
//! With `--nocapture` these print the rates that docs/saves.md gives.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use bloks_engine::Story;
use bloks_engine::machine::{Dice, Frame, Place, Snapshot};
use bloks_engine::value::Value;
use bloks_game::session::{Loaded, Session};

use crate::mutate::{Draft, EDITS};
use crate::{answer_at_random, generate, load, pick, save, seeds, settle};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Exact,
    /// At the same question, and told that a used option could not be found, though it is there.
    LostMark,
    /// Went back or was offered a restart, since its question or a pending call was removed.
    PlaceGone,
    /// The same, though they are all still there.
    WentBack,
    Wrong,
}

type Identities = HashMap<Place, usize>;

fn frames(state: &Snapshot, ids: &Identities) -> Vec<(usize, Vec<(usize, String)>)> {
    let loops = |frame: &Frame| {
        let each = frame.loops.iter().map(|state| {
            (
                ids[&Place {
                    command: state.command,
                    ..frame.place.clone()
                }],
                format!("{:?}", state.progress),
            )
        });
        each.collect()
    };
    state
        .calls
        .iter()
        .chain([&state.question])
        .map(|frame| (ids[&frame.place], loops(frame)))
        .collect()
}

fn judge(played: &Session, old_ids: &Identities, loaded: &Loaded, new_ids: &Identities) -> Outcome {
    let exists = |id: &usize| new_ids.values().any(|other| other == id);
    let is_there = frames(&played.machine().snapshot(0), old_ids)
        .iter()
        .all(|(id, _)| exists(id));
    let fell_back = if is_there {
        Outcome::WentBack
    } else {
        Outcome::PlaceGone
    };
    let Loaded::Resumed(session, report) = loaded else {
        return fell_back;
    };
    let was = played
        .turns()
        .find(|turn| turn.number == session.answers())
        .unwrap()
        .machine
        .snapshot(0);
    let is = session.machine().snapshot(0);
    let marks = |state: &Snapshot, ids: &Identities| {
        state
            .used
            .iter()
            .map(|place| ids[place])
            .filter(exists)
            .collect::<BTreeSet<_>>()
    };
    let (had, has) = (marks(&was, old_ids), marks(&is, new_ids));
    let keeps = |(name, value): (_, &Value)| {
        *value == Value::Unset || is.variables.get(name).is_none_or(|kept| kept == value)
    };
    let is_right = frames(&was, old_ids) == frames(&is, new_ids)
        && was.variables.iter().all(keeps)
        && session
            .edition()
            .opening_values()
            .iter()
            .all(|(name, value)| name != "added" || is.variables["added"] == *value)
        && (&was.given, was.dice) == (&is.given, is.dice)
        && (has == had || (has.is_subset(&had) && report.lost_marks))
        && report.went_back.is_some() == (session.answers() < played.answers());
    match (is_right, &report.went_back) {
        (false, _) => Outcome::Wrong,
        (_, Some(_)) => fell_back,
        _ if has == had => Outcome::Exact,
        _ => Outcome::LostMark,
    }
}

/// Plays a game, and at each question tries one to three edits in blocks that the save has a place in.
fn try_edits(original: &Story, seed: u64, tally: &mut BTreeMap<Outcome, usize>) {
    let draft = Draft::of(original.script().unwrap());
    let (story, ids) = draft.compile();
    let (mut session, dice) = (Session::new(&story, seed), &mut Dice(!seed));
    while settle(&mut session) && session.answers() < 30 {
        let state = session.machine().snapshot(0);
        let blocks: Vec<usize> = state
            .places()
            .map(|place| draft.block_id(&place.block))
            .collect();
        let mut edited = draft.clone();
        let edits: Vec<&str> = (0..dice.roll(1, 3)).map(|_| *pick(dice, &EDITS)).collect();
        edits
            .iter()
            .for_each(|edit| edited.edit(edit, *pick(dice, &blocks), dice));
        let (new_story, new_ids) = edited.compile();
        let loaded = load(&save(&session), &new_story);
        let outcome = judge(&session, &ids, &loaded, &new_ids);
        if outcome == Outcome::Wrong {
            println!("wrong: seed {seed}, turn {}, {edits:?}", session.answers());
        }
        *tally.entry(outcome).or_default() += 1;
        answer_at_random(&mut session, dice);
    }
}

fn assert_rates(name: &str, tally: &BTreeMap<Outcome, usize>, least_exact_percent: usize) {
    let total: usize = tally.values().sum();
    println!("{name}: {total} loads, {tally:?}");
    assert_eq!(tally.get(&Outcome::Wrong), None);
    assert!(tally[&Outcome::Exact] * 100 >= total * least_exact_percent);
}

#[test]
fn in_the_bundled_stories() {
    let mut tally = BTreeMap::new();
    for (story, seed) in crate::bundled().iter().cycle().zip(seeds(40)) {
        try_edits(story, seed, &mut tally);
    }
    assert_rates("bundled", &tally, 90);
}

/// These are harder: deep in calls and loops, with `once` options and many questions that look alike.
#[test]
fn in_random_stories() {
    let mut tally = BTreeMap::new();
    seeds(200).for_each(|seed| {
        try_edits(
            &Story::compile("story", &generate::story(seed)).unwrap(),
            seed,
            &mut tally,
        )
    });
    assert_rates("random", &tally, 85);
}
