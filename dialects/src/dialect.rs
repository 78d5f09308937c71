//! A sibling language, and how a file in it is compiled.

use std::sync::Arc;

use bloks_engine::diagnostic::Severity;
use bloks_engine::program::Program;
use bloks_engine::source::Source;
use bloks_engine::syntax::Metadata;
use bloks_engine::{Diagnostic, StartError, Story};

use crate::common::lexer::Lexicon;
use crate::common::tokens::{Parsed, Tokens};

/// The parsers recurse as deep as the nesting limits allow, which a small stack cannot hold.
const STACK_BYTES: usize = 64 << 20;

pub struct Dialect {
    pub(crate) extension: &'static str,
    pub(crate) lexicon: Lexicon,
    pub(crate) compile: fn(&mut Tokens) -> Parsed<Program>,
}

pub struct Compiled {
    pub story: Result<Story, StartError>,
    pub metadata: Metadata,
    pub warnings: Vec<Diagnostic>,
}

impl Dialect {
    /// Compiles on a thread of its own, so that the caller's stack size does not matter.
    pub fn compile(&self, source: &Arc<Source>) -> Compiled {
        let compiled = std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            let thread = builder
                .spawn_scoped(scope, || self.compile_on_this_thread(source))
                .ok()?;
            thread.join().ok()
        });
        compiled.unwrap_or_else(|| {
            let message = "this file could not be compiled";
            let failure = Diagnostic::new(Severity::Fatal, "unreadable", message)
                .at(source, Default::default());
            Compiled {
                story: Err(failure.into()),
                metadata: Metadata::default(),
                warnings: vec![],
            }
        })
    }

    fn compile_on_this_thread(&self, source: &Arc<Source>) -> Compiled {
        let mut tokens = Tokens::new(source, &self.lexicon);
        let metadata = tokens.metadata();
        let program = tokens
            .require_readable()
            .and_then(|()| (self.compile)(&mut tokens));
        let story = match program {
            Ok(program) => Ok(Story::from_program(program, metadata.clone())),
            Err(mistake) => Err((*mistake).into()),
        };
        Compiled {
            story,
            metadata,
            warnings: tokens.warnings,
        }
    }
}
