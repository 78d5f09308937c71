//! Runs small programs for the unit tests.

use std::path::Path;

use bloks_engine::source::Source;
use bloks_engine::{Ending, Event, Machine};

/// Gives the lines that a program says, then the message of its mistake if it has one.
pub fn run(extension: &str, text: &str) -> Vec<String> {
    let name = format!("test.{extension}");
    let dialect = crate::for_path(Path::new(&name)).unwrap();
    let source = Source::new(name.as_str(), text);
    let mut tokens = super::tokens::Tokens::new(&source, &dialect.lexicon);
    let story = match (dialect.compile)(&mut tokens) {
        Ok(program) => bloks_engine::Story::from_program(program, tokens.metadata()),
        Err(mistake) => return vec![mistake.message().to_owned()],
    };
    let mut machine = Machine::new(&story, 0);
    let mut lines = vec![];
    loop {
        match machine.resume(1_000_000) {
            Event::Said(line) => lines.push(line.text().to_owned()),
            Event::Ended(Ending::Failed(failure)) => {
                lines.push(failure.message().to_owned());
                return lines;
            }
            Event::Ended(_) => return lines,
            other => panic!("unexpected event: {other:?}"),
        }
    }
}
