//! The tools on parameters, results, varying prose, locked options, counters and the stats page.

use serde_json::{Value, json};

use super::{assert_findings, explore, findings};
use crate::sandbox::{Sandbox, main_block};

#[test]
fn check_counts_values_and_knows_blocks() {
    let story = "BLOK main
  call add with 1             #? value-count
  call add                    #? value-count
  set x to call add with 1, 2, 3 #? value-count
  say x + visits(celar)       #? unknown-block
  set place to \"add\"
  say visits(place)           #? unknown-block
  call place with 1, 2
  call place with 1           #? value-count
  say visits(counted)
  | {if x}left open           #? syntax
  go to main with 1           #? value-count
END
BLOK add with a, b
  return a + b
  say 1                       #? unreachable
END
BLOK counted                  #? unused-block
END";
    assert_findings(story, &[]);
}

#[test]
fn check_sees_what_the_new_forms_set_and_read() {
    let story = "BLOK main
  set a to true
  set b to false
  set c to 1
  set d to 1
  set e to 1
  set f to call twice with e
  set spare to call twice with 1 #? never-read
  | {if a}{in turn}x{or}{f}{end}{else if b}y{end}
  | {if nobody}z{end}         #? never-set
  choose
    option needs c | {d}
  end
  say n                       #? never-set
END
BLOK twice with n
  return n * 2
END";
    assert_findings(story, &[]);
}

#[test]
fn check_follows_the_stats_comment() {
    let blocks =
        "BLOK main\nset gold to 1\nEND\nBLOK purse\ncall count\nEND\nBLOK count\nsay gold\nEND";
    assert_findings(&format!("# Stats: Purse\n{blocks}"), &[]);
    let first = |story: String| findings(&story, &[]).remove(0);
    assert_eq!(
        first(format!("\n# stats: prse\n{blocks}")),
        ("stats-block".to_owned(), 2)
    );
    assert_eq!(
        first(format!("# stats: f\n{blocks}\nBLOK f with a\nsay a\nEND")),
        ("stats-block".to_owned(), 1)
    );
}

#[test]
fn a_menu_of_locked_options_may_be_skipped() {
    let story = "BLOK main
  set x to input()
  if x is 1
    call ask
  end
  if x is 2                   #? asked-again
  end
END
BLOK ask
  set x to input()
  choose
    option 1 needs x
      stop
  end
END";
    let codes = findings(story, &[]);
    assert!(codes.contains(&("asked-again".to_owned(), 6)), "{codes:?}");
}

#[test]
fn strict_flags_each_new_form() {
    let story = "BLOK main
  say first time              #? not-in-report
  say visits(main)            #? not-in-report
  say min(1, 2)               #? not-in-report
  say max(1, 2)               #? not-in-report
  say capital(1)              #? not-in-report
  say true                    #? not-in-report
  say false                   #? not-in-report
  call f with 1               #? not-in-report
  set x to call g             #? not-in-report
  say x
END
BLOK f with a                 #? not-in-report
  return a                    #? not-in-report
END
BLOK g
END";
    assert_findings(story, &["--strict"]);
    assert_eq!(
        findings("# stats: main\nBLOK main\nEND", &["--strict"]),
        [("not-in-report".to_owned(), 1)]
    );
    assert_findings(&main_block("set true to 1\nsay true"), &["--strict"]);
}

fn explore_story(story: &str) -> Value {
    Sandbox::with("s.bloks", story)
        .run(&["explore", "s.bloks", "--json"], "")
        .json()
}

/// The answers that lead to the first ending of a complete search.
#[track_caller]
fn way_out(report: &Value) -> &Value {
    assert_eq!(report["complete"], true, "{report}");
    &report["endings"][0]["answers"]
}

#[test]
fn explore_picks_no_locked_option() {
    let body = "choose\noption needs key | Open\nending 1\noption \"Never\" needs 0\nstop\noption \"Search\"\nset key to 1\nend\ncall main";
    let report = explore(body, &[]);
    assert_eq!(way_out(&report), &json!(["Search", "Open"]));
    assert_eq!(report["endings"].as_array().unwrap().len(), 1);
    assert_eq!(report["unreached"][1]["line"], 6);
}

#[test]
fn explore_tells_states_apart_by_their_counters() {
    let knock = "choose\noption \"Knock\"\nend";
    for (test, knocks) in [("visits(main) is 3", 3), ("not first time", 2)] {
        let report = explore(&format!("{knock}\nif {test}\nstop\nend\ncall main"), &[]);
        assert_eq!(way_out(&report), &json!(vec!["Knock"; knocks]));
    }
    let body = format!("{knock}\n| {{in turn}}a{{or}}b{{or}}{{1 / 0}}{{end}}\ncall main");
    let report = explore(&body, &[]);
    assert_eq!(report["problems"][0]["answers"], json!(vec!["Knock"; 3]));
}

#[test]
fn explore_rolls_for_random_prose() {
    let report = explore("| {at random}a{or}b{or}{1 / 0}{end}", &[]);
    assert_eq!(report["problems"][0]["rolls"], json!([3]));
}

#[test]
fn explore_follows_values_into_and_out_of_calls() {
    let story = "BLOK main
  set word to call ask
  set is_right to call judge with word
  choose
    option \"On\"
  end
  if is_right
    ending 1
  end
  go to main
END
BLOK ask
  return input()
END
BLOK judge with guess
  return guess is \"moon\"
END";
    assert_eq!(way_out(&explore_story(story)), &json!(["moon", "On"]));
}

#[test]
fn explore_finds_problems_that_depend_on_a_given_value() {
    let story = "BLOK main
  choose
    option \"Number\"
      set x to 1
    option \"Word\"
      set x to capital(\"one\")
  end
  choose
    option \"On\"
  end
  call show with x
  return 1 + 1
END
BLOK show with n
  say n - 1
END";
    let report = explore_story(story);
    assert_eq!(report["problems"][0]["answers"], json!(["Word", "On"]));
    assert_eq!(report["endings"][0]["line"], 12);

    let doubling = "BLOK main\ngo to f with 1\nEND\nBLOK f with n\nchoose\noption 1\nend\ngo to f with n * 2\nEND";
    assert_eq!(explore_story(doubling)["problems"][0]["line"], 8);
}

#[test]
fn explore_leaves_the_stats_page_out_of_unreached_lines() {
    let story = "# stats: page\nBLOK main\nEND\nBLOK page\ncall part\nEND\nBLOK part\nsay 1\nEND\nBLOK lost\nsay 2\nEND";
    assert_eq!(
        explore_story(story)["unreached"],
        json!([{"file": "s.bloks", "line": 11}])
    );
}

#[test]
fn map_shows_results_prose_labels_locks_and_the_stats_page() {
    let story = "# stats: purse
BLOK main
  choose
    option once needs gold > 1 | Buy a *pie* for {price}
      set gold to call pay with 2
  end
END
BLOK pay with price
END
BLOK purse
END";
    Sandbox::with("s.bloks", story)
        .run(&["map", "s.bloks"], "")
        .exits(0)
        .prints("main\n└─ Buy a *pie* for {price} (needs gold > 1) → call pay\n\npurse (the stats page)\n");
}

#[test]
fn fmt_spaces_the_new_forms_and_keeps_prose() {
    let untidy = "blok Less WITH Amount,Price
RETURN MAX ( Amount-Price , - 1 )
end
blok main
SET X TO CALL Less WITH - 1,[ 2 ]
say VISITS ( Less )-1+FIRST  TIME - 1+True
choose
OPTION ONCE  NEEDS X>1|Pay  \"{ X+1 }  # {IF X}NOW{END}
option \"a|b\"   NEEDS X
GO TO Less WITH 1,2
end
|\u{3000}雨
end
";
    let tidy = "BLOK Less with Amount, Price
  return max(Amount - Price, -1)
END
BLOK main
  set X to call Less with -1, [2]
  say visits(Less) - 1 + first time - 1 + True
  choose
    option once needs X > 1 | Pay  \"{ X+1 }  # {IF X}NOW{END}
    option \"a|b\" needs X
      go to Less with 1, 2
  end
  | \u{3000}雨
END
";
    let sandbox = Sandbox::with("s.bloks", untidy);
    sandbox.run(&["fmt", "s.bloks"], "").exits(0);
    let written = std::fs::read_to_string(sandbox.path("s.bloks")).unwrap();
    assert_eq!(written, tidy);
    sandbox.run(&["fmt", "--check", "s.bloks"], "").exits(0);
}
