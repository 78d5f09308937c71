//! What a beginner reads. Each snapshot shows a story beside its messages.

use bloks_engine::{Ending, Event, Machine, Story};

fn messages(text: &str) -> String {
    let mut machine = match Story::compile("story.bloks", text) {
        Ok(story) => Machine::new(&story, 0),
        Err(error) => return error.to_string(),
    };
    let mut messages = vec![];
    loop {
        match machine.resume(u64::MAX) {
            Event::Problem(problem) => messages.push(problem.to_string()),
            Event::Ended(Ending::Failed(failure)) => {
                return [messages, vec![failure.to_string()]].concat().join("\n\n");
            }
            Event::Ended(_) => return messages.join("\n\n"),
            _ => {}
        }
    }
}

#[test]
fn slips() {
    let story = "BLOK main
  sya \"x\"
  print \"x\"
  set x = 3
  x = 3
  if x == 3
  end
  if x != 3 then
  end
  if x is 3:
  end
  say Hello there
  say 'Hello'
  say \"She said \"no\"\"
  say \"open
  set price to 1.5
  set name to input
  set if to 1
  say lenght(x)
  call \"cellar\"
  | A {brace
END";
    insta::assert_snapshot!(messages(story));
}

#[test]
fn problems_in_play() {
    let story = "BLOK main
  call celar
  say \"ten\" * 2
  | You have {[1, 2][2]} left.
  say random(6, 1)
  call cellar
END
BLOK cellar
  call cellar
  say 1
END";
    insta::assert_snapshot!(messages(story));
}

#[test]
fn unclear_shapes() {
    let stories = [
        "BLOK main\n  if 1\n    say 1\n  say 2\nEND\n\nBLOK other\n  repeat 2 times\n    if 1\n      say 3\n  end\nEND",
        "BLOK main\nif 1\nsay 1\nEND",
        "BLOCK main\n  say 1\nEND",
        "BLOK mian\nEND",
        "",
    ];
    insta::assert_snapshot!(stories.map(messages).join("\n\n-----\n\n"));
}

#[test]
fn the_line_that_was_meant() {
    let lines = [
        "add 1 to score",
        "add \"key\" to bag",
        "subtract 2 from lives",
        "change score by 5",
        "ask \"Name?\" and wait",
        "otherwise",
        "// note",
        "say \"a\" // greet",
        "wait 2 seconds",
        "say \"Hello”",
        "set to to 1",
    ];
    insta::assert_snapshot!(messages(&format!("BLOK main\n{}\nEND", lines.join("\n"))));
}

#[test]
fn the_slip_behind_a_missing_end() {
    let stories = [
        "BLOK main\nif 1\nsay 1\nendif\nEND",
        "BLOK main\n  if 1 then say \"a\"\nEND",
        "BLOK main\n  if 1 say \"a\" end\nEND",
    ];
    insta::assert_snapshot!(stories.map(messages).join("\n\n-----\n\n"));
}

/// The stories are model-written, in the manner of a child who knows Scratch or Python.
#[test]
fn habits_from_scratch_and_python() {
    let shown: Vec<String> = include_str!("slips.txt")
        .split("-----\n")
        .map(|story| format!("{story}\n{}", messages(story)))
        .collect();
    insta::assert_snapshot!(shown.join("\n\n-----\n\n"));
}

#[test]
fn slips_in_the_forms_for_long_stories() {
    for (line, hint) in [
        ("call f(1, 2)", "`call f with 1, 2`"),
        ("call f()", "`call f`"),
        ("go to f \"a\"", "`go to f with \"a\"`"),
        (
            "set x to call f(max(1, 2))",
            "`set x to call f with max(1, 2)`",
        ),
        ("greet(1)", "`call greet with 1`"),
        ("END\nBLOK f(a, b):", "`BLOK f with a, b`"),
        ("END\ndef f(a):", "`BLOK f with a`"),
        ("say visits(\"main\")", "`visits(main)`"),
        ("| {visits(\"main\")}", "`visits(main)`"),
        (
            "choose\noption \"x\" needs a if b\nend",
            "`option \"x\" if b needs a`",
        ),
        (
            "choose\noption \"x\" if b once\nend",
            "`option \"x\" once if b`",
        ),
        (
            "choose\noption needs a == 1 | x\nend",
            "`option needs a is 1`",
        ),
        ("| {if x}a{endif}", "`{end}` in place of `{endif}`"),
        ("| {if x}a{/if}", "write `{end}`"),
        ("| {if x then}a{end}", "`{if x}`"),
        ("| {if x = 1}a{end}", "`{if x is 1}`"),
        ("| {if x}a{elif y}b{end}", "`{else if y}`"),
    ] {
        let shown = messages(&format!("BLOK main\n{line}\nEND"));
        assert!(shown.contains(hint), "{shown}");
    }
}
