//! Korn: English words, declared types, boxes and steps.

mod parser;

use bloks_engine::program::Program;

use crate::common::emit::emit;
use crate::common::exact;
use crate::common::lexer::Lexicon;
use crate::common::rules::Rules;
use crate::common::runtime;
use crate::common::tokens::{Parsed, Tokens};
use crate::dialect::Dialect;

pub const DIALECT: Dialect = Dialect {
    extension: "korn",
    lexicon: Lexicon {
        line_comment: None,
        block_comment: Some(("/**", "**/")),
        symbols: &[
            "<=", ">=", "==", "<", ">", "=", "+", "-", "*", "/", ".", ",", ":", "(", ")", "[", "]",
        ],
        has_escapes: false,
        has_lines: true,
        keywords_ignore_case: false,
    },
    compile,
};

const RULES: Rules = Rules {
    type_names: ["number", "decimal", "letter", "sentence", "boolean"],
    is_typed: true,
    has_nothing: false,
    names_ignore_case: false,
    allows_shadowing: false,
    first_index: 1,
    has_small_numbers: true,
    separator: "",
    add: exact::add_or_join,
    subtract: exact::subtract,
    multiply: exact::multiply,
    divide: exact::divide,
    remainder: exact::remainder,
    show: runtime::show,
    read: None,
    truth: None,
    operator_hint: "all operators work from left to right, so `a > 1 and (b > 2)` needs its brackets",
    declaration_hint: "declare it first, as in `number age`",
};

fn compile(tokens: &mut Tokens) -> Parsed<Program> {
    emit(&parser::file(tokens)?, tokens.source, &RULES)
}
