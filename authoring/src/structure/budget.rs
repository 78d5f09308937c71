//! How much an analysis may do before it gives up.

use std::time::Instant;

/// Reading the clock costs about as much as a unit of work, so it is done seldom.
const WORK_BETWEEN_LOOKS: usize = 4_096;

pub struct Budget {
    /// A unit is about one instruction worked out, or one node of a store compared.
    work_left: usize,
    deadline: Option<Instant>,
    since_look: usize,
}

impl Budget {
    /// Gives the same result on any machine.
    pub fn of_work(work_left: usize) -> Self {
        Self {
            work_left,
            deadline: None,
            since_look: 0,
        }
    }

    pub fn until(deadline: Instant) -> Self {
        Self {
            deadline: Some(deadline),
            ..Self::of_work(usize::MAX)
        }
    }

    /// `None` once it is used up.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.saturating_sub(work);
        self.since_look += work;
        if self.since_look >= WORK_BETWEEN_LOOKS {
            self.since_look = 0;
            if self
                .deadline
                .is_some_and(|deadline| Instant::now() > deadline)
            {
                self.work_left = 0;
            }
        }
        (self.work_left > 0).then_some(())
    }
}
