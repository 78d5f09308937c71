//! What the player is being told, below the text.

use std::time::{Duration, Instant};

/// The time that it takes to see a notice, and then to read each character of it.
const TIME_TO_NOTICE: Duration = Duration::from_secs(1);
const TIME_PER_CHARACTER: Duration = Duration::from_millis(40);

#[derive(Default)]
pub struct Notices {
    lines: Vec<String>,
    /// When the player will have had time to read them all.
    read_by: Option<Instant>,
}

impl Notices {
    pub fn push(&mut self, notice: String) {
        if !self.lines.contains(&notice) {
            self.lines.push(notice);
        }
        let characters = self.text().chars().count().min(u16::MAX.into()) as u32;
        self.read_by = Some(Instant::now() + TIME_TO_NOTICE + TIME_PER_CHARACTER * characters);
    }

    pub fn text(&self) -> String {
        self.lines.join("\n")
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Drops them if the player, who has done something else at `now`, has had time to read them.
    pub fn clear_if_read(&mut self, now: Instant) {
        if self.read_by.is_some_and(|read_by| read_by <= now) {
            self.clear();
        }
    }
}
