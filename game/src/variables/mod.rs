//! Carries a snapshot's variables over to an edited story, and tells where that may have gone wrong.
//!
//! This serves when replay does not arrive at the saved question. Replay has then played the game up to
//! some earlier question, and the snapshot knows nothing of what the edit changed in between:
//!
//! ```text
//! start ──── replayed ────► stop ──── the gap ────► saved question ──── still to come
//! ```
//!
//! A variable that only the replayed part can set takes replay's value. One that the gap may set in a
//! new way, and that is still to be read, is a doubt.

mod counters;
mod flow;
mod locals;
mod notes;

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::sync::Arc;

use bloks_engine::machine::{Place, Snapshot};
use bloks_engine::text::fold;
use bloks_engine::value::Value;
use bloks_engine::{Machine, Story};

pub use locals::{fill_parameters, missing_parameters};
pub use notes::{Note, Notes, StoryVariables};

use crate::edits::{Thresholds, clear_winners, overlap};
use counters::CounterChanges;
use flow::Flow;

/// Two unrelated flags share one use in three, the line that clears them at the start. A renamed
/// variable shares all its uses, less those whose neighbouring text was reworded.
const RENAMED: Thresholds = Thresholds {
    least: 0.6,
    margin: 0.2,
};

/// How many of replay's latest turns are searched for one that is still on the player's road. It
/// leaves the road with one answer, and may pass a few menus of one option after that.
const TURNS_OFF_THE_ROAD: usize = 8;

/// A reason why a game may not be one that the edited story could have led to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The story will read this variable, and would have set it in a part that is already played.
    NoValue(Arc<str>),
    /// The same, for a variable that has a value from before the edit.
    OldValue(Arc<str>),
    /// Either of those, or neither. A format 1 save lists only the variables that have a value, so it
    /// cannot tell a new variable from one that the player has not yet set.
    MayDiffer(Arc<str>),
    /// The save has a value for this variable, and the story has no such variable.
    NoHome(Arc<str>),
    /// This block has a new counter, which a part that is already played may have moved on.
    NoCount(Arc<str>),
    /// The game has the effects of an option that the edit removed.
    PickGone,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoValue(name) => write!(f, "`{name}` is new, and has no value in your game"),
            Self::OldValue(name) => write!(f, "`{name}` is set differently now"),
            Self::MayDiffer(name) => write!(f, "`{name}` may be set differently now"),
            Self::NoHome(name) => {
                write!(f, "your game has `{name}`, which the story no longer uses")
            }
            Self::NoCount(block) => {
                write!(
                    f,
                    "`{block}` now counts something that your game has not counted"
                )
            }
            Self::PickGone => write!(f, "an option that you picked is no longer in the story"),
        }
    }
}

/// The new name of each variable that was only renamed, by its old one. All are folded.
#[derive(Default)]
pub struct Renames(BTreeMap<String, String>);

impl Renames {
    pub fn between(old: &Notes, new: &Notes) -> Self {
        let gone: Vec<_> = old
            .iter()
            .filter(|(name, _)| !new.contains_key(*name))
            .collect();
        let added: Vec<_> = new
            .iter()
            .filter(|(name, _)| !old.contains_key(*name))
            .collect();
        let all = |count: usize| (0..count).collect::<Vec<usize>>();
        let likeness = |a: usize, b: usize| overlap(&gone[a].1.uses, &added[b].1.uses);
        let pairs = clear_winners(&all(gone.len()), &all(added.len()), RENAMED, likeness);
        let names = pairs
            .into_iter()
            .map(|(a, b)| (gone[a].0.clone(), added[b].0.clone()));
        Self(names.collect())
    }

    pub fn follow(&self, name: &Arc<str>) -> Arc<str> {
        match self.0.get(&fold(name)) {
            Some(new) => new.as_str().into(),
            None => Arc::clone(name),
        }
    }

    pub fn apply(&self, snapshot: &mut Snapshot) {
        if self.0.is_empty() {
            return;
        }
        let variables = std::mem::take(&mut snapshot.variables).into_iter();
        snapshot.variables = variables
            .map(|(name, value)| (self.follow(&name), value))
            .collect();
        for frame in snapshot.calls.iter_mut().chain([&mut snapshot.question]) {
            for (name, _) in &mut frame.locals {
                *name = self.follow(name);
            }
        }
    }

    /// The old story's notes, under the new names.
    pub fn renamed(&self, old: &Notes) -> Notes {
        let new_name = |name: &String| self.0.get(name).unwrap_or(name).clone();
        old.iter()
            .map(|(name, note)| (new_name(name), note.clone()))
            .collect()
    }
}

/// What the save tells of how the old story used its variables.
pub enum OldUse {
    Known(Notes),
    /// A format 1 save tells only which blocks have different commands. These are their names.
    OnlyChangedBlocks(HashSet<Arc<str>>),
}

/// What the journal tells of the game.
#[derive(Default)]
pub struct Played {
    /// The menus that the player answered, and the options that they picked.
    pub menus: HashSet<Place>,
    pub picks: HashSet<Place>,
    /// The folded names of the variables that the host set or that were edited in a save.
    pub written: HashSet<String>,
    /// The questions that the player met and that replay did not pass.
    pub in_gap: HashSet<Place>,
    /// Whether the option that was picked at one of those is gone.
    pub has_lost_pick: bool,
}

pub struct Carrier<'a> {
    story: &'a Story,
    variables: &'a StoryVariables,
    old: OldUse,
    /// `None` for a game without a journal.
    played: Option<Played>,
    flow: Flow<'a>,
    /// The machine where replay stopped, and for each instruction whether it may run after that.
    stop: Option<(Machine, Vec<bool>)>,
    counters: CounterChanges,
}

impl<'a> Carrier<'a> {
    /// `replayed` are the machines of replay's turns, the latest first.
    pub fn new<'m>(
        story: &'a Story,
        variables: &'a StoryVariables,
        old: OldUse,
        played: Option<Played>,
        replayed: impl Iterator<Item = &'m Machine>,
    ) -> Self {
        let flow = Flow::new(
            story.program(),
            played.as_ref().map(|played| (&played.menus, &played.picks)),
        );
        let stop = start_of_gap(&flow, played.as_ref(), replayed);
        Self {
            story,
            variables,
            old,
            played,
            flow,
            stop,
            counters: CounterChanges::default(),
        }
    }

    /// Gives the snapshot replay's value of each variable that is new, or that nothing can have
    /// changed since replay stopped. Tells whether that corrected a value that it had.
    pub fn fill(&self, snapshot: &mut Snapshot) -> bool {
        let Some((machine, _)) = &self.stop else {
            return false;
        };
        let saved = by_folded_name(snapshot);
        let mut has_corrected = false;
        for (name, value) in machine.globals() {
            let folded = fold(name);
            if self.is_new(&folded, &saved) {
                snapshot.variables.insert(Arc::clone(name), value.clone());
            } else if self.is_settled(&folded) {
                let spelling = saved.get(&folded).unwrap_or(name);
                let old = snapshot
                    .variables
                    .insert(Arc::clone(spelling), value.clone());
                has_corrected |= old.unwrap_or_default() != *value;
            }
        }
        has_corrected
    }

    fn is_new(&self, name: &str, saved: &BTreeMap<String, Arc<str>>) -> bool {
        !saved.contains_key(name)
            && match &self.old {
                OldUse::Known(notes) => !notes.contains_key(name),
                OldUse::OnlyChangedBlocks(_) => true,
            }
    }

    /// Whether the variable keeps replay's value in every way that the game can have gone on.
    fn is_settled(&self, name: &str) -> bool {
        let (Some(played), Some((_, later))) = (&self.played, &self.stop) else {
            return false;
        };
        let mut assignments = self.variables.assignments(name).iter();
        !played.written.contains(name)
            && !assignments.any(|set| self.flow.is_among(&set.place, later))
    }

    /// `saved` is the snapshot before [`Self::fill`], and `machine` is what was made of it.
    pub fn doubts(&self, saved: &Snapshot, machine: &Machine) -> Vec<Doubt> {
        let names = by_folded_name(saved);
        let earlier = self.flow.before(machine);
        let in_gap = |place: &Place| {
            let later = self.stop.as_ref().map(|(_, later)| later);
            later.is_none_or(|later| self.flow.is_among(place, later))
        };
        let was_passed = |place: &Place| self.flow.is_among(place, &earlier);
        let is_set_differently = |name: &&str| {
            let is_new = self.is_new(name, &names);
            // Replay has seen to whatever set a new variable before the gap.
            let was_missed = |place: &Place| was_passed(place) && (!is_new || in_gap(place));
            let has_value = machine.global(name).is_some_and(|it| *it != Value::Unset);
            self.new_assignments(name, is_new)
                .into_iter()
                .any(was_missed)
                || has_value && self.lost_assignment(name)
        };
        let all = self.variables.notes.keys().map(String::as_str);
        let stale = self
            .variables
            .with_derived(all.filter(is_set_differently).collect(), |place| {
                was_passed(place) && in_gap(place)
            });
        let mut doubts = vec![];
        for (name, slot) in &self.story.program().globals {
            let folded = fold(name);
            let is_new = self.is_new(&folded, &names);
            if stale.contains(folded.as_str())
                && !self.is_settled(&folded)
                && self.flow.will_read(machine, *slot)
            {
                let is_known = matches!(self.old, OldUse::Known(_));
                doubts.push(match machine.global(name) {
                    _ if !is_known => Doubt::MayDiffer(Arc::clone(name)),
                    Some(Value::Unset) if is_new => Doubt::NoValue(Arc::clone(name)),
                    _ => Doubt::OldValue(Arc::clone(name)),
                });
            }
        }
        doubts.extend(self.doubts_about_counters(machine, &earlier));
        let about_locals = self.doubts_about_locals(saved, machine);
        for (name, value) in &saved.variables {
            let is_parameter_now = about_locals.contains(&Doubt::OldValue(Arc::clone(name)));
            if *value != Value::Unset && machine.global(name).is_none() && !is_parameter_now {
                doubts.push(Doubt::NoHome(Arc::clone(name)));
            }
        }
        if self.played.as_ref().is_some_and(|it| it.has_lost_pick) {
            doubts.push(Doubt::PickGone);
        }
        for doubt in about_locals {
            if !doubts.contains(&doubt) {
                doubts.push(doubt);
            }
        }
        doubts
    }

    /// Whether fewer commands set the variable than before. The save does not tell where the removed
    /// one stood, so the value may have come from it.
    fn lost_assignment(&self, name: &str) -> bool {
        let OldUse::Known(old) = &self.old else {
            return false;
        };
        let left = self.variables.assignments(name).len();
        old.get(name)
            .is_some_and(|old| old.assignments.len() > left)
    }

    /// The commands that set the variable and that the old story did not have.
    fn new_assignments(&self, name: &str, is_new: bool) -> Vec<&Place> {
        let assignments = self.variables.assignments(name);
        let count =
            |hashes: &[u16], hash: u16| hashes.iter().filter(|other| **other == hash).count();
        let is_unknown = |set: &&notes::Assignment| match &self.old {
            OldUse::OnlyChangedBlocks(blocks) => is_new && blocks.contains(&set.place.block),
            OldUse::Known(old) => match (old.get(name), self.variables.notes.get(name)) {
                // A question whose prompt was only reworded leaves nothing stale behind.
                (Some(old), Some(new)) => {
                    (!set.asks || new.assignments.len() > old.assignments.len())
                        && count(&new.assignments, set.hash) > count(&old.assignments, set.hash)
                }
                _ => true,
            },
        };
        assignments
            .iter()
            .filter(is_unknown)
            .map(|set| &set.place)
            .collect()
    }
}

/// Replay's latest turn from which the story leads to the rest of the player's questions, and what
/// may run after it. An answer that now leads elsewhere takes replay past the start of the gap.
fn start_of_gap<'m>(
    flow: &Flow,
    played: Option<&Played>,
    replayed: impl Iterator<Item = &'m Machine>,
) -> Option<(Machine, Vec<bool>)> {
    let mut off_the_road = None;
    for machine in replayed.take(TURNS_OFF_THE_ROAD) {
        let later = flow.after(machine);
        let mut questions = played.iter().flat_map(|played| &played.in_gap);
        if questions.all(|question| flow.is_among(question, &later)) {
            return Some((machine.clone(), later));
        }
        // If no turn leads there, any command may have run in the gap.
        off_the_road.get_or_insert_with(|| (machine.clone(), vec![true; later.len()]));
    }
    off_the_road
}

/// The snapshot's spelling of each of its variables.
fn by_folded_name(snapshot: &Snapshot) -> BTreeMap<String, Arc<str>> {
    let names = snapshot.variables.keys();
    names.map(|name| (fold(name), Arc::clone(name))).collect()
}
