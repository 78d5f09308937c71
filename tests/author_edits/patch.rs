//! Applies an `.edit` file to a story, whose lines keep their identities.
//!
//! The first line of the file describes the edit. Each other line is one step, and most work from a
//! cursor that only moves down. `LINE` finds the next line that starts with those words.
//!
//! | step | |
//! |---|---|
//! | `top`, `in BLOCK`, `before LINE`, `after LINE` | Moves the cursor. |
//! | `+text` | Inserts a line. `+=== name` starts a new file. |
//! | `change old => new` | Changes the next line that contains `old`. |
//! | `cut LINE`, `cut LINE through LINE`, `cut LINE until LINE` | Removes lines. |
//! | `paste` | Inserts the lines that were last cut. |
//! | `everywhere old => new` | Replaces text in every file. |
//! | `rename old => new` | Renames a variable or a block, and leaves the story's words alone. |
//! | `answer old => new` | Tells the oracle that typing `new` is the choice that `old` was. |
//! | `merged BLOCK` | Tells the oracle that the lines last cut live on as their likes in that block. |
//! | `first STEP` | Makes the step in the earlier release too, before the game is played. |

use std::collections::HashMap;
use std::io::ErrorKind;

use bloks_engine::Story;
use bloks_engine::machine::Place;

use crate::oracle::{Identity, Tagged};
use crate::rename::{is_in_name, renamed};

const FILE_MARK: &str = "=== ";

#[derive(Clone)]
struct Line {
    identity: Identity,
    text: String,
}

/// All the files of a story as one run of lines, the story's own file first.
#[derive(Clone, Default)]
pub struct Manuscript {
    lines: Vec<Line>,
    lines_written: usize,
    cursor: usize,
    clipboard: Vec<Line>,
    /// Old and new names, in the order of the steps.
    pub renames: Vec<(String, String)>,
    /// Old and new spellings of one typed choice.
    pub answers: Vec<(String, String)>,
    /// Each line that was merged into another, and that other.
    pub merges: HashMap<Identity, Identity>,
}

impl Manuscript {
    pub fn add_file(&mut self, name: &str, text: &str) {
        self.insert(&format!("{FILE_MARK}{name}"));
        for line in text.lines() {
            self.insert(line);
        }
    }

    pub fn apply(&mut self, step: &str) -> Result<(), String> {
        if let Some(text) = step.strip_prefix('+') {
            self.insert(text);
            return Ok(());
        }
        let (verb, rest) = step.split_once(' ').unwrap_or((step, ""));
        match (verb, rest.split_once(" => ")) {
            ("top", _) => self.cursor = 0,
            ("in", _) => self.cursor = self.find(0, &format!("BLOK {rest}"))? + 1,
            ("before", _) => self.cursor = self.find(self.cursor, rest)?,
            ("after", _) => self.cursor = self.find(self.cursor, rest)? + 1,
            ("cut", _) => self.cut(rest)?,
            ("paste", _) => self.paste(),
            ("merged", _) => self.note_merge(rest)?,
            ("change", Some((old, new))) => self.change(old, new)?,
            ("everywhere", Some((old, new))) => self.rewrite(|line| line.replace(old, new))?,
            ("rename", Some((old, new))) => {
                self.rewrite(|line| renamed(line, old, new))?;
                self.renames.push((old.to_owned(), new.to_owned()));
            }
            ("answer", Some((old, new))) => self.answers.push((old.to_owned(), new.to_owned())),
            _ => return Err("there is no such step".to_owned()),
        }
        Ok(())
    }

    fn insert(&mut self, text: &str) {
        let line = Line {
            identity: self.lines_written,
            text: text.to_owned(),
        };
        self.lines.insert(self.cursor, line);
        self.lines_written += 1;
        self.cursor += 1;
    }

    fn find(&self, from: usize, words: &str) -> Result<usize, String> {
        for (at, line) in self.lines.iter().enumerate().skip(from) {
            let rest = line.text.trim_start().strip_prefix(words);
            if rest.is_some_and(|rest| !rest.starts_with(is_in_name)) {
                return Ok(at);
            }
        }
        Err(format!("no line starts with `{words}`"))
    }

    fn cut(&mut self, range: &str) -> Result<(), String> {
        let (start, end);
        if let Some((first, last)) = range.split_once(" through ") {
            start = self.find(self.cursor, first)?;
            end = self.find(start + 1, last)? + 1;
        } else if let Some((first, next)) = range.split_once(" until ") {
            start = self.find(self.cursor, first)?;
            end = self.find(start + 1, next)?;
        } else {
            start = self.find(self.cursor, range)?;
            end = start + 1;
        }
        self.clipboard = self.lines.drain(start..end).collect();
        self.cursor = start;
        Ok(())
    }

    fn paste(&mut self) {
        for line in self.clipboard.drain(..) {
            self.lines.insert(self.cursor, line);
            self.cursor += 1;
        }
    }

    fn note_merge(&mut self, block: &str) -> Result<(), String> {
        let start = self.find(0, &format!("BLOK {block}"))?;
        for line in &self.clipboard {
            if let Ok(at) = self.find(start, line.text.trim()) {
                self.merges.insert(line.identity, self.lines[at].identity);
            }
        }
        Ok(())
    }

    /// Leaves the cursor before the line, so that it can be changed again.
    fn change(&mut self, old: &str, new: &str) -> Result<(), String> {
        let mut below = self.lines[self.cursor..].iter();
        let distance = below.position(|line| line.text.contains(old));
        self.cursor += distance.ok_or("no line contains that")?;
        let line = &mut self.lines[self.cursor];
        line.text = line.text.replacen(old, new, 1);
        Ok(())
    }

    fn rewrite(&mut self, rewritten: impl Fn(&str) -> String) -> Result<(), String> {
        let mut outcome = Err("it changes nothing".to_owned());
        for line in &mut self.lines {
            let text = rewritten(&line.text);
            if text != line.text && !line.text.starts_with(FILE_MARK) {
                line.text = text;
                outcome = Ok(());
            }
        }
        outcome
    }

    /// Fails if the story has any mistake, since an author would not release that.
    pub fn compile(&self) -> Result<Tagged, String> {
        let mut files: HashMap<&str, Vec<&Line>> = HashMap::new();
        let mut file = "";
        for line in &self.lines {
            match line.text.strip_prefix(FILE_MARK) {
                Some(name) => file = name,
                None => files.entry(file).or_default().push(line),
            }
        }
        let text_of = |name: &str| {
            let lines = files.get(name).ok_or(ErrorKind::NotFound)?;
            Ok(lines.iter().map(|line| line.text.clone() + "\n").collect())
        };
        let own = &self.lines[0].text[FILE_MARK.len()..];
        let own_text: String = text_of(own).unwrap();
        let story = Story::compile_with_includes(own, &own_text, text_of)
            .map_err(|error| error.to_string())?;
        if let Some(mistake) = story.script().unwrap().diagnostics().next() {
            return Err(mistake.to_string());
        }
        let program = story.program();
        let mut identities = HashMap::new();
        for command in &program.commands {
            let source = program.source_of(command);
            let line = files[source.name.as_str()][source.line_of(command.span.start) - 1];
            let place = Place {
                block: program.blocks[command.block as usize].name.clone(),
                command: command.number,
            };
            identities.entry(place).or_insert(line.identity);
        }
        Ok(Tagged::new(story, identities))
    }
}
