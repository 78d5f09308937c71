//! No damage to a program or a save makes anything panic.

use std::path::Path;

use bloks_engine::Story;
use bloks_engine::machine::Dice;
use bloks_engine::source::Source;
use bloks_engine::syntax::{NoIncludes, Script};
use bloks_game::edition::Edition;
use bloks_game::format::Save;
use bloks_game::session::{Loaded, Session};

use crate::{answer_at_random, generate, pick, save, seeds, settle};

const SPLINTERS: [&str; 40] = [
    "\n",
    "\r",
    " ",
    "\u{a0}",
    "\t",
    "\"",
    "“",
    "”",
    "'",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ".",
    ":",
    ";",
    "#",
    "|",
    "*",
    "\\",
    "-",
    "~",
    "$",
    "é",
    "😀",
    "\u{feff}",
    "\x1b",
    "0",
    "9223372036854775807",
    "18446744073709551615",
    "end",
    "END\n",
    "input()",
    " is ",
    "else\n",
    "option ",
    "1.5",
];

/// The test cases in one language.
pub fn samples(extension: &str) -> Vec<String> {
    let folders =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let mut paths: Vec<_> = folders
        .flat_map(|folder| std::fs::read_dir(folder.unwrap().path()).unwrap())
        .map(|file| file.unwrap().path())
        .collect();
    paths.sort();
    paths
        .iter()
        .filter(|path| path.extension().unwrap() == extension)
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

pub fn damaged(text: &str, dice: &mut Dice) -> String {
    let mut text = text.to_owned();
    for _ in 0..dice.roll(1, 4) {
        let mut range = |longest: usize| {
            let start = text.floor_char_boundary(dice.pick(text.len() + 1));
            start..text.floor_char_boundary(start + dice.pick(longest))
        };
        let (target, source) = (range(6), range(30));
        let new = if dice.pick(3) == 0 {
            text[source].to_owned()
        } else {
            pick(dice, &SPLINTERS).repeat(dice.pick(3))
        };
        text.replace_range(target, &new);
    }
    text
}

fn play(session: &mut Session, dice: &mut Dice) {
    for _ in 0..4 {
        if settle(session) {
            save(session);
            answer_at_random(session, dice);
        }
    }
}

#[test]
fn damaged_bloks() {
    let samples = samples("bloks");
    let starts = |seed: &u64| {
        let dice = &mut Dice(*seed);
        let text = damaged(pick::<String>(dice, &samples), dice);
        let script = Script::parse(Source::new("story", text), &mut NoIncludes);
        assert!(
            bloks_authoring::check::check(&script, bloks_authoring::check::Language::ReportOnly)
                .iter()
                .all(|finding| finding.to_string().contains("story"))
        );
        Story::from_script(script)
            .map(|story| play(&mut Session::new(&story, *seed), dice))
            .is_ok()
    };
    assert!(seeds(800).filter(starts).count() > 200);
}

#[test]
fn damaged_dialects() {
    for extension in ["blk", "korn", "lexc", "bl"] {
        let (dialect, samples) = (
            bloks_dialects::for_path(Path::new(&format!("p.{extension}"))).unwrap(),
            samples(extension),
        );
        let starts = |seed: &u64| {
            let dice = &mut Dice(*seed);
            let story = dialect
                .compile(&Source::new(
                    "program",
                    damaged(pick::<String>(dice, &samples), dice),
                ))
                .story;
            let story = story.inspect_err(|error| {
                assert!(
                    !error.to_string().contains("could not be compiled"),
                    "{extension} seed {seed}"
                )
            });
            story
                .map(|story| play(&mut Session::new(&story, *seed), dice))
                .is_ok()
        };
        assert!(seeds(400).filter(starts).count() > 10);
    }
}

/// Swapping its numbers about keeps a save well formed, and makes it lie.
fn with_other_numbers(save: &str, dice: &mut Dice) -> String {
    let parts: Vec<&[u8]> = save
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
        .collect();
    let numbers = [
        "0",
        "1",
        "2",
        "5",
        "65535",
        "4294967295",
        "9223372036854775807",
        "18446744073709551615",
    ];
    let swapped = parts.iter().flat_map(|part| {
        if part[0].is_ascii_digit() && dice.pick(parts.len()) < 6 {
            pick(dice, &numbers).as_bytes()
        } else {
            part
        }
    });
    String::from_utf8(swapped.copied().collect()).unwrap()
}

#[test]
fn damaged_saves() {
    let mut loaded = 0;
    for seed in seeds(600) {
        let (dice, text) = (&mut Dice(seed), generate::story(seed));
        let mut session = Session::new(&Story::compile("story", &text).unwrap(), seed);
        play(&mut session, dice);
        let Some(saved) = session.turns().next().map(|_| save(&session)) else {
            continue;
        };
        let saved = if seed % 3 == 0 {
            damaged(&saved, dice)
        } else {
            with_other_numbers(&saved, dice)
        };
        let story = Story::compile("story", &damaged(&text, dice))
            .ok()
            .filter(|_| seed % 2 == 0)
            .unwrap_or_else(|| session.story().clone());
        let sessions = match Save::parse(&saved).and_then(|save| save.resume(&Edition::new(&story)))
        {
            Ok(Loaded::Resumed(session, _)) => vec![*session],
            Ok(Loaded::Lost(lost_place)) => {
                vec![lost_place.restart_block(), lost_place.restart_story()]
            }
            Err(_) => vec![],
        };
        for mut session in sessions {
            play(&mut session, dice);
            while session.undo() {}
            loaded += 1;
        }
    }
    assert!(loaded > 100);
}
