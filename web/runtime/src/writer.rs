//! Writes each autosave at once, since a tab can be closed at any moment.

use std::cell::Cell;
use std::time::Duration;

use bloks_game::format::SaveError;
use bloks_game::host::{WriteJob, Writer};

#[derive(Default)]
pub struct ImmediateWriter {
    is_failing: Cell<bool>,
    failure: Cell<Option<SaveError>>,
}

impl Writer for ImmediateWriter {
    fn submit(&self, job: WriteJob) {
        let failure = job().err();
        let was_failing = self.is_failing.replace(failure.is_some());
        if failure.is_some() && !was_failing {
            self.failure.set(failure);
        }
    }

    fn wait(&self, _limit: Duration) {}

    fn cancel(&self) {}

    fn take_failure(&self) -> Option<SaveError> {
        self.failure.take()
    }
}
