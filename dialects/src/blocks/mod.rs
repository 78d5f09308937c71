//! blocks: everything is a code block, and a scope is a value. Scopes that are shared and may
//! point to each other do not fit the engine's values, so it has a small machine of its own.

mod builtins;
mod code;
mod compiler;
mod heap;
mod machine;
mod operators;

use bloks_engine::program::{Builder, Program};

use crate::common::lexer::Lexicon;
use crate::common::tokens::{Parsed, Tokens};
use crate::dialect::Dialect;

pub const DIALECT: Dialect = Dialect {
    extension: "bl",
    lexicon: Lexicon {
        line_comment: Some("//"),
        block_comment: None,
        symbols: &[
            "++", "--", "<=", ">=", "!=", "&&", "||", "<", ">", "=", "+", "-", "*", "/", "%", "!",
            "$", "~", "@", ".", ",", ";", ":", "(", ")", "[", "]", "{", "}",
        ],
        has_escapes: true,
        has_lines: false,
        keywords_ignore_case: false,
    },
    compile,
};

fn compile(tokens: &mut Tokens) -> Parsed<Program> {
    let start = tokens.span();
    let code = compiler::compile(tokens)?;
    let mut builder = Builder::new(vec![tokens.source.clone()]);
    let main = builder.declare_block("main", 0);
    builder.begin_block(main, start, &[]);
    builder.end_block(start);
    builder.hand_over_to(Box::new(machine::Machine::new(code.into(), 0)));
    Ok(builder.finish(main))
}
