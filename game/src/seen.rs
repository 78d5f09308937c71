//! The hashes of the lines that a player has read and the options that they have picked, kept beside
//! a story's saves. They only decide what is marked and skipped, so a failure to keep them is silent.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::format::from_ron;
use crate::host::IfExists;
use crate::store::Store;

const FILE: &str = "seen.ron";
/// More than the longest story has lines. One that counts for ever must not fill the disk.
const MOST_HASHES: usize = 50_000;
/// The file is rewritten when one in this many of its hashes is new, so that the cost of a turn does
/// not grow with it.
const REWRITE_SHARE: usize = 50;

/// Its clones share one set, so that the thread that writes autosaves can write this too.
#[derive(Clone)]
pub struct Seen(Arc<Mutex<Hashes>>);

struct Hashes {
    all: HashSet<u64>,
    unwritten: usize,
}

impl Seen {
    pub fn read(store: &Store) -> Self {
        let all = stored(store).into_iter().collect();
        Self(Arc::new(Mutex::new(Hashes { all, unwritten: 0 })))
    }

    pub fn has(&self, hash: u64) -> bool {
        self.locked().all.contains(&hash)
    }

    pub fn add(&self, new: Vec<u64>) {
        let mut hashes = self.locked();
        for hash in new {
            if hashes.all.len() < MOST_HASHES && hashes.all.insert(hash) {
                hashes.unwritten += 1;
            }
        }
    }

    /// Writes the file if enough has been added.
    pub fn write_if_due(&self, store: &Store) {
        let hashes = self.locked();
        let is_due = hashes.unwritten * REWRITE_SHARE >= hashes.all.len();
        drop(hashes);
        if is_due {
            self.write_all(store);
        }
    }

    /// Adds what is new to the file, in which another window may have put more.
    pub fn write_all(&self, store: &Store) {
        let mut hashes = self.locked();
        if std::mem::take(&mut hashes.unwritten) == 0 {
            return;
        }
        let mut all: Vec<u64> = hashes.all.iter().copied().collect();
        // The game goes on while the disk is busy.
        drop(hashes);
        all.extend(stored(store));
        all.sort_unstable();
        all.dedup();
        all.truncate(MOST_HASHES);
        if let Ok(text) = ron::to_string(&all) {
            let _ = store.storage().write(FILE, &text, IfExists::Replace);
        }
    }

    fn locked(&self) -> MutexGuard<'_, Hashes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stored(store: &Store) -> Vec<u64> {
    let hashes = store.storage().read(FILE).and_then(|text| from_ron(&text));
    hashes.unwrap_or_default()
}
