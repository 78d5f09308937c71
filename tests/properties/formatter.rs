//! Formatting is idempotent, and never changes what a story prints.

use bloks_authoring::format::format;
use bloks_engine::Story;
use bloks_engine::machine::Dice;
use bloks_engine::source::Source;
use bloks_game::session::{Entry, Session};

use crate::{answer_at_random, fuzz, generate, seeds, settle};

fn printed(text: &str, seed: u64) -> Option<Vec<Entry>> {
    let mut session = Session::new(&Story::compile("story", text).ok()?, seed);
    let mut dice = Dice(seed);
    while settle(&mut session) && session.answers() < 8 {
        answer_at_random(&mut session, &mut dice);
    }
    // A message quotes its line, as it is spaced.
    let kept = |entry: &Entry| {
        if matches!(entry, Entry::Problem(_)) {
            Entry::Problem("".into())
        } else {
            entry.clone()
        }
    };
    Some(session.transcript().since(0).take(200).map(kept).collect())
}

#[test]
fn on_random_and_damaged_stories() {
    let samples = fuzz::samples("bloks");
    let mut formatted = 0;
    for seed in seeds(600) {
        let dice = &mut Dice(seed);
        let text = if seed % 2 == 0 {
            generate::story(seed)
        } else {
            crate::pick(dice, &samples).clone()
        };
        let text = fuzz::damaged(&text, dice);
        let Ok(tidy) = format(Source::new("story", text.as_str())) else {
            continue;
        };
        assert_eq!(
            format(Source::new("story", tidy.as_str())).unwrap(),
            tidy,
            "seed {seed}: {text:?}"
        );
        assert_eq!(
            printed(&tidy, seed),
            printed(&text, seed),
            "seed {seed}: {text:?}"
        );
        formatted += 1;
    }
    assert!(formatted > 150, "{formatted}");
}
