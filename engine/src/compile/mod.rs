//! Compiles a parsed BLOKS story, statement by statement and without recursion.

#![warn(clippy::wildcard_enum_match_arm)]

mod calls;
mod compiler;
mod expression;
mod prose;
mod statement;

use crate::program::{Builder, Program};
use crate::syntax::{Script, word};
use compiler::Compiler;
pub(crate) use compiler::Mode;

/// The script must have no fatal mistake.
pub(crate) fn compile(script: &Script, mode: Mode) -> Program {
    let mut builder = Builder::new(
        script
            .files
            .iter()
            .map(|file| file.source.clone())
            .collect(),
    );
    let main = script.block(word::MAIN).unwrap_or_default();
    let (definitions, start) = if mode == Mode::Opening {
        (&script.blocks[main..=main], 0)
    } else {
        (&script.blocks[..], main)
    };
    let blocks = definitions
        .iter()
        .map(|block| builder.declare_block(script.block_name(block), block.file))
        .collect();
    let mut compiler = Compiler::new(script, builder, blocks, mode);
    if mode != Mode::Opening {
        compiler.prepare_blocks();
    }
    let mut first_ids = vec![];
    let mut statements_before = 0;
    for file in &script.files {
        first_ids.push(statements_before);
        statements_before += file.statements.len() as u32;
    }
    for (at, definition) in definitions.iter().enumerate() {
        if mode == Mode::Traced {
            compiler.first_id = Some(first_ids[definition.file]);
        }
        compiler.begin_block(compiler.blocks[at], definition);
        for (at, statement) in compiler.tree.body(definition.statement) {
            if mode == Mode::Opening {
                if statement.ends_opening() {
                    break;
                }
                if statement.kind.assigned().is_none() {
                    continue;
                }
            }
            compiler.statement(at, statement);
        }
        compiler.end_block(definition);
    }
    compiler.builder.finish(compiler.blocks[start])
}
