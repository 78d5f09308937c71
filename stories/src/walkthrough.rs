//! Walkthroughs: playthroughs written down beside a story, to be replayed as its tests.

use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};

use bloks_engine::machine::{Probe, Repeats};
use bloks_engine::text::{printable, printable_line};
use bloks_engine::{Ending, Event, Machine, Story};
use bloks_game::session::{ending_banner, menu_lines};

use crate::decode::{ReadError, read};

/// How long a story may go without a question, and how much it may say, in a replay.
const MOST_STEPS: u64 = 200_000_000;
const MOST_BYTES: usize = 16 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Walkthrough {
    pub name: String,
    pub seed: u64,
    /// Numbers for the first rolls of the dice, in place of what the seed would give.
    pub rolls: Vec<i64>,
    /// As in the file: answers after `> `, and the story's text between them.
    pub lines: Vec<String>,
}

impl Walkthrough {
    /// Plays the story with these answers and writes down what happens.
    pub fn record(story: &Story, name: &str, seed: u64, rolls: &[i64], answers: &[String]) -> Self {
        let mut machine = Machine::new(story, seed);
        machine.load_dice(rolls.iter().copied());
        let mut lines = play(machine, answers);
        trim_blank_end(&mut lines);
        Self {
            name: printable_line(name).trim().to_owned(),
            seed,
            rolls: rolls.to_vec(),
            lines,
        }
    }

    pub fn answers(&self) -> Vec<String> {
        let answers = self.lines.iter().filter_map(|line| line.strip_prefix('>'));
        answers
            .map(|answer| answer.strip_prefix(' ').unwrap_or(answer).to_owned())
            .collect()
    }

    /// Whether it met a problem, or had answers that did not fit.
    pub fn went_wrong(&self) -> bool {
        self.lines.iter().any(|line| line.starts_with('!'))
    }

    /// What the same answers lead to in the story as it is now.
    pub fn replay(&self, story: &Story) -> Self {
        Self::record(story, &self.name, self.seed, &self.rolls, &self.answers())
    }
}

fn play(mut machine: Machine, answers: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = vec![];
    let mut answers = answers.iter();
    let mut repeats = Repeats::default();
    let (mut bytes, mut limit) = (0, MOST_STEPS);
    while machine.steps() < limit && bytes < MOST_BYTES {
        let event = machine.resume(limit - machine.steps());
        match &event {
            Event::Said(line) => {
                bytes += line.text().len() + 8;
                push_text(&mut lines, line.text());
            }
            Event::Offers(labels) => {
                menu_lines(labels).for_each(|line| push_text(&mut lines, &line))
            }
            Event::Problem(problem) => {
                lines.extend(
                    repeats
                        .admit(problem)
                        .map(|problem| format!("! problem: {}", problem.message())),
                );
            }
            Event::Ended(ending) => {
                match ending {
                    Ending::Named(name) => push_text(&mut lines, &ending_banner(name)),
                    Ending::Failed(failure) => {
                        lines.push(format!("! error: {}", failure.message()))
                    }
                    _ => {}
                }
                return with_leftovers(lines, answers, "the story ended before these answers");
            }
            _ => {}
        }
        if matches!(event, Event::Asks | Event::Offers(_)) {
            let Some(answer) = answers.next() else {
                return lines;
            };
            lines.push(answer_line(answer));
            let outcome = match event {
                Event::Asks => machine.answer(answer),
                _ => machine.choose(machine.find_option(answer).unwrap_or(usize::MAX)),
            };
            if outcome.is_err() {
                lines.push("! that is not one of the options".to_owned());
                lines.extend(answers.map(|answer| answer_line(answer)));
                return lines;
            }
            limit = machine.steps() + MOST_STEPS;
        }
    }
    lines.push("! the story did not stop".to_owned());
    with_leftovers(lines, answers, "so these answers were not given")
}

fn with_leftovers(
    mut lines: Vec<String>,
    answers: std::slice::Iter<String>,
    why: &str,
) -> Vec<String> {
    if answers.len() > 0 {
        lines.push(format!("! {why}"));
        lines.extend(answers.map(|answer| answer_line(answer)));
    }
    lines
}

fn answer_line(answer: &str) -> String {
    if answer.is_empty() {
        ">".to_owned()
    } else {
        format!("> {answer}")
    }
}

fn push_text(lines: &mut Vec<String>, text: &str) {
    for line in printable(text).split('\n').map(str::trim_end) {
        let escape = if line.starts_with(['>', '=', '@', '!', '\\']) {
            "\\"
        } else {
            ""
        };
        lines.push(format!("{escape}{line}"));
    }
}

fn trim_blank_end(lines: &mut Vec<String>) {
    while lines.pop_if(|line| line.is_empty()).is_some() {}
}

/// All the walkthroughs of one story.
#[derive(Debug, Default)]
pub struct Book {
    /// Whatever stands above the first walkthrough.
    preface: Vec<String>,
    pub walkthroughs: Vec<Walkthrough>,
}

impl Book {
    pub fn path_for(story: &Path) -> PathBuf {
        if crate::is_bloks_file(story) {
            story.with_extension("walk")
        } else {
            story.with_added_extension("walk")
        }
    }

    /// A file that is not there is an empty book.
    pub fn read(path: &Path) -> Result<Self, String> {
        match read(path) {
            Ok(decoded) => Self::parse(&decoded.text)
                .map_err(|mistake| format!("{}:{mistake}", path.display())),
            Err(ReadError::Missing) => Ok(Self::default()),
            Err(cause) => Err(format!("cannot read `{}`: {cause}", path.display())),
        }
    }

    fn parse(text: &str) -> Result<Self, String> {
        let mut book = Self::default();
        for (line, number) in text
            .replace("\r\n", "\n")
            .split(['\n', '\r'])
            .zip(1_usize..)
        {
            if let Some(name) = line.strip_prefix("===") {
                book.walkthroughs.push(Walkthrough {
                    name: name.trim().to_owned(),
                    ..Walkthrough::default()
                });
                continue;
            }
            let mistake =
                || format!("{number}: expected `@seed` and one number, or `@rolls` and some");
            match (book.walkthroughs.last_mut(), line.split_once(' ')) {
                (None, _) if line.starts_with('>') => {
                    return Err(format!("{number}: put `=== a name` above the answers"));
                }
                (None, _) => book.preface.push(line.to_owned()),
                (Some(last), Some(("@seed", seed))) => {
                    last.seed = seed.trim().parse().map_err(|_| mistake())?
                }
                (Some(last), Some(("@rolls", rolls))) => {
                    last.rolls = rolls
                        .split_whitespace()
                        .map(str::parse)
                        .collect::<Result<_, _>>()
                        .map_err(|_| mistake())?;
                }
                (Some(_), _) if line.starts_with('@') => return Err(mistake()),
                (Some(last), _) if line.starts_with('>') => last.lines.push(answer_line(
                    line[1..].strip_prefix(' ').unwrap_or(&line[1..]),
                )),
                (Some(last), _) => last.lines.push(line.trim_end().to_owned()),
            }
        }
        trim_blank_end(&mut book.preface);
        book.walkthroughs
            .iter_mut()
            .for_each(|walkthrough| trim_blank_end(&mut walkthrough.lines));
        Ok(book)
    }

    /// Adds a walkthrough unless its name is taken, and tells whether it did.
    pub fn add(&mut self, walkthrough: Walkthrough) -> bool {
        let is_new = self
            .walkthroughs
            .iter()
            .all(|known| known.name != walkthrough.name);
        self.walkthroughs.extend(is_new.then_some(walkthrough));
        is_new
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        let mut text = self
            .preface
            .iter()
            .map(|line| format!("{line}\n"))
            .collect::<String>();
        for Walkthrough {
            name,
            seed,
            rolls,
            lines,
        } in &self.walkthroughs
        {
            let _ = writeln!(
                text,
                "{}=== {name}",
                if text.is_empty() { "" } else { "\n" }
            );
            if *seed != 0 {
                let _ = writeln!(text, "@seed {seed}");
            }
            if !rolls.is_empty() {
                let _ = writeln!(
                    text,
                    "@rolls {}",
                    rolls
                        .iter()
                        .map(i64::to_string)
                        .collect::<Vec<_>>()
                        .join(" ")
                );
            }
            text.extend(lines.iter().flat_map(|line| [line, "\n"]));
        }
        crate::replace_file(path, text.as_bytes())
    }
}
