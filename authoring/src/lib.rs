//! Tools for authors, on the engine's own parser and machine.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

pub mod check;
pub mod explore;
pub mod format;
mod index;
pub mod lsp;
pub mod map;
pub mod new;
mod project;
pub mod test;

pub use project::require_bloks;

/// "1 ending", "2 endings".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
