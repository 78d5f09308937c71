//! Nothing replaces a game without keeping it: not another window, a run of loads, or a long undo.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStderr};

use crate::line_mode::COUNTER;
use crate::sandbox::{Sandbox, files_below};

fn counter() -> Sandbox {
    Sandbox::with("story.bloks", COUNTER)
}

/// The total in each game kept under this name, the latest first.
fn kept(sandbox: &Sandbox, name: &str) -> Vec<u64> {
    let mut games = vec![];
    for path in files_below(&sandbox.home()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if let Some(number) = stem.strip_prefix(&format!("{name}-")) {
            let text = fs::read_to_string(&path).unwrap();
            let (_, rest) = text.split_once("\"total\": ").unwrap();
            let (total, _) = rest.split_once(',').unwrap();
            games.push((number.parse::<u32>().unwrap(), total.parse().unwrap()));
        }
    }
    games.sort();
    games.iter().rev().map(|(_, total)| *total).collect()
}

/// Plays a game of this many answers, which add up to `total`, and restarts.
fn play_and_restart(sandbox: &Sandbox, answers: usize, total: u64) {
    sandbox.play(&format!("{}{total}\n/restart\n", "0\n".repeat(answers - 1)));
}

/// A game that stays open while others are played.
struct Window {
    child: Child,
    notes: Lines<BufReader<ChildStderr>>,
}

impl Window {
    fn open(sandbox: &Sandbox) -> Self {
        let mut child = sandbox.command(&["story.bloks"]).spawn().unwrap();
        let notes = BufReader::new(child.stderr.take().unwrap()).lines();
        let mut window = Self { child, notes };
        window.types("/status");
        window
    }

    /// Types a line, waits until it is saved, and gives the notes that it caused.
    fn types(&mut self, line: &str) -> String {
        // Loading waits for the autosave, and this load then fails with a known note.
        let input = self.child.stdin.as_mut().unwrap();
        writeln!(input, "{line}\n/load ?\n/load ??").unwrap();
        let notes = self.notes.by_ref().map(Result::unwrap);
        let notes: Vec<String> = notes.take_while(|note| !note.contains("\"??\"")).collect();
        notes.join("\n")
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.child.stdin = None;
        self.child.wait().unwrap();
    }
}

/// A window that is left at a total of 1 while another plays fifty turns.
fn forgotten_window(sandbox: &Sandbox) -> Window {
    let mut window = Window::open(sandbox);
    window.types("1");
    sandbox.play(&"1\n".repeat(50));
    window
}

#[test]
fn an_answer_or_an_ending_in_a_forgotten_window_keeps_the_other_game() {
    for line in ["1000", "done", "/undo"] {
        let sandbox = counter();
        let notes = forgotten_window(&sandbox).types(line);
        assert!(
            notes.contains("at turn 52, is kept: /load previous brings"),
            "{notes}"
        );
        sandbox.play("/load previous\n").shows("Total 51\n");
    }
}

#[test]
fn a_restart_in_a_forgotten_window_keeps_both_games_and_names_each() {
    let sandbox = counter();
    let notes = forgotten_window(&sandbox).types("/restart");
    assert!(
        notes.contains("you were in is kept: /load previous brings"),
        "{notes}"
    );
    assert!(
        notes.contains("at turn 52, is kept: /load previous 2 brings"),
        "{notes}"
    );
    assert_eq!(kept(&sandbox, "previous"), [1, 51]);
}

#[test]
fn a_window_that_only_looks_displaces_nothing() {
    let sandbox = counter();
    drop(forgotten_window(&sandbox));
    let mut window = Window::open(&sandbox);
    sandbox.play("").prints("Total 51\n");
    assert!(!window.types("1").contains("Another window"));
    assert!(kept(&sandbox, "previous").is_empty());
}

#[test]
fn two_windows_that_take_turns_use_one_slot_each() {
    let sandbox = counter();
    for total in [701, 702, 703] {
        play_and_restart(&sandbox, 1, total);
    }
    let mut windows = [Window::open(&sandbox), Window::open(&sandbox)];
    for _ in 0..8 {
        windows[0].types("1");
        windows[1].types("10");
    }
    assert_eq!(kept(&sandbox, "previous"), [8, 70, 703, 702, 701]);
}

#[test]
fn an_autosave_from_a_newer_version_in_another_window_is_set_aside() {
    let sandbox = counter();
    let mut window = Window::open(&sandbox);
    let newer = "(format: 99, something: {else})";
    fs::write(sandbox.saved("autosave.ron"), newer).unwrap();
    window.types("1");
    window.types("1");
    let aside = sandbox.saved("autosave.unreadable");
    assert_eq!(fs::read_to_string(aside).unwrap(), newer);
}

#[test]
fn looking_through_named_saves_leaves_previous_alone() {
    let sandbox = counter();
    let loads = "/load a\n/load b\n/load b\n".repeat(4);
    sandbox.play(&format!("1\n/save a\n1\n/save b\n40\n{loads}"));
    for _ in 0..6 {
        sandbox.run(&["story.bloks", "--load", "b"], "/load b\n");
    }
    assert_eq!(kept(&sandbox, "previous"), [42]);
}

#[test]
fn a_loaded_game_is_kept_once_its_named_save_is_gone() {
    let sandbox = counter();
    sandbox.play("1\n/save a\n1\n/save b\n40\n/load a\n/delete a\n/load b\n");
    assert_eq!(kept(&sandbox, "previous"), [1, 42]);
}

#[test]
fn a_game_that_was_just_saved_is_previous_too_but_pushes_no_other_out() {
    let sandbox = counter();
    for total in 1..=5 {
        play_and_restart(&sandbox, 1, total);
    }
    sandbox.play("8\n/save a\n/restart\n9\n/save b\n/restart\n");
    assert_eq!(kept(&sandbox, "previous"), [9, 5, 4, 3, 2, 1]);
}

#[test]
fn going_back_and_forth_keeps_each_game_once() {
    let sandbox = counter();
    sandbox.play(&format!("1\n/restart\n2\n{}", "/load previous\n".repeat(7)));
    assert_eq!(kept(&sandbox, "previous"), [2, 1]);
}

#[test]
fn a_repeated_ending_is_kept_once() {
    let sandbox = counter();
    sandbox.play("7\ndone\n");
    sandbox.play(&format!("2\ndone\n{}", "/undo\ndone\n".repeat(6)));
    sandbox.play("2\ndone\n");
    assert_eq!(kept(&sandbox, "finished"), [2, 7]);
}

#[test]
fn the_least_progress_goes_first_but_never_the_game_just_kept() {
    let sandbox = counter();
    for (answers, total) in [(9, 90), (3, 30), (2, 20), (4, 40), (3, 31), (1, 10)] {
        play_and_restart(&sandbox, answers, total);
    }
    assert_eq!(kept(&sandbox, "previous"), [10, 31, 40, 30, 90]);
}

#[test]
fn a_line_of_five_undone_turns_is_kept() {
    let cases: [(&str, &[u64]); 7] = [
        ("/undo 4\n100\n", &[]),
        ("/undo 3\n100\n/undo 3\n100\n", &[]),
        ("/undo 5\n100\n100\n", &[8]),
        ("/undo 2\n/undo\n/undo 2\n100\n", &[8]),
        ("/undo 20\n100\n", &[8]),
        ("/undo 5\n/quit\n", &[8]),
        ("/undo 5\n/restart\n", &[3, 8]),
    ];
    for (input, expected) in cases {
        let sandbox = counter();
        let run = sandbox.play(&format!("{}{input}", "1\n".repeat(8)));
        assert_eq!(kept(&sandbox, "previous"), expected, "{input}");
        assert_eq!(run.err.contains("before you undid"), !expected.is_empty());
    }
}

#[test]
fn a_save_with_the_name_of_a_kept_game_does_not_hide_it() {
    let sandbox = counter();
    sandbox
        .play("1\n/save previous\n2\n/restart\n")
        .notes("/load previous 2 brings it back");
    sandbox.play("/load previous 2\n").shows("Total 3");
    sandbox.play("/load previous\n").shows("Total 1");
}
