//! Random stories with few states: every variable stays below 3, and calls only go forwards. Only
//! `visits` can grow without end.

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

/// Most blocks take none. The names are those of the globals, so that any command may use them.
const PARAMETERS: [&[&str]; 5] = [&[], &[], &[], &["y"], &["x", "y"]];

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
    /// The names of each block's parameters.
    parameters: Vec<&'static [&'static str]>,
}

pub fn story(seed: u64) -> String {
    let mut dice = Dice(seed);
    let blocks = 2 + seed as usize % 3;
    let mut parameters: Vec<&[&str]> = vec![&[]];
    parameters.resize_with(blocks, || *pick(&mut dice, &PARAMETERS));
    let mut writer = Writer {
        dice,
        text: String::new(),
        block: 0,
        parameters,
    };
    for block in 0..blocks {
        writer.block = block;
        let parameters = writer.parameters[block];
        writer.line(&format!("BLOK {}", with(block, parameters.join(", "))));
        if parameters.is_empty() && writer.dice.pick(3) == 0 {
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

/// A block's name, followed by its parameters or their values if there are any.
fn with(block: usize, list: String) -> String {
    if list.is_empty() {
        name(block)
    } else {
        format!("{} with {list}", name(block))
    }
}

impl Writer {
    fn line(&mut self, line: &str) {
        self.text += &format!("{line}\n");
    }

    /// In the choices, `$` is a variable, `#` a number, `@` a text, `~` its words without the quotes
    /// and `^` a block. `{?` opens a note.
    fn one_of(&mut self, choices: &[&str]) -> String {
        let variable = *pick(&mut self.dice, &["x", "y"]);
        let words = phrase(&mut self.dice);
        let block = name(self.dice.pick(self.parameters.len()));
        pick(&mut self.dice, choices)
            .replace('$', variable)
            .replace('#', &self.dice.pick(3).to_string())
            .replace('@', "\"~\"")
            .replace('~', &words)
            .replace('^', &block)
            .replace("{?", "{#")
    }

    /// What follows `call` or `go to`.
    fn entry(&mut self, block: usize) -> String {
        let values: Vec<String> = (0..self.parameters[block].len())
            .map(|_| self.one_of(&["#", "$", "$", "random(0, 1)", "input(@) is \"a\""]))
            .collect();
        with(block, values.join(", "))
    }

    fn call(&mut self) -> String {
        let last = self.parameters.len() as i64 - 1;
        let block = self.dice.roll(self.block as i64 + 1, last) as usize;
        let verb = self.one_of(&["call", "call", "set $ to call"]);
        format!("{verb} {}", self.entry(block))
    }

    fn prose(&mut self) -> String {
        let condition = self.condition();
        let prose = self.one_of(&[
            "| ~ {if CONDITION}*one*{else if $}two{else}{$}{end}",
            "| ~ {if first time}new\n| {if $}and{end} fresh{else}old{end}",
            "| ~ {in turn}one{or}two{or}{in a loop}tick{or}tock{end}{end}",
            "| ~ {at random}heads{or}tails{end} {? a note}",
            "| ~ {go on}",
            "| ~ {in a loop}tick{or}tock{end} {input()} {in turn}one{or}{input()}{end}",
            "| ~ {if first time}{input(@)}{end} {capital(answer)}{go on}",
        ]);
        // The blank line ends the paragraph.
        prose.replace("CONDITION", &condition) + "\n"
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
            "first time",
            "visits(^) > #",
            "$ is true",
        ])
    }

    fn commands(&mut self, depth: usize, most: i64) {
        for _ in 0..self.dice.roll(1, most) {
            self.command(depth);
        }
    }

    fn command(&mut self, depth: usize) {
        let line = match self.dice.pick(if depth == 0 { 9 } else { 15 }) {
            0 if self.dice.pick(2) == 0 => self.prose(),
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
                "set $ to min(x + 1, 2)",
                "set $ to max(y - 1, false)",
            ]),
            3 | 4 => self.one_of(&[
                "say @\nset answer to input()",
                "say @\nset answer to input()",
                "set answer to input(@)",
                "say input(@) + random(1, 2) + input()",
            ]),
            5 | 6 if self.block + 1 < self.parameters.len() => self.call(),
            7 if depth < 2 => {
                let block = self.dice.pick(self.parameters.len());
                format!("go to {}", self.entry(block))
            }
            8 if depth < 2 => self.one_of(&["ending \"End #\"", "return", "return $", "stop"]),
            5..=8 if self.dice.pick(2) == 0 => self.prose(),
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
                        "option @ needs $",
                        "option once needs $ < 2 | ~ {$}",
                        "option | ~ {in a loop}tick{or}tock{end}",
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
