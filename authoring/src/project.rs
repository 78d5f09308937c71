//! Finds the whole story that a file belongs to.

use std::path::{Path, PathBuf};

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Script, word};
use bloks_stories::{Files, is_bloks_file, is_story_file, real_path};

// These bounds keep the search short, since an editor repeats it at each change.
/// How many folders are searched, from a file's own upwards, for a story that includes it.
const FOLDERS_SEARCHED: usize = 3;
/// How many stories in those folders are parsed.
const FILES_SEARCHED: usize = 200;

/// An editor's text for files that it has not saved.
pub type Unsaved = [(PathBuf, String)];

pub struct Project {
    pub script: Script,
    pub warnings: Vec<Diagnostic>,
    /// The story's file and those that it tries to include.
    pub paths: Vec<PathBuf>,
}

/// The error says plainly that `tool` is not for this file's language.
pub fn require_bloks(path: &Path, tool: &str) -> Result<(), String> {
    if is_bloks_file(path) {
        return Ok(());
    }
    Err(format!(
        "error: `bloks {tool}` works on BLOKS stories only, and `{}` is in another language",
        path.display()
    ))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || real_path(a) == real_path(b)
}

impl Project {
    pub fn read(path: &Path, unsaved: &Unsaved) -> Result<Self, Diagnostic> {
        let mut files = Files::beside(path);
        files.unsaved = unsaved.to_vec();
        let script = Script::parse(files.read_main()?, &mut files);
        Ok(Self {
            script,
            warnings: files.warnings,
            paths: files.paths,
        })
    }

    /// The story in this file or, if it has no `main`, a story nearby that includes it.
    pub fn around(path: &Path, unsaved: &Unsaved) -> Result<Self, Diagnostic> {
        let own = Self::read(path, unsaved)?;
        if own.starts_in_its_own_file() {
            return Ok(own);
        }
        let best = Self::including(path, unsaved)
            .max_by_key(|story| (story.script.files.len(), story.starts_in_its_own_file()));
        Ok(best
            .filter(|story| {
                story.script.files.len() > own.script.files.len() || story.starts_in_its_own_file()
            })
            .unwrap_or(own))
    }

    /// The stories nearby that include this file.
    pub fn including(path: &Path, unsaved: &Unsaved) -> impl Iterator<Item = Self> {
        neighbours(path, unsaved)
            .filter(|other| !is_same_file(other, path))
            .filter_map(|other| Self::read(&other, unsaved).ok())
            .filter(|story| {
                story.file_at(path).is_some() && story.script.block(word::MAIN).is_some()
            })
    }

    fn starts_in_its_own_file(&self) -> bool {
        self.script
            .block(word::MAIN)
            .is_some_and(|main| self.script.blocks[main].file == 0)
    }

    /// The index of this file among the story's.
    pub fn file_at(&self, path: &Path) -> Option<usize> {
        self.script
            .files
            .iter()
            .position(|tree| is_same_file(Path::new(&tree.source.name), path))
    }
}

/// The BLOKS files in this file's folder and the folders above, nearest first.
fn neighbours(path: &Path, unsaved: &Unsaved) -> impl Iterator<Item = PathBuf> {
    let own = path.parent().unwrap_or(Path::new("")).to_owned();
    std::iter::successors(Some(own), |folder| Some(folder_above(folder)))
        .take(FOLDERS_SEARCHED)
        .flat_map(|folder| stories_in(&folder, unsaved))
        .take(FILES_SEARCHED)
}

fn folder_above(folder: &Path) -> PathBuf {
    match folder.parent() {
        Some(parent) if folder.file_name().is_some() => parent.to_owned(),
        // A path such as `..` has no name to take off.
        _ => folder.join(".."),
    }
}

fn stories_in(folder: &Path, unsaved: &Unsaved) -> Vec<PathBuf> {
    // The dot makes an empty path mean the current folder.
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten();
    let on_disk = entries
        .flatten()
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| is_story_file(path) && path.is_file());
    let in_editor = unsaved
        .iter()
        .map(|(path, _)| path.clone())
        .filter(|path| is_story_file(path) && path.parent() == Some(folder));
    let mut paths: Vec<PathBuf> = on_disk.chain(in_editor).collect();
    paths.retain(|path| is_bloks_file(path));
    paths.sort();
    paths.dedup();
    paths
}
