//! One version of a story, with the facts about it that saves need.

mod command;
mod outlines;
mod summary;
mod variables;

use std::sync::{Arc, OnceLock};

use bloks_engine::hash::Fnv;
use bloks_engine::machine::CounterId;
use bloks_engine::program::Program;
use bloks_engine::syntax::Script;
use bloks_engine::text::fold;
use bloks_engine::value::Value;
use bloks_engine::{Event, Machine, Story};

use crate::variables::StoryVariables;
pub use command::{Command, FormerNames, SAMPLED_WORDS};
pub use outlines::{BlockOutline, BlockSummary, StoryOutline, StorySummary};
pub use summary::{BlockDigest, Clues, SAMPLED_PHRASES, Signature, SignatureKind};
pub(crate) use summary::{inside, lead_of, options_of};
pub use variables::{SAMPLED_USES, VariableUses};

/// The opening has no loops or calls, so only work on huge values could spend this much.
const OPENING_FUEL: u64 = 10_000_000;

/// A story as it is now. Each fact is worked out when it is first needed, and clones share it.
#[derive(Clone, Debug)]
pub struct Edition {
    story: Story,
    facts: Arc<Facts>,
}

#[derive(Debug, Default)]
struct Facts {
    source_digest: OnceLock<u64>,
    outline: OnceLock<StoryOutline>,
    opening_values: OnceLock<Vec<(String, Value)>>,
    variables: OnceLock<StoryVariables>,
}

impl Edition {
    pub fn new(story: &Story) -> Self {
        Self {
            story: story.clone(),
            facts: Arc::default(),
        }
    }

    pub fn story(&self) -> &Story {
        &self.story
    }

    pub fn program(&self) -> &Program {
        self.story.program()
    }

    /// The syntax trees. A story in a sibling language has none.
    pub fn script(&self) -> Option<&Script> {
        self.story.script()
    }

    /// A hash of all the source text.
    pub fn source_digest(&self) -> u64 {
        *self.facts.source_digest.get_or_init(|| {
            let mut hash = Fnv::default();
            for source in &self.program().sources {
                hash = hash.with(&source.text);
            }
            hash.0
        })
    }

    pub fn outline(&self) -> &StoryOutline {
        self.facts
            .outline
            .get_or_init(|| StoryOutline::of(&self.story, &FormerNames::new()))
    }

    pub fn counters(&self) -> impl Iterator<Item = &CounterId> {
        self.program().counters.iter().map(|counter| &counter.id)
    }

    pub fn variables(&self) -> &StoryVariables {
        self.facts
            .variables
            .get_or_init(|| StoryVariables::of(&self.story))
    }

    /// What `main` sets before its first question, call or branch, by folded name.
    pub fn opening_values(&self) -> &[(String, Value)] {
        self.facts.opening_values.get_or_init(|| {
            let Some(opening) = self.story.opening() else {
                return vec![];
            };
            let mut machine = Machine::new(&opening, 0);
            while let Event::Problem(_) =
                machine.resume(OPENING_FUEL.saturating_sub(machine.steps()))
            {}
            machine
                .globals()
                .filter(|(_, value)| **value != Value::Unset)
                .map(|(name, value)| (fold(name), value.clone()))
                .collect()
        })
    }
}
