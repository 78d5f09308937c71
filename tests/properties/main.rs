//! Seeded properties over random stories, random edits and random damage.
//! `BLOKS_ROUNDS=20` makes each run twenty times as many cases, and `BLOKS_SEED=7` only that one.

mod answers;
mod edits;
mod explorer;
mod formatter;
mod fuzz;
mod generate;
mod reductions;
mod saving;
mod structure;

use bloks_engine::Story;
use bloks_engine::machine::Dice;
use bloks_game::edition::Edition;
use bloks_game::format::{Label, Save, UNDO_TURNS, to_ron};
use bloks_game::session::{Loaded, Phase, Session};

fn seeds(count: u64) -> std::ops::Range<u64> {
    if let Ok(seed) = std::env::var("BLOKS_SEED") {
        let seed = seed.parse().unwrap();
        return seed..seed + 1;
    }
    0..count * std::env::var("BLOKS_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn bundled() -> Vec<Story> {
    bloks_stories::BUNDLED
        .iter()
        .map(|bundled| {
            bloks_stories::Origin::Bundled(bundled)
                .open()
                .story
                .unwrap()
        })
        .collect()
}

fn pick<'a, T>(dice: &mut Dice, among: &'a [T]) -> &'a T {
    &among[dice.pick(among.len())]
}

/// Runs to the next question, and tells whether there is one.
fn settle(session: &mut Session) -> bool {
    for _ in 0..20 {
        session.stop_waiting();
        session.advance(2_000);
    }
    session.phase().is_question()
}

fn answer_at_random(session: &mut Session, dice: &mut Dice) {
    if let Phase::Choosing(options) = session.phase() {
        return session.choose(dice.pick(options.len())).unwrap();
    }
    let answers = [
        session.suggestions(),
        generate::ANSWERS.map(str::to_owned).to_vec(),
    ];
    let answers = &answers[usize::from(answers[0].is_empty() || dice.pick(5) == 0)];
    session.answer(pick::<String>(dice, answers)).unwrap();
}

fn save(session: &Session) -> String {
    to_ron(&session.record(UNDO_TURNS).unwrap(), Label::default()).unwrap()
}

fn load(text: &str, story: &Story) -> Loaded {
    Save::parse(text)
        .unwrap()
        .resume(&Edition::new(story))
        .unwrap()
}
