//! Blank: one command a line, and no types.

use bloks_engine::limits::Limit;
use bloks_engine::program::Program;
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use crate::Dialect;
use crate::common::emit::emit;
use crate::common::expressions::{Grammar, PRODUCTS, SUMS, literal};
use crate::common::lexer::{Kind, Lexicon};
use crate::common::runtime::{self, Outcome};
use crate::common::tokens::{Parsed, Tokens};
use crate::common::tree::{
    Declaration, Expr, ExprKind, File, Link, Operator as O, Statement, StatementKind, TypeName,
};
use crate::common::types::{Rules, Type};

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

const RESERVED: &[&str] = &[
    "var", "show", "ask", "if", "else", "endif", "loop", "endloop",
];

const GRAMMAR: Grammar = Grammar {
    levels: &[
        &[
            ("==", O::Equal),
            ("!=", O::Unequal),
            ("<", O::Less),
            ("<=", O::AtMost),
            (">", O::Greater),
            (">=", O::AtLeast),
            ("&&", O::And),
            ("||", O::Or),
        ],
        SUMS,
        PRODUCTS,
    ],
    prefixes: &[("-", O::Negate)],
    operand,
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
    divide,
    remainder: runtime::remainder,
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
        _ => runtime::divide(&[runtime::as_decimal(operands)?, operands[1].clone()]),
    }
}

fn number_or_text(line: &[Value]) -> Outcome {
    Ok(runtime::parse_number(&line[0].shown()?).unwrap_or_else(|| line[0].clone()))
}

fn compile(tokens: &mut Tokens) -> Parsed<Program> {
    let body = tokens.until(&[], statement)?;
    emit(
        &File {
            body,
            ..File::default()
        },
        tokens.source,
        &RULES,
    )
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    let start = tokens.span();
    let kind = if tokens.eat("var") {
        let name = tokens.name(RESERVED)?;
        let value = tokens.eat("=").then(|| expression(tokens)).transpose()?;
        StatementKind::Declare(vec![Declaration {
            name,
            kind: TypeName::Builtin(Type::Any),
            length: None,
            value,
        }])
    } else if tokens.eat("show") {
        StatementKind::Show(
            (!tokens.is_at_line_end())
                .then(|| expression(tokens))
                .transpose()?
                .into_iter()
                .collect(),
        )
    } else if tokens.eat("if") {
        let mut arms = vec![(Some(condition(tokens)?), body(tokens)?)];
        if tokens.eat("else") {
            end_line(tokens)?;
            arms.push((None, body(tokens)?));
        }
        tokens.close(start, "endif")?;
        StatementKind::If(arms)
    } else if tokens.eat("loop") {
        let kind = StatementKind::While(condition(tokens)?, body(tokens)?);
        tokens.close(start, "endLoop").map(|()| kind)?
    } else if *tokens.kind() == Kind::Word && tokens.sees_at(1, "=") {
        let place = Expr {
            kind: ExprKind::Place(tokens.name(RESERVED)?, vec![]),
            span: start,
        };
        tokens.advance();
        StatementKind::Assign(place, expression(tokens)?)
    } else if tokens.sees(".") {
        return Err(tokens.mistake(
            start,
            "a join cannot go on from the line above",
            "keep the whole of it on one line",
        ));
    } else {
        return Err(tokens.expected(
            "a command",
            "a line starts with `var`, `show`, `if`, `Loop`, or a variable and `=`",
        ));
    };
    let span = tokens.since(start);
    end_line(tokens).map(|()| Statement { kind, span })
}

fn end_line(tokens: &mut Tokens) -> Parsed<()> {
    tokens.end_line("each command has a line of its own, with no `;`")
}

fn body(tokens: &mut Tokens) -> Parsed<Vec<Statement>> {
    tokens.within(Limit::Nesting, |tokens| {
        tokens.until(&["else", "endif", "endloop"], statement)
    })
}

fn condition(tokens: &mut Tokens) -> Parsed<Expr> {
    let hint = "a condition stands in brackets, as in `if (a < 10)`";
    tokens.expect("(", hint)?;
    let condition = expression(tokens)?;
    tokens.expect(")", hint)?;
    end_line(tokens).map(|()| condition)
}

fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
    let first = GRAMMAR.expression(tokens)?;
    let mut links = vec![];
    while tokens.sees(".") {
        let (before, span): (Span, Span) = (tokens.previous(), tokens.advance());
        if before.end == span.start || (span.end == tokens.span().start && !tokens.is_at_line_end())
        {
            return Err(tokens.mistake(
                span,
                "a `.` that joins needs a space on each side",
                "write ` . `",
            ));
        }
        links.push(Link {
            operator: O::Join,
            span,
            operand: GRAMMAR.expression(tokens)?,
        });
    }
    Ok(Expr::chain(first, links))
}

fn operand(tokens: &mut Tokens) -> Parsed<Expr> {
    let span = tokens.span();
    let kind = match literal(tokens, &[]) {
        Some(literal) => return Ok(literal),
        None if tokens.eat("ask") => ExprKind::Ask,
        None if *tokens.kind() == Kind::Word => ExprKind::Place(tokens.name(RESERVED)?, vec![]),
        None if tokens.sees("(") => {
            return Err(tokens.mistake(
                span,
                "Blank has no brackets in expressions",
                "work that part out first, in a variable",
            ));
        }
        None => {
            return Err(tokens.expected(
                "a value",
                "a value is a number, a text, a variable or `ask`",
            ));
        }
    };
    Ok(Expr { kind, span })
}
