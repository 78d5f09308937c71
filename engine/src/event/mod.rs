//! What a machine tells its host.

mod problem;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use problem::Explain;
pub use problem::{Problem, Repeats};

use crate::diagnostic::Diagnostic;
use crate::emphasis::Emphasis;
use crate::value::Text;

/// Why [`Machine::resume`](crate::Machine::resume) returned. A host may ignore any event other
/// than `Asks`, `Offers` and `Ended`, and resume again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A line or a paragraph to show.
    Said(Line),
    /// The status line has this new text.
    Status(String),
    /// The story waits for [`Machine::answer`](crate::Machine::answer).
    Asks,
    /// The story waits for [`Machine::choose`](crate::Machine::choose) to pick one of these.
    Offers(Vec<String>),
    /// The story would like a pause of this length.
    Waits(Duration),
    /// A command was skipped. The story goes on.
    Problem(Problem),
    /// The fuel is spent. Resuming carries on from the same point.
    OutOfFuel,
    /// The story is over.
    Ended(Ending),
}

/// How a story ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Ending {
    /// It ran out of commands, or came to `stop`.
    Finished,
    /// It came to an `ending` with this name.
    Named(String),
    /// It passed a limit, or met a mistake after which its language does not go on.
    Failed(Diagnostic),
}

type Stretch = (Range<usize>, Emphasis);

/// One `say`, heading or prose paragraph. It displays as plain text, exactly as the story gave it:
/// a host that writes to a terminal should take out control characters first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    text: Text,
    heading: bool,
    emphasis: Option<Arc<[Stretch]>>,
}

impl Line {
    #[doc(hidden)]
    pub fn said(text: Text) -> Self {
        Self {
            text,
            heading: false,
            emphasis: None,
        }
    }

    #[doc(hidden)]
    pub fn heading(text: Text) -> Self {
        Self {
            heading: true,
            ..Self::said(text)
        }
    }

    /// Keeps the stretches that are stressed, in order, and on character boundaries.
    #[doc(hidden)]
    pub fn with_emphasis(self, mut stretches: Vec<Stretch>) -> Self {
        let mut end = 0;
        stretches.retain(|(range, emphasis)| {
            let covers_text = self
                .text
                .get(range.clone())
                .is_some_and(|text| !text.is_empty());
            if range.start < end || !covers_text {
                return false;
            }
            end = range.end;
            *emphasis != Emphasis::default()
        });
        Self {
            emphasis: (!stretches.is_empty()).then(|| stretches.into()),
            ..self
        }
    }

    /// The words, without markup.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it came from `heading`.
    pub fn is_heading(&self) -> bool {
        self.heading
    }

    /// The stressed stretches of [`Self::text`], as byte ranges in order.
    pub fn emphasis(&self) -> &[(Range<usize>, Emphasis)] {
        self.emphasis.as_deref().unwrap_or_default()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A host's mistake, as opposed to a story's. The machine is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Misuse {
    /// `answer` was called, but the last event was not [`Event::Asks`].
    #[error("the story is not waiting for a typed answer")]
    NotAsking,
    /// `choose` was called with a position that [`Event::Offers`] did not have.
    #[error("the story is not offering that option")]
    NoSuchOption,
}
