//! The games that are kept without being asked for.

use std::io;

use crate::format::{Save, SaveError};
use crate::host::{IfExists, Storage};

/// How many games are kept for each reason.
const KEPT_PER_REASON: usize = 5;

/// Why a game was kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A restart, a load or a rewind was about to replace it.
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
    files.sort_by_key(|file| std::cmp::Reverse(reason.number_in(file)));
    files
}

pub(super) fn keep(storage: &dyn Storage, reason: Reason, text: &str) -> Result<(), SaveError> {
    let earlier = files(storage, reason);
    let latest = earlier.first().and_then(|file| reason.number_in(file));
    for number in u64::from(latest.unwrap_or(0)) + 1.. {
        match storage.write(&reason.file(number), text, IfExists::Fail) {
            Ok(()) => break,
            // Another window took this number.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error.into()),
        }
    }
    for old in earlier.iter().skip(KEPT_PER_REASON - 1) {
        // A file that cannot be read may be a newer version's, so it stays.
        if storage
            .read(old)
            .and_then(|text| Save::parse(&text))
            .is_ok()
        {
            let _ = storage.remove(old);
        }
    }
    Ok(())
}
