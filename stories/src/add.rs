//! Copies a story into the player's own folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use bloks_engine::text::file_name_for;
use bloks_game::format::from_ron;
use bloks_game::identity::{Identity, Likeness};

use crate::open::{Opened, Origin, is_story_file, real_path};

/// In each story's folder: the identity of the file that it was copied from.
const SOURCE_FILE: &str = ".source.ron";
/// The library does not look into hidden folders.
const REPLACED_FOLDER: &str = ".replaced";

pub struct Added {
    /// The path of the copy.
    pub path: PathBuf,
    pub change: Change,
}

/// What adding a story did to the library.
pub enum Change {
    New,
    /// An earlier version was replaced.
    Updated,
    /// A version that was much unlike it was replaced, and moved to this folder.
    Rewritten(PathBuf),
}

/// Copies a story that starts, with all that it includes, into a folder of its own below `shelf`.
/// An earlier version of the same story is replaced.
pub fn add(origin: &Origin, opened: &Opened, shelf: &Path) -> io::Result<Added> {
    let identity = origin.identity(opened);
    fs::create_dir_all(shelf)?;
    // Hidden until it is whole.
    let staging = tempfile::Builder::new()
        .prefix(".adding")
        .tempdir_in(shelf)?;
    let copy = staging.path().join("new");
    let name = copy_story(opened, &copy)?;
    let source = ron::to_string(&identity).map_err(io::Error::other)?;
    fs::write(copy.join(SOURCE_FILE), source)?;

    let Some((folder, earlier)) = earlier_version(&identity, shelf)? else {
        let folder = free_folder(&identity, shelf);
        fs::rename(&copy, &folder)?;
        return Ok(Added {
            path: folder.join(name),
            change: Change::New,
        });
    };
    let mut change = Change::Updated;
    let mut replaced = staging.path().join("old");
    if earlier.likeness(&identity) != Likeness::Close {
        // It may be another story that was downloaded under the same name.
        fs::create_dir_all(shelf.join(REPLACED_FOLDER))?;
        replaced = free_folder(&earlier, &shelf.join(REPLACED_FOLDER));
        change = Change::Rewritten(replaced.clone());
    }
    fs::rename(&folder, &replaced)?;
    if let Err(error) = fs::rename(&copy, &folder) {
        let _ = fs::rename(&replaced, &folder);
        return Err(error);
    }
    Ok(Added {
        path: folder.join(name),
        change,
    })
}

fn free_folder(story: &Identity, parent: &Path) -> PathBuf {
    let mut folders = story.folder_names().map(|name| parent.join(name));
    folders.find(|folder| !folder.exists()).unwrap_or_default()
}

/// The folder that holds this story already, and the story as it is there.
fn earlier_version(story: &Identity, shelf: &Path) -> io::Result<Option<(PathBuf, Identity)>> {
    let mut added = vec![];
    for entry in fs::read_dir(shelf)?.flatten() {
        let source = fs::read_to_string(entry.path().join(SOURCE_FILE)).ok();
        if let Some(source) = source.and_then(|text| from_ron::<Identity>(&text).ok()) {
            added.push((entry.path(), source));
        }
    }
    // Earlier releases wrote no source, and named the folder after one of these keys.
    let keys = story.keys();
    for key in &keys {
        let folder = shelf.join(file_name_for(key));
        if folder.join(SOURCE_FILE).exists() {
            continue;
        }
        for mut source in stories_in(&folder) {
            if Some(key) == keys.last() {
                source.file.clone_from(&story.file);
            }
            added.push((folder.clone(), source));
        }
    }
    added.retain(|(_, source)| source.is_same_file(story) || source.is_version_of(story));
    Ok(added
        .into_iter()
        .max_by_key(|(_, source)| (source.likeness(story), source.is_same_file(story))))
}

fn stories_in(folder: &Path) -> Vec<Identity> {
    let mut stories = vec![];
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_story_file(&entry.path()) {
            let origin = Origin::File(entry.path());
            stories.push(origin.identity(&origin.open()));
        }
    }
    stories
}

/// Makes the folder `copy`, and gives the name of the story's own file in it.
fn copy_story(opened: &Opened, copy: &Path) -> io::Result<PathBuf> {
    let main = real_path(&opened.paths[0]);
    let mut name = PathBuf::from(main.file_name().unwrap_or_default());
    if !is_story_file(&name) {
        name.add_extension("bloks");
    }
    fs::create_dir(copy)?;
    fs::copy(&main, copy.join(&name))?;
    let folder = if opened.paths[0].is_symlink() {
        main.parent()
    } else {
        opened.paths[0].parent()
    };
    for path in &opened.paths[1..] {
        let target = copy.join(
            path.strip_prefix(folder.unwrap_or(Path::new("")))
                .map_err(io::Error::other)?,
        );
        fs::create_dir_all(target.parent().unwrap_or(copy))?;
        fs::copy(path, target)?;
    }
    Ok(name)
}
