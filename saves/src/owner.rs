//! The record of which story a folder of saves belongs to.

use std::path::Path;

use bloks_game::format::from_ron;
use bloks_game::identity::Identity;
use serde::{Deserialize, Serialize};

use crate::folder::read_text;

pub const OWNER_FILE: &str = "story.ron";
/// Enough for a working copy, the library's copy and a few downloads.
const MOST_OTHER_FILES: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owner {
    /// The story as it was when it last saved here.
    pub story: Identity,
    /// The other files that have saved here, the latest first.
    pub other_files: Vec<String>,
}

impl Owner {
    pub fn of_folder(folder: &Path) -> Option<Self> {
        from_ron(&read_text(&folder.join(OWNER_FILE)).ok()?).ok()
    }

    /// The record once this story has saved in a folder that had the record `earlier`.
    pub fn after(earlier: Option<&Self>, story: &Identity) -> Self {
        let files = earlier.into_iter().flat_map(Self::files);
        let others = files.filter(|file| **file != story.file && !is_gone(file));
        Self {
            story: story.clone(),
            other_files: others.take(MOST_OTHER_FILES).cloned().collect(),
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.story.file).chain(&self.other_files)
    }

    /// Whether the file that last saved here has been moved, renamed or deleted.
    pub fn has_left(&self) -> bool {
        is_gone(&self.story.file)
    }
}

fn is_gone(file: &str) -> bool {
    let path = Path::new(file);
    let is_bundled = !path.is_absolute();
    // A path that is not Unicode was not recorded exactly, so it cannot be looked for.
    let is_inexact = file.contains(char::REPLACEMENT_CHARACTER);
    !is_bundled && !is_inexact && matches!(path.try_exists(), Ok(false))
}
