//! A save made at any question, loaded after random edits, is never silently in the wrong place.
//! With `--nocapture` these print the rates that docs/saves.md gives.

mod deep;
mod draft;
#[path = "../../author_edits/oracle/mod.rs"]
mod oracle;
#[path = "../../author_edits/rename.rs"]
mod rename;
mod replay;
mod small;
mod snapshot;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::Path;

use bloks_engine::Story;
use bloks_engine::machine::Dice;
use bloks_game::session::Session;
use bloks_stories::Origin;

use crate::{answer_at_random, generate, load, pick, save, seeds, settle};
use deep::DEEP_EDITS;
use draft::Draft;
use oracle::Tagged;
use small::SMALL_EDITS;

/// Its name, and a function that makes it in the block at some position.
type Edit = (&'static str, fn(&mut Draft, usize, &mut Dice));

const MOST_TURNS: u64 = 30;

/// Some edits cannot be told from others: removing a question and adding its like may be a move. One
/// round makes fewer loads than this, so it allows no fault.
const LOADS_PER_FAULT: usize = 1_000;

/// A game, and its story before and after some edits.
struct Trial<'a> {
    played: &'a Session,
    old: &'a Tagged,
    new: &'a Tagged,
    description: String,
}

/// Each story with the seed of one game. These are the frozen copies, so that work on the shelf
/// does not move the published rates.
fn bundled_games() -> Vec<(Story, u64)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/author_edits/stories");
    let open = |name: &str| {
        let file = folder.join(name).join(name).with_extension("bloks");
        Origin::File(file).open().story.unwrap()
    };
    let names = [
        "lost-property",
        "high-water",
        "toll-bridge",
        "ice-road",
        "marrow",
    ];
    names.map(open).into_iter().cycle().zip(seeds(40)).collect()
}

/// These are harder: deep in calls and loops, with `once` options and many questions that look alike.
fn random_games() -> Vec<(Story, u64)> {
    let story = |seed| Story::compile("story", &generate::story(seed)).unwrap();
    seeds(200).map(|seed| (story(seed), seed)).collect()
}

/// Plays a game, and at each question tries one to three edits in blocks that the save has a place in.
fn try_edits(original: &Story, seed: u64, kinds: &[Edit], each: &mut dyn FnMut(&Trial)) {
    let mut draft = Draft::of(original.script().unwrap());
    let old = draft.compile();
    let mut session = Session::new(&old.story, seed);
    let dice = &mut Dice(!seed);
    while settle(&mut session) && session.answers() < MOST_TURNS {
        let state = session.machine().snapshot(0);
        let places = state.places();
        let blocks: Vec<_> = places
            .map(|place| draft.block_named(&place.block).id)
            .collect();
        draft.passed_blocks.extend(&blocks);
        let mut edited = draft.clone();
        let mut description = format!("seed {seed}, turn {}", session.answers());
        for _ in 0..dice.roll(1, 3) {
            let (name, edit) = pick(dice, kinds);
            let id = *pick(dice, &blocks);
            // An earlier edit may have merged the block into another.
            if let Some(block) = edited.blocks.iter().position(|node| node.id == id) {
                edit(&mut edited, block, dice);
                description += &format!(", {name}");
            }
        }
        each(&Trial {
            played: &session,
            old: &old,
            new: &edited.compile(),
            description,
        });
        answer_at_random(&mut session, dice);
    }
}

struct Tally<Outcome>(BTreeMap<Outcome, usize>);

impl<Outcome: Copy + Debug + Ord> Tally<Outcome> {
    /// Fails if too many outcomes are `first_fault` or worse. `BLOKS_SHOW=1` prints the stories of those.
    fn of(
        name: &str,
        games: &[(Story, u64)],
        kinds: &[Edit],
        first_fault: Outcome,
        judge: fn(&Trial) -> Outcome,
    ) -> Self {
        let mut counts = BTreeMap::new();
        for (story, seed) in games {
            try_edits(story, *seed, kinds, &mut |trial| {
                let outcome = judge(trial);
                *counts.entry(outcome).or_default() += 1;
                if outcome >= first_fault {
                    println!("{name}: {outcome:?}: {}", trial.description);
                    trial.show_if_asked();
                }
            });
        }
        let loads: usize = counts.values().sum();
        println!("{name}: {loads} loads, {counts:?}");
        let faults: usize = counts.range(first_fault..).map(|(_, count)| count).sum();
        assert!(faults <= loads / LOADS_PER_FAULT);
        Self(counts)
    }

    fn percent(&self, outcomes: &[Outcome]) -> f64 {
        let counts = outcomes.iter().filter_map(|outcome| self.0.get(outcome));
        100.0 * counts.sum::<usize>() as f64 / self.0.values().sum::<usize>() as f64
    }
}

impl Trial<'_> {
    fn show_if_asked(&self) {
        if std::env::var_os("BLOKS_SHOW").is_none() {
            return;
        }
        for (name, tagged) in [("before", self.old), ("after", self.new)] {
            for source in &tagged.story.program().sources {
                println!("--- {name}: {}\n{}", source.name, source.text);
            }
        }
        for turn in self.played.turns() {
            let place = turn.machine.snapshot(0).question.place;
            println!("{:?} led to {place:?}", turn.reply);
        }
    }
}

fn with_answers(name: &str, games: &[(Story, u64)]) -> Tally<replay::Outcome> {
    let kinds = [&SMALL_EDITS[..], &DEEP_EDITS].concat();
    Tally::of(
        name,
        games,
        &kinds,
        replay::Outcome::UnlikeNewGame,
        |trial| {
            let loaded = load(&save(trial.played), &trial.new.story);
            replay::judge(trial.played, trial.old, &loaded, trial.new)
        },
    )
}

fn by_snapshot_after_small_edits(name: &str, games: &[(Story, u64)]) -> Tally<snapshot::Outcome> {
    Tally::of(
        name,
        games,
        &SMALL_EDITS,
        snapshot::Outcome::Wrong,
        |trial| {
            let text = snapshot::without_journal(&save(trial.played));
            let loaded = load(&text, &trial.new.story);
            snapshot::judge(
                trial.played,
                &trial.old.identities,
                &loaded,
                &trial.new.identities,
            )
        },
    )
}

fn by_snapshot_after_deep_edits(name: &str, games: &[(Story, u64)]) -> Tally<replay::Outcome> {
    Tally::of(
        name,
        games,
        &DEEP_EDITS,
        replay::Outcome::Unsound,
        |trial| {
            let text = snapshot::without_journal(&save(trial.played));
            let loaded = load(&text, &trial.new.story);
            replay::judge(trial.played, trial.old, &loaded, trial.new)
        },
    )
}

const REPLAYED: &[replay::Outcome] = &[replay::Outcome::Replayed];
const SAME_QUESTION: &[replay::Outcome] = &[
    replay::Outcome::Replayed,
    replay::Outcome::BySnapshot,
    replay::Outcome::KeptAsSaved,
    replay::Outcome::Warned,
];
const UNLIKE: &[replay::Outcome] = &[replay::Outcome::UnlikeNewGame];
const EXACT: &[snapshot::Outcome] = &[snapshot::Outcome::Exact];

// Each floor is just under the rate that was measured with one round and with those in docs/saves.md.

#[test]
fn with_answers_in_the_bundled_stories() {
    let tally = with_answers("answers, bundled", &bundled_games());
    assert!(tally.percent(REPLAYED) >= 80.2);
    assert!(tally.percent(SAME_QUESTION) >= 98.3);
}

#[test]
fn with_answers_in_random_stories() {
    let tally = with_answers("answers, random", &random_games());
    assert!(tally.percent(REPLAYED) >= 83.5);
    assert!(tally.percent(SAME_QUESTION) >= 97.2);
}

#[test]
fn by_snapshot_in_the_bundled_stories() {
    let games = bundled_games();
    let small = by_snapshot_after_small_edits("snapshot, small edits, bundled", &games);
    let deep = by_snapshot_after_deep_edits("snapshot, deep edits, bundled", &games);
    assert!(small.percent(EXACT) >= 98.9);
    assert!(deep.percent(SAME_QUESTION) >= 97.6);
    assert!(deep.percent(UNLIKE) <= 0.1);
}

#[test]
fn by_snapshot_in_random_stories() {
    let games = random_games();
    let small = by_snapshot_after_small_edits("snapshot, small edits, random", &games);
    let deep = by_snapshot_after_deep_edits("snapshot, deep edits, random", &games);
    assert!(small.percent(EXACT) >= 97.1);
    assert!(deep.percent(SAME_QUESTION) >= 93.9);
    assert!(deep.percent(UNLIKE) <= 0.9);
}
