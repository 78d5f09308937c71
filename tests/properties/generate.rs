//! Random stories with few states: every number stays below 3, and calls only go forwards.

use bloks_engine::machine::Dice;

use crate::pick;

/// One of each kind of answer that these stories can tell apart.
pub const ANSWERS: [&str; 15] = [
    "a", "b", "A", "B", " a", " b", " A", " B", "-1", "0", "1", "2", "3", "", "other",
];

const WORDS: [&str; 32] = [
    "anchor", "barrel", "candle", "ditch", "ember", "ferry", "gable", "heron", "ink", "jetty",
    "kiln", "ladder", "marsh", "nettle", "oar", "plough", "quarry", "rafter", "sluice", "thorn",
    "udder", "vane", "weir", "yoke", "old", "wet", "grey", "cold", "low", "far", "bent", "lost",
];

pub fn phrase(dice: &mut Dice) -> String {
    (0..dice.roll(3, 6))
        .map(|_| *pick(dice, &WORDS))
        .collect::<Vec<_>>()
        .join(" ")
}

struct Writer {
    dice: Dice,
    text: String,
    block: usize,
    blocks: usize,
}

pub fn story(seed: u64) -> String {
    let mut writer = Writer {
        dice: Dice(seed),
        text: String::new(),
        block: 0,
        blocks: 2 + seed as usize % 3,
    };
    for block in 0..writer.blocks {
        writer.block = block;
        writer.line(&format!("BLOK {}", name(block)));
        if writer.dice.pick(3) == 0 {
            writer.line("local y to x");
        }
        writer.commands(2, 5);
        writer.line("END");
    }
    writer.text
}

fn name(block: usize) -> String {
    if block == 0 {
        "main".to_owned()
    } else {
        format!("room{block}")
    }
}

impl Writer {
    fn line(&mut self, line: &str) {
        self.text += &format!("{line}\n");
    }

    fn one_of(&mut self, choices: &[&str]) -> String {
        let variable = *pick(&mut self.dice, &["x", "y"]);
        let text = format!("\"{}\"", phrase(&mut self.dice));
        pick(&mut self.dice, choices)
            .replace('$', variable)
            .replace('#', &self.dice.pick(3).to_string())
            .replace('@', &text)
    }

    fn condition(&mut self) -> String {
        self.one_of(&[
            "$ is #",
            "$ is not #",
            "x > y",
            "$ and not y",
            "answer is \"a\"",
            "answer is \"b\" or $",
            "lower(answer) is \"b\"",
            "answer.trim() is \"a\"",
            "number(answer) > #",
            "[\"a\", 1] contains answer",
            "random(0, 1)",
            "bag contains #",
        ])
    }

    fn commands(&mut self, depth: usize, most: i64) {
        for _ in 0..self.dice.roll(1, most) {
            self.command(depth);
        }
    }

    fn command(&mut self, depth: usize) {
        let line = match self.dice.pick(if depth == 0 { 9 } else { 15 }) {
            0 => self.one_of(&[
                "say @",
                "say @ + $ + shown",
                "say 6 / $",
                "status @",
                "say [1, 2][$]",
            ]),
            1 | 2 => self.one_of(&[
                "set $ to #",
                "set $ to $ + 1 % 3",
                "set $ to random(0, 2)",
                "set shown to shown + 1 % 2",
                "set bag to [$]",
                "set $ to 2 / y",
            ]),
            3 | 4 => self.one_of(&[
                "say @\nset answer to input()",
                "say @\nset answer to input()",
                "set answer to input(@)",
                "say input(@) + random(1, 2) + input()",
            ]),
            5 | 6 if self.block + 1 < self.blocks => {
                format!(
                    "call {}",
                    name(
                        self.dice
                            .roll(self.block as i64 + 1, self.blocks as i64 - 1)
                            as usize
                    )
                )
            }
            7 if depth < 2 => format!("go to {}", name(self.dice.pick(self.blocks))),
            8 if depth < 2 => self.one_of(&["ending \"End #\"", "return", "stop"]),
            5..=8 => self.one_of(&["say @"]),
            kind => return self.compound(kind, depth - 1),
        };
        self.line(&line);
    }

    fn compound(&mut self, kind: usize, depth: usize) {
        let heads = match kind {
            9 | 10 => [
                format!("if {}", self.condition()),
                format!("else if {}", self.condition()),
                "else".to_owned(),
            ][..1 + self.dice.pick(3)]
                .to_vec(),
            11 => vec![self.one_of(&[
                "repeat 2 times",
                "repeat for each $ in [0, 2]",
                "repeat $ times",
            ])],
            _ => {
                self.line("choose");
                let option = |_| {
                    self.one_of(&[
                        "option @",
                        "option @ once",
                        "option @ once",
                        "option @ if $",
                    ])
                };
                (0..2 + kind % 2).map(option).collect()
            }
        };
        for head in heads {
            self.line(&head);
            self.commands(depth, 2);
        }
        self.line("end");
    }
}
