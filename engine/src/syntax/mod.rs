//! The one parser of BLOKS. It never fails: mistakes become diagnostics and broken statements.
//!
//! `script` reads a story's files and gives each to `parser`, which works line by line: `lexer`
//! makes tokens, and `command`, `expression` and `prose` make statements of them. `shape` then
//! pairs each opener with its `end`. `vocabulary` lists the commands and functions.

mod braces;
mod command;
mod cursor;
mod expression;
mod hints;
mod identifier;
mod lexer;
mod metadata;
mod names;
mod parser;
mod prose;
mod role;
mod script;
mod shape;
mod tree;
mod vocabulary;

pub use lexer::{Token, TokenKind, tokens};
pub use metadata::Metadata;
pub use names::{Names, Symbol, word};
pub use parser::parse;
pub use prose::start_of_words;
pub use role::Role;
pub use script::{BlockDefinition, Includes, NoIncludes, Script};
pub use tree::*;
pub use vocabulary::{Command, Form, Function, INNER_PHRASES};
