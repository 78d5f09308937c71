//! Saves through edits, damage, crashes and other versions.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::time::Duration;

use bloks_engine::machine::Dice;

use crate::line_mode::COUNTER;
use crate::sandbox::{Sandbox, files_below, main_block, project};

fn counted_to_three() -> Sandbox {
    let sandbox = Sandbox::with("story.bloks", COUNTER);
    sandbox.play("1\n2\n");
    sandbox
}

#[test]
fn a_save_is_readable_and_names_its_variables() {
    let text = fs::read_to_string(counted_to_three().saved("autosave.ron")).unwrap();
    assert!(
        text.starts_with("(\n  format: 2,")
            && text.contains("\"total\": 3,")
            && text.contains("at: (\"lap\", 2)"),
        "{text}"
    );
}

#[test]
fn names_never_pick_the_path() {
    let names = [
        "../../../x",
        "a/b",
        "a\\b",
        "CON",
        "🙂",
        "🙃",
        ".",
        &"n".repeat(500),
    ];
    let sandbox = Sandbox::with("story.bloks", COUNTER.replace("counter", "../../../escape"));
    sandbox.play(&names.map(|name| format!("1\n/save {name}\n")).concat());
    for (name, total) in names.iter().zip(1..) {
        sandbox
            .run(&["story.bloks", "--load", name], "")
            .prints(&format!("Total {total}\n"));
    }
    let folder = sandbox.saved("autosave.ron").parent().unwrap().to_owned();
    assert_eq!(
        files_below(&sandbox.path(".."))
            .into_iter()
            .filter(|file| !file.ends_with("story.bloks"))
            .count(),
        files_below(&folder).len()
    );
    assert_eq!(folder.parent().unwrap(), sandbox.home().join("saves"));
}

#[test]
fn saves_are_found_by_id_then_title_then_path() {
    for (header, follows) in [
        ("# id: same", true),
        ("# title: Same\n# author: Me", true),
        ("", false),
    ] {
        let text = COUNTER.replace("# id: counter", header);
        let sandbox = Sandbox::with("story.bloks", &text);
        sandbox.write("moved/story.bloks", &text);
        sandbox.play("4\n");
        sandbox
            .run(&["./moved/../story.bloks"], "")
            .prints("Total 4\n");
        sandbox.run(&["moved/story.bloks"], "").prints(if follows {
            "Total 4\n"
        } else {
            "Total 0\n"
        });
    }
}

#[test]
fn a_damaged_autosave_falls_back_and_is_left_alone() {
    let damages: [fn(String) -> Vec<u8>; 6] = [
        |_| vec![],
        |text| text.as_bytes()[..text.len() / 2].to_vec(),
        |_| vec![0xff, 0, 0xc3, 0x28],
        |text| text.replace("seed: ", "seed: \"x\" // ").into(),
        |text| {
            text.replace(
                "\"total\": 3",
                &format!("\"total\": {}", "[".repeat(100_000)),
            )
            .into()
        },
        |text| {
            text.replacen(
                "question: (",
                "calls: [(times: 99999999999, frames: [(at: (\"lap\", 6))])], question: (",
                1,
            )
            .into()
        },
    ];
    for damage in damages {
        let sandbox = counted_to_three();
        let path = sandbox.saved("autosave.ron");
        let damaged = damage(fs::read_to_string(&path).unwrap());
        fs::write(&path, &damaged).unwrap();
        sandbox
            .play("10\n")
            .prints("Total 1\nTotal 11\n")
            .notes("damaged")
            .notes("previous autosave");
        assert_eq!(
            sandbox
                .play("done\n")
                .prints("Total 11\n*** Counted ***\n")
                .err
                .matches("damaged")
                .count(),
            0
        );
        sandbox.play("").prints("Total 0\n");
        assert_eq!(fs::read(path).unwrap(), damaged);
    }
}

#[test]
fn a_newer_or_huge_save_is_explained_and_kept() {
    let sandbox = counted_to_three();
    sandbox.play("/save mine\n");
    let (slot, newer) = (sandbox.saved("slot-mine"), "(format: 3, something: {else})");
    fs::write(&slot, newer).unwrap();
    sandbox
        .run(&["story.bloks", "--load", "mine"], "")
        .exits(2)
        .notes("newer version");
    sandbox.play("/save mine\n");
    assert!(
        files_below(&sandbox.home())
            .iter()
            .any(|file| fs::read(file).unwrap() == newer.as_bytes())
    );
    fs::File::create(&slot).unwrap().set_len(1 << 30).unwrap();
    sandbox
        .play("/load mine\n")
        .prints("Total 3\n")
        .notes("limit of 64 MiB");
}

#[test]
fn a_place_that_does_not_exist_goes_back() {
    let sandbox = counted_to_three();
    let path = sandbox.saved("autosave.ron");
    fs::write(
        &path,
        fs::read_to_string(&path)
            .unwrap()
            .replacen("(\"lap\", 2)", "(\"lap\", 4000000000)", 1),
    )
    .unwrap();
    sandbox
        .play("")
        .prints("Total 1\n")
        .notes("does not fit")
        .notes("went back 1 turn");
}

#[test]
fn a_save_from_a_windows_editor_loads() {
    let sandbox = counted_to_three();
    let path = sandbox.saved("autosave.ron");
    let text = fs::read_to_string(&path)
        .unwrap()
        .replace("\"total\": 3", "\"TOTAL\": 30")
        .replace('\n', "\r\n");
    fs::write(&path, format!("\u{feff}{text}")).unwrap();
    sandbox.play("1\n").prints("Total 3\nTotal 31\n");
}

#[test]
fn the_deepest_list_survives_wherever_a_save_holds_one() {
    let body = "repeat 32 times\nset l to [l]\nend\nlocal own to l\nrepeat for each x in l\ncall ask\nend\nsay own is l";
    let sandbox = Sandbox::with(
        "story.bloks",
        main_block(body) + "BLOK ask\nsay input() + input()\nEND",
    );
    sandbox.play("a\n");
    assert!(
        !sandbox
            .play("/undo\nb\nc\n")
            .prints("bc\n1\n")
            .err
            .contains("damaged")
    );
}

#[test]
fn play_goes_on_where_nothing_can_be_written() {
    let sandbox = Sandbox::with("story.bloks", COUNTER);
    fs::write(sandbox.home(), "a file in the way").unwrap();
    let run = sandbox
        .play("1\n/save a\n2\n")
        .exits(0)
        .prints("Total 0\nTotal 1\nTotal 3\n")
        .notes("could not be saved as \"a\"");
    assert_eq!(run.err.matches("You can play on").count(), 1);
}

#[test]
fn an_edit_keeps_the_question_and_a_backup() {
    let sandbox = counted_to_three();
    let old = fs::read(sandbox.saved("autosave.ron")).unwrap();
    let edited = COUNTER
        .replace("lap", "round")
        .replace("Total ", "So far ")
        .replace("to 0", "to 0\nset bonus to 100");
    sandbox.write(
        "story.bloks",
        edited.replace("+ number(answer)", "+ number(answer) + bonus"),
    );
    sandbox
        .play("1\n")
        .prints("So far 203\nSo far 304\n")
        .notes("same question");
    assert_eq!(fs::read(sandbox.saved("backup")).unwrap(), old);
}

#[test]
fn a_place_that_is_gone_offers_a_restart_and_waits_for_consent() {
    let rewritten =
        "# id: counter\nBLOK main\nset total to 0\nsay \"Again \" + total\ncall lap\nEND
BLOK lap\nsay \"Lap \" + total\nchoose\noption \"On\"\nend\nEND";
    for (way, out) in [
        ("1", "Lap 3\n1. On\n"),
        ("2", "Again 3\nLap 3\n1. On\n"),
        ("3", "Again 0\nLap 0\n1. On\n"),
    ] {
        let sandbox = counted_to_three();
        let old = fs::read(sandbox.saved("autosave.ron")).unwrap();
        sandbox.write("story.bloks", rewritten);
        for refusal in ["", "4\n", "nonsense\n"] {
            sandbox
                .play(refusal)
                .exits(0)
                .prints("")
                .notes("your place in `lap` is gone");
            assert_eq!(fs::read(sandbox.saved("autosave.ron")).unwrap(), old);
        }
        sandbox.play(&format!("{way}\n")).prints(out);
        assert_eq!(fs::read(sandbox.saved("backup")).unwrap(), old);
    }
}

#[test]
fn a_game_that_may_be_unsound_is_offered_the_last_turn_of_its_replay() {
    let story = |added: &str, last: &str| {
        let body = format!(
            "say input(\"Name?\")\n{added}\nsay input(\"Town?\")\nsay input(\"Job?\"){last}"
        );
        main_block(&body)
    };
    let sandbox = Sandbox::with("story.bloks", story("", ""));
    sandbox.play("Ida\nLeeds\n");
    sandbox.write("story.bloks", story("set age to input(\"Age?\")", " + age"));
    sandbox
        .play("/load replayed\n")
        .prints("Leeds\nJob?\nIda\nAge?\n")
        .notes("`age` is new, and has no value")
        .notes("/load replayed");
}

#[test]
fn a_place_that_is_long_gone_offers_the_last_turn_of_its_replay() {
    let story = |rest: &str| main_block("say input(\"Name?\")\ngo to maze") + rest;
    let maze = "BLOK maze\nrepeat while 1\nset way to input(\"Way?\")\nend\nEND";
    let sandbox = Sandbox::with("story.bloks", story(maze));
    sandbox.play(&"left\n".repeat(150));
    sandbox.write(
        "story.bloks",
        story("BLOK maze\nchoose\noption \"In\"\noption \"Out\"\nend\nEND"),
    );
    sandbox
        .play("1\n")
        .notes("1. Go back to turn 2")
        .prints("left\n1. In\n2. Out\n");
}

#[test]
fn watching_shows_the_turn_again_and_survives_a_broken_version() {
    let sandbox = Sandbox::with(
        "story.bloks",
        format!(
            "include \"part.bloks\"\n{}",
            main_block("set name to input()\ncall greet\nsay input()")
        ),
    );
    let replace = |text: &str| {
        sandbox.write("part.new", text);
        fs::rename(sandbox.path("part.new"), sandbox.path("part.bloks")).unwrap();
    };
    replace("BLOK greet\nsay \"Hello \" + name\nEND");
    let mut child = sandbox
        .command(&["story.bloks", "--watch"])
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut err = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    writeln!(input, "Ada").unwrap();
    assert_eq!(out.next().unwrap(), "Hello Ada");
    replace("BLOK greet\nsay \"Welcome \" + name\nEND");
    assert_eq!(out.next().unwrap(), "Welcome Ada");
    replace("BLOK greet");
    assert!(err.any(|line| line.contains("has no `END`")));
    writeln!(input, "still here").unwrap();
    assert_eq!(out.next().unwrap(), "still here");
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn watching_moves_to_the_saves_of_a_new_id() {
    let story = |id: &str| {
        let body = "say input(\"Name?\")\nsay input(\"Town?\")";
        format!("# id: {id}\n{}", main_block(body))
    };
    let sandbox = Sandbox::with("story.bloks", story("old"));
    let mut command = sandbox.command(&["story.bloks", "--watch"]);
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap()).lines();
    writeln!(input, "Ada").unwrap();
    assert!(out.any(|line| line.unwrap() == "Town?"));
    sandbox.write("story.new", story("new"));
    fs::rename(sandbox.path("story.new"), sandbox.path("story.bloks")).unwrap();
    assert_eq!(out.next().unwrap().unwrap(), "Name?");
    writeln!(input, "Bea").unwrap();
    drop(input);
    let notes = child.wait_with_output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&notes).contains("has another id"));

    sandbox.play("").prints("Bea\nTown?\n");
    sandbox.write("story.bloks", story("old"));
    sandbox.play("").prints("Ada\nTown?\n");
}

#[test]
fn watching_goes_on_when_a_folder_is_replaced() {
    for (folder, story) in [
        ("", "book/draft/story.bloks"),
        ("book/draft", "story.bloks"),
    ] {
        let version = |number: u32| main_block(&format!("say \"Version {number}\"\nsay input()"));
        let sandbox = Sandbox::with("book/draft/story.bloks", version(1));
        let mut command = sandbox.command(&[story, "--watch"]);
        let mut child = command.current_dir(sandbox.path(folder)).spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(out.next().unwrap().unwrap(), "Version 1");
        sandbox.write("new/draft/story.bloks", version(2));
        fs::rename(sandbox.path("book"), sandbox.path("old")).unwrap();
        fs::rename(sandbox.path("new"), sandbox.path("book")).unwrap();
        assert_eq!(out.next().unwrap().unwrap(), "Version 2");
        sandbox.write("book/draft/story.bloks", version(3));
        assert_eq!(out.next().unwrap().unwrap(), "Version 3");
        drop(child.stdin.take());
        child.wait().unwrap();
    }
}

/// Plays `1` for ever, and returns once the first autosave is there.
fn play_endlessly(sandbox: &Sandbox) -> std::process::Child {
    let mut child = sandbox.command(&["story.bloks"]).spawn().unwrap();
    let (mut input, mut out) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    out.read_exact(&mut [0]).unwrap();
    std::thread::spawn(
        move || while input.write_all(b"1\n").is_ok() && out.read(&mut [0; 64]).is_ok() {},
    );
    child
}

fn assert_whole_save(sandbox: &Sandbox) {
    let run = sandbox.play("/status\n").exits(0);
    let total: u64 = run.out.trim().trim_start_matches("Total ").parse().unwrap();
    assert!(total >= 3);
    assert!(
        run.err
            .contains(&format!("Sum {total}\nstory, turn {total}.")),
        "{run:?}"
    );
}

#[test]
fn a_whole_save_loads_after_each_of_two_hundred_kills() {
    let (sandbox, mut dice) = (counted_to_three(), Dice(4));
    for _ in 0..200 {
        let mut child = play_endlessly(&sandbox);
        std::thread::sleep(Duration::from_micros(dice.roll(0, 30_000) as u64));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_whole_save(&sandbox);
    }
}

#[test]
fn two_players_at_once_corrupt_nothing() {
    let sandbox = counted_to_three();
    let mut players = [play_endlessly(&sandbox), play_endlessly(&sandbox)];
    (0..10).for_each(|_| assert_whole_save(&sandbox));
    players
        .iter_mut()
        .for_each(|child| child.kill().and_then(|()| child.wait().map(drop)).unwrap());
    assert_whole_save(&sandbox);
}

/// Each folder in tests/fixtures is a home that a released version wrote, with its story.
#[test]
fn saves_of_every_released_format_load() {
    for format in fs::read_dir(project("tests/fixtures"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        for story in ["story.bloks", "edited.bloks"] {
            let sandbox = Sandbox::new();
            for file in files_below(&format) {
                sandbox.write(
                    &format!("../home/{}", file.strip_prefix(&format).unwrap().display()),
                    fs::read(&file).unwrap(),
                );
            }
            let read = |name: &str| fs::read_to_string(format.join(name)).unwrap();
            let run = sandbox.run(
                &["play", format.join(story).to_str().unwrap()],
                &read("input.txt"),
            );
            assert!(
                !run.err.contains("mistake") && !run.err.contains("went back"),
                "{}",
                run.err
            );
            run.prints(&read(&story.replace(".bloks", ".txt")))
                .notes("Endings found: 2 of 2");
        }
    }
}
