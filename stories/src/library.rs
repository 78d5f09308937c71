//! Finds the stories that a player has, and describes each.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use bloks_engine::text::{fold, printable_line};
use bloks_engine::value::{Text, Value};
use bloks_engine::{StartError, Story};
use bloks_game::edition::Edition;
use bloks_game::identity::Identity;

use crate::bundled::BUNDLED;
use crate::copies::Freshness;
use crate::open::{Opened, Origin, is_story_file, real_path};

/// The search below each folder is bounded, so that it ends soon even in a home folder.
const MAX_SEARCH_DEPTH: usize = 6;
const MAX_SEARCH_ENTRIES: usize = 20_000;
/// A folder that holds a file of this name is left out, unless it is asked for by name.
const IGNORE_FILE: &str = ".bloksignore";

#[derive(Clone, Debug)]
pub struct Listing {
    pub origin: Origin,
    /// The `# id:`, or else the file's name without its extension.
    pub id: String,
    pub title: String,
    pub author: Option<String>,
    pub description: Option<String>,
    pub identity: Identity,
    /// Whether a fresher file has its id, and other text.
    pub is_stale: bool,
    /// A hash of its text, if it compiles.
    digest: Option<u64>,
    pub facts: Result<Facts, StartError>,
}

/// What the library shows about a story that compiles. It is kept in place of the story, to save
/// memory in a large library.
#[derive(Clone, Debug)]
pub struct Facts {
    pub words: usize,
    /// The name of each `ending` command; `None` where it is worked out during play.
    pub endings: Vec<Option<Text>>,
}

impl Facts {
    fn of(story: &Story) -> Self {
        let program = story.program();
        let mut words = 0;
        for constant in &program.constants {
            if let Value::Text(text) = constant {
                words += text.split_whitespace().count();
            }
        }
        Self {
            words,
            endings: program.endings().collect(),
        }
    }
}

impl Listing {
    fn new(origin: Origin, opened: Opened) -> Self {
        let identity = origin.identity(&opened);
        let Opened {
            story, metadata, ..
        } = opened;
        Self {
            id: metadata.id.clone().unwrap_or_else(|| origin.stem()),
            title: origin.title(&metadata),
            identity,
            is_stale: false,
            digest: story
                .as_ref()
                .ok()
                .map(|story| Edition::new(story).source_digest()),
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
        let is_copy_of_bundled = match &opened.story {
            Ok(story) => BUNDLED.iter().any(|bundled| bundled.is_source_of(story)),
            Err(_) => false,
        };
        if !is_copy_of_bundled {
            listings.push(Listing::new(origin, opened));
        }
    }
    // A file that another story includes may not compile alone. It is not listed as broken.
    listings.retain(|listing| {
        let is_included = listing
            .origin
            .path()
            .is_some_and(|path| included.contains(path));
        listing.facts.is_ok() || !is_included
    });
    listings[bundled..].sort_by_cached_key(|listing| {
        (
            fold(&listing.title),
            listing.origin.path().map(Path::to_owned),
        )
    });
    mark_stale(&mut listings[bundled..]);
    listings
}

fn mark_stale(listings: &mut [Listing]) {
    let mut by_id: HashMap<String, Vec<&mut Listing>> = HashMap::new();
    for listing in listings {
        if let Some(id) = listing.identity.id.clone() {
            by_id.entry(id).or_default().push(listing);
        }
    }
    for mut copies in by_id.into_values().filter(|copies| copies.len() > 1) {
        copies.sort_by_cached_key(|copy| Freshness::of(&copy.origin));
        if let Some(freshest) = copies.pop() {
            for copy in copies {
                copy.is_stale = copy.digest != freshest.digest;
            }
        }
    }
}

/// The story that a path or an id names. An unknown name is taken as a path, which fails to open.
pub fn find(name: &Path, folders: &[PathBuf]) -> Origin {
    find_with_notice(name, folders).0
}

/// Like [`find`]. Of several files with the id it gives the freshest, and a notice if they differ.
pub fn find_with_notice(name: &Path, folders: &[PathBuf]) -> (Origin, Option<String>) {
    let as_path = (Origin::File(name.to_owned()), None);
    let wanted = fold(&name.to_string_lossy());
    let is_wanted = |listing: &Listing| fold(&listing.id) == wanted;
    let mut others = vec![];
    if name.exists() && !name.is_dir() {
        if is_story_file(name) || folders.is_empty() {
            return as_path;
        }
        // A file without an extension may be named after its own id. It is then one copy among
        // those that have the id, and perhaps a stale one.
        let file = Listing::new(as_path.0.clone(), as_path.0.open());
        if file.identity.id.as_ref() != Some(&wanted) {
            return as_path;
        }
        others.push(file);
    } else if let Some(listing) = bundled_listings().into_iter().find(is_wanted) {
        return (listing.origin, None);
    }
    let mut found = scan(folders);
    found.retain(|listing| is_wanted(listing) && listing.origin.path().is_some());
    others.extend(found);
    // A story that has this id comes before a file that only has this name.
    others.sort_by_cached_key(|listing| {
        (
            listing.identity.id.is_some(),
            Freshness::of(&listing.origin),
        )
    });
    let Some(chosen) = others.pop() else {
        return as_path;
    };
    others.retain(|other| other.digest != chosen.digest);
    // A full path is never taken for an id.
    let paths = others.iter().filter_map(|other| other.origin.path());
    let others: Vec<String> = paths
        .map(|path| real_path(path).display().to_string())
        .collect();
    let notice = (!others.is_empty()).then(|| {
        printable_line(&format!(
            "More than one file goes by `{}`. This is {}; to play another, give its path: {}",
            chosen.id,
            chosen.origin.location(),
            others.join(", ")
        ))
    });
    (chosen.origin, notice)
}

/// The stories that have this title, or else those whose id or title starts with it.
pub fn find_loosely(name: &str, folders: &[PathBuf]) -> Vec<Listing> {
    let wanted = fold(name.trim());
    let mut listings = scan(folders);
    listings.retain(|listing| !listing.is_stale && !wanted.is_empty());
    let has_title = |listing: &Listing| fold(&listing.title) == wanted;
    if listings.iter().any(has_title) {
        listings.retain(has_title);
    } else {
        let starts = |text: &str| fold(text).starts_with(&wanted);
        listings.retain(|listing| starts(&listing.id) || starts(&listing.title));
    }
    listings
}

/// Searches the folders breadth first, and gives the real path of each story file once.
fn story_files(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let mut files = vec![];
    for root in folders {
        let mut entries_left = MAX_SEARCH_ENTRIES;
        let mut queue = VecDeque::from([(real_path(root), 0)]);
        while entries_left > 0
            && let Some((folder, depth)) = queue.pop_front()
        {
            if (depth > 0 && folder.join(IGNORE_FILE).exists()) || !seen.insert(folder.clone()) {
                continue;
            }
            let Ok(entries) = fs::read_dir(&folder) else {
                continue;
            };
            for entry in entries.flatten().take(entries_left) {
                entries_left -= 1;
                let Some((path, kind)) = resolve_entry(&entry) else {
                    continue;
                };
                if kind.is_dir() && depth < MAX_SEARCH_DEPTH {
                    queue.push_back((path, depth + 1));
                } else if kind.is_file() && is_story_file(&path) && seen.insert(path.clone()) {
                    files.push(path);
                }
            }
        }
    }
    files
}

/// Gives an entry's real path and type, following a link. Hidden entries and the folders of build
/// tools give `None`.
fn resolve_entry(entry: &fs::DirEntry) -> Option<(PathBuf, fs::FileType)> {
    let name = entry.file_name();
    if name.as_encoded_bytes().starts_with(b".") || name == "target" || name == "node_modules" {
        return None;
    }
    let kind = entry.file_type().ok()?;
    if !kind.is_symlink() {
        return Some((entry.path(), kind));
    }
    let path = real_path(&entry.path());
    let kind = path.metadata().ok()?.file_type();
    Some((path, kind))
}
