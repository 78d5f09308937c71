//! What loading a long game costs after an edit to a long story.

use std::path::Path;

use bloks_engine::Story;
use bloks_game::edition::Edition;
use bloks_game::format::Save;
use bloks_game::session::Loaded;

use crate::measure::{BLOKS, autosave, cost, timed, write};
use crate::stories::novel;

/// Of a hundred words each.
const SCENES: usize = 1_000;
const TURNS: usize = 1_000;

/// Times the whole program, from its start to the saved question and the end of its input.
pub fn run(folder: &Path) {
    // One more scene than turns, so that the game does not come round to the first again.
    let story = novel(SCENES + 1).0;
    println!("| 1,000 turns of 100,000 words, after | loaded by | time | memory |");
    println!("|---|---|---|---|");
    for (name, edited) in edits_of(&story) {
        let prepare = || {
            let _ = std::fs::remove_dir_all(folder.join(".home"));
            write(folder, "story.bloks", &story);
            write(folder, "input", &"more\n".repeat(TURNS));
            timed(folder, &[BLOKS, "story.bloks"]);
            write(folder, "story.bloks", &edited);
            write(folder, "input", "");
        };
        prepare();
        let way = way_of_loading(&autosave(&folder.join(".home")), &edited);
        let (seconds, peak) = cost(folder, &["story.bloks"], 5, &prepare);
        println!("| {name} | {way} | {seconds:.3} s | {peak:.0} MiB |");
    }
}

fn edits_of(story: &str) -> [(&'static str, String); 5] {
    let reworded = story
        .replace("  set reply", "  say \"New.\"\n  set reply")
        .replace("ferry", "barge");
    let renamed = story
        .replace("reply", "wish")
        .replace("BLOK scene", "BLOK chapter")
        .replace("call scene", "call chapter");
    let menu = "choose\noption \"Stay\"\nstop\noption \"Go\"\nend\n";
    let last = format!("BLOK scene{}\n", TURNS - 1);
    [
        ("no edit", story.to_owned()),
        ("one word changed", story.replacen("ferry", "barge", 1)),
        ("every scene reworded", reworded),
        ("every block and variable renamed", renamed),
        (
            "a new question near the end",
            story.replace(&last, &(last.clone() + menu)),
        ),
    ]
}

/// A time means little unless the game really came back, so the table says how it did.
fn way_of_loading(save: &str, story: &str) -> &'static str {
    let save = Save::parse(save).expect("a save");
    assert_eq!(save.summary().answers, TURNS as u64);
    let story = Story::compile("story.bloks", story).expect("a story that starts");
    match save.resume(&Edition::new(&story)).expect("a whole save") {
        Loaded::Resumed(_, report) if report.went_back.is_some() => "going back",
        Loaded::Resumed(_, report) if report.was_replayed => "replay",
        Loaded::Resumed(..) => "snapshot",
        Loaded::Lost(_) => "nothing: the place was lost",
    }
}
