//! How the commands lead a beginner to the cause of a slip.

use std::fs;
use std::path::PathBuf;

use crate::sandbox::{Sandbox, files_below, main_block, project};

#[test]
fn play_points_to_check_and_run_does_not() {
    let sandbox = Sandbox::with("story.bloks", main_block("say \"Hi\" + nmae"));
    let played = sandbox.play("").exits(0).prints("Hi\n");
    assert_eq!(played.err.matches("`bloks check story.bloks`").count(), 1);
    assert_eq!(sandbox.run(&["run", "story.bloks"], "").exits(0).err, "");
}

#[test]
fn play_does_not_point_to_check_without_need() {
    for body in [
        "say 1",
        "say nmae # bloks: allow never-set",
        // A story that cannot start shows its mistakes.
        "if 1\nsay 1\nendif",
    ] {
        let played = Sandbox::with("story.bloks", main_block(body)).play("");
        assert!(!played.err.contains("bloks check"), "{played:?}");
    }
}

#[test]
fn a_file_in_another_language_is_told_its_extension() {
    let examples = files_below(&project("dialects/examples"));
    let mut programs = vec![("bloks", main_block("say 1"))];
    for extension in ["korn", "blk", "lexc", "bl"] {
        let is_it = |path: &&PathBuf| path.extension().is_some_and(|own| own == extension);
        let example = examples.iter().find(is_it).unwrap();
        programs.push((extension, fs::read_to_string(example).unwrap()));
    }
    for (extension, program) in programs {
        let file = if extension == "bloks" {
            "p.korn"
        } else {
            "p.bloks"
        };
        let sandbox = Sandbox::with(file, program);
        let hint = format!("end the file's name with `.{extension}`");
        sandbox.run(&["run", file], "").exits(2).notes(&hint);
        sandbox
            .run(&["check", file], "")
            .exits(1)
            .shows(&hint)
            .shows("Found 1 mistake ");
    }
}

#[test]
fn a_broken_or_empty_story_keeps_its_extension() {
    for story in ["BLOK main\nif 1\nEND", "# title: Soon\n", ""] {
        let checked = Sandbox::with("p.bloks", story)
            .run(&["check", "p.bloks"], "")
            .exits(1);
        assert!(!checked.out.contains("another language"), "{checked:?}");
    }
}
