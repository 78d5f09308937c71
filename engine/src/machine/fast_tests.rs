//! Plays generated stories with and without the inner loop, which must change nothing.

use crate::compile::{Mode, compile};
use crate::event::Event;
use crate::machine::{Dice, Machine};
use crate::program::{FastForm, Instruction, Program, Transfer};
use crate::story::Story;

const VALUES: [&str; 11] = [
    "0",
    "1",
    "-1",
    "7",
    "-8",
    "2147483647",
    "-2147483648",
    "9223372036854775807",
    "-9223372036854775808",
    "\"7\"",
    "y",
];

fn story_of_arithmetic(dice: &mut Dice) -> String {
    let mut pick = |among: &[&str]| among[dice.pick(among.len())].to_owned();
    let mut body = String::new();
    for _ in 0..8 {
        let mut sum = pick(&["x", "y"]);
        for _ in 0..pick(&["1", "12", "123", "1234"]).len() {
            sum += &format!(" {} {}", pick(&["*", "+", "-", "/", "%"]), pick(&VALUES));
        }
        let set = format!("set {} to {sum}", pick(&["x", "x", "y"]));
        let comparison = pick(&["<", "<=", "is", "is not", ">=", ">"]);
        let test = format!("{} x {comparison} {}", pick(&["", "not"]), pick(&VALUES));
        let branch = format!("if {}\n{set}\nend", pick(&[&test, &test, "y"]));
        body += &(pick(&[&set, &set, &branch, "say [x, y]"]) + "\n");
    }
    format!(
        "BLOK main\nrepeat 3 times\nset x to {}\nset y to {}\n{body}end\nsay [x, y]\nEND",
        pick(&VALUES),
        pick(&VALUES)
    )
}

/// Blocks call only later ones, so that every story ends.
const BLOCKS: usize = 5;

fn story_of_calls(dice: &mut Dice) -> String {
    let mut text = "BLOK main\nset x to 1\ncall b0\ncall b0\nsay [x, y]\nEND\n".to_owned();
    for block in 0..BLOCKS {
        text += &format!("BLOK b{block}\n");
        for _ in 0..=dice.pick(4) {
            text += &command_in(block, dice);
            text += "\n";
        }
        text += "END\n";
    }
    text + &format!("BLOK b{BLOCKS}\nset x to x + 1\nEND")
}

fn command_in(block: usize, dice: &mut Dice) -> String {
    let callee = format!("b{}", block + 1 + dice.pick(BLOCKS - block));
    match dice.pick(12) {
        0 => format!("local y to x + {block}"),
        1 => format!("repeat 3 times\ncall {callee}\nend"),
        2 => format!("repeat for each y in [2, 5]\ncall {callee}\nsay y\nend"),
        3 => format!("if x % 2 is 0\ncall {callee}\nend"),
        4 => "if x % 3 is 0\nreturn\nend".to_owned(),
        5 => format!("if x % 11 is 0\ngo to {callee}\nend"),
        6 => format!("set next to \"{callee}\"\ncall next"),
        7 => "set x to (x * 7 + y) % 101".to_owned(),
        8 => "say [x, y]".to_owned(),
        _ => format!("call {callee}"),
    }
}

fn compiled(text: &str) -> Program {
    let story = Story::compile("test", text).unwrap();
    let script = story.script().unwrap();
    compile(script, Mode::Play)
}

/// Each event with the steps spent by then. The fuel is small, so that it runs out inside calls.
fn play(program: Program) -> Vec<String> {
    let mut machine = Machine::of(program.into(), 0);
    let mut events = vec![];
    loop {
        let event = machine.resume(7);
        events.push(format!(
            "{event:?} after {} with {machine:?}",
            machine.steps()
        ));
        if matches!(event, Event::Ended(_)) {
            return events;
        }
    }
}

fn assert_both_loops_agree(text: &str) {
    let mut plain = compiled(text);
    plain.fast_forms.clear();
    assert_eq!(play(compiled(text)), play(plain), "{text}");
}

#[test]
fn fast_arithmetic_changes_nothing() {
    let mut dice = Dice(1);
    for _ in 0..3_000 {
        assert_both_loops_agree(&story_of_arithmetic(&mut dice));
    }
}

#[test]
fn fast_calls_change_nothing() {
    let mut dice = Dice(2);
    let mut fast_calls = 0;
    let mut tail_calls = 0;
    let mut calls_with_frames = 0;
    for _ in 0..500 {
        let text = story_of_calls(&mut dice);
        assert_both_loops_agree(&text);
        let program = compiled(&text);
        assert!(program.mistakes.is_empty(), "{text}");
        for (instruction, form) in program.code.iter().zip(&program.fast_forms) {
            fast_calls += usize::from(matches!(form, FastForm::Call { .. }));
            if let Instruction::Enter {
                transfer, frame, ..
            } = instruction
            {
                tail_calls += usize::from(*transfer == Transfer::Tail);
                calls_with_frames += usize::from(*frame > 0);
            }
        }
    }
    assert!(fast_calls > 0 && tail_calls > 0 && calls_with_frames > 0);
}
