//! Hints for the commands, loops and functions of Scratch and Python.

use super::meant::Line;
use crate::syntax::lexer::TokenKind;

/// How the hint for another language's loop begins.
pub(super) const LOOP: &str = "a loop starts with `repeat`";

impl Line<'_> {
    pub(super) fn habit(&self) -> Option<String> {
        self.foreign_loop()
            .map(|line| format!("{LOOP}: `{line}`"))
            .or_else(|| self.foreign_block())
            .or_else(|| self.foreign_command())
            .or_else(|| self.foreign_value())
    }

    fn foreign_loop(&self) -> Option<String> {
        let rest = |from| self.rest(from).trim_end_matches(':').to_owned();
        Some(match (self.word(0).as_str(), self.word(1).as_str()) {
            ("forever", "" | ":") | ("repeat", "forever") => "repeat while 1".to_owned(),
            ("repeat", "until") => format!(
                "repeat while not ({})",
                rest(2).replace(" = ", " is ").replace(" == ", " is ")
            ),
            ("while", second) if !second.is_empty() => format!("repeat while {}", rest(1)),
            ("for", _) if self.word(3) == "range" && self.word(6) == ")" => {
                format!("repeat {} times", self.text(5, 6))
            }
            ("for", _) if self.word(2) == "in" => format!("repeat for each {}", rest(1)),
            _ => return None,
        })
    }

    fn foreign_block(&self) -> Option<String> {
        let last = self.word(self.tokens.len().checked_sub(1)?);
        let head = match (self.word(0).as_str(), self.word(2).as_str()) {
            ("def" | "define" | "function", "(") => self.text(1, 2) + &self.with_values(2)?,
            ("def" | "define" | "function", "" | ":") if self.tokens.len() > 1 => self.text(1, 2),
            ("when", "receive") if self.tokens.len() == 4 => last.trim_matches('"').to_owned(),
            ("when", _) if last == "clicked" => "main".to_owned(),
            _ => return None,
        };
        Some(format!(
            "write `BLOK {head}`, then its commands, then `END`"
        ))
    }

    fn foreign_command(&self) -> Option<String> {
        let (name, count) = (self.text(0, 1), self.tokens.len());
        let is_word = |at: usize| matches!(self.tokens[at].kind, TokenKind::Word(_));
        let second = self.word(1);
        Some(
            match (
                self.word(0).as_str(),
                second.as_str(),
                self.word(2).as_str(),
            ) {
                (_, "+" | "-" | "*" | "/", "=") => {
                    format!("write `set {name} to {name} {second} {}`", self.rest(3))
                }
                (_, ".", "append") => format!("write `put {} in {name}`", self.text(4, count - 1)),
                (_, "(", _) if self.stopped == 0 && !self.is_known_word() => {
                    format!(
                        "to run a block, write `call {name}{}`",
                        self.with_values(1)?
                    )
                }
                ("broadcast", ..) if count == 2 => format!(
                    "to run a block, write `call {}`",
                    self.rest(1).trim_matches('"')
                ),
                ("import", ..) => {
                    "remove this line: `random(1, 6)` and `wait 1` need no import".to_owned()
                }
                ("stop", "all" | "this", _) => {
                    "write `stop` to end the story, or `return` to leave the block".to_owned()
                }
                ("set", _, third)
                    if self.stopped == 2
                        && !matches!(third, "is" | "as")
                        && self.word(3) == "to"
                        && is_word(2) =>
                {
                    format!(
                        "a name is one word: `set {}_{}`",
                        self.text(1, 2),
                        self.rest(2)
                    )
                }
                ("option", ..) if count > 2 && (1..count).all(is_word) => format!(
                    "put the label in double quotes: `option \"{}\"`",
                    self.rest(1)
                ),
                ("say", ..) if self.word(self.stopped) == "for" && self.is_seconds(count - 1) => {
                    format!(
                        "write `{}`, then `wait {}` on the next line",
                        self.text(0, self.stopped),
                        self.text(self.stopped + 1, count - 1)
                    )
                }
                _ => return None,
            },
        )
    }

    /// Whether the first word has a hint of its own, as `print`, `input` and `sya` do.
    fn is_known_word(&self) -> bool {
        let word = self.word(0);
        word == "input" || super::command_meant(&word).is_some()
    }

    /// Looks at the token where parsing stopped, and at its neighbours.
    fn foreign_value(&self) -> Option<String> {
        let at = self.stopped;
        let previous = at.checked_sub(1)?;
        let before = self.text(0, previous);
        Some(
            match (self.word(previous).as_str(), self.word(at).as_str()) {
                ("pick", "random") if self.word(at + 2) == "to" => {
                    format!(
                        "write `{before} random({}, {})`",
                        self.text(at + 1, at + 2),
                        self.rest(at + 3)
                    )
                }
                (".", "randint") => format!("write `{before}{}`", self.rest(at + 1)),
                (_, "len") if self.word(at + 1) == "(" => {
                    format!("write `{} length{}`", self.text(0, at), self.rest(at + 1))
                }
                (_, "input") if self.word(at + 1).starts_with('"') => {
                    format!("write `{}({})`", self.text(0, at + 1), self.rest(at + 1))
                }
                ("random", _) if matches!(self.word(at + 1).as_str(), "to" | ",") => {
                    let (low, high) = (self.text(at, at + 1), self.rest(at + 2));
                    format!("write `{before} random({low}, {high})`")
                }
                ("f", text) if text.starts_with('"') => {
                    format!(
                        "braces work in a line that starts with `|`: `| {}`",
                        self.text(at, at + 1).trim_matches('"')
                    )
                }
                _ => return None,
            },
        )
    }
}
