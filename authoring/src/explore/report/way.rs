//! A way through the story, as the answers that `bloks run` takes.

use bloks_engine::machine::{Dice, Probe};
use bloks_engine::text::{printable_line, shorten};
use bloks_engine::{Event, Machine, Story};

use crate::counted;
use crate::explore::driver::Move;

/// How many seeds are tried for one that gives a way's rolls.
const SEEDS_TRIED: u64 = 100_000;
/// A way of more parts than this is too long to follow by eye, so its middle is left out.
const MOST_PARTS: usize = 16;
/// How a way starts often explains a finding, and how it ends nearly always does.
const FIRST_PARTS: usize = 4;
const LAST_PARTS: usize = 6;
/// The longest round of answers that is written once, with its count.
const LONGEST_ROUND: usize = 4;
/// Writing a round out twice is as clear as counting it.
const FEWEST_ROUNDS: usize = 3;
/// More rolls than this do not fit on a line.
const MOST_ROLLS: usize = 24;
const LONGEST_ANSWER: usize = 60;

/// How to get somewhere.
#[derive(Clone, Debug, Default)]
pub struct Way {
    pub answers: Vec<String>,
    pub rolls: Vec<i64>,
    /// A seed that gives those rolls, if they are few enough for one to be found.
    pub seed: Option<u64>,
    /// The command that replays it, once it has been written to a file.
    pub(super) command: Option<String>,
}

/// One answer, or a round of answers that is given several times.
struct Part {
    text: String,
    answers: usize,
}

impl Way {
    /// Plays the moves again, to learn the options' labels and the rolls' ranges.
    pub(super) fn of(story: &Story, moves: &[Move]) -> Self {
        let mut machine = Machine::new(story, 0);
        machine.start_exploring();
        let mut way = Self::default();
        let mut ranges = vec![];
        for step in moves.iter().filter(|step| **step != Move::Start) {
            while !matches!(
                machine.resume(1 << 20),
                Event::Asks | Event::Offers(_) | Event::Ended(_)
            ) && machine.wanted_roll().is_none()
            {}
            match step {
                Move::Pick(position) => way.answers.extend(machine.line_for(*position as usize)),
                Move::Type(answer) => way.answers.push(answer.to_string()),
                Move::Roll(number) => {
                    way.rolls.push(*number);
                    ranges.extend(machine.wanted_roll());
                }
                Move::Start => {}
            }
            step.make(&mut machine);
        }
        let gives_rolls = |seed: &u64| {
            let mut dice = Dice(*seed);
            ranges
                .iter()
                .zip(&way.rolls)
                .all(|(range, roll)| dice.roll(*range.start(), *range.end()) == *roll)
        };
        if !ranges.is_empty() {
            way.seed = (0..SEEDS_TRIED).find(gives_rolls);
        }
        way
    }

    /// The answers, then the dice and the command if there are any.
    pub(super) fn to_lines(&self) -> Vec<String> {
        let how_to_replay = self.command.clone().or_else(|| self.dice_text());
        [self.answers_text()]
            .into_iter()
            .chain(how_to_replay)
            .collect()
    }

    /// Whether its text leaves out something that a replay needs.
    pub(super) fn is_cut(&self) -> bool {
        let hides_rolls = self.seed.is_none() && self.rolls.len() > MOST_ROLLS;
        self.command.is_none() && (hides_rolls || parts(&self.answers).len() > MOST_PARTS)
    }

    /// The rolls as `--rolls` takes them.
    pub(super) fn rolls_text(&self) -> String {
        let rolls: Vec<String> = self.rolls.iter().map(i64::to_string).collect();
        rolls.join(",")
    }

    fn dice_text(&self) -> Option<String> {
        match (self.seed, self.rolls.len()) {
            (Some(seed), _) => Some(format!("with --seed {seed}")),
            (None, 0) => None,
            (None, 1..=MOST_ROLLS) => Some(format!("with --rolls {}", self.rolls_text())),
            (None, count) => Some(format!("with {count} rolls of the dice")),
        }
    }

    fn answers_text(&self) -> String {
        let mut parts = parts(&self.answers);
        if parts.is_empty() {
            return "without any answer".to_owned();
        }
        if parts.len() > MOST_PARTS {
            let middle = parts.drain(FIRST_PARTS..parts.len() - LAST_PARTS);
            let answers = middle.map(|part| part.answers).sum();
            let text = format!("… {} …", counted(answers, "more answer"));
            parts.insert(FIRST_PARTS, Part { text, answers });
        }
        let texts: Vec<String> = parts.into_iter().map(|part| part.text).collect();
        texts.join(" › ")
    }
}

fn parts(mut answers: &[String]) -> Vec<Part> {
    let mut parts = vec![];
    while !answers.is_empty() {
        let repeated = (1..=LONGEST_ROUND).find_map(|length| {
            let round = answers.get(..length)?;
            let same = answers.chunks(length).take_while(|next| *next == round);
            let times = same.count();
            (times >= FEWEST_ROUNDS).then_some((round, times))
        });
        let (round, times) = repeated.unwrap_or((&answers[..1], 1));
        let texts: Vec<String> = round.iter().map(|answer| answer_text(answer)).collect();
        let text = texts.join(" › ");
        parts.push(Part {
            text: match (round.len(), times) {
                (_, 1) => text,
                (1, _) => format!("{text} ×{times}"),
                _ => format!("({text}) ×{times}"),
            },
            answers: round.len() * times,
        });
        answers = &answers[round.len() * times..];
    }
    parts
}

/// Quotes show an answer that is empty or has spaces at its ends.
fn answer_text(answer: &str) -> String {
    let text = printable_line(&shorten(answer, LONGEST_ANSWER));
    if answer.trim() == answer && !answer.is_empty() {
        text
    } else {
        format!("\"{text}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn way(letters: &str) -> Way {
        Way {
            answers: letters.chars().map(String::from).collect(),
            ..Way::default()
        }
    }

    #[test]
    fn rounds_are_counted() {
        let way = way("aabbbbcdcdcdc ");
        assert_eq!(way.to_lines(), ["a › a › b ×4 › (c › d) ×3 › c › \" \""]);
        assert!(!way.is_cut());
    }

    #[test]
    fn the_middle_of_a_long_way_is_left_out() {
        let way = way("abcdefgggghijklmnopq");
        assert_eq!(
            way.to_lines(),
            ["a › b › c › d › … 10 more answers … › l › m › n › o › p › q"]
        );
        assert!(way.is_cut());
    }
}
