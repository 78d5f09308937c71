//! Blank: one command a line, and no types.

mod parser;

use bloks_engine::program::Program;
use bloks_engine::value::Value;

use crate::common::emit::emit;
use crate::common::exact;
use crate::common::lexer::Lexicon;
use crate::common::rules::Rules;
use crate::common::runtime::{self, Outcome};
use crate::common::tokens::{Parsed, Tokens};
use crate::dialect::Dialect;

pub const DIALECT: Dialect = Dialect {
    extension: "blk",
    lexicon: Lexicon {
        line_comment: Some("//"),
        block_comment: None,
        symbols: &[
            "<=", ">=", "==", "!=", "&&", "||", "<", ">", "=", "+", "-", "*", "/", "%", ".", "(",
            ")", ";",
        ],
        has_escapes: false,
        has_lines: true,
        keywords_ignore_case: true,
    },
    compile,
};

const RULES: Rules = Rules {
    type_names: ["number", "number", "text", "text", "number"],
    is_typed: false,
    has_nothing: false,
    names_ignore_case: false,
    allows_shadowing: false,
    first_index: 0,
    has_small_numbers: false,
    separator: "",
    add: exact::add,
    subtract: exact::subtract,
    multiply: exact::multiply,
    divide,
    remainder: exact::remainder,
    show: runtime::show,
    read: Some(number_or_text),
    truth: Some(|truth| Ok(Value::Decimal(truth[0].is_true().into()))),
    operator_hint: "texts are joined with ` . `",
    declaration_hint: "declare it first, with `var` and its name",
};

/// Whole numbers stay whole only where they divide exactly.
fn divide(operands: &[Value]) -> Outcome {
    match runtime::remainder(operands)? {
        Value::Number(0) => runtime::divide(operands),
        _ => exact::divide(&[runtime::as_decimal(operands)?, operands[1].clone()]),
    }
}

fn number_or_text(line: &[Value]) -> Outcome {
    Ok(runtime::parse_number(&line[0].shown()?).unwrap_or_else(|| line[0].clone()))
}

fn compile(tokens: &mut Tokens) -> Parsed<Program> {
    emit(&parser::file(tokens)?, tokens.source, &RULES)
}
