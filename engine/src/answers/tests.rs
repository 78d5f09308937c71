use super::{Analyser, Expectations, Form, Relation};
use crate::event::Event;
use crate::machine::Machine;
use crate::story::Story;

/// What is expected at the first question of `main`, whose body may close it and open other blocks.
fn expected(body: &str) -> Expectations {
    let story = Story::compile("test", &format!("BLOK main\n{body}\nEND")).unwrap();
    let mut machine = Machine::new(&story, 0);
    assert!(matches!(machine.resume(1_000), Event::Asks));
    Analyser::default().expectations(&machine)
}

fn values(expectations: &Expectations) -> Vec<String> {
    let tests = expectations.tests.iter();
    tests
        .map(|test| test.value.shown().unwrap().to_string())
        .collect()
}

#[test]
fn comparisons_come_in_the_order_of_the_source() {
    let found = expected("set a to input()\nif a is \"up\"\nelse if a contains \"down\"\nend");
    assert_eq!(values(&found), ["up", "down"]);
    assert_eq!(found.tests[0].relation, Relation::Equals);
    assert_eq!(found.tests[1].relation, Relation::Contains);
    assert!(found.is_exhaustive);
}

#[test]
fn a_copy_keeps_what_was_done_to_it() {
    let found = expected("set a to input()\nset b to lower(trim(a))\nif b is \"up\"\nend");
    assert_eq!(
        found.tests[0].form,
        Form::Text {
            any_case: true,
            trimmed: true
        }
    );
}

#[test]
fn an_overwritten_answer_is_followed_no_further() {
    let found = expected("set a to input()\nset a to \"x\"\nif a is \"up\"\nend");
    assert!(found.tests.is_empty() && found.is_exhaustive);
}

#[test]
fn an_answer_returns_only_to_the_call_that_is_pending() {
    let found = expected(
        "call read\nif a is \"first\"\nend\ncall read\nif a is \"second\"\nend\nEND\n\
             BLOK read\nset a to input()",
    );
    assert_eq!(values(&found), ["first"]);
}

#[test]
fn an_answer_is_followed_into_a_block_that_calls_itself() {
    let found = expected(
        "set a to input()\ncall look\nEND\nBLOK look\nif a is \"up\"\ncall look\nsay 1\nend",
    );
    assert_eq!(values(&found), ["up"]);
}

#[test]
fn a_list_gives_the_items_that_it_holds_at_the_question() {
    let found = expected("set ways to [\"up\", \"in\"]\nif ways contains input()\nend");
    assert_eq!(values(&found), ["up", "in"]);
    assert!(found.is_exhaustive);
}

#[test]
fn tests_that_cannot_be_listed_are_not_called_exhaustive() {
    for body in [
        "if \"abc\" contains input()\nend",
        "repeat input() times\nend",
        "if input() + \"!\" is \"up!\"\nend",
        "if number(input()) is random(1, 6)\nend",
    ] {
        assert!(!expected(body).is_exhaustive, "{body}");
    }
}
