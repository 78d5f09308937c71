//! The front ends for a terminal: full screen, line by line, and bare (`bloks run`).
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed a story, use `bloks-game`.

pub mod bare;
mod lines;
mod messages;
pub mod plain;
pub mod screen;
mod story_files;

pub use lines::note;
pub use story_files::Options;
