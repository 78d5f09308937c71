//! Several files of one story, such as a sync folder leaves behind: which is the one to play.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bloks_engine::Story;
use bloks_engine::text::printable_line;
use bloks_game::identity::Identity;

use crate::open::{Origin, is_story_file, real_path};

/// Dropbox, Nextcloud and Syncthing all put this in the name of the copy that lost.
const CONFLICT_MARK: &str = "conflict";

/// Of two files of one story, the greater is more likely to be the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Freshness {
    /// This counts first, because a conflicted copy bears the time at which it was set aside.
    is_unmarked: bool,
    modified: Option<SystemTime>,
}

impl Freshness {
    pub fn of(origin: &Origin) -> Self {
        let metadata = origin.path().and_then(|path| path.metadata().ok());
        Self {
            is_unmarked: !origin.stem().to_lowercase().contains(CONFLICT_MARK),
            modified: metadata.and_then(|metadata| metadata.modified().ok()),
        }
    }
}

/// A warning, if another file of the story differs from it and is fresher. It looks at
/// the `known` files, and beside the story for the file that it may be a copy of.
pub fn staleness_warning(
    origin: &Origin,
    identity: &Identity,
    story: &Story,
    known: &[PathBuf],
) -> Option<String> {
    let mut paths = known.to_vec();
    // A bundled story is known by a bare name, which is no file to look at.
    paths.retain(|path| path.is_absolute());
    if let Some(path) = origin.path() {
        paths.extend(similarly_named(&real_path(path)));
    }
    let freshness = Freshness::of(origin);
    for path in paths {
        let other = Origin::File(path);
        if Freshness::of(&other) <= freshness {
            continue;
        }
        let opened = other.open();
        let is_same_text = opened
            .story
            .as_ref()
            .is_ok_and(|other| other.has_same_source(story));
        let other_identity = other.identity(&opened);
        let shares_id = identity.id.is_some() && identity.id == other_identity.id;
        if (shares_id || other_identity.is_version_of(identity)) && !is_same_text {
            return Some(printable_line(&format!(
                "This may be an old copy of the story: {} differs from it and seems to be newer.",
                other.location()
            )));
        }
    }
    None
}

/// The stories beside this one whose names start its name, or start with it.
fn similarly_named(path: &Path) -> Vec<PathBuf> {
    let stem_of = |path: &Path| Origin::File(path.to_owned()).stem();
    let stem = stem_of(path);
    let entries = path.parent().and_then(|folder| fs::read_dir(folder).ok());
    let mut paths = vec![];
    for entry in entries.into_iter().flatten().flatten() {
        let other = entry.path();
        let other_stem = stem_of(&other);
        let is_similar = stem.starts_with(&other_stem) || other_stem.starts_with(&stem);
        if is_similar && other != path && is_story_file(&other) && other.is_file() {
            paths.push(other);
        }
    }
    paths
}
