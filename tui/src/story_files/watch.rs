//! Tells when a story's files are saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use crate::messages::Message;

/// An editor saves in several steps; this much quiet means that it has finished.
const SETTLING: Duration = Duration::from_millis(60);

/// Watches the files' folders, since many editors replace a file rather than write to it, and the
/// folders above those, since a sync tool may replace a whole folder.
/// Watching ends when the result is dropped.
pub fn watch(files: &[PathBuf], messages: Sender<Message>) -> notify::Result<RecommendedWatcher> {
    let files = files
        .iter()
        .flat_map(|file| [std::path::absolute(file), file.canonicalize()]);
    let files: Vec<PathBuf> = files.flatten().collect();
    // A missing file's nearest folder shows when the next part of its path appears.
    let watched: Vec<&Path> = files
        .iter()
        .filter_map(|file| {
            file.ancestors()
                .find(|part| part.parent().is_some_and(Path::is_dir))
        })
        .collect();
    let names: BTreeSet<_> = watched
        .iter()
        .flat_map(|part| part.ancestors())
        .filter_map(|part| Some(part.file_name()?.to_owned()))
        .collect();
    let (changed, changes) = mpsc::channel();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_ours = |path: &PathBuf| path.file_name().is_some_and(|name| names.contains(name));
        if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_ours)) {
            let _ = changed.send(());
        }
    })?;
    let folders: BTreeSet<&Path> = watched.iter().filter_map(|part| part.parent()).collect();
    for folder in &folders {
        watcher.watch(folder, RecursiveMode::NonRecursive)?;
    }
    let above: BTreeSet<&Path> = folders
        .iter()
        .flat_map(|folder| folder.ancestors())
        .collect();
    for folder in above.difference(&folders) {
        // One that may not be read cannot be watched, and is not likely to be replaced.
        let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
    }
    std::thread::spawn(move || {
        while changes.recv().is_ok() {
            while changes.recv_timeout(SETTLING).is_ok() {}
            let _ = messages.send(Message::StoryChanged);
        }
    });
    Ok(watcher)
}
