//! Reads and writes the `.walk` file that holds a story's walkthroughs.
//!
//! ```text
//! === the short way
//! @seed 7
//! What is your name?
//! > Ann
//! ```

use std::io;
use std::path::{Path, PathBuf};

use super::record::{Walkthrough, answer_line, trim_blank_end};
use crate::decode::{ReadError, read};
use crate::open::is_bloks_file;
use crate::write::replace_file;

/// All the walkthroughs of one story.
#[derive(Debug, Default)]
pub struct Book {
    /// Whatever stands above the first walkthrough.
    preface: Vec<String>,
    pub walkthroughs: Vec<Walkthrough>,
    /// Says so if the file's encoding had to be guessed.
    pub warning: Option<String>,
}

impl Book {
    pub fn path_for(story: &Path) -> PathBuf {
        if is_bloks_file(story) {
            story.with_extension("walk")
        } else {
            story.with_added_extension("walk")
        }
    }

    /// A file that is not there is an empty book.
    pub fn read(path: &Path) -> Result<Self, String> {
        match read(path) {
            Ok(decoded) => {
                let shown = path.display();
                let mut book =
                    Self::parse(&decoded.text).map_err(|mistake| format!("{shown}:{mistake}"))?;
                book.warning = decoded.doubt().map(|(message, span)| {
                    let line = decoded.text[..span.range().start].matches('\n').count() + 1;
                    format!("{shown}:{line}: {message}")
                });
                Ok(book)
            }
            Err(ReadError::Missing) => Ok(Self::default()),
            Err(cause) => Err(format!("cannot read `{}`: {cause}", path.display())),
        }
    }

    /// An error starts with its line number.
    fn parse(text: &str) -> Result<Self, String> {
        let mut book = Self::default();
        let text = text.replace("\r\n", "\n");
        for (index, line) in text.split(['\n', '\r']).enumerate() {
            let number = index + 1;
            if let Some(name) = line.strip_prefix("===") {
                book.walkthroughs.push(Walkthrough {
                    name: name.trim().to_owned(),
                    ..Walkthrough::default()
                });
            } else if let Some(walkthrough) = book.walkthroughs.last_mut() {
                if parse_line(line, walkthrough).is_none() {
                    return Err(format!(
                        "{number}: expected `@seed` and one number, or `@rolls` and some"
                    ));
                }
            } else if line.starts_with('>') {
                return Err(format!("{number}: put `=== a name` above the answers"));
            } else {
                book.preface.push(line.to_owned());
            }
        }
        trim_blank_end(&mut book.preface);
        for walkthrough in &mut book.walkthroughs {
            trim_blank_end(&mut walkthrough.lines);
        }
        Ok(book)
    }

    /// Adds a walkthrough unless its name is taken, and tells whether it did.
    pub fn add(&mut self, walkthrough: Walkthrough) -> bool {
        let is_new = self
            .walkthroughs
            .iter()
            .all(|known| known.name != walkthrough.name);
        if is_new {
            self.walkthroughs.push(walkthrough);
        }
        is_new
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        replace_file(path, self.to_text().as_bytes())
    }

    fn to_text(&self) -> String {
        let mut lines = self.preface.clone();
        for walkthrough in &self.walkthroughs {
            if !lines.is_empty() {
                lines.push(String::new());
            }
            lines.push(format!("=== {}", walkthrough.name));
            if walkthrough.seed != 0 {
                lines.push(format!("@seed {}", walkthrough.seed));
            }
            if !walkthrough.rolls.is_empty() {
                let rolls: Vec<String> = walkthrough.rolls.iter().map(i64::to_string).collect();
                lines.push(format!("@rolls {}", rolls.join(" ")));
            }
            lines.extend_from_slice(&walkthrough.lines);
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }
}

/// Adds one line of the file to its walkthrough. A malformed `@` line gives `None`.
fn parse_line(line: &str, walkthrough: &mut Walkthrough) -> Option<()> {
    if let Some(seed) = line.strip_prefix("@seed ") {
        walkthrough.seed = seed.trim().parse().ok()?;
    } else if let Some(rolls) = line.strip_prefix("@rolls ") {
        walkthrough.rolls.clear();
        for roll in rolls.split_whitespace() {
            walkthrough.rolls.push(roll.parse().ok()?);
        }
    } else if line.starts_with('@') {
        return None;
    } else if let Some(answer) = line.strip_prefix('>') {
        let answer = answer.strip_prefix(' ').unwrap_or(answer);
        walkthrough.lines.push(answer_line(answer));
    } else {
        walkthrough.lines.push(line.trim_end().to_owned());
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_book_is_written_as_it_was_read() {
        let text = "Notes\n\n=== one\n@seed 7\n@rolls 1 -2\nName?\n> Ann\n\n=== two\n>\n";
        let book = Book::parse(text).unwrap();
        assert_eq!(book.walkthroughs[0].answers(), ["Ann"]);
        assert_eq!(book.to_text(), text);
    }

    #[test]
    fn a_mistake_names_its_line() {
        assert!(
            Book::parse("=== one\r\n@seed x")
                .unwrap_err()
                .starts_with("2: expected")
        );
        assert!(Book::parse("> Ann").unwrap_err().starts_with("1: put"));
    }
}
