//! The autosave, written by a thread of its own so that a slow disk delays nothing.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bloks_engine::Story;
use bloks_game::session::{Loaded, Record};

use crate::files::{self, SaveError};
use crate::format::Save;
use crate::store::Store;

/// An autosave and the one before it. When an autosave cannot be read, its lane is left as it is
/// and the next one is used.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    number: u32,
    pub current: PathBuf,
    pub previous: PathBuf,
}

impl Lane {
    fn new(store: &Store, number: u32) -> Self {
        let stem = if number == 1 {
            "autosave".to_owned()
        } else {
            format!("autosave-{number}")
        };
        let file = |extension: &str| store.folder.join(&stem).with_extension(extension);
        Self {
            number,
            current: file("ron"),
            previous: file("bak"),
        }
    }

    /// The latest first.
    pub fn all(store: &Store) -> Vec<Self> {
        let number = |file: String| {
            file.strip_prefix("autosave-")?
                .split('.')
                .next()?
                .parse::<u16>()
                .ok()
        };
        let mut numbers: Vec<u16> = files::names_in(&store.folder)
            .into_iter()
            .filter_map(number)
            .chain([1])
            .collect();
        numbers.sort_by(|a, b| b.cmp(a));
        numbers.dedup();
        numbers
            .into_iter()
            .map(|number| Self::new(store, number.into()))
            .collect()
    }

    pub fn latest(store: &Store) -> Self {
        Self::all(store).swap_remove(0)
    }

    fn write(&self, store: &Store, record: &Record) -> Result<(), SaveError> {
        let file = files::stage(&store.folder, &store.text_of(record, "autosave")?)?;
        // Between these two renames there is only the previous save, which loading falls back on.
        let _ = fs::rename(&self.current, &self.previous);
        file.persist(&self.current).map_err(std::io::Error::from)?;
        Ok(())
    }

    fn clear(&self) {
        if self.number > 1 {
            // Without this, the damaged lane below would be the latest again.
            let _ = fs::write(self.current.with_extension("done"), "");
        }
        let _ = fs::remove_file(&self.previous);
        let _ = fs::remove_file(&self.current);
    }
}

/// What was found where the autosave should be.
pub struct Recovered {
    /// The game, and the file that it came from.
    pub game: Option<(Loaded, PathBuf)>,
    /// The files that could not be used, and why.
    pub unusable: Vec<(PathBuf, SaveError)>,
}

struct Queue {
    lane: Lane,
    /// When play outruns the disk, only the latest two questions are written: the autosave and
    /// the one to fall back on.
    pending: VecDeque<Record>,
    is_writing: bool,
    is_closed: bool,
    failure: Option<SaveError>,
}

struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it waits for the last save to be written.
pub struct Autosaver {
    store: Store,
    shared: Arc<Shared>,
}

impl Autosaver {
    /// How long leaving waits for a disk that does not answer.
    const PATIENCE: Duration = Duration::from_secs(20);

    /// Reads the autosave, and picks where the next ones go. `on_failure` is called, from another
    /// thread, when writing starts to fail.
    pub fn open(
        store: &Store,
        story: &Story,
        on_failure: impl Fn() + Send + 'static,
    ) -> (Self, Recovered) {
        files::sweep(&store.folder);
        let mut lane = Lane::latest(store);
        let mut recovered = Recovered {
            game: None,
            unusable: vec![],
        };
        for path in [&lane.current, &lane.previous] {
            match Save::read(path).and_then(|save| save.resume(story)) {
                Ok(game) => {
                    recovered.game = Some((game, path.clone()));
                    break;
                }
                Err(SaveError::Missing) => {}
                Err(why) => recovered.unusable.push((path.clone(), why)),
            }
        }
        if !recovered.unusable.is_empty() {
            lane = Lane::new(store, lane.number + 1);
        }
        let queue = Queue {
            lane,
            pending: VecDeque::new(),
            is_writing: false,
            is_closed: false,
            failure: None,
        };
        let shared = Arc::new(Shared {
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        });
        let (writer, folder) = (Arc::clone(&shared), store.clone());
        std::thread::spawn(move || keep_writing(&writer, &folder, on_failure));
        (
            Self {
                store: store.clone(),
                shared,
            },
            recovered,
        )
    }

    pub fn save(&self, record: Record) {
        let mut queue = self.shared.lock();
        queue.pending.push_back(record);
        if queue.pending.len() > 2 {
            queue.pending.pop_front();
        }
        if !queue.is_writing {
            self.shared.changed.notify_all();
        }
    }

    /// Waits until everything is written, for no longer than `patience`.
    pub fn wait(&self, patience: Duration) {
        let is_busy = |queue: &mut Queue| !queue.pending.is_empty() || queue.is_writing;
        drop(
            self.shared
                .changed
                .wait_timeout_while(self.shared.lock(), patience, is_busy),
        );
    }

    /// Why writing began to fail, once.
    pub fn take_failure(&self) -> Option<SaveError> {
        self.shared.lock().failure.take()
    }

    /// Leaves the present autosave as it is for good, and writes later ones beside it.
    pub fn leave_in_place(&self) {
        let lane = &mut self.shared.lock().lane;
        *lane = Lane::new(&self.store, lane.number + 1);
    }

    /// Removes the autosave, so that there is no game to continue.
    pub fn clear(&self) {
        self.shared.lock().pending.clear();
        self.wait(Self::PATIENCE);
        self.shared.lock().lane.clear();
    }
}

impl Drop for Autosaver {
    fn drop(&mut self) {
        self.wait(Self::PATIENCE);
        self.shared.lock().is_closed = true;
        self.shared.changed.notify_all();
    }
}

fn keep_writing(shared: &Shared, store: &Store, on_failure: impl Fn()) {
    let mut was_failing = false;
    loop {
        let waiting = shared.changed.wait_while(shared.lock(), |queue| {
            queue.pending.is_empty() && !queue.is_closed
        });
        let mut queue = waiting.unwrap_or_else(PoisonError::into_inner);
        let Some(record) = queue.pending.pop_front() else {
            return;
        };
        queue.is_writing = true;
        let lane = queue.lane.clone();
        drop(queue);

        let failure = lane.write(store, &record).err();
        drop(record);
        let is_news = !std::mem::replace(&mut was_failing, failure.is_some()) && failure.is_some();
        let mut queue = shared.lock();
        queue.is_writing = false;
        if is_news {
            queue.failure = failure;
            on_failure();
        }
        shared.changed.notify_all();
    }
}
