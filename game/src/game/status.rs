//! The status line, and the stats page that keeps it current.

use bloks_engine::Line;

use super::Game;
use crate::endings::Endings;

/// The stats block runs at every question, so it must not be felt. A page takes some dozens of steps.
const STATS_FUEL: u64 = 20_000;

impl Game {
    /// What the stats block set, or else what the story did.
    pub fn status(&self) -> &str {
        let of_stats = self
            .stats
            .as_ref()
            .and_then(|stats| stats.status.as_deref());
        of_stats.unwrap_or(self.session.status())
    }

    pub fn has_stats(&self) -> bool {
        self.stats.is_some()
    }

    /// The stats page as of the latest question. The error is for the player to read.
    pub fn stats_page(&self) -> Result<&[Line], &'static str> {
        match &self.stats {
            Some(stats) if stats.lines.is_empty() => Err("The stats page has nothing on it now."),
            Some(stats) => Ok(&stats.lines),
            None => Err("This story has no stats page."),
        }
    }

    pub(super) fn refresh_stats(&mut self) {
        let block = self
            .session
            .story()
            .script()
            .and_then(|script| script.stats_block());
        self.stats = block.map(|block| self.session.machine().look_at(block, STATS_FUEL));
    }

    pub fn tell_status(&mut self) {
        let mut notice = String::new();
        if !self.status().is_empty() {
            notice += &format!("{}\n", self.status());
        }
        self.tell(notice + &self.progress());
    }

    /// The title, the turn and the endings found.
    pub fn progress(&self) -> String {
        let turn = self.session.answers().saturating_add(1);
        let mut progress = format!("{}, turn {turn}.", self.title);
        let names = self.session.story().program().endings();
        if let Some(tally) = Endings::of(names, self.store.endings()).tally() {
            progress += &format!(" {tally}.");
        }
        progress
    }
}
