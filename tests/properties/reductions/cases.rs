//! For each reduction, stories where it applies and stories where it must not.

use super::compare;

/// A menu that comes round until `exit` lets the player leave. Each action is an option, and `;`
/// ends a line. The exit is tested after the pick, so that what is on offer tells no states apart.
fn hub(actions: &[&str], exit: &str) -> String {
    let options: String = actions
        .iter()
        .map(|action| format!("option \"Act\"; {action};"))
        .collect();
    let text = format!(
        "BLOK main; choose; {options} option \"Leave\"; if {exit}; ending \"Out\"; end; end; go to main; END;"
    );
    text.replace(';', "\n")
}

/// How many states the story has, if they can be counted.
fn states(text: &str) -> Option<usize> {
    let (reduced, _) = compare(&text.replace(';', "\n"));
    reduced.is_complete.then_some(reduced.states.len())
}

fn endings(text: &str) -> Vec<String> {
    let (reduced, _) = compare(&text.replace(';', "\n"));
    assert!(reduced.is_complete, "{text}");
    reduced.found.endings.into_iter().collect()
}

fn problems(text: &str) -> usize {
    compare(&text.replace(';', "\n")).0.found.problems.len()
}

const ONCE: &str = "choose; option \"A\" once; option \"B\" once; end;";
const PAUSE: &str = "choose; option \"On\"; end;";

#[test]
fn marks_of_places_that_cannot_come_again_are_forgotten() {
    assert_eq!(
        states(&format!("BLOK main; {} END", ONCE.repeat(6))),
        Some(6)
    );
    let maybe = "choose; option \"A\"; if first time; say 1; end; option \"B\"; end;";
    assert_eq!(
        states(&format!("BLOK main; {} END", maybe.repeat(6))),
        Some(6)
    );
    let visit = "BLOK main; choose; option \"A\"; call room; option \"B\"; end;";
    let room = "BLOK room; if visits(room) is 1; say 1; end; END";
    assert_eq!(states(&format!("{visit} {PAUSE} END; {room}")), Some(2));
}

#[test]
fn a_block_that_every_scene_calls_keeps_no_marks_alive() {
    let scenes = format!("{ONCE} call rest;").repeat(6);
    assert_eq!(
        states(&format!(
            "BLOK main; {scenes} stop; END; BLOK rest; {PAUSE} END"
        )),
        Some(12)
    );
}

#[test]
fn a_pending_call_keeps_the_marks_that_it_comes_back_to() {
    let menu = "choose; option \"A\" once; option \"B\" once; option \"C\"; stop; end;";
    let story = format!("BLOK main; {menu} call rest; go to main; END; BLOK rest; {PAUSE} END");
    assert_eq!(states(&story), Some(4 + 3));
}

#[test]
fn calls_too_deep_to_look_into_keep_what_any_caller_needs() {
    let story = format!(
        "BLOK main; local x to random(1, 2); set y to random(1, 2); call down with 20; ending \"E\" + x + y; END;
         BLOK down with n; if n; call down with n - 1; else; {PAUSE} end; say n; END"
    );
    assert_eq!(endings(&story), ["E11", "E12", "E21", "E22"]);
}

#[test]
fn a_callers_local_counts_only_if_it_is_used_again() {
    let story = |after: &str| {
        format!(
            "BLOK main; local x to random(1, 3); if x is 1; say 1; end; call rest; {after}; END; BLOK rest; {PAUSE} END"
        )
    };
    assert_eq!(states(&story("say x")), Some(1 + 1));
    assert_eq!(states(&story("if x is 2; say 2; end")), Some(1 + 3));
}

#[test]
fn what_a_block_works_out_for_its_caller_counts() {
    let story = format!(
        "BLOK main; set x to random(1, 2); call work; ending \"E\" + y; END; BLOK work; {PAUSE} set y to x; END"
    );
    assert_eq!(endings(&story), ["E1", "E2"]);
}

#[test]
fn a_counter_that_is_given_to_a_block_stops_past_the_tests_there() {
    for call in [
        "call shop with gold",
        "set place to \"shop\"; call place with gold",
    ] {
        let shop = "BLOK shop with purse; if purse > 2; ending \"Rich\"; end; END";
        let story = hub(&["set gold to gold + 1", call], "0") + shop;
        assert_eq!(states(&story), Some(4), "{call}");
    }
}

#[test]
fn unset_is_zero_unless_the_story_can_tell() {
    let flips = ["set a to 1 - a", "set b to 1 - b"];
    assert_eq!(states(&hub(&flips, "a + b is 2")), Some(4));
    for exit in [
        "a is \"\"",
        "a is []",
        "a.length()",
        "a contains 0",
        "(a + \"x\") is \"x\"",
    ] {
        assert_eq!(states(&hub(&flips[..1], exit)), Some(3), "{exit}");
    }
    assert_eq!(states(&hub(&["set a to 0"], "(a + b) is \"\"")), Some(2));
    assert_eq!(problems(&hub(&["set a to 0", "put 1 in a"], "1")), 1);
}

#[test]
fn a_counter_stops_just_past_its_last_test() {
    let work = "set gold to gold + 1";
    assert_eq!(states(&hub(&[work], "gold >= 10")), Some(12));
    assert_eq!(states(&hub(&[work], "gold - 5 is 5")), Some(12));
    assert_eq!(states(&hub(&[work, "set gold to 0"], "gold")), Some(2));
    assert_eq!(
        states(&hub(&["set gold to gold - 1"], "gold < 0 - 3")),
        Some(5)
    );
    assert_eq!(states(&hub(&["say 1"], "visits(main) > 3")), Some(4));
    assert!(states(&hub(&[work, "set price to random(3, 5)"], "gold > price")).is_some());
}

#[test]
fn a_counter_goes_on_if_its_size_may_matter() {
    let work = "set gold to gold + 1";
    assert_eq!(
        states(&hub(&[work, "set gold to gold - 5"], "gold is 2")),
        None
    );
    assert_eq!(
        states(&hub(&[work, "set debt to debt + 1"], "gold > debt")),
        None
    );
    assert_eq!(states(&hub(&[work], "gold % 7 is 3")), None);
    assert_eq!(states(&hub(&[work], "gold contains 77")), None);
}

#[test]
fn a_list_that_is_only_searched_has_no_order() {
    let puts = ["put \"a\" in bag", "put \"b\" in bag", "put 3 in bag"];
    assert_eq!(states(&hub(&puts, "bag contains \"a\"")), Some(8));
    let take = |item: &str| format!("if not (bag contains {item}); put {item} in bag; end");
    let (a, b) = (take("1"), take("2"));
    assert_eq!(states(&hub(&[&a, &b], "bag.length() is 2")), Some(4));
    for exit in [
        "bag is [2, 1]",
        "(\"\" + bag) is \"2, 1\"",
        "bag and bag[0] is 2",
    ] {
        assert_eq!(states(&hub(&[&a, &b], exit)), Some(5), "{exit}");
    }
}

#[test]
fn a_list_keeps_what_remove_can_tell() {
    let story = |a: &str, b: &str| {
        format!(
            "BLOK main; choose; option \"A\"; set bag to {a}; option \"B\"; set bag to {b}; end; {PAUSE}
             remove 1 from bag; if bag contains \"01\"; ending \"Yes\"; end; ending \"No\"; END"
        )
    };
    assert_eq!(endings(&story("[1, \"1\"]", "[\"1\", 1]")), ["No", "Yes"]);
    assert_eq!(endings(&story("[1]", "[1, 1]")), ["No", "Yes"]);
}

#[test]
fn arithmetic_that_is_only_shown_is_ignored() {
    for shown in [
        "set score to score + (turns * 10)",
        "set share to turns * 100 / 7",
        "set mood to mood + ((100 - mood) * 20 / 100)",
        "set seed to (seed * 75 + 74) % 65537",
        "set log to log + \"step \" + turns",
        "| {in a loop}Tick{or}Tock{end}{if turns % 2 is 1}!{end}",
    ] {
        let story = hub(
            &[
                "set turns to turns + 1",
                shown,
                "say [score, share, mood, seed, log]",
            ],
            "1",
        );
        assert_eq!(states(&story), Some(1), "{shown}");
    }
    assert_eq!(
        states(&hub(&["set turns to turns + 1", "say 100 / turns"], "1")),
        Some(2)
    );
}

#[test]
fn arithmetic_that_can_be_a_problem_is_kept() {
    assert_eq!(problems(&hub(&["set x to (x + 1) * 2"], "1")), 1);
    assert_eq!(
        problems(&hub(
            &["set x to x + 1", "say x * 1000000000000000000"],
            "1"
        )),
        1
    );
    assert_eq!(
        problems(&hub(&["set x to x + 1", "say 1 / (x - 9)"], "1")),
        1
    );
    assert_eq!(problems(&hub(&["set x to \"a\"", "say x * 2"], "1")), 1);
    assert_eq!(
        problems(&format!(
            "BLOK main; set n to number(input()); {PAUSE} say n + 1; END"
        )),
        1
    );
    let nested = hub(&["set x to [x]"], "1");
    assert_eq!(endings(&nested), ["(limit)", "Out"]);
}

#[test]
fn a_problem_leaves_the_old_value_alive() {
    let story = format!(
        "BLOK main; set x to random(1, 2); {PAUSE} set x to 9223372036854775807 + 1; set x to call nowhere; ending \"E\" + x; END"
    );
    assert_eq!(endings(&story), ["E1", "E2"]);
}

#[test]
fn names_with_a_counter_that_stops_are_all_kept() {
    let days = "BLOK main; choose; option \"Help\"; set stars to stars + 1; option \"Rest\"; end;
        set day to day + 1; if day < 4; go to main; end; ending \"Rated \" + (stars + 0); END";
    assert_eq!(
        endings(days),
        ["Rated 0", "Rated 1", "Rated 2", "Rated 3", "Rated 4"]
    );
    let full = hub(&["set x to min(x + 1, 2)"], "x").replace("\"Out\"", "\"Out \" + x");
    assert_eq!(endings(&full), ["Out 1", "Out 2"]);
}

/// The search of these tests leaves the digits out of a name that stands for a family.
#[test]
fn a_name_with_an_endless_counter_stands_for_its_family() {
    let story = |name: &str| {
        hub(&["set turns to turns + 1", "set rank to \"Sir \""], "turns").replace("\"Out\"", name)
    };
    assert_eq!(
        endings(&story("rank + \"home in \" + turns")),
        ["Sir home in ", "home in "]
    );
    assert_eq!(endings(&story("\"Score \" + (turns * 10)")), ["Score "]);
    assert_eq!(
        endings(&story("\"Late \" + (turns > 3)")),
        ["Late 0", "Late 1"]
    );
    assert_eq!(
        endings("BLOK main; ending \"Bye \" + input(); END"),
        ["Bye ", "Bye a"]
    );
}
