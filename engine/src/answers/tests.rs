use super::{Analyser, Expectations, Form, Relation};
use crate::event::Event;
use crate::machine::Machine;
use crate::story::Story;
use crate::value::Unary;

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
    let steps: Vec<Unary> = found.tests[0].steps.iter().collect();
    assert_eq!(steps, [Unary::Trim, Unary::Lower]);
    assert_eq!(found.tests[0].form, Form::Text);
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
        "set a to input()\nif a is upper(a)\nend",
        "if input() is input()\nend",
        "if number(input()) contains 7\nend",
        "say number(input()) * 2 * 2",
        "set a to input()\nset n to 0\nrepeat while 1\nset n to n + 1\nif a is n\nstop\nend\nend",
        "repeat input() times\nend",
        "if input() + \"!\" is \"up!\"\nend",
        "if number(input()) is random(1, 6000)\nend",
    ] {
        assert!(!expected(body).is_exhaustive, "{body}");
    }
}

/// The values of the tests, which must be exhaustive.
fn all_values(body: &str) -> Vec<String> {
    let found = expected(body);
    assert!(found.is_exhaustive, "{body}");
    values(&found)
}

#[test]
fn a_later_roll_gives_each_of_its_numbers() {
    let body = "set b to 10\nset g to number(input())\nif g is random(1, 3) + b\nend";
    assert_eq!(all_values(body), ["11", "12", "13"]);
}

#[test]
fn what_changes_after_the_comparison_is_not_compared() {
    let body = "set n to 4\nrepeat while 1\nset a to input()\nset b to number(a)\n\
                if b is n\nstop\nend\nset n to n + 1\nend";
    assert_eq!(all_values(body), ["4"]);
}

#[test]
fn a_local_is_compared_with_what_a_call_has_changed() {
    let body = "local a to input()\ncall change\nif a is word\nend\nEND\n\
                BLOK change\nset word to \"new\"";
    assert_eq!(all_values(body), ["new"]);
}

#[test]
fn an_answer_is_followed_into_a_parameter() {
    let body =
        "call check with input(), \"up\"\nEND\nBLOK check with said, word\nif said is word\nend";
    assert_eq!(all_values(body), ["up"]);
}

#[test]
fn a_result_is_compared_with_a_local_of_the_caller() {
    let body = "local word to \"up\"\nset a to call read\nif a is word\nend\nEND\n\
                BLOK read\nlocal other to \"down\"\nreturn lower(input())";
    assert_eq!(all_values(body), ["up"]);
}

#[test]
fn arithmetic_gives_the_edges_of_its_overflow() {
    let body = "say number(input()) * 2";
    assert_eq!(
        all_values(body),
        [i64::MIN / 2, i64::MAX / 2].map(|n| n.to_string())
    );
    assert!(expected(body).is_in_arithmetic);
    assert!(!expected("say length(input()) * 2").is_in_arithmetic);
}

#[test]
fn an_answer_is_searched_only_where_it_is_on_the_left() {
    assert!(expected("if lower(input()) contains word\nend").is_searched);
    assert!(!expected("if [\"up\"] contains input()\nend").is_searched);
}

#[test]
fn an_answer_is_kept_if_it_is_read_after_the_next_question() {
    for (rest, is_kept) in [
        ("set b to input()\nsay a", true),
        ("set b to upper(a)\nchoose\noption \"On\"\nend\nsay b", true),
        ("call read\nsay a\nEND\nBLOK read\nsay input()", true),
        ("say a\nset b to input()", false),
        ("say a\ngo to main", false),
    ] {
        for keyword in ["set", "local"] {
            let found = expected(&format!("{keyword} a to input()\n{rest}"));
            assert_eq!(found.is_kept, is_kept, "{keyword}: {rest}");
        }
    }
}
