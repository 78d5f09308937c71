//! A story's saves in the browser's storage, under keys of the form `bloks/FOLDER/FILE`.
//!
//! All the pages of a site share that storage, so each page leaves a record in its folder that says
//! which story it held. A page takes, in this order:
//!
//! 1. the folder in which its own address has a record, unless that was another story;
//! 2. a folder with the record of another version of its story;
//! 3. a new folder.

use std::io;

use bloks_engine::text::file_name_for;
use bloks_game::format::{SaveError, from_ron};
use bloks_game::host::{IfExists, Storage};
use bloks_game::identity::Identity;

use crate::browser::Browser;

const ROOT: &str = "bloks/";
/// The folder of the records, inside each story's folder.
const RECORDS: &str = "pages/";

pub struct Folder {
    browser: Browser,
    /// What each of its keys starts with.
    prefix: String,
}

impl Folder {
    /// Finds the story's folder, and leaves this page's record there.
    pub fn claim(browser: Browser, story: &Identity) -> Self {
        let prefix = find(&browser, story);
        let folder = Self { browser, prefix };
        if let Ok(record) = ron::to_string(story) {
            // Where this fails, saving fails too, and the player is told of that.
            let _ = folder.put(&format!("{RECORDS}{}", file_name_for(&story.file)), &record);
        }
        folder
    }

    fn key(&self, file: &str) -> String {
        format!("{}{file}", self.prefix)
    }

    fn get(&self, file: &str) -> Option<String> {
        self.browser.read(&self.key(file))
    }

    fn put(&self, file: &str, text: &str) -> io::Result<()> {
        match self.browser.write(&self.key(file), text) {
            Some(why) => Err(io::Error::other(why)),
            None => Ok(()),
        }
    }
}

/// The prefix of the story's folder.
fn find(browser: &Browser, story: &Identity) -> String {
    let mut records = vec![];
    for key in browser.keys() {
        if key.starts_with(ROOT)
            && let Some((folder, _page)) = key.split_once(&format!("/{RECORDS}"))
            && let Some(Ok(owner)) = browser.read(&key).map(|text| from_ron::<Identity>(&text))
        {
            records.push((format!("{folder}/"), owner));
        }
    }
    let best = |fits: &dyn Fn(&Identity) -> bool| {
        let fitting = records.iter().filter(|(_, owner)| fits(owner));
        let best = fitting.max_by_key(|(_, owner)| (owner.id == story.id, owner.likeness(story)));
        best.map(|(prefix, _)| prefix.clone())
    };
    let is_free = |prefix: &String| records.iter().all(|(taken, _)| taken != prefix);
    let mut new_prefixes = story.folder_names().map(|name| format!("{ROOT}{name}/"));
    best(&|owner| owner.is_same_file(story))
        .or_else(|| best(&|owner| owner.is_version_of(story)))
        .or_else(|| new_prefixes.find(is_free))
        .unwrap_or_default()
}

/// It has no lock. Only the tab in front is given answers, and it writes before it takes another.
impl Storage for Folder {
    fn names_in(&self, folder: &str) -> Vec<String> {
        let prefix = match folder {
            "" => self.key(""),
            folder => self.key(folder) + "/",
        };
        let keys = self.browser.keys();
        let names = keys.iter().filter_map(|key| key.strip_prefix(&prefix));
        let own_names = names.filter(|name| !name.contains('/'));
        own_names.map(str::to_owned).collect()
    }

    fn exists(&self, file: &str) -> bool {
        self.get(file).is_some()
    }

    fn read(&self, file: &str) -> Result<String, SaveError> {
        self.get(file).ok_or(SaveError::Missing)
    }

    fn write(&self, file: &str, text: &str, if_exists: IfExists) -> io::Result<()> {
        match (if_exists, self.get(file)) {
            (_, None) | (IfExists::Replace, Some(_)) => self.put(file, text),
            (IfExists::Fail, Some(_)) => Err(io::ErrorKind::AlreadyExists.into()),
            (IfExists::MoveTo(other), Some(old)) => {
                self.put(file, text)?;
                // The old text was there a moment ago, so there is room to put it back.
                self.put(other, &old)
                    .inspect_err(|_| drop(self.put(file, &old)))
            }
        }
    }

    fn remove(&self, file: &str) -> io::Result<()> {
        self.browser.remove(&self.key(file));
        Ok(())
    }

    fn location(&self, file: &str) -> String {
        format!("{} in this browser's storage", self.key(file))
    }
}
