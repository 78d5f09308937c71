//! Finds, decodes and describes story files, and holds the bundled stories.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

mod add;
mod bundled;
mod copies;
mod decode;
mod english;
mod library;
mod open;
pub mod walkthrough;
mod write;

pub use add::{Added, Change, add};
pub use bundled::{BUNDLED, Bundled};
pub use copies::staleness_warning;
pub use decode::{Decoded, ReadError, decode, read};
pub use library::{Facts, Listing, bundled_listings, find, find_loosely, find_with_notice, scan};
pub use open::{
    Files, Opened, Origin, in_another_language, is_bloks_file, is_story_file, real_path,
};
pub use write::replace_file;
