//! LexC: a gentler C, with declared types, lists and noise words.

mod lone_body;
mod parser;

use bloks_engine::limits::{self, Limit};
use bloks_engine::program::Program;
use bloks_engine::value::Value;

use crate::common::emit::emit;
use crate::common::lexer::Lexicon;
use crate::common::rules::Rules;
use crate::common::runtime::{self, Outcome};
use crate::common::tokens::{Parsed, Tokens};
use crate::dialect::Dialect;

pub const DIALECT: Dialect = Dialect {
    extension: "lexc",
    lexicon: Lexicon {
        line_comment: Some("~~"),
        block_comment: Some(("~", "~")),
        symbols: &[
            "**", "<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", "%", "!", ",", ";",
            ":", "(", ")", "[", "]", "{", "}",
        ],
        has_escapes: true,
        has_lines: false,
        keywords_ignore_case: true,
    },
    compile,
};

const RULES: Rules = Rules {
    type_names: ["number", "decimal", "symbol", "text", "truefalse"],
    is_typed: true,
    has_nothing: true,
    names_ignore_case: true,
    allows_shadowing: true,
    first_index: 0,
    has_small_numbers: false,
    separator: " ",
    add: runtime::add_or_join,
    subtract: runtime::subtract,
    multiply: runtime::multiply,
    divide: runtime::divide,
    remainder: |operands| {
        runtime::remainder(&[
            runtime::as_whole(operands)?,
            runtime::as_whole(&operands[1..])?,
        ])
    },
    show,
    read: None,
    truth: None,
    operator_hint: "each side must have a type that fits; `not` binds tightly, so write `not (a > b)`",
    declaration_hint: "declare it first, as in `number count = 0;`; a name declared in braces ends with them",
};

fn compile(tokens: &mut Tokens) -> Parsed<Program> {
    emit(&parser::file(tokens)?, tokens.source, &RULES)
}

fn show(operands: &[Value]) -> Outcome {
    let mut text = String::new();
    write(&operands[0], &mut text)?;
    Ok(Value::text(text))
}

fn write(value: &Value, out: &mut String) -> Result<(), Limit> {
    match value {
        Value::Unset => out.push_str("nothing"),
        Value::List(list) => {
            out.push('[');
            for (at, item) in list.iter().enumerate() {
                if at > 0 {
                    out.push_str(", ");
                }
                write(item, out)?;
            }
            out.push(']');
        }
        other => other.show_into(out)?,
    }
    if out.len() > limits::TEXT_BYTES {
        Err(Limit::Text)
    } else {
        Ok(())
    }
}
