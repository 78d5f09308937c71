//! The games that are kept without being asked for.

use std::cmp::Reverse;
use std::io;

use crate::format::{Save, SaveError};
use crate::host::{IfExists, Storage};

/// How many games are kept for each reason.
const KEPT_PER_REASON: usize = 5;

/// How the file of a named save starts.
pub(super) const SLOT_PREFIX: &str = "slot-";

/// Why a game was kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A restart, a load, a rewind or another window was about to replace it.
    Previous,
    /// It was saved before the story changed.
    Backup,
    Finished,
    /// It is as far as the answers of a loaded game reach in the edited story.
    Replayed,
}

impl Reason {
    pub(super) const ALL: [Self; 4] =
        [Self::Previous, Self::Backup, Self::Finished, Self::Replayed];

    /// The name under which the latest such game can be loaded.
    pub fn name(self) -> &'static str {
        match self {
            Self::Previous => "previous",
            Self::Backup => "backup",
            Self::Finished => "finished",
            Self::Replayed => "replayed",
        }
    }

    fn file(self, number: u64) -> String {
        format!("{}-{number}.ron", self.name())
    }

    fn number_in(self, file: &str) -> Option<u32> {
        let rest = file.strip_prefix(self.name())?.strip_prefix('-')?;
        rest.strip_suffix(".ron")?.parse().ok()
    }
}

/// The files that are kept for this reason, the latest first.
pub(super) fn files(storage: &dyn Storage, reason: Reason) -> Vec<String> {
    let mut files = storage.names_in("");
    files.retain(|file| reason.number_in(file).is_some());
    files.sort_by_key(|file| Reverse(reason.number_in(file)));
    files
}

/// Keeps a save as the latest for its reason, and gives its file. A copy of the same game that was
/// kept before makes way for it. The caller holds the storage's lock.
pub(super) fn keep(storage: &dyn Storage, reason: Reason, text: &str) -> Result<String, SaveError> {
    let mut earlier = readable(storage, files(storage, reason));
    let file = write_next(storage, reason, text)?;
    let Ok(save) = Save::parse(text) else {
        return Ok(file);
    };
    remove_where(storage, &mut earlier, |old| old.is_same_game(&save));
    make_room(storage, earlier, &save);
    Ok(file)
}

/// Keeps the game of another window. That window goes on playing, so its game takes the place of
/// its own earlier turns. The caller holds the storage's lock.
pub(super) fn keep_displaced(storage: &dyn Storage, text: &str) -> Result<String, SaveError> {
    let save = Save::parse(text)?;
    let mut earlier = readable(storage, files(storage, Reason::Previous));
    let file = write_next(storage, Reason::Previous, text)?;
    remove_where(storage, &mut earlier, |old| {
        old.is_same_game(&save) || save.continues(old)
    });
    make_room(storage, earlier, &save);
    Ok(file)
}

fn write_next(storage: &dyn Storage, reason: Reason, text: &str) -> io::Result<String> {
    let earlier = files(storage, reason);
    let latest = earlier.first().and_then(|file| reason.number_in(file));
    let mut number = u64::from(latest.unwrap_or(0));
    loop {
        number += 1;
        let file = reason.file(number);
        match storage.write(&file, text, IfExists::Fail) {
            Ok(()) => return Ok(file),
            // Another window took this number.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
    }
}

/// A file that cannot be read may be a newer version's, so it is neither counted nor removed.
fn readable(storage: &dyn Storage, files: Vec<String>) -> Vec<(String, Save)> {
    let mut saves = vec![];
    for file in files {
        if let Ok(save) = storage.read(&file).and_then(|text| Save::parse(&text)) {
            saves.push((file, save));
        }
    }
    saves
}

fn remove_where(
    storage: &dyn Storage,
    saves: &mut Vec<(String, Save)>,
    is_spare: impl Fn(&Save) -> bool,
) {
    for (file, _) in saves.extract_if(.., |(_, save)| is_spare(save)) {
        let _ = storage.remove(&file);
    }
}

/// Removes what is over the limit. `earlier` has the latest first, and `newest` is not among them.
fn make_room(storage: &dyn Storage, mut earlier: Vec<(String, Save)>, newest: &Save) {
    if earlier.len() < KEPT_PER_REASON {
        return;
    }
    // A game that is also a named save is safe anyway, so it pushes no other game out.
    let mut slots = storage.names_in("");
    slots.retain(|file| file.starts_with(SLOT_PREFIX));
    let slots = readable(storage, slots);
    let is_named = |save: &Save| slots.iter().any(|(_, slot)| slot.is_same_game(save));
    remove_where(storage, &mut earlier, is_named);
    let room = KEPT_PER_REASON - usize::from(!is_named(newest));
    // The sort is stable, so of two games that got equally far, the older goes.
    earlier.sort_by_cached_key(|(_, save)| Reverse(save.summary().answers));
    for (file, _) in earlier.iter().skip(room) {
        let _ = storage.remove(file);
    }
}
