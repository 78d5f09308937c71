//! The proof by structure, on stories that it must settle and on stories made to fool it.
//! In a story, ` / ` starts a new line, and a comment marks each line that the proof must name.

use std::time::{Duration, Instant};

use bloks_authoring::structure::{Doubt, Proof, Verdict, prove};
use bloks_engine::Story;

fn proof_of(text: &str) -> Proof {
    let story = Story::compile("s", &text.replace(" / ", "\n")).unwrap();
    assert_eq!(story.script().unwrap().diagnostics().count(), 0, "{text}");
    prove(&story, Instant::now() + Duration::from_secs(600))
}

/// The doubts are at the lines that end in `#loop` or `#out`, and nowhere else.
#[track_caller]
fn assert_doubts(text: &str) {
    let lines = text.replace(" / ", "\n");
    let marks = lines
        .lines()
        .zip(1..)
        .filter_map(|(line, at)| Some((at, line.split_once(" #")?.1)));
    let doubts = proof_of(text).doubts.into_iter().map(|doubt| match doubt {
        Doubt::Loop(spot) => (spot.line, "loop"),
        Doubt::RunsOut(spot) => (spot.line, "out"),
        Doubt::GaveUp => (0, "gave up"),
    });
    let mut doubts: Vec<_> = doubts.collect();
    doubts.sort_unstable();
    assert_eq!(doubts, marks.collect::<Vec<_>>(), "\n{lines}");
}

/// A story in which `main` sets things up, and `hub` then goes round.
#[track_caller]
fn assert_hub(opening: &str, hub: &str) {
    assert_doubts(&format!(
        "BLOK main / {opening} / go to hub / END / BLOK hub / {hub} / go to hub / END"
    ));
}

#[test]
fn an_open_exit_needs_no_variables() {
    assert_hub(
        "set n to 1",
        "choose / option 1 / set n to n * 3 / option 2 / stop / end",
    );
    assert_hub("say 1", "choose #loop / option 1 / option 2 / end");
}

#[test]
fn once_options_are_used_up() {
    let talk = "option 1 once / go to main / ".repeat(40);
    assert_doubts(&format!("BLOK main / choose / {talk}end / ending 1 / END"));
    assert_doubts(&format!("BLOK main / choose / {talk}end / END #out"));
}

#[test]
fn an_empty_menu_runs_out_unless_something_is_said() {
    let menu = "BLOK main / choose / option 1 once / go to main / end";
    for rest in [
        "stop #out / END",
        "status 1 / END #out",
        "say 1 / stop / END",
        "| *Bye* / END",
    ] {
        assert_doubts(&format!("{menu} / {rest}"));
    }
    assert_doubts(&format!("{menu} / say 1/0 / END #out"));
}

#[test]
fn a_once_exit_does_not_serve_twice() {
    let door =
        "choose / option 1 once / choose / option 1 / stop / option 2 / end / option 2 / end";
    assert_hub("say 1", &door.replacen("choose", "choose #loop", 1));
}

#[test]
fn a_counted_talk_is_settled_from_its_entry_values() {
    let talk = "if n is 3 / ending 1 / end / choose / option 1 once / option 2 once / end / set n to n + 1";
    assert_hub("say 1", talk);
    assert_hub("set n to random(0, 3)", talk);
    let faulty = talk.replace("choose", "choose #loop");
    assert_hub("set n to random(0, 4)", &faulty);
    assert_hub("set n to \"0\"", &faulty);
    assert_hub("say 1", &faulty.replace("n + 1", "n + 2"));
}

#[test]
fn a_key_is_followed_and_idle_talk_is_not() {
    let talk = "option 0 once / ".repeat(30);
    let cell = format!(
        "choose / {talk}option 1 once / set key to 1 / option 2 needs key / stop / option 3 / end"
    );
    assert_hub("say 1", &cell);
    let faulty = cell.replace("choose", "choose #loop").replace(&talk, "");
    assert_hub(
        "say 1",
        &faulty.replace("option 3", "option 3 / set key to 0"),
    );
}

#[test]
fn a_problem_skips_the_exit() {
    let exit = "choose / option 1 / end / if 6/n > 0 / stop / else / stop / end";
    assert_hub("set n to random(1, 2)", exit);
    assert_hub(
        "set n to random(0, 2)",
        &exit.replace("choose", "choose #loop"),
    );
    assert_hub(
        "set n to input()",
        "choose #loop / option 1 / option n - 1 / stop / end",
    );
}

#[test]
fn typed_answers_and_rolls_are_chosen() {
    assert_hub("say 1", "if lower(input()) is \"open\" / stop / end");
    assert_hub("say 1", "if number(input()) > 500 / stop / end");
    assert_hub("say 1", "if random(1, 1000) is 77 / stop / end");
    assert_hub("say 1", "if upper(input()) is \"open\" #loop / stop / end");
    assert_hub(
        "set die to random(1, 6)",
        "say input() #loop / if die is 6 / stop / end",
    );
    assert_hub(
        "set top to random(5, 6)",
        "say input() #loop / if random(1, top) is 6 / stop / end",
    );
}

#[test]
fn the_clock_is_not_chosen() {
    assert_hub(
        "say 1",
        "say input() #loop / if now is \"25:00:00\" / stop / end",
    );
}

#[test]
fn a_counted_loop_ends_but_is_no_way_out() {
    let inner = "repeat n times / repeat for each c in l / put c in m / end / end";
    let opening = "set n to number(input()) / set l to [n, n]";
    assert_hub(
        opening,
        &format!("{inner} / choose / option 1 / stop / option 2 / end"),
    );
    assert_hub(opening, &format!("{inner} / say input() #loop"));
    let again = "repeat for each c in [1, 2] / say input() #loop / if c is 2 / go to hub / end / end / stop";
    assert_hub("say 1", again);
}

#[test]
fn a_loop_without_a_question_must_end() {
    assert_doubts("BLOK main / repeat while n < 100 / set n to n + 7 / end / END");
    assert_doubts("BLOK main / repeat while n is not 100 #loop / set n to n + 7 / end / END");
}

#[test]
fn a_call_comes_back_to_its_own_caller_with_its_locals() {
    let f = "BLOK f with n / local done to 1 / return n + 1 / END";
    assert_doubts(&format!(
        "BLOK main / local n to 0 / repeat while n < 5 / set n to call f with n / end / call f with 9 / END / {f}"
    ));
    assert_doubts(&format!(
        "BLOK main / local done to 0 / repeat while not done #loop / call f with 1 / end / END / {f}"
    ));
}

#[test]
fn a_tail_call_gives_no_result() {
    assert_doubts(
        "BLOK main / repeat while not r #loop / set r to call a / end / END
         BLOK a / call b / END / BLOK b / return 1 / END",
    );
}

#[test]
fn a_call_by_a_variable_may_go_to_each_block_that_it_names() {
    let rooms = "BLOK out / stop / END / BLOK pit / say input() / go to pit / END";
    assert_doubts(&format!(
        "BLOK main / set next to \"OUT \" / call next / END / {rooms}"
    ));
    let rooms = rooms.replace("input()", "input() #loop");
    assert_doubts(&format!(
        "BLOK main / set next to \"p\" + \"it\" / call next / END / {rooms}"
    ));
    assert!(
        !proof_of(&format!(
            "BLOK main / set next to input() / call next / END / {rooms}"
        ))
        .nobody_gets_stuck()
    );
}

#[test]
fn calls_that_pile_up_are_followed() {
    let story = "BLOK main / choose / option 1 / call main / say 1 / option 2 / stop / end / END";
    assert_doubts(story);
    assert!(!proof_of(&story.replace("stop", "call main / say 2")).nobody_gets_stuck());
}

#[test]
fn running_off_a_block_counts_only_in_a_story_with_endings() {
    let story =
        "BLOK main / choose / option 1 / go to a / option 2 / ending 1 / end / END / BLOK a / END";
    assert_doubts(&format!("{story} #out"));
    assert_doubts(&story.replace("ending 1", "stop"));
    assert_doubts(&story.replace("go to", "call"));
}

#[test]
fn a_menu_whose_conditions_cover_each_other_is_never_empty() {
    let story = "BLOK main / set k to random(0, 1) / choose / option 1 if k / option 2 if not k / end / END";
    assert_doubts(story);
    assert_doubts(&format!("{} #out", story.replace("if not k", "needs k")));
    let cell = "BLOK main / choose / option 1 once / set k to 1 / go to main / option 2 if k / stop / end / END";
    assert_doubts(cell);
    assert_doubts(&format!(
        "{} #out",
        cell.replace("k to 1", "k to random(0, 1)")
    ));
}

#[test]
fn visits_are_counted() {
    assert_hub("say 1", "say input() / if visits(hub) is 12 / stop / end");
    assert_hub(
        "say 1",
        "say input() #loop / if visits(hub) is 0 / stop / end",
    );
}

#[test]
fn what_lies_behind_a_condition_is_put_down_to_it() {
    let proof = proof_of(
        "BLOK main / set k to random(0, 1) / choose / option 1 if k > 1 / go to far / option 2 / end
         if k < 2 / say 1 / else / say 2 / end / END / BLOK far / say 3 / END / BLOK spare / say 4 / END",
    );
    let causes = proof
        .causes
        .iter()
        .map(|cause| (cause.spot.line, cause.verdict, &cause.behind[..]));
    assert_eq!(
        causes.collect::<Vec<_>>(),
        [
            (4, Verdict::NeverTrue, &[3, 4, 14][..]),
            (8, Verdict::AlwaysTrue, &[9, 10])
        ]
    );
    assert_eq!(proof.unreachable, [3, 4, 9, 10, 14, 17]);
}

#[test]
fn with_no_time_it_claims_nothing() {
    let text = format!("BLOK main\n{}END", "say 1\n".repeat(5_000));
    let proof = prove(&Story::compile("s", &text).unwrap(), Instant::now());
    assert_eq!(
        (proof.doubts, proof.unreachable),
        (vec![Doubt::GaveUp], vec![])
    );
}
