//! The sibling languages' mistakes, limits and saves. Their features are in tests/cases/dialects.

use crate::sandbox::{Sandbox, project};

/// Each is a program whose last line is at fault, the exit status, and a part of the message.
fn assert_mistakes(file: &str, mistakes: &[(&str, i32, &str)]) {
    for (program, status, part) in mistakes {
        let sandbox = Sandbox::with(file, program);
        let line = program.lines().count();
        sandbox
            .run(&["run", file], "word\n")
            .exits(*status)
            .notes(part)
            .notes(&format!("{file}:{line}:"));
        let findings = sandbox
            .run(&["check", file, "--json"], "")
            .exits(status - 1)
            .json();
        assert_eq!(
            findings[0]["line"].as_u64(),
            (*status == 2).then_some(line as u64),
            "{program}"
        );
    }
}

#[test]
fn blank_mistakes() {
    assert_mistakes(
        "p.blk",
        &[
            ("var a var b", 2, "end of the line"),
            ("var Loop", 2, "reserved"),
            ("var count\nshow cuont", 2, "did you mean `count`"),
            ("x = 1", 2, "not declared"),
            ("show \"a\".\"b\"", 2, "space on each side"),
            ("show \"a\"\n. \"b\"", 2, "line above"),
            ("show (1 + 2) * 3", 2, "no brackets"),
            ("show 1;", 2, "no `;`"),
            ("if (1)", 2, "no `endif`"),
            ("endloop", 2, "expected a command"),
            ("show \"open", 2, "closing quote"),
            ("show 1 / 0", 1, "division by zero"),
            ("show 1 + ask", 1, "a number is needed"),
            ("var a\nshow a * 2", 1, "no value"),
        ],
    );
}

#[test]
fn korn_mistakes() {
    assert_mistakes(
        "p.korn",
        &[
            ("number a\nsentence a", 2, "already declared"),
            ("number a gets 1", 2, "cannot also assign"),
            ("number a\na = 1", 2, "`gets`"),
            (
                "number a\na gets 1.5",
                2,
                "a number is needed here, but this is a decimal",
            ),
            ("letter a\na gets \"ab\"", 2, "a letter is needed"),
            (
                "do say with \"a\" - 1",
                2,
                "cannot work on a sentence and a number",
            ),
            ("do say with 2 > 1 and 3 > 2", 2, "left to right"),
            ("number a\ndo accept with a", 2, "always text"),
            ("number a from 0 to 3", 2, "starts at 1"),
            ("number a\na[1] gets 1", 2, "no items"),
            ("box b\nnumber x\nend\nb v\nv.y gets 1", 2, "member `y`"),
            ("nubmer a", 2, "did you mean `number`"),
            ("boolean b\nwhen b:\nis true:", 2, "boolean"),
            ("if true", 2, "colon"),
            ("while true:", 2, "no `end`"),
            ("do nothing", 2, "step `nothing`"),
            ("step s with a:\nend\ndo s", 2, "is given 0"),
            ("/** open", 2, "never closed"),
            (
                "number a from 1 to 2\na[0] gets 1",
                1,
                "index 0 is out of range",
            ),
            ("do say with toNum(\"x\")", 1, "not a number"),
            ("do say with 2147483647 + 1", 1, "4 bytes"),
            ("do say with 1.0 / 0", 1, "division by zero"),
        ],
    );
    let swapped = "do s with \"a\"\nstep s with x:\ndo say with x * 2\nend";
    Sandbox::with("p.korn", swapped)
        .run(&["run", "p.korn"], "")
        .exits(2)
        .notes("p.korn:3:");
}

#[test]
fn lexc_mistakes() {
    assert_mistakes(
        "p.lexc",
        &[
            ("display(1)", 2, "semicolon"),
            ("number _a;", 2, "underscore"),
            ("number a__b;", 2, "underscore"),
            ("number 2a;", 2, "digit"),
            (&format!("number {};", "a".repeat(65)), 2, "64"),
            ("number List;", 2, "reserved"),
            ("number a;\ntext A;", 2, "already declared"),
            ("{ number a; }\na = 1;", 2, "not declared"),
            ("number a = 1.5;", 2, "a number is needed"),
            ("symbol s = 'ab';", 2, "exactly one"),
            ("text t = \"\\q\";", 2, "not an escape"),
            ("if 1 { }", 2, "a truefalse is needed"),
            ("display(5.0 % 2);", 2, "cannot work on a decimal"),
            ("number a;\na++;", 2, "no `++`"),
            ("repeat for i < 5 { }", 2, "one word"),
            ("stop;", 2, "not inside a loop"),
            ("~ open", 2, "never closed"),
            ("list l = [1];\ndisplay(l[1]);", 1, "out of range"),
            (
                "list l = [\"a\"];\nnumber n = l[0];",
                1,
                "a whole number is needed",
            ),
            ("number n = nothing;\ndisplay(n + 1);", 1, "no value"),
            ("text t = nothing;\ndisplay(t + \"a\");", 1, "no value"),
            ("display(2 ** 64);", 1, "overflow"),
        ],
    );
}

#[test]
fn blocks_mistakes() {
    assert_mistakes(
        "p.bl",
        &[
            ("x: 1 y: 2;", 2, "semicolon"),
            ("while: 1;", 2, "reserved"),
            ("it;", 2, "assignment"),
            ("f: $(x){x};", 2, "a type and a name"),
            ("1: 2;", 2, "cannot be given a value"),
            ("{1;", 2, "no `}`"),
            ("{1.5;}~(int x){x};", 1, "`x` takes int, but is given float"),
            ("x: 1;\nx: 'a';", 1, "type error"),
            ("{x: 1;}~{0};\nx;", 1, "not defined"),
            ("{a: 1; b: 2;}~(int c){b};", 1, "not defined"),
            ("a: *{1;};\na@1;", 1, "out of range"),
            ("a: *{1;};\na + 1;", 1, "named `add`"),
            ("x: 1;\n$x;", 1, "not a dynamic block"),
        ],
    );
}

#[test]
fn the_limits_hold() {
    let nested = |open: &str, inner: &str, close: &str, depth| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    let programs = |depth| {
        [
            ("p.blk", nested("if (1)\n", "show 1\n", "endif\n", depth)),
            (
                "p.korn",
                nested("if true:\n", "do say with 1\n", "end\n", depth),
            ),
            ("p.lexc", nested("if true {", "display(1);", "}", depth)),
            ("p.bl", nested("{", "1~$print", "}", depth)),
        ]
    };
    let run =
        |(file, program): (&str, String)| Sandbox::with(file, program).run(&["run", file], "");
    programs(1_000)
        .map(run)
        .into_iter()
        .for_each(|run| drop(run.prints("1\n")));
    programs(1_001)
        .map(run)
        .into_iter()
        .for_each(|run| drop(run.exits(2).notes("limit of 1,000")));
    run((
        "p.lexc",
        format!("display({});", nested("(", "1", ")", 5_000)),
    ))
    .exits(2)
    .notes("limit of 200");
    run(("p.blk", format!("show 0{}", " + 1".repeat(50_000)))).prints("50000\n");
    for (file, program) in [
        ("p.korn", "step s:\ndo s\ndo s\nend\ndo s"),
        ("p.korn", "number a from 1 to 2000000"),
        ("p.blk", "var t = \"x\"\nloop (1)\nt = t . t\nendloop"),
        ("p.lexc", "list l = [1];\nrepeat true { l = [l]; }"),
        ("p.bl", "f: ${$f + 1};\n$f;"),
        ("p.bl", "a: *{1;}[true];"),
    ] {
        run((file, program.to_owned())).exits(1).notes("limit of");
    }
}

#[test]
fn a_game_resumes_inside_a_korn_step() {
    let sandbox = Sandbox::with(
        "pets.korn",
        std::fs::read(project("dialects/examples/pets.korn")).unwrap(),
    );
    sandbox.run(&["pets.korn"], "Tib\n3\nRex\n").exits(0);
    sandbox
        .run(&["pets.korn"], "/undo\nBo\n4\n")
        .prints("Age?\nName of pet 2?\nAge?\nTib and Bo are 7 together.\n");
}

#[test]
fn a_game_resumes_inside_a_blank_loop_and_expression() {
    let sandbox = Sandbox::with(
        "sum.blk",
        "var i = 0\nloop (i < 2)\ni = i + 1\nshow i . \": \" . ask / 2 + ask\nendloop",
    );
    sandbox.run(&["sum.blk"], "2\n1\n5\n").prints("1: 2\n");
    sandbox.run(&["sum.blk"], "10\n").prints("2: 12.5\n");
}

#[test]
fn the_examples_run_and_are_listed() {
    let sandbox = Sandbox::new();
    let run = |name: &str, input| {
        sandbox
            .run(
                &[
                    "run",
                    project("dialects/examples").join(name).to_str().unwrap(),
                ],
                input,
            )
            .exits(0)
    };
    run("guess.blk", "50\n37\n").shows("Lower.\nYes, in 2 tries.");
    run("marks.lexc", "Ada\n").shows("Ada passes, with 251.0 in all.");
    run("vectors.bl", "").prints("You are at 3, 6\n");
    sandbox
        .run(
            &["list", project("dialects/examples").to_str().unwrap()],
            "",
        )
        .shows("The pet register")
        .shows("Vectors");
}

#[test]
fn a_tool_for_bloks_alone_says_so() {
    for tool in ["explore", "map", "fmt"] {
        Sandbox::with("p.blk", "show 1")
            .run(&[tool, "p.blk"], "")
            .exits(2)
            .notes("BLOKS stories only");
    }
}

/// The lines on which `check` gives this warning.
fn warned_lines(file: &str, program: &str, code: &str) -> Vec<u64> {
    let findings = Sandbox::with(file, program)
        .run(&["check", file, "--json"], "")
        .json();
    let warnings = findings
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["code"] == code);
    warnings
        .map(|warning| warning["line"].as_u64().unwrap())
        .collect()
}

#[test]
fn blocks_warns_of_a_name_that_is_defined_nowhere() {
    let program = "gold: 1;\nf: $(int n){n + late};\n[false]{glod++; glod;};\nlate: *{a: 1;};\nlate.b;\nlate.a;";
    assert_eq!(warned_lines("p.bl", program, "undefined"), [3, 5]);
}

#[test]
fn lexc_warns_of_a_second_statement_that_seems_to_belong_to_a_body() {
    let lines = |program| warned_lines("p.lexc", program, "lone-body");
    assert_eq!(lines("if 1 > 2 then\ndisplay(1);\ndisplay(2);\nend"), [3]);
    assert_eq!(
        lines("repeatfor i = 1 < 3 so\n  display(1);\n  display(2);"),
        [3]
    );
    assert_eq!(lines("if 1 > 2 then display(1); display(2); end"), [1]);
    for sound in [
        "if 1 > 2 then\n  display(1);\nend\ndisplay(2);",
        "if 1 > 2 then display(1);\ndisplay(2);\nif 1 > 2 then display(3); end",
        "start\n  if 1 > 2 then display(1);\n  display(2);\nend",
    ] {
        assert_eq!(lines(sound), [0; 0], "{sound}");
    }
}
