//! Counts the endings that a player has found, and names none of the others.

use std::collections::BTreeSet;

use bloks_engine::value::Text;

#[derive(Clone, Debug)]
pub struct Endings {
    pub found: Vec<String>,
    pub total: usize,
    /// Whether the game has just come to one that had not been found before.
    pub latest_is_new: bool,
}

impl Endings {
    /// An `ending` whose name is worked out during play counts as one, whatever names it takes.
    pub fn of(names: impl Iterator<Item = Option<Text>>, recorded: BTreeSet<String>) -> Self {
        let names: Vec<_> = names.collect();
        let changing = names.iter().filter(|name| name.is_none()).count();
        let fixed: BTreeSet<&str> = names.iter().flatten().map(|name| &**name).collect();
        let (mut found, others): (Vec<String>, Vec<String>) = recorded
            .into_iter()
            .partition(|name| fixed.contains(name.as_str()));
        found.extend(others.into_iter().take(changing));
        Self {
            total: fixed.len() + changing,
            found,
            latest_is_new: false,
        }
    }

    /// `None` for a story without named endings.
    pub fn tally(&self) -> Option<String> {
        (self.total > 0).then(|| format!("Endings found: {} of {}", self.found.len(), self.total))
    }
}
