//! The one parser of BLOKS. It never fails: mistakes become diagnostics and broken statements.

mod command;
mod expression;
mod hints;
mod lexer;
mod metadata;
mod names;
mod parser;
mod prose;
mod script;
mod shape;
mod tree;

pub use lexer::{Token, TokenKind, tokens};
pub use metadata::Metadata;
pub use names::{Names, Symbol, word};
pub use parser::parse;
pub use script::{BlockDefinition, Includes, NoIncludes, Script};
pub use tree::*;
