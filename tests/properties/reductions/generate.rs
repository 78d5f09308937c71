//! Random stories in which reductions often apply, and often just fail to.
//!
//! Each story draws a few commands and conditions and uses only those. With all of them in one
//! story, some use of each variable would always turn its reduction off.

use bloks_engine::machine::Dice;

use crate::pick;

/// `$` is a variable for numbers, `&` one for lists, and `#` a small number.
const COMMANDS: [&str; 44] = [
    "set $ to $ + 1",
    "set x to x + 1",
    "set y to y + 2",
    "set x to x + y",
    "set x to x - 1",
    "set y to # - y",
    "set $ to #",
    "set $ to 0",
    "set $ to $",
    "set $ to $ + $",
    "set $ to min($ + 1, 3)",
    "set $ to max($, $)",
    "set $ to $ * 3000000",
    "set $ to 4611686018427387904",
    "set $ to $ + ((100 - $) * 20 / 100)",
    "set $ to random(0, 2)",
    "set $ to random(1, $)",
    "set $ to number(input())",
    "set $ to input()",
    "set $ to \"\"",
    "set $ to 6 / $",
    "set $ to &.length()",
    "set $ to &[0]",
    "set $ to call add with $, #",
    "set $ to call ask with $",
    "call ask with $",
    "put # in &",
    "put \"a\" in &",
    "put \"1\" in &",
    "put $ in &",
    "remove # from &",
    "remove \"a\" from &",
    "set & to &",
    "set & to []",
    "set & to & + [#]",
    "set & to $",
    "say $ * 2 + $",
    "say 6 / ($ - #)",
    "say \"You have \" + & + $",
    "| {in turn}A{or}B{or}C{end} {if $ > #}D{end}",
    "| {in a loop}A{or}{6 / $}{end}",
    "| {if first time}{at random}A{or}B{end}{end}",
    "repeat for each item in &\nset $ to item\nend",
    "repeat min($, 2) times\nset $ to $ + 1\nend",
];

const CONDITIONS: [&str; 24] = [
    "$",
    "not $",
    "$ is #",
    "$ > #",
    "# >= $",
    "$ < 0 - #",
    "$ + $ is 3",
    "$ - 2 > #",
    "x > y",
    "x is y",
    "$ is \"\"",
    "$ is \"2\"",
    "$ % 2",
    "(\"\" + $) is \"0\"",
    "$.length() is 1",
    "&",
    "& contains #",
    "& contains \"a\"",
    "& contains \"01\"",
    "&.length() > #",
    "& is [1, 2]",
    "first time",
    "visits(room1) is #",
    "visits(ask) > #",
];

const EXITS: [&str; 10] = [
    "go to main",
    "go to room1",
    "go to room2",
    "call room2",
    "set place to \"room1\"\ngo to place",
    "set place to \"room2\"\ncall place",
    "return $",
    "ending \"End #\"",
    "ending \"Score \" + $",
    "ending \"Ahead \" + ($ > #)",
];

const HELPERS: &str = "BLOK add with a, b\nreturn a + b\nEND
BLOK ask with a\nchoose\noption \"Keep\"\nreturn a\noption \"Drop\" once\nend\nEND\n";

struct Writer {
    dice: Dice,
    commands: Vec<String>,
    conditions: Vec<String>,
    lines: Vec<String>,
}

pub fn story(seed: u64) -> String {
    let mut dice = Dice(seed);
    let mut writer = Writer {
        commands: (0..5).map(|_| filled(&mut dice, &COMMANDS)).collect(),
        conditions: (0..3).map(|_| filled(&mut dice, &CONDITIONS)).collect(),
        dice,
        lines: vec![],
    };
    for name in ["main", "room1", "room2"] {
        writer.block(name);
    }
    writer.lines.join("\n") + "\n" + HELPERS
}

fn filled(dice: &mut Dice, patterns: &[&str]) -> String {
    let pattern = *pick(dice, patterns);
    let fill = |letter: char| match letter {
        '$' => pick(dice, &["x", "x", "y"]).to_string(),
        '&' => pick(dice, &["bag", "bag", "box"]).to_string(),
        '#' => dice.pick(4).to_string(),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

impl Writer {
    fn block(&mut self, name: &str) {
        self.lines.push(format!("BLOK {name}"));
        if self.dice.pick(5) == 0 {
            self.lines.push("local y to x".to_owned());
        }
        self.command();
        self.lines.push("choose".to_owned());
        for option in 0..self.dice.roll(2, 3) {
            let guard = match self.dice.pick(5) {
                0 => "once".to_owned(),
                1 => format!("if {}", pick(&mut self.dice, &self.conditions)),
                _ => String::new(),
            };
            self.lines.push(format!("option \"{option}\" {guard}"));
            self.command();
            if self.dice.pick(2) == 0 {
                self.lines.push(filled(&mut self.dice, &EXITS));
            }
        }
        self.lines.push("end".to_owned());
        self.command();
        if self.dice.pick(3) > 0 {
            self.lines.push(filled(&mut self.dice, &EXITS[..3]));
        }
        self.lines.push("END".to_owned());
    }

    fn command(&mut self) {
        let command = pick(&mut self.dice, &self.commands).clone();
        self.lines.push(match self.dice.pick(3) {
            0 => format!(
                "if {}\n{command}\nend",
                pick(&mut self.dice, &self.conditions)
            ),
            _ => command,
        });
    }
}
