//! Makes a session from a saved game, in a story that may have been edited since.
//!
//! There are two witnesses. Replay gives a game that the edited story can really be in, so it comes
//! first. The snapshot serves when replay does not arrive at the saved question.

mod lead_in;
mod lost;
mod reload;
mod snapshots;

use std::collections::HashSet;
use std::sync::Arc;

use bloks_engine::machine::{CounterId, Snapshot};
use bloks_engine::text::fold;
use bloks_engine::value::Text;

pub use lost::LostPlace;

use super::replaying::{Replay, replay};
use super::{Entry, LoadReport, Reply, Session};
use crate::edition::Edition;
use crate::edits::{LostReason, Outline, Relocator};
use crate::journal::{Answer, Journal, Leg};
use crate::variables::{Carrier, Notes, OldUse, Played, Renames};
use snapshots::Restorer;

/// What a save holds besides its turns.
pub struct SavedGame {
    pub seed: u64,
    pub outline: Outline,
    /// A format 1 save has none.
    pub variables: Option<Notes>,
    /// Every counter that the story had.
    pub counters: Vec<CounterId>,
    /// It ends at the latest turn's question.
    pub journal: Option<Journal>,
}

/// A turn in the story's own terms.
#[derive(Clone, Debug)]
pub struct SavedTurn {
    pub number: u64,
    pub state: Snapshot,
    pub status: Text,
    pub text: Vec<Entry>,
    pub reply: Option<Reply>,
}

pub enum Loaded {
    Resumed(Box<Session>, LoadReport),
    /// No saved turn has a place in the story.
    Lost(Box<LostPlace>),
}

impl Session {
    /// `turns` come the latest first. Gives `None` if there are none.
    pub fn load(
        edition: &Edition,
        saved: &SavedGame,
        turns: impl Iterator<Item = SavedTurn>,
    ) -> Option<Loaded> {
        let mut restorer = Restorer {
            edition,
            saved,
            relocator: Relocator::new(edition, &saved.outline),
            journal: saved.journal.clone(),
            renames: Renames::default(),
            carrier: None,
        };
        // The sibling languages have no outline, so nothing can be found in them after an edit.
        if !restorer.relocator.story_changed() || edition.script().is_none() {
            return restorer.restore(turns, None);
        }
        if let Some(old) = &saved.variables {
            restorer.renames = Renames::between(old, &edition.variables().notes);
        }
        restorer.journal = saved
            .journal
            .as_ref()
            .and_then(|journal| move_journal(journal, &mut restorer.relocator, &restorer.renames));
        let journal = restorer.journal.clone();
        let legs = journal.as_ref().map(Journal::legs).unwrap_or_default();
        let replayed = match replay(edition, saved.seed, &legs) {
            Some(replayed) if replayed.has_arrived => return Some(replayed.into_loaded(None)),
            other => other,
        };
        let old_use = match &saved.variables {
            Some(old) => OldUse::Known(restorer.renames.renamed(old)),
            None => OldUse::OnlyChangedBlocks(changed_blocks(edition, &saved.outline)),
        };
        let passed = replayed.as_ref().map_or(0, |replay| replay.answers);
        let replayed_turns = replayed.iter().flat_map(|replay| replay.session.turns());
        let new_counters = restorer.relocator.new_counters(&saved.counters);
        restorer.carrier = Some(
            Carrier::new(
                edition.story(),
                edition.variables(),
                old_use,
                journal.is_some().then(|| played(&legs, passed)),
                replayed_turns.rev().map(|turn| &turn.machine),
            )
            .with_new_counters(new_counters),
        );
        // Without a journal, replay has only found what the story sets before its first question.
        restorer.restore(turns, replayed.filter(|_| journal.is_some()))
    }

    /// Adds a saved turn's text to the scrollback, and makes it the current turn.
    fn show(&mut self, turn: &SavedTurn) {
        self.turn_start = self.transcript.end();
        for entry in &turn.text {
            self.transcript.push(entry.clone());
        }
        self.answers = turn.number;
        self.status = turn.status.clone();
        self.reply = turn.reply.clone();
    }
}

impl Replay {
    fn into_loaded(self, went_back: Option<(u64, LostReason)>) -> Loaded {
        let report = LoadReport {
            story_changed: true,
            was_replayed: true,
            went_back,
            ..LoadReport::default()
        };
        Loaded::Resumed(Box::new(self.session), report)
    }
}

/// The journal with the edited story's places and names.
fn move_journal(
    journal: &Journal,
    relocator: &mut Relocator,
    renames: &Renames,
) -> Option<Journal> {
    Journal::of(journal.legs().into_iter().map(|leg| {
        let mut leg = leg.clone();
        for place in leg.places_mut() {
            *place = place.as_ref().and_then(|old| relocator.place(old).ok());
        }
        for write in &mut leg.writes {
            write.name = renames.follow(&write.name);
        }
        leg
    }))
}

/// `passed` is how many of the legs' questions replay has left behind.
fn played(legs: &[&Leg], passed: u64) -> Played {
    let mut played = Played::default();
    let in_gap = legs.iter().skip(passed as usize);
    played
        .in_gap
        .extend(in_gap.filter_map(|leg| leg.question.place.clone()));
    let mut later_answers = legs.iter().skip(passed as usize + 1).map(|leg| &leg.answer);
    played.has_lost_pick =
        later_answers.any(|answer| matches!(answer, Some(Answer::Picked { option: None, .. })));
    for pair in legs.windows(2) {
        // If the option is gone, another may have taken its part, so none of that menu is ruled out.
        if let Some(Answer::Picked {
            option: Some(option),
            ..
        }) = &pair[1].answer
        {
            played.menus.extend(pair[0].question.place.clone());
            played.picks.insert(option.clone());
        }
    }
    // The waiting menu's options are all still to come.
    played
        .menus
        .extend(legs.last().and_then(|leg| leg.question.place.clone()));
    let writes = legs.iter().flat_map(|leg| &leg.writes);
    played.written = writes.map(|write| fold(&write.name)).collect();
    played
}

/// The blocks whose commands are not those of the old block of the same name, texts apart.
fn changed_blocks(edition: &Edition, outline: &Outline) -> HashSet<Arc<str>> {
    let mut changed = HashSet::new();
    for (name, block) in &edition.outline().summary.blocks {
        if outline
            .summary
            .blocks
            .get(name)
            .is_none_or(|old| old.digest.skeleton != block.digest.skeleton)
        {
            changed.insert(Arc::clone(name));
        }
    }
    changed
}
