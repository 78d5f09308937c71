//! The thread that writes autosaves, so that a slow disk delays nothing.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bloks_game::format::SaveError;
use bloks_game::host::{WriteJob, Writer, Written};

/// When play outruns the disk, only the latest two questions are written: the autosave and the one
/// to fall back on.
const PENDING_JOBS: usize = 2;
/// How long leaving waits for a disk that does not answer.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

#[derive(Default)]
struct Queue {
    pending: VecDeque<WriteJob>,
    is_writing: bool,
    is_closed: bool,
    failure: Option<SaveError>,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a job, and marks it as begun. Gives `None` once the queue is closed and empty.
    fn next_job(&self) -> Option<WriteJob> {
        let is_idle = |queue: &mut Queue| queue.pending.is_empty() && !queue.is_closed;
        let mut queue = self
            .changed
            .wait_while(self.lock(), is_idle)
            .unwrap_or_else(PoisonError::into_inner);
        let job = queue.pending.pop_front()?;
        queue.is_writing = true;
        Some(job)
    }
}

/// Dropping it waits for the last save to be written.
pub struct WriterThread(Arc<Shared>);

impl WriterThread {
    /// `wake` is called, from the new thread, when a write has left something to tell the player.
    pub fn spawn(wake: impl Fn() + Send + 'static) -> Self {
        let shared = Arc::new(Shared::default());
        let for_thread = Arc::clone(&shared);
        std::thread::spawn(move || keep_writing(&for_thread, wake));
        Self(shared)
    }
}

impl Writer for WriterThread {
    fn submit(&self, job: WriteJob) {
        let mut queue = self.0.lock();
        queue.pending.push_back(job);
        if queue.pending.len() > PENDING_JOBS {
            queue.pending.pop_front();
        }
        if !queue.is_writing {
            self.0.changed.notify_all();
        }
    }

    fn wait(&self, limit: Duration) {
        let is_busy = |queue: &mut Queue| !queue.pending.is_empty() || queue.is_writing;
        let queue = self
            .0
            .changed
            .wait_timeout_while(self.0.lock(), limit, is_busy);
        drop(queue);
    }

    fn cancel(&self) {
        self.0.lock().pending.clear();
        self.wait(LONGEST_WAIT);
    }

    fn take_failure(&self) -> Option<SaveError> {
        self.0.lock().failure.take()
    }
}

impl Drop for WriterThread {
    fn drop(&mut self) {
        self.wait(LONGEST_WAIT);
        self.0.lock().is_closed = true;
        self.0.changed.notify_all();
    }
}

fn keep_writing(shared: &Shared, wake: impl Fn()) {
    let mut was_failing = false;
    while let Some(job) = shared.next_job() {
        let outcome = job();
        if matches!(outcome, Ok(Written::WithNotice)) {
            wake();
        }
        let failure = outcome.err();
        let is_failing = failure.is_some();
        let mut queue = shared.lock();
        queue.is_writing = false;
        if is_failing && !was_failing {
            queue.failure = failure;
            wake();
        }
        was_failing = is_failing;
        shared.changed.notify_all();
    }
}
