//! Tools for authors, on the engine's own parser and machine.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

#[warn(clippy::wildcard_enum_match_arm)]
pub mod check;
pub mod explore;
pub mod format;
#[warn(clippy::wildcard_enum_match_arm)]
mod index;
pub mod lsp;
#[warn(clippy::wildcard_enum_match_arm)]
pub mod map;
pub mod new;
mod project;
mod stats_comment;
#[warn(clippy::wildcard_enum_match_arm)]
pub mod structure;
pub mod test;

pub use project::require_bloks;

/// "1 ending", "2 endings".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
