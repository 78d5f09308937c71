//! What `explore` tells an author: one entry for each cause, ways that replay, and a verdict.

use serde_json::json;

use crate::sandbox::{Run, Sandbox, main_block};

fn explore(story: &str, flags: &[&str]) -> Run {
    Sandbox::with("s.bloks", story).run(&[&["explore", "s.bloks"], flags].concat(), "")
}

const PIT: &str = r#"BLOK main
choose
option "Home"
ending "Safe"
option "Cave"
end
choose
option "Deeper"
end
go to pit
END
BLOK pit
choose
option "Shout"
end
choose
option "Listen"
end
go to pit
END"#;

#[test]
fn a_trap_is_one_finding_with_its_loop_first() {
    explore(PIT, &[]).exits(1).shows(
        "Dead ends
  s.bloks:13: no ending can be reached from this question in `pit`, after
    Cave › Deeper
    The loop also asks at line 16.
    A player can already be lost at line 7.

Complete, in 4 states: 1 ending, 0 problems, 1 dead end.
A player can get stuck.
",
    );
    let dead_ends = &explore(PIT, &["--json"]).json()["dead_ends"];
    let head = json!({"file": "s.bloks", "line": 13, "block": "pit"});
    assert_eq!(dead_ends[0]["leads_to"], head);
    assert_eq!(dead_ends[1]["line"], 13);
    assert_eq!(dead_ends[2]["in_loop_of"], head);
}

#[test]
fn missed_lines_are_traced_to_their_causes() {
    let story = r#"BLOK main
set key to 1
if key is 2
go to vault
end
if key
say 1
else if key > 5
say 2
else
say 3
end
repeat key - 1 times
say 4
end
choose
option "Leave"
stop
option "Fly" needs key < 0
end
say 5
END
BLOK vault
say 6
call gold
END
BLOK gold
say 7
END
BLOK annex
say 8
END
BLOK attic
go to annex
say 9
END"#;
    let report = explore(story, &["--json"]).exits(1).json();
    let causes = report["unreached_causes"].as_array().unwrap().iter();
    let causes = causes.map(|cause| json!([cause["line"], cause["kind"], cause["lines_behind"]]));
    assert_eq!(
        causes.collect::<Vec<_>>(),
        [
            json!([3, "never-true", 4]),
            json!([6, "never-false", 4]),
            json!([33, "not-entered", 3]),
            json!([19, "never-offered", 2]),
            json!([13, "no-turn", 1]),
        ]
    );
    explore(story, &[])
        .shows(
            "  s.bloks:3: in `main`, this condition is never true
    if key is 2
    Behind it: 4 lines, with all of `vault` and `gold`.
",
        )
        .shows("14 lines never reached.\nNo player can get stuck.\n");
}

#[test]
fn running_out_is_a_finding_and_no_ending() {
    let story = main_block("choose\noption \"Look\" once\ngo to main\nend");
    explore(&story, &[]).exits(1).prints(
        "Runs out
  s.bloks:6: the menu at line 2 has nothing to pick, and the story stops in `main`, after
    Look

Complete, in 1 state: 0 endings, 0 problems, 0 dead ends, 1 place where it runs out.
A player can get stuck.
",
    );
    let report = explore(&story, &["--json"]).json();
    assert_eq!(report["can_get_stuck"], true);
    assert_eq!(report["runs_out"][0]["answers"], json!(["Look"]));
}

#[test]
fn an_endless_loop_gets_no_all_clear() {
    let story = main_block("if input() is \"spin\"\nrepeat while 1\nend\nend");
    assert_eq!(explore(&story, &["--json"]).json()["can_get_stuck"], true);
}

#[test]
fn strict_fails_only_where_it_is_not_known() {
    let riddle = main_block("repeat while input() + now is not \"x\"\nend");
    let last_line = "It is not known whether a player can get stuck.\n";
    assert!(explore(&riddle, &[]).exits(0).out.ends_with(last_line));
    let report = explore(&riddle, &["--strict", "--json"]).exits(1).json();
    assert!(report["can_get_stuck"].is_null());
    assert_eq!(report["unproved"][0]["line"], 2);
    explore(&main_block("say 1"), &["--strict"]).exits(0);
}

#[test]
fn ways_are_written_out_and_replay() {
    let body = "repeat 20 times\nset word to input()\nif random(1, 9) < 9\nstop\nend\nend\nending \"Lucky\"";
    let sandbox = Sandbox::with("s.bloks", main_block(body));
    sandbox
        .run(&["explore", "s.bloks", "--write-ways", "my ways"], "")
        .exits(0)
        .shows(" ×20\n    bloks run s.bloks --rolls=$(cat 'my ways/ending-8.rolls') < 'my ways/ending-8.txt'\n")
        .notes("Wrote 2 ways");
    let rolls = format!("--rolls={}", sandbox.read("my ways/ending-8.rolls").trim());
    sandbox
        .run(
            &["run", "s.bloks", &rolls],
            &sandbox.read("my ways/ending-8.txt"),
        )
        .exits(0)
        .shows("*** Lucky ***");
    sandbox
        .run(&["explore", "s.bloks", "--write-ways", "s.bloks"], "")
        .exits(2)
        .shows("Lucky")
        .notes("cannot write `s.bloks`");
}

#[test]
fn a_loop_that_waits_for_the_clock_is_not_shown_to_be_endless() {
    let story = main_block("repeat while not (now contains \"5\")\nwait 1\nend\nending \"Late\"");
    explore(&story, &[])
        .shows("this may be an endless loop")
        .shows("It is not known whether a player can get stuck.");
}

#[test]
fn a_long_list_of_names_shows_each_wording_and_the_nearest_ones() {
    let body = "repeat while age < 120
          choose
            option \"Wait\"
              set age to age + 1
            option \"Stop\"
              set word to [\"Young\", \"Old\"][age / 90]
              ending word + \" at \" + (age + 0)
          end
        end";
    let run = explore(&main_block(body), &[]);
    run.shows("Young at 0")
        .shows("Old at 90")
        .shows("Young at 2\n");
}
