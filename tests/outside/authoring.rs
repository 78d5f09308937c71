//! check, explore, map, test, fmt and new, and the bundled stories under all of them.

mod at_length;
mod hunt;
mod map_parts;
mod report;
mod shut_ways;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, main_block};

fn findings(story: &str, flags: &[&str]) -> Vec<(String, u64)> {
    let run =
        Sandbox::with("s.bloks", story).run(&[&["check", "s.bloks", "--json"], flags].concat(), "");
    let found: Vec<_> = run
        .json()
        .as_array()
        .unwrap()
        .iter()
        .map(|one| {
            (
                one["code"].as_str().unwrap().to_owned(),
                one["line"].as_u64().unwrap(),
            )
        })
        .collect();
    run.exits(i32::from(!found.is_empty()));
    found
}

/// Each line that ends in `#? code` has that finding, and no other line has any.
#[track_caller]
fn assert_findings(story: &str, flags: &[&str]) {
    let expected = story
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((line.split_once("#? ")?.1.to_owned(), number)));
    assert_eq!(findings(story, flags), expected.collect::<Vec<_>>());
}

#[test]
fn check_finds_every_kind_of_mistake_in_one_pass() {
    let story = "BLOK main
  sya 1                 #? unknown-command
  set gold to 1
  say gold + glod       #? never-set
  set spare to 2        #? never-read
  say 2 + 3 * 4         #? left-to-right
  set age to input()
  say \"Next: \" + age + 1 #? joined-answer
  if age is \"a\"
    call again
  end
  if age is \"b\"       #? asked-again
    call celar          #? unknown-block
    stop
    say 1               #? unreachable
  end
  choose
    say 1               #? before-option
    option 1
  end
  repeat 2 times        #? shape
    say gold + age      #? joined-answer
END
BLOK again
  call deeper
END
BLOK deeper
  set age to input()
END
BLOK cellar             #? unused-block
END";
    assert_findings(story, &[]);
}

#[test]
fn check_leaves_ordinary_stories_alone() {
    let story = "BLOK main
  set pause to input()
  set age to input()
  set age to number(age)
  say age + 1 + \" \" + (2 * 3 + 4) + now
  set name to input()
  say name + \", \" + age
  if name is \"\"
    set name to input()
  end
  if name is \"Bo\"
    call never_returns
  end
  if name is \"Al\"
    say 2 + 3 * 4 # bloks: allow left-to-right
  end
  # bloks: allow
  | one
  | two {unset}
  repeat for each thing in [1]
  end
  set next to \"by_name\"
  call next
END
BLOK never_returns
  set name to input()
  if name
    stop
  else
    call never_returns
  end
END
BLOK by_name
END";
    assert_findings(story, &[]);
}

#[test]
fn strict_flags_the_additions() {
    let additions = [
        "| hi",
        "wait 1",
        "say (1)",
        "say 1 % 2",
        "say 1 > 2",
        "say not 1",
        "say length(1)",
        "say now",
        "say input(1)",
        "stop",
    ];
    let lines: Vec<String> = additions
        .iter()
        .map(|line| format!("{line} #? not-in-report"))
        .collect();
    assert_findings(
        &main_block(&format!(
            "set l to [1]\nsay l[0] is not -1\n{}",
            lines.join("\n")
        )),
        &["--strict"],
    );
}

#[test]
fn checking_a_chapter_checks_its_story_once() {
    let sandbox = Sandbox::with(
        "s.bloks",
        format!(
            "include \"parts/a.bloks\"\n{}",
            main_block("set x to 1\ncall a")
        ),
    );
    sandbox.write("parts/a.bloks", "BLOK a\nsay x + y\nEND");
    let found = sandbox
        .run(&["check", "parts/a.bloks", "s.bloks", "--json"], "")
        .exits(1)
        .json();
    assert_eq!(found.as_array().unwrap().len(), 1);
    assert_eq!(
        [
            &found[0]["severity"],
            &found[0]["line"],
            &found[0]["column"]
        ],
        [&json!("warning"), &json!(2), &json!(9)]
    );
}

fn explore(body: &str, flags: &[&str]) -> Value {
    Sandbox::with("s.bloks", main_block(body))
        .run(&[&["explore", "s.bloks", "--json"], flags].concat(), "")
        .json()
}

#[test]
fn explore_reports_endings_dead_ends_problems_and_unreached_lines() {
    let body = "set turns to turns + 1
say turns
choose
option \"Out\" if not locked
ending \"Free after \" + turns
option \"Lock\"
set locked to 1
option \"Divide\"
say 1 / locked
option \"Never\" if 0
say 1
end
call main";
    let expected = json!({
        "complete": true, "why_incomplete": [], "unseen": [], "states": 2,
        "can_get_stuck": true, "runs_out": [], "unproved": [], "unseen_causes": [],
        "unreached_causes": [{
            "kind": "never-offered", "file": "s.bloks", "line": 11, "block": "main",
            "source": "option \"Never\" if 0", "lines_behind": 2, "blocks_behind": [],
        }],
        "endings": [{"name": "Free after 1", "family": true, "file": "s.bloks", "line": 6, "answers": ["Out"]}],
        "problems": [{"file": "s.bloks", "line": 10, "message": "this is a division by zero", "answers": ["Divide"]}],
        "dead_ends": [{"file": "s.bloks", "line": 4, "answers": ["Lock"]}],
        "unreached": [{"file": "s.bloks", "line": 11}, {"file": "s.bloks", "line": 12}],
    });
    assert_eq!(explore(body, &[]), expected);
}

#[test]
fn explore_finds_endless_loops() {
    for endless in [
        "repeat while 1\nend",
        "repeat while 1\nset n to n + 1\nsay n\nend",
        "repeat while random(1, 2)\nend",
    ] {
        let report = explore(&format!("if input() is \"spin\"\n{endless}\nend"), &[]);
        assert_eq!(
            (&report["complete"], &report["problems"][0]["answers"]),
            (&json!(true), &json!(["spin"])),
            "{report}"
        );
        assert_eq!(
            (&report["endings"][0]["name"], &report["dead_ends"]),
            (&Value::Null, &json!([]))
        );
    }
}

#[test]
fn explore_claims_nothing_that_it_has_not_established() {
    for test in [
        "length(input()) is 1234567",
        "input() + \"!\" is \"hi!\"",
        "number(input()) * 7 is 861",
        "random(1, 99999) * 2 is 5002",
        "now is input()",
    ] {
        let report = explore(
            &format!("set x to input()\nif {test}\nending \"Lucky\"\nend\ncall main"),
            &["--seconds", "5"],
        );
        assert_eq!(
            [
                &report["complete"],
                &report["dead_ends"],
                &report["unreached"]
            ],
            [&json!(false), &json!([]), &json!([])],
            "{test}"
        );
    }
}

#[test]
fn explore_finds_a_late_ending_after_its_budget() {
    let body =
        "choose\noption \"Dig\"\nset depth to depth + 1\noption \"Fill\"\nset depth to 0\noption \"Die\"\nstop\nend
if depth is 300\nending \"Gold\"\nend\ncall main";
    let report = explore(body, &["--max-states", "20"]);
    assert_eq!(
        (&report["complete"], &report["endings"][1]["name"]),
        (&json!(false), &json!("Gold"))
    );
}

#[test]
fn map_escapes_its_labels() {
    let story = main_block("choose\noption \"Say \"\"hi\"\" \\ <b>|x|\"\ngo to node\nend")
        + "BLOK node\nending \"End\"\nEND";
    let map = |format| {
        Sandbox::with("s.bloks", &story)
            .run(&["map", "s.bloks", "--format", format], "")
            .exits(0)
    };
    map("tree").prints("main\n└─ Say \"hi\" \\ <b>|x| → node\n   └─ ending: End\n");
    map("dot").shows(r#"n0 -> n1 [label="Say \"hi\" \\ <b>|x|"];"#);
    map("mermaid").shows(r##"n0 -->|"Say #34;hi#34; #92; #60;b#62;#124;x#124;"| n1"##);
}

#[test]
fn a_new_story_is_clean_and_its_walkthroughs_follow_its_edits() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "rainy day"], "").exits(0);
    let (file, text) = ("rainy day.bloks", sandbox.read("rainy day.bloks"));
    sandbox
        .run(&["new", "rainy day"], "")
        .exits(2)
        .notes("already exists");
    sandbox
        .run(&["test", file], "")
        .exits(2)
        .notes("no walkthroughs");
    for tool in [
        &["check"][..],
        &["fmt", "--check"],
        &["explore", "--write-walkthroughs"],
        &["test"],
    ] {
        sandbox.run(&[tool, &[file]].concat(), "").exits(0);
    }
    sandbox.write(file, text.replace("kettle", "samovar"));
    sandbox
        .run(&["test", file], "")
        .exits(1)
        .shows("-Inside, the kettle")
        .shows("+Inside, the samovar");
    sandbox.run(&["test", file, "--update"], "").exits(0);
    sandbox.run(&["test", file], "").exits(0);
    sandbox.write(file, text.replace("Go home", "Leave"));
    sandbox
        .run(&["test", file, "--update"], "")
        .exits(1)
        .shows("not one of the options");
}

#[test]
fn fmt_tidies_and_keeps() {
    let untidy = "# top\r\nblok Main   # why\r\nSET Stop TO[ 1,-2 ,\r\n(3) ]\r\nCHOOSE\r\n# first\r\nOPTION \"a  b\"ONCE IF NOT Stop [0]>=- 1\r\n\
|  two  spaces \r\n   # inside\r\nEnd choose\r\n\r\nsay  x . LOWER ( )-LENGTH (y)\r\nwhat  is this\r\nend";
    let tidy = "# top\r\nBLOK Main # why\r\n  set Stop to [1, -2,\r\n    (3)]\r\n  choose\r\n    # first\r\n    option \"a  b\" once if not Stop[0] >= -1\r\n      \
| two  spaces\r\n      # inside\r\n  end choose\r\n\r\n  say x.lower() - length(y)\r\n  what  is this\r\nEND";
    let sandbox = Sandbox::with("s.bloks", untidy);
    sandbox
        .run(&["fmt", "--check", "s.bloks"], "")
        .exits(1)
        .shows("s.bloks");
    assert_eq!(sandbox.read("s.bloks"), untidy);
    sandbox.run(&["fmt", "s.bloks"], "").exits(0);
    assert_eq!(sandbox.read("s.bloks"), tidy);
    sandbox.write("s.bloks", "blok main\nif 1\nend");
    sandbox
        .run(&["fmt", "s.bloks"], "")
        .exits(2)
        .notes("left as it is");
    assert_eq!(sandbox.read("s.bloks"), "blok main\nif 1\nend");
}
