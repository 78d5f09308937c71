//! Finds the stories that a player has, and describes each.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use bloks_engine::text::fold;
use bloks_engine::value::{Text, Value};
use bloks_engine::{StartError, Story};

use crate::bundled::BUNDLED;
use crate::open::{Opened, Origin, is_story_file, real_path};

/// Bounds on the search below one folder, so that a home folder is no trouble.
const DEEPEST: usize = 6;
const MOST_ENTRIES: usize = 20_000;
/// A folder that holds a file of this name is left out, unless it is asked for by name.
const IGNORE_MARK: &str = ".bloksignore";

#[derive(Clone, Debug)]
pub struct Listing {
    pub origin: Origin,
    /// The `# id:`, or else the file's name without its extension.
    pub id: String,
    pub title: String,
    pub author: Option<String>,
    pub description: Option<String>,
    /// What its saves are found by.
    pub identity: String,
    pub facts: Result<Facts, StartError>,
}

/// What the library tells of a story that starts. A thousand whole stories would be too much to keep.
#[derive(Clone, Debug)]
pub struct Facts {
    pub words: usize,
    /// The name of each `ending` command; `None` where it is worked out during play.
    pub endings: Vec<Option<Text>>,
}

impl Facts {
    fn of(story: &Story) -> Self {
        let words = |value: &Value| {
            if let Value::Text(text) = value {
                text.split_whitespace().count()
            } else {
                0
            }
        };
        Self {
            words: story.program().constants.iter().map(words).sum(),
            endings: story.program().endings().collect(),
        }
    }
}

impl Listing {
    fn new(
        origin: Origin,
        Opened {
            story, metadata, ..
        }: Opened,
    ) -> Self {
        Self {
            id: metadata.id.clone().unwrap_or_else(|| origin.stem()),
            title: origin.title(&metadata),
            identity: origin.identity(&metadata),
            author: metadata.author,
            description: metadata.description,
            origin,
            facts: story.map(|story| Facts::of(&story)),
        }
    }
}

pub fn bundled_listings() -> Vec<Listing> {
    BUNDLED
        .iter()
        .map(Origin::Bundled)
        .map(|origin| Listing::new(origin.clone(), origin.open()))
        .collect()
}

/// The bundled stories, then those in and below the folders, by title.
pub fn scan(folders: &[PathBuf]) -> Vec<Listing> {
    let mut listings = bundled_listings();
    let bundled = listings.len();
    let mut included = HashSet::new();
    for path in story_files(folders) {
        let origin = Origin::File(path);
        let opened = origin.open();
        included.extend(opened.paths.iter().skip(1).map(|path| real_path(path)));
        if !opened
            .story
            .as_ref()
            .is_ok_and(|story| BUNDLED.iter().any(|bundled| bundled.is_source_of(story)))
        {
            listings.push(Listing::new(origin, opened));
        }
    }
    // A chapter of another story is not a broken story of its own.
    listings.retain(|listing| {
        listing.facts.is_ok()
            || !listing
                .origin
                .path()
                .is_some_and(|path| included.contains(path))
    });
    listings[bundled..].sort_by_cached_key(|listing| {
        (
            fold(&listing.title),
            listing.origin.path().map(Path::to_owned),
        )
    });
    listings
}

/// The story that a path or an id names. An unknown name is taken as a path, which fails to open.
pub fn find(name: &Path, folders: &[PathBuf]) -> Origin {
    let wanted = fold(&name.to_string_lossy());
    let among = |listings: Vec<Listing>| {
        listings
            .into_iter()
            .find(|listing| fold(&listing.id) == wanted)
    };
    let is_path = name.exists() && !name.is_dir();
    let found = if is_path {
        None
    } else {
        among(bundled_listings()).or_else(|| among(scan(folders)))
    };
    found.map_or_else(|| Origin::File(name.to_owned()), |listing| listing.origin)
}

/// Real paths, each once.
fn story_files(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let mut files = vec![];
    for root in folders {
        let mut budget = MOST_ENTRIES;
        let mut queue = VecDeque::from([(real_path(root), 0)]);
        while let Some((folder, depth)) = queue.pop_front().filter(|_| budget > 0) {
            if (depth > 0 && folder.join(IGNORE_MARK).exists()) || !seen.insert(folder.clone()) {
                continue;
            }
            for entry in fs::read_dir(&folder)
                .into_iter()
                .flatten()
                .flatten()
                .take(budget)
            {
                budget -= 1;
                let Some((path, kind)) = follow(&entry) else {
                    continue;
                };
                if kind.is_dir() && depth < DEEPEST {
                    queue.push_back((path, depth + 1));
                } else if kind.is_file() && is_story_file(&path) && seen.insert(path.clone()) {
                    files.push(path);
                }
            }
        }
    }
    files
}

/// Where an entry really is, unless it is hidden or holds a build's files.
fn follow(entry: &fs::DirEntry) -> Option<(PathBuf, fs::FileType)> {
    let name = entry.file_name();
    if name.as_encoded_bytes().starts_with(b".") || name == "target" || name == "node_modules" {
        return None;
    }
    let kind = entry.file_type().ok()?;
    if !kind.is_symlink() {
        return Some((entry.path(), kind));
    }
    let path = entry.path().canonicalize().ok()?;
    let kind = path.metadata().ok()?.file_type();
    Some((path, kind))
}
