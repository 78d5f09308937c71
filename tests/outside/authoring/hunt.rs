//! What `explore` finds after its search has been cut short.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// The hunt stops by itself on these stories, so the time is only a bound.
fn hunt(story: &str) -> Value {
    let flags = ["--json", "--max-states", "1", "--seconds", "120"];
    let report = Sandbox::with("s.bloks", story)
        .run(&[&["explore", "s.bloks"], &flags[..]].concat(), "")
        .json();
    assert_eq!(report["complete"], false);
    report
}

fn way_to<'a>(report: &'a Value, name: &str) -> &'a Value {
    let mut endings = report["endings"].as_array().unwrap().iter();
    &endings.find(|ending| ending["name"] == name).unwrap()["answers"]
}

#[test]
fn it_gets_behind_twenty_right_answers_in_a_row() {
    let gate =
        "choose\noption \"Back\"\ngo to main\noption \"Rest\"\ngo to main\noption \"On\"\nend\n";
    let report = hunt(&format!(
        "BLOK main\n{}ending \"Far\"\nEND",
        gate.repeat(20)
    ));
    assert_eq!(way_to(&report, "Far"), &json!(vec!["On"; 20]));
    assert_eq!(report["unseen"], json!([]));
    assert_eq!(report["can_get_stuck"], false);
}

#[test]
fn it_pushes_a_variable_towards_a_test() {
    let scene = "choose\noption \"Train\"\nset skill to skill + 1\noption \"Idle\"\nend\n";
    let end = "if skill is 40\nending \"Master\"\nend\nending \"Novice\"";
    let report = hunt(&format!("BLOK main\n{}{end}\nEND", scene.repeat(40)));
    assert_eq!(way_to(&report, "Master"), &json!(vec!["Train"; 40]));
}

#[test]
fn it_finds_a_late_trap_and_shortens_the_way() {
    let hall =
        "repeat while 1\nchoose\noption \"Wait\"\noption \"Pace\"\noption \"On\"\nreturn\nend\nend";
    let story = format!(
        r#"BLOK pit
choose
option "Shout"
option "Unlock" if key
ending "Out"
end
go to pit
END
BLOK main
choose
option "Take the key"
set key to 1
option "Leave it"
end
repeat 30 times
call hall
end
choose
option "Jump"
go to pit
option "Wave" if key is 2
option "Walk past"
end
ending "Past"
END
BLOK hall
{hall}
END"#
    );
    let report = hunt(&story);
    let way = [vec!["Leave it"], vec!["On"; 30], vec!["Jump"]].concat();
    assert_eq!(
        report["dead_ends"],
        json!([{"file": "s.bloks", "line": 2, "answers": way}])
    );
    assert_eq!(
        report["unreached"],
        json!([{"file": "s.bloks", "line": 21}])
    );
    assert_eq!(report["can_get_stuck"], true);
}

#[test]
fn a_trap_whose_states_never_close_is_found_by_its_structure() {
    let story = r#"BLOK main
choose
option "Leave"
stop
option "Jump"
end
repeat while 1
choose
option "Up"
set height to height + 1
option "Down"
set height to height - 1
end
if height * height is 4
say "A ledge."
end
end
END"#;
    assert_eq!(
        hunt(story)["dead_ends"],
        json!([{"file": "s.bloks", "line": 8, "answers": ["Jump"]}])
    );
}
