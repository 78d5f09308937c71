//! Holds the bundled stories to what is said of them.

use std::fs;
use std::path::PathBuf;

use serde_json::json;

use crate::sandbox::{Sandbox, files_below, project};

const WORDS_A_MINUTE: f64 = 200.0;

fn stories() -> Vec<PathBuf> {
    let mut files = files_below(&project("stories/shelf"));
    files.retain(|file| {
        bloks_stories::BUNDLED
            .iter()
            .any(|story| file.ends_with(story.name()))
    });
    assert_eq!(files.len(), bloks_stories::BUNDLED.len());
    files
}

#[test]
fn each_is_tidy_and_plays_as_its_walkthroughs_say() {
    let sandbox = Sandbox::new();
    for path in stories() {
        sandbox.run(&["check", path.to_str().unwrap()], "").exits(0);
        sandbox.run(&["test", path.to_str().unwrap()], "").exits(0);
    }
    for file in files_below(&project("stories/shelf")) {
        if file
            .extension()
            .is_some_and(|extension| extension == "bloks")
        {
            sandbox
                .run(&["fmt", "--check", file.to_str().unwrap()], "")
                .exits(0);
        }
    }
    let toll = project("stories/shelf/toll-bridge.bloks");
    sandbox
        .run(&["check", "--strict", toll.to_str().unwrap()], "")
        .exits(0);
}

#[test]
fn nobody_gets_stuck_and_every_line_and_ending_is_reached() {
    for path in stories() {
        let arguments = [
            "explore",
            path.to_str().unwrap(),
            "--json",
            "--seconds=600",
            // The longest story has too many states to count, so this leaves it to the proof sooner.
            "--max-states=20000",
        ];
        let report = Sandbox::new().run(&arguments, "").exits(0).json();
        assert_eq!(
            (&report["can_get_stuck"], &report["unseen"]),
            (&json!(false), &json!([])),
            "{path:?}"
        );
        let walkthroughs = fs::read_to_string(path.with_extension("walk")).unwrap();
        let names = report["endings"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|ending| ending["name"].as_str());
        for name in names {
            assert!(walkthroughs.contains(&format!("*** {name} ***")), "{name}");
        }
    }
}

#[test]
fn the_stated_time_is_that_of_the_longest_walkthrough() {
    let times = [
        ("three", 3.0),
        ("four", 4.0),
        ("twenty", 20.0),
        ("forty-five", 45.0),
    ];
    for path in stories() {
        let text = fs::read_to_string(&path).unwrap().to_lowercase();
        let is_stated = |(words, _): &(&str, f64)| text.contains(&format!("about {words} minutes"));
        let (_, stated) = times.into_iter().find(is_stated).unwrap();
        let walkthroughs = fs::read_to_string(path.with_extension("walk")).unwrap();
        let lengths = walkthroughs
            .split("=== ")
            .map(|text| text.split_whitespace().count());
        let minutes = lengths.max().unwrap() as f64 / WORDS_A_MINUTE;
        assert!(
            (0.75..1.25).contains(&(minutes / stated)),
            "{path:?}: {minutes}"
        );
    }
}

/// The first release wrote this save, in format 1, just after the letter was found.
#[test]
fn a_game_from_the_first_release_goes_on_in_todays_text() {
    let save = project("tests/outside/released/high-water.ron");
    let arguments = ["play", "high-water", "--load-file", save.to_str().unwrap()];
    Sandbox::new()
        .run(&arguments, "Go out to the green\n")
        .exits(0)
        .notes("You are at the same question")
        .notes("`was_curt` may be set differently now")
        .shows("The green");
}
