//! Each limit from both sides, and the rest of what `bloks run` promises.

use std::io::{BufRead, BufReader};

use crate::sandbox::{Run, Sandbox, main_block};

fn run(body: &str) -> Run {
    Sandbox::with("story.bloks", main_block(body)).run(&["run", "story.bloks"], "")
}

#[test]
fn nesting() {
    let nested = |depth| format!("{}say 1\n{}", "if 1\n".repeat(depth), "end\n".repeat(depth));
    run(&nested(999)).prints("1\n");
    run(&nested(1_000)).exits(2).notes("limit of 1,000");
}

#[test]
fn brackets() {
    let nested = |depth| format!("say {}1{}", "(".repeat(depth), ")".repeat(depth));
    run(&nested(200)).prints("1\n");
    run(&nested(201)).exits(2).notes("limit of 200");
}

#[test]
fn nesting_in_prose() {
    let nested = |depth| format!("| {}deep{}", "{if 1}".repeat(depth), "{end}".repeat(depth));
    run(&nested(100)).prints("deep\n");
    run(&nested(101)).exits(2).notes("limit of 100 things");
}

#[test]
fn a_paragraph_that_goes_on_is_one_text() {
    run(&format!(
        "{SIXTEEN_MIB}repeat 2 times\n| {{t}}{{go on}}\nend"
    ))
    .exits(1)
    .notes("limit of 16 MiB");
}

#[test]
fn runs_of_operators_have_no_limit() {
    run(&format!("say {}1", "not ".repeat(50_001))).prints("0\n");
    run(&format!("say {}1", "- ".repeat(50_001))).prints("-1\n");
    run(&format!("say \"A\"{}", ".lower()".repeat(50_000))).prints("a\n");
    run(&format!("say 1{}", " * 1 is 1 and 1".repeat(20_000))).prints("1\n");
}

#[test]
fn pending_calls() {
    let dive = |depth| format!("set n to n + 1\nif n <= {depth}\ncall main\nend\nset n to n");
    run(&dive(100_000)).exits(0);
    run(&dive(100_001))
        .exits(1)
        .notes("limit of 100,000 pending calls");
}

const SIXTEEN_MIB: &str = "set t to \"x\"\nrepeat 24 times\nset t to t + t\nend\n";

#[test]
fn one_text() {
    run(&format!("{SIXTEEN_MIB}say length(t)\nset t to t + \"x\""))
        .prints("16777216\n")
        .exits(1)
        .notes("limit of 16 MiB");
}

#[test]
fn items_in_one_list() {
    let million = "set l to [0]\nrepeat 6 times\nset l to l + l + l + l + l + l + l + l + l + l\nend\nsay length(l)\nput 0 in l";
    run(million)
        .prints("1000000\n")
        .exits(1)
        .notes("limit of 1,000,000 items");
}

#[test]
fn depth_of_lists() {
    run("repeat 32 times\nset l to [l]\nend\nsay length(l)\nset l to [l]")
        .prints("1\n")
        .exits(1)
        .notes("limit of 32");
    run("repeat 32 times\nset l to [l]\nend\nset l[0] to 1\nsay [l]")
        .prints("1\n")
        .exits(0);
}

#[test]
fn all_values() {
    let copies = |count: usize| {
        SIXTEEN_MIB.to_owned()
            + &(0..count)
                .map(|n| format!("set v{n} to t.trim()\n"))
                .collect::<String>()
    };
    run(&copies(30)).exits(0);
    run(&copies(34)).exits(1).notes("limit of 512 MiB");
}

#[test]
fn source() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("big.bloks"))
        .unwrap()
        .set_len((64 << 20) + 1)
        .unwrap();
    sandbox
        .run(&["run", "big.bloks"], "")
        .exits(2)
        .notes("limit of 64 MiB");
}

#[test]
fn broken_lines() {
    run(&format!("stop\n{}", "1\n".repeat(100_000))).exits(0);
    run(&format!("stop\n{}", "1\n".repeat(100_001)))
        .exits(2)
        .notes("limit of 100,000 lines");
}

#[test]
fn steps() {
    let sandbox = Sandbox::with("story.bloks", main_block("say 1\nrepeat while 1\nend"));
    sandbox
        .run(&["run", "story.bloks", "--max-steps", "500"], "")
        .prints("1\n")
        .exits(1)
        .notes("limit of 500")
        .notes("story.bloks:3");
}

#[test]
fn a_repeated_problem_is_shown_once() {
    let run = run("repeat 5000 times\nsay 1 / 0\nend")
        .exits(1)
        .notes("4999 more times");
    assert_eq!(run.err.matches("division by zero").count(), 1);
}

#[test]
fn output_is_not_held_back() {
    for pause in ["wait 1000", "repeat while 1\nend", "say input()"] {
        let sandbox = Sandbox::with(
            "story.bloks",
            main_block(&format!("say \"first\"\n{pause}")),
        );
        let mut child = sandbox.command(&["run", "story.bloks"]).spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(first.unwrap().unwrap(), "first");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let story = main_block("repeat 1000000000000 times\nsay \"on\"\nend");
    let sandbox = Sandbox::with("story.bloks", story);
    for command in ["run", "play"] {
        let mut child = sandbox.command(&[command, "story.bloks"]).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}
