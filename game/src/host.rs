//! What a front end gives to a game, which has no file, clock or thread of its own.

use std::io;
use std::time::Duration;

use crate::format::SaveError;

/// The files of one story: a folder on disk, or anything else that keeps texts by name.
///
/// A name is made of ASCII letters, digits and `-_.`, and may start with one folder and a `/`.
pub trait Storage: Send + Sync {
    /// The names of the files in a folder, in order. `""` is the story's own folder.
    fn names_in(&self, folder: &str) -> Vec<String>;

    fn exists(&self, file: &str) -> bool;

    fn read(&self, file: &str) -> Result<String, SaveError>;

    /// Writes the whole text, or else changes nothing.
    fn write(&self, file: &str, text: &str, if_exists: IfExists) -> io::Result<()>;

    fn remove(&self, file: &str) -> io::Result<()>;

    /// Where a player would look for the file, for messages.
    fn location(&self, file: &str) -> String;

    /// Makes other windows wait at their own `lock` until the result is dropped, so that a file can
    /// be checked and then replaced. It is taken only to write, and never twice at once by one
    /// thread. Storage that no two windows use at the same instant can leave this out.
    fn lock(&self) -> Lock {
        Box::new(())
    }
}

/// Whatever holds a [`Storage::lock`] until it is dropped.
pub type Lock = Box<dyn Send>;

/// What [`Storage::write`] does with a file that already has the name.
#[derive(Clone, Copy, Debug)]
pub enum IfExists<'a> {
    Replace,
    /// The old file gets this name, once the new text is safely stored.
    MoveTo(&'a str),
    /// The write fails with [`io::ErrorKind::AlreadyExists`].
    Fail,
}

/// The time, and the other source of surprise: a seed.
pub trait Clock: Send + Sync {
    /// The present moment in UTC, to the second: `2026-01-31T18:30:00Z`. These sort by time.
    fn now(&self) -> String;

    /// A moment that [`Self::now`] gave, as the player would write it.
    fn local_time(&self, moment: &str) -> Option<String>;

    /// The seconds since local midnight.
    fn time_of_day(&self) -> u32;

    /// A seed for the dice of a new game.
    fn fresh_seed(&self) -> u64;
}

/// The writing of one autosave.
pub type WriteJob = Box<dyn FnOnce() -> Result<Written, SaveError> + Send>;

/// How a [`WriteJob`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Quietly,
    /// The game has something to tell the player, so a front end that is asleep should be woken.
    WithNotice,
}

/// Runs the writing of autosaves, in order. It may do so later, so that a slow disk delays nothing,
/// and it may skip any job but the latest two.
pub trait Writer {
    fn submit(&self, job: WriteJob);

    /// Waits until every job is done, for no longer than `limit`.
    fn wait(&self, limit: Duration);

    /// Drops the jobs that have not begun, and waits for the one that has.
    fn cancel(&self);

    /// Why writing began to fail. Each run of failures is reported once.
    fn take_failure(&self) -> Option<SaveError>;
}
