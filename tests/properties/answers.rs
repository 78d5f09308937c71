//! Where `explore` calls a search complete, no typed answer finds anything that it did not.
//!
//! Each story reads one answer in some way, carries it somewhere, and tests it in several ways. The
//! tests set bits in the name of the ending, so each way that they can come out is an ending.

use std::collections::BTreeSet;
use std::time::Duration;

use bloks_authoring::explore::{Budget, Report, explore};
use bloks_engine::machine::{Dice, Probe};
use bloks_engine::{Ending, Event, Machine, Story};

use crate::{pick, seeds};

/// `$` stands for the answer.
const READINGS: &[&str] = &[
    "$",
    "$",
    "$",
    "$",
    "trim($)",
    "lower($)",
    "upper($)",
    "capital($)",
    "lower(trim($))",
    "trim(capital($))",
    "capital(trim(lower($)))",
];
const MEASURES: &[&str] = &[
    "$",
    "number($)",
    "number($)",
    "length($)",
    "length($)",
    "$ - 1",
    "number($) + 2",
    "number($) * 2",
    "length($) + 1",
];
const TEXTS: &[&str] = &[
    "\"\"",
    "\" \"",
    "\"a\"",
    "\"A\"",
    "\"ab\"",
    "\"Ab\"",
    "\"ba\"",
    "\"a b\"",
    "\" a\"",
    "\"1\"",
    "\"01\"",
    "\"SS\"",
    "\"aσ\"",
    "word",
    "word",
    "words[1]",
    "word + \"b\"",
    "upper(word)",
    "words[random(0, 1)]",
    "never_set",
];
const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "10",
    "goal",
    "goal + 1",
    "random(1, 3)",
    "length(word)",
];

/// `@` stands for the reading, and `%` for the tests, which find the answer in `a`.
const CARRIERS: &[&str] = &[
    "set a to @\n%",
    "set a to @\nchoose\noption \"On\"\noption \"Off\"\ncall change\nend\n%",
    "local a to @\ncall change\n%",
    "set b to @\nset a to b\nset b to 0\nput \"ba\" in words\nset goal to random(2, 4)\n%",
    "call judge with @, \"ba\"\nEND\nBLOK judge with a, word\n%",
    "local b to @\ncall change\ngo to judge with b\nEND\nBLOK judge with a\nlocal goal to 3\n%",
    "local word to \"b\"\nset a to call read\n%\nEND\nBLOK read\nlocal own to \"A\"\nreturn @",
    "set b to @\nset a to call same with b\n%\nEND\nBLOK same with c\ncall change\nreturn c",
    "set a to @\nrepeat for each word in words\nif a is word\nset bits to \"w\"\nend\nend\n%",
    "set kept to [@]\nset a to kept[0]\n%",
];

const SETUP: &str =
    "set bits to \"=\"\nset word to \"ab\"\nset words to [\"a\", \"Ab\", 1]\nset goal to 2";
const BLOCKS: &str = "BLOK change\nset word to \"b a\"\nset goal to goal + 9\nEND\n\
                      BLOK ab\nset bits to bits + \"c\"\nEND";

fn condition(dice: &mut Dice) -> String {
    let text = pick(dice, READINGS).replace('$', "a");
    let other = pick(dice, TEXTS);
    match dice.pick(20) {
        0..4 => format!("{text} is {other}"),
        4..8 => format!("{text} contains {other}"),
        8 | 9 => format!("{other} contains {text}"),
        10 => format!("words contains {text}"),
        11 => text,
        12 => format!(
            "words[{}] is \"a\"",
            pick(dice, MEASURES).replace('$', &text)
        ),
        13 => pick(
            dice,
            &[
                "a is upper(a)",
                "a + \"b\" is \"ab\"",
                "number(a) contains 1",
            ],
        )
        .to_string(),
        _ => {
            let measure = pick(dice, MEASURES).replace('$', &text);
            format!(
                "{measure} {} {}",
                pick(dice, &["is", "<", ">"]),
                pick(dice, NUMBERS)
            )
        }
    }
}

fn test(dice: &mut Dice, bit: usize) -> String {
    let branch = |condition: &str| format!("if {condition}\nset bits to bits + \"{bit}\"\nend\n");
    match dice.pick(16) {
        0 | 1 => {
            let shown = [
                "number(a) + goal",
                "a * 3",
                "10 / a",
                "-a",
                "1 - a",
                "a * 2 * 2",
            ];
            format!("say {}\n", pick(dice, &shown))
        }
        2 => format!("remove a from words\n{}", branch("length(words) is 2")),
        3 => format!("set a to {}\n", pick(dice, READINGS).replace('$', "a")),
        4 => "if lower(a) contains \"b\"\ncall a\nend\n".to_owned(),
        _ => branch(&condition(dice)),
    }
}

fn story(seed: u64) -> String {
    let dice = &mut Dice(seed);
    let tests: String = (0..2 + dice.pick(2)).map(|bit| test(dice, bit)).collect();
    let body = pick(dice, CARRIERS)
        .replace('@', &pick(dice, READINGS).replace('$', "input()"))
        .replace('%', &format!("{tests}ending bits"));
    format!("BLOK main\n{SETUP}\n{body}\nEND\n{BLOCKS}")
}

/// Every text of up to three of the letters that the stories care about, and some longer ones.
fn many_answers(dice: &mut Dice) -> BTreeSet<String> {
    const PIECES: &[&str] = &[
        "a", "b", "A", "B", " ", "1", "0", "2", "-", "x", "ß", "Σ", "σ", "İ", "\t", "+", "ab",
        "b a", "a b", "ss", "11", "9",
    ];
    let mut answers = BTreeSet::from([String::new()]);
    for _ in 0..3 {
        let longer = |text: String| {
            PIECES[..7]
                .iter()
                .map(move |piece| format!("{text}{piece}"))
        };
        answers.extend(answers.clone().into_iter().flat_map(longer));
    }
    for _ in 0..300 {
        answers.insert((0..=dice.pick(8)).map(|_| *pick(dice, PIECES)).collect());
    }
    let huge = [
        i64::MIN,
        i64::MIN + 1,
        i64::MAX / 3,
        i64::MAX / 2,
        i64::MAX - 1,
        i64::MAX,
    ];
    for number in (-3..15).chain(huge) {
        answers.extend([
            format!("{number}"),
            format!(" {number}"),
            format!("0{number}"),
        ]);
    }
    answers
}

#[derive(Debug, Default)]
struct Finds {
    endings: BTreeSet<String>,
    problem_lines: BTreeSet<usize>,
}

/// Plays on with each answer, option and roll. The stories have no loops.
fn brute_force(mut machine: Machine, answers: &BTreeSet<String>, finds: &mut Finds) {
    loop {
        let event = machine.resume(1_000);
        let mut go_on = |step: &dyn Fn(&mut Machine)| {
            let mut copy = machine.clone();
            step(&mut copy);
            brute_force(copy, answers, finds);
        };
        match (event, machine.wanted_roll()) {
            (Event::Problem(problem), _) => finds.problem_lines.extend(problem.diagnostic().line()),
            (Event::Ended(Ending::Named(name)), _) => return finds.endings.extend([name]),
            (Event::Ended(_), _) => return,
            (Event::Asks, _) => {
                return answers
                    .iter()
                    .for_each(|answer| go_on(&|copy| copy.answer(answer).unwrap()));
            }
            (Event::Offers(_), _) => {
                let options = 0..machine.option_count();
                return options.for_each(|option| go_on(&|copy| copy.choose(option).unwrap()));
            }
            (_, Some(range)) => {
                return range.for_each(|roll| go_on(&|copy| copy.load_dice([roll])));
            }
            _ => {}
        }
    }
}

fn explored(story: &Story) -> Report {
    let budget = Budget {
        states: 100_000,
        time: Duration::from_secs(600),
        seed: 0,
    };
    explore(story, budget).unwrap()
}

fn finds_in(report: &Report) -> Finds {
    Finds {
        endings: report
            .endings
            .iter()
            .filter_map(|ending| ending.text.clone())
            .collect(),
        problem_lines: report.problems.iter().map(|problem| problem.line).collect(),
    }
}

#[test]
fn a_complete_search_misses_nothing_that_brute_force_finds() {
    let (mut complete, mut incomplete) = (0, 0);
    for seed in seeds(100) {
        let text = story(seed);
        let story = Story::compile("story", &text).unwrap();
        let report = explored(&story);
        if !report.is_complete() {
            incomplete += 1;
            continue;
        }
        complete += 1;
        let mut start = Machine::new(&story, 0);
        start.start_exploring();
        let (found, mut truth) = (finds_in(&report), Finds::default());
        brute_force(start, &many_answers(&mut Dice(seed)), &mut truth);
        assert!(
            truth.endings.is_subset(&found.endings)
                && truth.problem_lines.is_subset(&found.problem_lines),
            "seed {seed}: {found:?}, but {truth:?}\n{text}"
        );
    }
    assert!(
        complete > incomplete && incomplete > 0,
        "{complete} {incomplete}"
    );
}

/// The report on a story whose `main` has these commands, written with `;` between them.
fn report_on(commands: &str) -> Report {
    let text = format!("BLOK main\n{}\nEND", commands.replace("; ", "\n"));
    explored(&Story::compile("story", &text).unwrap())
}

#[test]
fn ordinary_stories_are_complete_and_can_be_won() {
    for commands in [
        r#"set w to input().lower(); if w contains "take" and w contains "lamp"; ending "Won"; end; go to main"#,
        r#"set name to capital(input().trim()); if name; say name + ", " + (length(name) * 2 + 1); ending "Won"; end"#,
        r#"set s to random(1, 9); repeat while 1; set g to input(); if number(g) < s; say "Up"; else if g is s; ending "Won"; end; end"#,
        r#"set n to input().trim(); if n contains " " and length(n) > 30 and length(n) < 33; ending "Won"; end"#,
        r#"set ways to ["a", "b", "c"]; set n to number(input()); if n > 0 and n < 4 and ways[n - 1] is "b"; ending "Won"; end"#,
        r#"set bag to ["x", "y"]; repeat while bag; remove input() from bag; end; ending "Won""#,
        r#"set g to input(); if "pear" contains g and "apple" contains g and g; ending "Won"; end"#,
        r#"if number(input()) is random(1, 6) + random(1, 6) + 50; ending "Won"; end"#,
        r#"set a to input(); if a is 7 and length(a) is 3 and not a contains " "; ending "Won"; end"#,
        r#"wait number(input()); ending "Won""#,
        r#"if lower(input()) is "οδος"; ending "Won"; end"#,
    ] {
        let report = report_on(commands);
        assert!(report.is_complete(), "{commands}: {:?}", report.gaps);
        assert!(finds_in(&report).endings.contains("Won"), "{commands}");
        assert!(report.problems.is_empty(), "{commands}");
    }
}

#[test]
fn what_no_list_of_answers_covers_is_sampled_and_not_complete() {
    for commands in [
        r#"set a to input(); if a and a is upper(a) and a is not lower(a); ending "Won"; end"#,
        r#"if input() is input(); ending "Won"; end"#,
        r#"if input() + "!" is "up!"; ending "Won"; end"#,
        r#"set bet to number(input()); if bet > 0 and bet < 10 and bet * bet is 25; ending "Won"; end"#,
        r#"if length(input()) > 50000; ending "Won"; end"#,
    ] {
        let report = report_on(commands);
        assert!(!report.is_complete(), "{commands}");
        assert!(finds_in(&report).endings.contains("Won"), "{commands}");
    }
}

#[test]
fn a_typed_number_overflows_where_it_is_only_shown() {
    for commands in [
        r#"set age to number(input()); say "Soon " + (age + 1)"#,
        r#"set n to number(input()); if n > 0; say n * 12; end"#,
        r#"set n to number(input()); choose; option "On"; end; say n + 1"#,
        r#"set n to number(input()); set m to random(1, 2); say n + m + m"#,
    ] {
        assert_eq!(report_on(commands).problems.len(), 1, "{commands}");
    }
}

#[test]
fn a_few_typed_numbers_each_name_their_ending() {
    let report =
        report_on(r#"set n to number(input()); if n > 0 and n < 8; ending "Rated " + n; end"#);
    assert_eq!(finds_in(&report).endings.len(), 7);
}
