//! Runs each program in tests/cases against the expectations in its comments:
//! `#< answer`, `#> line of output`, `#! part of a message about this line` and `#exit status`.

use std::path::Path;

use crate::sandbox::{Sandbox, files_below, project};

fn marked<'a>(source: &'a str, mark: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    source.lines().zip(1..).filter_map(move |(line, number)| {
        let text = line.split_once(mark)?.1.trim_end_matches(" **/");
        Some((number, text.strip_prefix(' ').unwrap_or(text)))
    })
}

fn failure(path: &Path) -> Option<String> {
    let source = std::fs::read_to_string(path).unwrap();
    let lines = |mark| {
        marked(&source, mark)
            .map(|(_, text)| format!("{text}\n"))
            .collect::<String>()
    };
    let run = Sandbox::new().run(
        &["run", path.to_str().unwrap(), "--seed", "1"],
        &lines("#<"),
    );
    let is_reported = |(line, part): (usize, &str)| {
        // The underlined source line quotes the expectation itself.
        let says = |message: &str| {
            message
                .lines()
                .any(|row| row.contains(part) && !row.contains("#!"))
        };
        run.err.split("\n\n").any(|message| {
            message.contains(&format!("{}:{line}:", path.display())) && says(message)
        })
    };
    let passes = run.out == lines("#>")
        && run.status == lines("#exit").trim().parse().unwrap_or(0)
        && marked(&source, "#!").all(is_reported);
    (!passes).then(|| {
        format!(
            "{} exited with {}\n{}\n{}",
            path.display(),
            run.status,
            run.out,
            run.err
        )
    })
}

#[test]
fn every_case_does_what_its_comments_say() {
    let cases = files_below(&project("tests/cases"));
    let failures: Vec<String> = cases.iter().filter_map(|path| failure(path)).collect();
    assert!(
        !cases.is_empty() && failures.is_empty(),
        "{}",
        failures.join("\n")
    );
}
