//! Walkthroughs: playthroughs written down beside a story, to be replayed as its tests.

mod book;
mod record;

pub use book::Book;
pub use record::Walkthrough;
