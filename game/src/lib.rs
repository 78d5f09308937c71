//! A game in progress: what every front end of `bloks` shares.

mod answer_help;
mod autosaver;

pub mod commands;
pub mod edition;
pub mod edits;
pub mod endings;
pub mod format;
pub mod game;
pub mod host;
pub mod session;
pub mod store;
