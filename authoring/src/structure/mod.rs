//! What can be shown about a story without playing it.

mod findings;

use std::time::Instant;

use bloks_engine::Story;

pub use findings::{Cause, Doubt, Proof, Spot, Verdict};

/// Tries to show that no player can get stuck. So far it shows nothing.
pub fn prove(_story: &Story, _deadline: Instant) -> Proof {
    Proof {
        doubts: vec![Doubt::GaveUp],
        ..Proof::default()
    }
}
