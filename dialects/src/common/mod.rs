//! What the languages have in common. All four share the lexer. Korn, Blank and LexC each parse
//! into one tree, which one emitter checks and compiles under that language's [`rules::Rules`].

pub mod emit;
pub mod exact;
pub mod expressions;
pub mod lexer;
pub mod rules;
pub mod runtime;
#[cfg(test)]
pub mod testing;
pub mod tokens;
pub mod tree;
pub mod types;
