//! The explorer's report: for people, as JSON, and as walkthroughs.

use std::path::Path;

use bloks_engine::Story;
use bloks_engine::text::shorten;
use bloks_stories::walkthrough::{Book, Walkthrough};
use serde_json::{Value, json};

use super::report::{Found, Report, Way};
use crate::counted;

const ANSWERS_SHOWN: usize = 40;

impl Found {
    fn ending_name(&self) -> String {
        self.text
            .clone()
            .unwrap_or_else(|| format!("the end in `{}`", self.block))
    }

    fn to_json(&self, text_key: Option<&str>) -> Value {
        let mut object = json!({"file": self.file, "line": self.line, "answers": self.way.answers});
        text_key
            .into_iter()
            .for_each(|key| object[key] = json!(self.text));
        if !self.way.rolls.is_empty() {
            object["rolls"] = json!(self.way.rolls);
        }
        self.way
            .seed
            .into_iter()
            .for_each(|seed| object["seed"] = json!(seed));
        object
    }
}

impl Way {
    fn to_text(&self) -> String {
        let answer = |answer: &String| {
            if answer.trim() == answer && !answer.is_empty() {
                shorten(answer, 60)
            } else {
                format!("\"{answer}\"")
            }
        };
        let mut text = self
            .answers
            .iter()
            .take(ANSWERS_SHOWN)
            .map(answer)
            .collect::<Vec<_>>()
            .join(" › ");
        match self.answers.len() {
            0 => text += "without any answer",
            1..=ANSWERS_SHOWN => {}
            all => text += &format!(" › and {} more, which --json lists", all - ANSWERS_SHOWN),
        }
        match self.seed {
            Some(seed) => format!("{text}\n    with --seed {seed}"),
            None if self.rolls.is_empty() => text,
            None => format!(
                "{text}\n    with --rolls {}",
                self.rolls
                    .iter()
                    .map(i64::to_string)
                    .collect::<Vec<_>>()
                    .join(",")
            ),
        }
    }
}

impl Report {
    pub fn to_json(&self) -> Value {
        let all = |found: &[Found], text_key: Option<&str>| {
            found
                .iter()
                .map(|one| one.to_json(text_key))
                .collect::<Value>()
        };
        let lines = |lines: &[(String, usize)]| {
            lines
                .iter()
                .map(|(file, line)| json!({"file": file, "line": line}))
                .collect::<Value>()
        };
        json!({
            "complete": self.is_complete(),
            "why_incomplete": self.gaps,
            "states": self.states,
            "endings": all(&self.endings, Some("name")),
            "problems": all(&self.problems, Some("message")),
            "dead_ends": all(&self.dead_ends, None),
            "unreached": lines(self.unreached()),
            "unseen": lines(if self.is_complete() { &[] } else { &self.unseen }),
        })
    }

    pub fn to_text(&self) -> String {
        let section = |title: &str, found: &[Found], say: &dyn Fn(&Found) -> String| {
            let entry = |one: &Found| {
                format!(
                    "  {}:{}: {}\n    {}\n",
                    one.file,
                    one.line,
                    say(one),
                    one.way.to_text()
                )
            };
            if found.is_empty() {
                String::new()
            } else {
                format!("{title}\n{}\n", found.iter().map(entry).collect::<String>())
            }
        };
        let mut text = section("Endings", &self.endings, &Found::ending_name);
        text += &section("Problems", &self.problems, &|problem| {
            problem.text.clone().unwrap_or_default()
        });
        text += &section("Dead ends", &self.dead_ends, &|_| {
            "no ending can be reached from this question, after".to_owned()
        });
        if !self.unseen.is_empty() {
            text += if self.is_complete() {
                "Lines never reached\n"
            } else {
                "Lines not reached so far\n"
            };
            for lines in self.unseen.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1) {
                let last = lines
                    .iter()
                    .skip(1)
                    .last()
                    .map(|(_, line)| format!(" to {line}"))
                    .unwrap_or_default();
                text += &format!("  {}:{}{last}\n", lines[0].0, lines[0].1);
            }
            text += "\n";
        }
        let counts = [
            (self.endings.len(), "ending"),
            (self.problems.len(), "problem"),
            (self.dead_ends.len(), "dead end"),
        ];
        let counts = counts.map(|(count, noun)| counted(count, noun)).join(", ");
        let states = counted(self.states, "state");
        text + &match (self.is_complete(), self.has_findings()) {
            (true, false) => {
                format!(
                    "Complete, in {states}: {counts}.\nEvery line can be reached, and no player can get stuck.\n"
                )
            }
            (true, true) => {
                format!(
                    "Complete, in {states}: {counts}, {} never reached.\n",
                    counted(self.unseen.len(), "line")
                )
            }
            (false, _) => format!(
                "Not complete, after {states}: {counts} so far.\n  {}\n",
                self.gaps.join("\n  ")
            ),
        }
    }

    /// Adds a walkthrough for each ending that has none of its name, and says what was done.
    pub fn write_walkthroughs(&self, story: &Story, story_path: &Path) -> Result<String, String> {
        let path = Book::path_for(story_path);
        let mut book = Book::read(&path).map_err(|mistake| format!("error: {mistake}"))?;
        let record = |ending: &Found| {
            Walkthrough::record(
                story,
                &ending.ending_name(),
                0,
                &ending.way.rolls,
                &ending.way.answers,
            )
        };
        let added = self
            .endings
            .iter()
            .filter(|ending| book.add(record(ending)))
            .count();
        if added > 0 {
            book.write(&path)
                .map_err(|cause| format!("error: cannot write `{}`: {cause}", path.display()))?;
        }
        Ok(format!(
            "Added {} to {}.",
            counted(added, "walkthrough"),
            path.display()
        ))
    }
}
