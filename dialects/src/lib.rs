//! Korn, Blank, LexC and blocks: the sibling languages of BLOKS.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

mod blank;
mod blocks;
mod common;
mod korn;
mod lexc;

use std::path::Path;
use std::sync::Arc;

use bloks_engine::diagnostic::Severity;
use bloks_engine::program::Program;
use bloks_engine::source::Source;
use bloks_engine::syntax::Metadata;
use bloks_engine::{Diagnostic, StartError, Story};

use common::lexer::Lexicon;
use common::tokens::{Parsed, Tokens};

/// These front ends recurse as deep as the nesting limits allow, which a small stack cannot hold.
const STACK_BYTES: usize = 64 << 20;

pub struct Dialect {
    extension: &'static str,
    lexicon: Lexicon,
    compile: fn(&mut Tokens) -> Parsed<Program>,
}

pub struct Compiled {
    pub story: Result<Story, StartError>,
    pub metadata: Metadata,
    pub warnings: Vec<Diagnostic>,
}

static DIALECTS: [Dialect; 4] = [
    korn::DIALECT,
    blank::DIALECT,
    lexc::DIALECT,
    blocks::DIALECT,
];

/// The language that a file's extension names, in any case.
pub fn for_path(path: &Path) -> Option<&'static Dialect> {
    let extension = path.extension()?;
    DIALECTS
        .iter()
        .find(|dialect| extension.eq_ignore_ascii_case(dialect.extension))
}

impl Dialect {
    pub fn compile(&self, source: &Arc<Source>) -> Compiled {
        let work = || {
            let mut tokens = Tokens::new(source, &self.lexicon);
            let metadata = tokens.metadata();
            let program = tokens
                .require_readable()
                .and_then(|()| (self.compile)(&mut tokens));
            let story = program.map(|program| Story::from_program(program, metadata.clone()));
            Compiled {
                story: story.map_err(|mistake| (*mistake).into()),
                metadata,
                warnings: tokens.warnings,
            }
        };
        let compiled = std::thread::scope(|scope| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)
                .ok()?
                .join()
                .ok()
        });
        compiled.unwrap_or_else(|| {
            let failure = Diagnostic::new(
                Severity::Fatal,
                "unreadable",
                "this file could not be compiled",
            )
            .at(source, Default::default());
            Compiled {
                story: Err(failure.into()),
                metadata: Metadata::default(),
                warnings: vec![],
            }
        })
    }
}
