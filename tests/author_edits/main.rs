//! Saves carried over edits of the kind that an author makes between two releases.
//!
//! `stories` holds a frozen copy of the bundled stories, each with some games in `answers.txt`.
//! `edits` holds the edits, which are model-written, one by one. Each game is saved at every
//! question and loaded into each edit of its story. With `--nocapture` this prints the figures that
//! docs/saves.md gives, and with `BLOKS_EDIT=part-of-a-name` every load of the edits that match.

mod earlier_writes;
mod frozen;
mod judge;
mod oracle;
mod patch;
mod rename;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bloks_game::edition::Edition;

use frozen::{FrozenStory, files_in, stem};
use judge::{Case, Outcome};
use oracle::{Answer, Step, new_games};
use patch::Manuscript;

/// Of the loads whose question is still in the story.
const LEAST_SOUND_PERCENT: usize = 90;

type Tally = BTreeMap<Outcome, usize>;

/// The earlier release and the later one.
fn releases(story: &Manuscript, edit: &Path) -> (Manuscript, Manuscript) {
    let text = fs::read_to_string(edit).unwrap();
    let (mut earlier, mut later) = (story.clone(), story.clone());
    for line in text.lines().skip(1) {
        let applied = match line.strip_prefix("first ") {
            Some(step) => earlier.apply(step).and_then(|()| later.apply(step)),
            None => later.apply(line),
        };
        applied.unwrap_or_else(|error| panic!("{}: `{line}`: {error}", edit.display()));
    }
    (earlier, later)
}

/// The trail in the later release's terms, where the edit's `merged` and `answer` steps give any.
fn translated(trail: &[Step], later: &Manuscript) -> Vec<Step> {
    let survivor = |identity| later.merges.get(&identity).copied().unwrap_or(identity);
    let mut trail = trail.to_vec();
    for step in &mut trail {
        step.question = survivor(step.question);
        match &mut step.answer {
            Some(Answer::Picked(option)) => *option = survivor(*option),
            Some(Answer::Typed(lines)) => {
                let spelling = later.answers.iter().find(|(old, _)| lines.contains(old));
                lines.extend(spelling.map(|(_, new)| new.clone()));
            }
            None => {}
        }
    }
    trail
}

/// Loads every save of the story's games into one edit of it. Gives a line about each load too.
fn try_edit(story: &mut FrozenStory, edit: &Path) -> Vec<(Outcome, String)> {
    let (earlier, later) = releases(&story.manuscript, edit);
    let [old, new] = [&earlier, &later].map(|release| {
        let compiled = release.compile();
        compiled.unwrap_or_else(|error| panic!("{}: {error}", edit.display()))
    });
    assert!(!old.story.has_same_source(&new.story));
    let edition = Edition::new(&new.story);
    let mut loads = vec![];
    for (number, game) in story.games_of(&old).iter().enumerate() {
        let trail = translated(&game.trail, &later);
        let expected = new_games(&trail, &old, &new);
        for (turn, (save, saved)) in game.saves.iter().enumerate() {
            let case = Case {
                trail: &trail[..=turn],
                saved,
                edited: &new,
                renames: &later.renames,
                new_games: &expected[..=turn],
            };
            let (outcome, fault) = case.judge(&save.resume(&edition).unwrap());
            let fault = fault.unwrap_or_default();
            let line = format!("game {number}, turn {turn}: {outcome:?} {fault}");
            loads.push((outcome, line));
        }
    }
    loads
}

fn count(tally: &Tally, outcome: Outcome) -> usize {
    tally.get(&outcome).copied().unwrap_or(0)
}

#[test]
fn no_load_is_at_the_wrong_question_or_silently_unsound() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/author_edits");
    let wanted = std::env::var("BLOKS_EDIT").ok();
    let (mut by_load, mut by_edit) = (Tally::new(), Tally::new());
    let mut failed = vec![];
    for folder in files_in(&root.join("stories")) {
        let mut story = FrozenStory::read(&folder);
        for edit in files_in(&root.join("edits").join(stem(&folder))) {
            let name = format!("{}/{}", stem(&folder), stem(&edit));
            if wanted.as_ref().is_some_and(|part| !name.contains(part)) {
                continue;
            }
            let mut tally = Tally::new();
            for (outcome, line) in try_edit(&mut story, &edit) {
                *tally.entry(outcome).or_default() += 1;
                *by_load.entry(outcome).or_default() += 1;
                if outcome >= Outcome::SilentlyUnsound || wanted.is_some() {
                    println!("  {name}, {line}");
                }
            }
            println!("{name}: {tally:?}");
            let worst = *tally.keys().max().unwrap();
            *by_edit.entry(worst).or_default() += 1;
            if worst >= Outcome::SilentlyUnsound {
                failed.push(name);
            }
        }
    }
    let loads: usize = by_load.values().sum();
    let edits: usize = by_edit.values().sum();
    let sound = count(&by_load, Outcome::Sound);
    let possible = loads - count(&by_load, Outcome::QuestionRemoved);
    println!("{edits} edits, each by its worst load: {by_edit:?}");
    println!("{loads} loads: {by_load:?}");
    println!("sound: {sound} of the {possible} loads whose question is still in the story");
    if wanted.is_none() {
        assert_eq!(failed, [""; 0]);
        assert!(sound * 100 >= possible * LEAST_SOUND_PERCENT);
    }
}
