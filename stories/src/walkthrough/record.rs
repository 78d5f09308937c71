//! Plays a story with given answers and writes down what happens.
//!
//! A line that starts with `>` is an answer, and one that starts with `!` tells of something that
//! went wrong. Story text that could be mistaken for such a line gets a `\` in front.

use bloks_engine::machine::{Probe, Repeats};
use bloks_engine::text::{printable, printable_line};
use bloks_engine::{Ending, Event, Machine, Story};
use bloks_game::session::{ending_banner, menu_line};

/// A story that runs this long without a question is taken to be in an endless loop.
const MAX_STEPS_PER_ANSWER: u64 = 200_000_000;
/// A story that says more than this in one walkthrough is taken to be in an endless loop too.
const MAX_RECORDED_BYTES: usize = 16 << 20;
/// Each line counts this much on top of its text, so that empty lines reach the limit as well.
const LINE_OVERHEAD_BYTES: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Walkthrough {
    pub name: String,
    pub seed: u64,
    /// Numbers for the first rolls of the dice, in place of what the seed would give.
    pub rolls: Vec<i64>,
    /// The lines as they stand in the file: answers after `> `, and the story's text between them.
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
    let mut bytes = 0;
    let mut step_limit = MAX_STEPS_PER_ANSWER;
    while machine.steps() < step_limit && bytes < MAX_RECORDED_BYTES {
        let event = machine.resume(step_limit - machine.steps());
        match &event {
            Event::Said(line) => {
                bytes += line.text().len() + LINE_OVERHEAD_BYTES;
                push_text(&mut lines, line.text());
            }
            Event::Offers(_) => {
                for line in machine.menu().iter().map(menu_line) {
                    push_text(&mut lines, &line);
                }
            }
            Event::Problem(problem) => {
                if let Some(problem) = repeats.message_if_new(problem) {
                    lines.push(format!("! problem: {}", problem.message()));
                }
            }
            Event::Ended(ending) => {
                match ending {
                    Ending::Named(name) => push_text(&mut lines, &ending_banner(name)),
                    Ending::Failed(failure) => {
                        lines.push(format!("! error: {}", failure.message()))
                    }
                    _ => {}
                }
                return with_unused_answers(lines, answers, "the story ended before these answers");
            }
            _ => {}
        }
        if matches!(event, Event::Asks | Event::Offers(_)) {
            let Some(answer) = answers.next() else {
                return lines;
            };
            lines.push(answer_line(answer));
            let is_accepted = if matches!(event, Event::Asks) {
                machine.answer(answer).is_ok()
            } else {
                let option = machine.find_option(answer);
                option.is_some_and(|option| machine.choose(option).is_ok())
            };
            if !is_accepted {
                lines.push("! that is not one of the options".to_owned());
                lines.extend(answers.map(|answer| answer_line(answer)));
                return lines;
            }
            step_limit = machine.steps() + MAX_STEPS_PER_ANSWER;
        }
    }
    lines.push("! the story did not stop".to_owned());
    with_unused_answers(lines, answers, "so these answers were not given")
}

fn with_unused_answers(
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

pub(super) fn answer_line(answer: &str) -> String {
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

pub(super) fn trim_blank_end(lines: &mut Vec<String>) {
    while lines.last().is_some_and(String::is_empty) {
        lines.pop();
    }
}
