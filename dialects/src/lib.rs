//! Korn, Blank, LexC and blocks: the sibling languages of BLOKS.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

mod blank;
mod blocks;
mod common;
mod dialect;
mod korn;
mod lexc;

use std::path::Path;
use std::sync::Arc;

use bloks_engine::source::Source;

pub use dialect::{Compiled, Dialect};

static DIALECTS: [Dialect; 4] = [
    korn::DIALECT,
    blank::DIALECT,
    lexc::DIALECT,
    blocks::DIALECT,
];

/// The extension of the first sibling language in which this text compiles.
pub fn extension_that_fits(source: &Arc<Source>) -> Option<&'static str> {
    let fits = |dialect: &&Dialect| dialect.compile(source).story.is_ok();
    DIALECTS.iter().find(fits).map(|dialect| dialect.extension)
}

/// The language that a file's extension names, in any case.
pub fn for_path(path: &Path) -> Option<&'static Dialect> {
    let extension = path.extension()?;
    DIALECTS
        .iter()
        .find(|dialect| extension.eq_ignore_ascii_case(dialect.extension))
}
