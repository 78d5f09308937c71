//! The players: full screen, line by line, and bare (`bloks run`).
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

pub mod bare;
mod clock;
mod game;
mod lines;
mod messages;
pub mod plain;
pub mod screen;
mod watch;

pub use game::{Options, Start};
pub use lines::note;
