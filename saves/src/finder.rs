//! Finds a story's folder of saves. The surest evidence comes first:
//!
//! 1. a folder whose record names this very file;
//! 2. a folder without a record, named after the story's id, or else its title, or else its path;
//! 3. a folder whose record has the story's name, and text that is kin;
//! 4. a folder without a record, named as the story's was before it gained an id or a title;
//! 5. a folder whose file is gone, and whose text is close.
//!
//! Folders without a record are from releases that wrote none. Their saves are the evidence.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use bloks_engine::Story;
use bloks_engine::text::file_name_for;
use bloks_game::edition::Edition;
use bloks_game::identity::{Identity, Likeness};

use crate::folder::Folder;
use crate::owner::Owner;

/// Reads each folder's record once, so one finder serves a whole library. It writes nothing.
pub struct Finder {
    saves: PathBuf,
    /// By the folder's name.
    records: OnceCell<BTreeMap<String, Recorded>>,
}

struct Recorded {
    owner: Owner,
    has_left: bool,
}

/// Where a story's saves are, or will be.
pub struct Found {
    pub folder: Folder,
    /// The other files that have saved there.
    pub other_files: Vec<PathBuf>,
    /// Where there are saves under the story's name that may be its own, but do not look it.
    pub passed_over: Option<PathBuf>,
    /// Whether the file that last saved there is gone, so that this one takes its place.
    pub has_moved: bool,
}

impl Finder {
    pub(crate) fn new(saves: PathBuf) -> Self {
        Self {
            saves,
            records: OnceCell::new(),
        }
    }

    /// `compile` gives the story. It is called only to judge a folder without a record.
    pub fn find(&self, story: &Identity, compile: impl Fn() -> Option<Story>) -> Found {
        let mut names = story.folder_names();
        let usual = names.next().unwrap_or_default();
        // Most often the usual folder is right, and no other needs reading.
        let usual_owner = Owner::of_folder(&self.saves.join(&usual));
        if let Some(owner) = usual_owner.filter(|owner| owner.story.is_same_file(story)) {
            return self.found(&usual, Some(&owner), story);
        }
        if let Some(name) = self.search(story, &compile) {
            let owner = self.records().get(&name).map(|record| &record.owner);
            return self.found(&name, owner, story);
        }
        let mut names = story.folder_names();
        let free = names.find(|name| !self.saves.join(name).exists());
        Found {
            passed_over: self.is_unrecorded(&usual).then(|| self.saves.join(&usual)),
            ..self.found(&free.unwrap_or_default(), None, story)
        }
    }

    fn search(&self, story: &Identity, compile: &dyn Fn() -> Option<Story>) -> Option<String> {
        let is_same_file = |record: &Recorded| {
            let owner = &record.owner;
            owner.story.is_same_file(story)
                || (owner.other_files.contains(&story.file)
                    && owner.story.likeness(story) >= Likeness::Kin)
        };
        let is_version = |record: &Recorded| record.owner.story.is_version_of(story);
        let has_moved = |record: &Recorded| {
            record.has_left && record.owner.story.likeness(story) == Likeness::Close
        };
        let keys = story.keys();
        let by_path = keys.last().map(|key| file_name_for(key));
        let is_own = |name: &String| {
            self.is_unrecorded(name)
                && (Some(name) == by_path.as_ref() || !self.is_of_another_story(name, compile))
        };
        let exists = |name: &String| self.saves.join(name).exists();
        self.best_record(story, is_same_file)
            .or_else(|| story.folder_names().take_while(exists).find(is_own))
            .or_else(|| self.best_record(story, is_version))
            .or_else(|| keys[1..].iter().map(|key| file_name_for(key)).find(is_own))
            .or_else(|| self.best_record(story, has_moved))
    }

    /// Of the folders that fit, the one that is most like the story, and then the latest played. A
    /// game that was only opened comes after one that has an answer.
    fn best_record(&self, story: &Identity, fits: impl Fn(&Recorded) -> bool) -> Option<String> {
        let fitting = self.records().iter().filter(|(_, record)| fits(record));
        let fitting: Vec<_> = fitting.collect();
        if let [(only, _)] = fitting[..] {
            return Some(only.clone());
        }
        let best = fitting.into_iter().max_by_key(|(name, record)| {
            let owner = &record.owner.story;
            let folder = Folder::at(self.saves.join(name));
            let played = folder.last_changed();
            let latest = folder.into_store("").latest_save();
            let was_answered = latest.is_some_and(|save| save.summary().answers > 0);
            let likeness = owner.likeness(story);
            (owner.id == story.id, likeness, was_answered, played)
        });
        best.map(|(name, _)| name.clone())
    }

    fn is_unrecorded(&self, name: &str) -> bool {
        !self.records().contains_key(name) && self.saves.join(name).is_dir()
    }

    fn is_of_another_story(&self, name: &str, compile: &dyn Fn() -> Option<Story>) -> bool {
        let store = Folder::at(self.saves.join(name)).into_store("");
        match (store.latest_save(), compile()) {
            (Some(save), Some(story)) => save.is_of_another_story(&Edition::new(&story)),
            _ => false,
        }
    }

    fn records(&self) -> &BTreeMap<String, Recorded> {
        self.records.get_or_init(|| read_records(&self.saves))
    }

    fn found(&self, name: &str, earlier: Option<&Owner>, story: &Identity) -> Found {
        let owner = Owner::after(earlier, story);
        let other_files = owner.other_files.iter().map(PathBuf::from).collect();
        let mut folder = Folder::at(self.saves.join(name));
        if earlier != Some(&owner) {
            folder = folder.claimed_by(owner);
        }
        Found {
            folder,
            other_files,
            passed_over: None,
            has_moved: earlier.is_some_and(Owner::has_left),
        }
    }
}

fn read_records(saves: &Path) -> BTreeMap<String, Recorded> {
    let mut records = BTreeMap::new();
    for entry in fs::read_dir(saves).into_iter().flatten().flatten() {
        if let Ok(name) = entry.file_name().into_string()
            && let Some(owner) = Owner::of_folder(&entry.path())
        {
            let has_left = owner.has_left();
            records.insert(name, Recorded { owner, has_left });
        }
    }
    records
}
