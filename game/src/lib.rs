//! A game in progress: what every front end of `bloks` shares.

mod answer_help;
mod edition;
pub mod edits;
pub mod session;

pub use edition::Edition;
