//! Writes the ways that were found to files: as walkthroughs, or as answers for `bloks run`.

use std::fs;
use std::path::{Path, PathBuf};

use bloks_engine::Story;
use bloks_stories::replace_file;
use bloks_stories::walkthrough::{Book, Walkthrough};
use rustc_hash::FxHashMap;

use super::{Found, Report, Way};
use crate::counted;

impl Report {
    /// Adds a walkthrough for each ending that has none of its name, and says what was done.
    pub fn write_walkthroughs(&self, story: &Story, story_path: &Path) -> Result<String, String> {
        let path = Book::path_for(story_path);
        let mut book = Book::read(&path).map_err(|mistake| format!("error: {mistake}"))?;
        let record = |ending: &Found| {
            let way = &ending.way;
            Walkthrough::record(story, &ending.ending_name(), 0, &way.rolls, &way.answers)
        };
        let added = self
            .endings
            .iter()
            .filter(|ending| book.add(record(ending)))
            .count();
        if added > 0 {
            book.write(&path)
                .map_err(|cause| cannot_write(&path, &cause))?;
        }
        Ok(format!(
            "Added {} to {}.",
            counted(added, "walkthrough"),
            path.display()
        ))
    }

    /// Writes each way to a file in `folder`, and says what was done. From then on the report's
    /// text has the command that replays each.
    pub fn write_ways(&mut self, story_path: &Path, folder: &Path) -> Result<String, String> {
        fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, &cause))?;
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for (kind, all) in [
            ("ending", &mut self.endings),
            ("problem", &mut self.problems),
            ("dead-end", &mut self.dead_ends),
            ("runs-out", &mut self.runs_out),
        ] {
            for found in all {
                let mut name = format!("{kind}-{}", found.line);
                let count = uses.entry(name.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    name += &format!("-{count}");
                }
                found.way.command = Some(write_way(&found.way, story_path, folder.join(name))?);
            }
        }
        let ways = counted(uses.values().sum(), "way");
        Ok(format!("Wrote {ways} to {}.", folder.display()))
    }
}

/// Gives the shell command that replays the way.
fn write_way(way: &Way, story_path: &Path, stem: PathBuf) -> Result<String, String> {
    let write = |extension: &str, lines: &[String]| {
        let path = stem.with_extension(extension);
        let text: String = lines.iter().flat_map(|line| [line, "\n"]).collect();
        match replace_file(&path, text.as_bytes()) {
            Ok(()) => Ok(shell_word(&path)),
            Err(cause) => Err(cannot_write(&path, &cause)),
        }
    };
    let mut command = format!("bloks run {}", shell_word(story_path));
    if !way.rolls.is_empty() {
        command += &format!(" --rolls=$(cat {})", write("rolls", &[way.rolls_text()])?);
    }
    Ok(format!("{command} < {}", write("txt", &way.answers)?))
}

fn shell_word(path: &Path) -> String {
    let mut text = path.display().to_string();
    if text.starts_with('-') {
        text.insert_str(0, "./");
    }
    let is_plain = |c: char| c.is_alphanumeric() || "/._-".contains(c);
    if text.chars().all(is_plain) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn cannot_write(path: &Path, cause: &std::io::Error) -> String {
    format!("error: cannot write `{}`: {cause}", path.display())
}
