//! Saving and loading at every question changes nothing.

use bloks_engine::Story;
use bloks_engine::machine::Dice;
use bloks_game::session::{Loaded, Session};

use crate::{answer_at_random, generate, load, save, seeds, settle};

fn observed(session: &Session) -> String {
    let text: Vec<_> = session
        .transcript()
        .since(0)
        .filter(|entry| !entry.text().starts_with("problem"))
        .collect();
    let state = session
        .phase()
        .is_question()
        .then(|| session.machine().snapshot(0));
    format!(
        "{text:?} {:?} {:?} {} {state:?} {}",
        session.phase(),
        session.menu(),
        session.status(),
        session.turns().len()
    )
}

fn assert_saving_changes_nothing(story: &Story, seed: u64) -> usize {
    let (mut plain, mut saved) = (Session::new(story, seed), Session::new(story, seed));
    let mut dice = Dice(seed);
    let mut questions = 0;
    while questions < 25 && settle(&mut plain) & settle(&mut saved) {
        let Loaded::Resumed(loaded, report) = load(&save(&saved), story) else {
            panic!("seed {seed} was lost")
        };
        assert!(!report.story_changed && report.went_back.is_none());
        saved = *loaded;
        if dice.pick(6) == 0 {
            assert_eq!(plain.undo(), saved.undo());
        }
        assert_eq!(observed(&saved), observed(&plain), "seed {seed}");
        answer_at_random(&mut saved, &mut dice.clone());
        answer_at_random(&mut plain, &mut dice);
        questions += 1;
    }
    if matches!(plain.phase(), bloks_game::session::Phase::Ended(_)) {
        assert_eq!(observed(&saved), observed(&plain), "seed {seed}");
    }
    questions
}

#[test]
fn in_random_stories() {
    let story = |seed| Story::compile("story", &generate::story(seed)).unwrap();
    assert!(
        seeds(200)
            .map(|seed| assert_saving_changes_nothing(&story(seed), seed))
            .sum::<usize>()
            > 500
    );
}

#[test]
fn in_the_bundled_stories() {
    for (story, seed) in crate::bundled().iter().cycle().zip(seeds(15)) {
        assert!(assert_saving_changes_nothing(story, seed) > 0);
    }
}

#[test]
fn with_long_lists_long_texts_and_deep_calls() {
    let text = "BLOK main
repeat 300 times
put random(1, 9) in list
set log to log + \"é\"
end
call dive
END
BLOK dive
local own to length(log)
set list[random(0, 99)] to input()
remove 5 from list
set log to log + list[7]
set depth to 0
call deeper
say own
END
BLOK deeper
set depth to depth + 1
if depth < 20
call deeper
else if random(0, 2)
call dive
end
say input()
END";
    assert_eq!(
        assert_saving_changes_nothing(&Story::compile("story", text).unwrap(), 1),
        25
    );
}

#[test]
fn a_save_grows_only_by_its_answers_when_calls_never_return() {
    let story = Story::compile(
        "story",
        "BLOK main\nsay input()\ncall other\nsay 1\nEND\nBLOK other\ncall main\nsay 2\nEND",
    )
    .unwrap();
    let mut session = Session::new(&story, 0);
    let mut size_after = |turns| {
        for _ in 0..turns {
            settle(&mut session);
            session.answer("on").unwrap();
        }
        save(&session).len()
    };
    let early = size_after(200);
    assert!(size_after(5_000) < early + 5_000 * 40);
}
