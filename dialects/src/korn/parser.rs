//! Parses Korn.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use crate::common::expressions::{Grammar, TRUTHS, literal};
use crate::common::lexer::Kind;
use crate::common::tokens::{Parsed, Tokens};
use crate::common::tree::{
    Declaration, Expr, ExprKind, File, Link, Operator as O, Procedure, Statement, StatementKind,
    TypeName,
};
use crate::common::types::Type;

const TYPES: [(&str, Type); 5] = [
    ("number", Type::Number),
    ("decimal", Type::Decimal),
    ("letter", Type::Letter),
    ("sentence", Type::Text),
    ("boolean", Type::Truth),
];
const CONVERSIONS: [(&str, Type); 3] = [
    ("toNum (", Type::Number),
    ("toDecimal (", Type::Decimal),
    ("toSentence (", Type::Text),
];

const RESERVED: &[&str] = &[
    "number", "decimal", "letter", "sentence", "boolean", "true", "false", "gets", "is", "not",
    "and", "or", "box", "end", "if", "else", "when", "while", "run", "do", "step", "with",
];

const GRAMMAR: Grammar = Grammar {
    levels: &[&[
        ("+", O::Add),
        ("-", O::Subtract),
        ("*", O::Multiply),
        ("/", O::Divide),
        ("<", O::Less),
        ("<=", O::AtMost),
        (">", O::Greater),
        (">=", O::AtLeast),
        ("is equal to", O::Equal),
        ("is not equal to", O::Unequal),
        ("not equal to", O::Unequal),
        ("and", O::And),
        ("or", O::Or),
    ]],
    prefixes: &[("not", O::Not), ("-", O::Negate)],
    operand,
};

pub fn file(tokens: &mut Tokens) -> Parsed<File> {
    let mut file = File::default();
    while *tokens.kind() != Kind::End {
        let start = tokens.span();
        if tokens.eat("box") {
            let name = tokens.name(RESERVED)?;
            tokens.eat(":");
            end_line(tokens)?;
            let members = tokens.until(&["end"], |tokens| {
                declarations(tokens).and_then(|members| end_line(tokens).map(|()| members))
            })?;
            file.records
                .push((name, members.into_iter().flatten().collect()));
        } else if tokens.eat("step") {
            let name = tokens.name(&[RESERVED, &["say", "accept"]].concat())?;
            let parameters = if tokens.eat("with") {
                tokens.separated(|tokens| tokens.name(RESERVED))?
            } else {
                vec![]
            };
            file.procedures.push(Procedure {
                name,
                parameters,
                body: body(tokens)?,
            });
        } else {
            file.body.push(statement(tokens)?);
            continue;
        }
        tokens.close(start, "end")?;
        end_line(tokens)?;
    }
    Ok(file)
}

/// What stops a condition short is most often a comparison from another language.
fn hint_or(tokens: &Tokens, otherwise: &'static str) -> &'static str {
    if tokens.sees_any(&["=", "==", "is"]) {
        "compare with `is equal to`"
    } else {
        otherwise
    }
}

fn end_line(tokens: &mut Tokens) -> Parsed<()> {
    tokens.end_line(hint_or(tokens, "each statement has a line of its own"))
}

/// The colon, the line's end, and the statements below.
fn body(tokens: &mut Tokens) -> Parsed<Vec<Statement>> {
    tokens.expect(":", hint_or(tokens, "this line ends with a colon"))?;
    end_line(tokens)?;
    let is_at_stop =
        |tokens: &Tokens| tokens.sees_any(&["end", "else", "is"]) || closes_run(tokens);
    tokens.within(Limit::Nesting, |tokens| {
        tokens.until_where(is_at_stop, statement)
    })
}

/// A `while` line without a colon.
fn closes_run(tokens: &Tokens) -> bool {
    let is_in_line = |ahead: &usize| {
        !matches!(
            tokens.token(*ahead).kind,
            Kind::LineEnd | Kind::End | Kind::Mistake(_)
        )
    };
    tokens.sees("while")
        && (0..)
            .take_while(is_in_line)
            .last()
            .is_some_and(|last| !tokens.sees_at(last, ":"))
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    let start = tokens.span();
    let kind = if tokens.eat("if") {
        let mut arms = vec![(Some(GRAMMAR.expression(tokens)?), body(tokens)?)];
        while tokens.eat("else if") {
            arms.push((Some(GRAMMAR.expression(tokens)?), body(tokens)?));
        }
        if tokens.eat("else") {
            arms.push((None, body(tokens)?));
        }
        tokens
            .close(start, "end")
            .map(|()| StatementKind::If(arms))?
    } else if tokens.eat("when") {
        return cases(tokens).map(|kind| Statement { kind, span: start });
    } else if tokens.eat("while") {
        let kind = StatementKind::While(GRAMMAR.expression(tokens)?, body(tokens)?);
        tokens.close(start, "end").map(|()| kind)?
    } else if tokens.eat("run") {
        let body = body(tokens)?;
        tokens.close(start, "while")?;
        StatementKind::DoWhile(body, GRAMMAR.expression(tokens)?)
    } else if tokens.eat("do") {
        call(tokens)?
    } else if tokens.sees_any(&["box", "step"]) {
        return Err(tokens.mistake(
            start,
            "a box or a step is declared outside everything else",
            "an `end` may be missing above this line",
        ));
    } else if *tokens.kind() != Kind::Word || tokens.sees_any(&["end", "else", "is"]) {
        return Err(tokens.expected(
            "a statement",
            "each `if`, `while`, case, step and box has one `end`; a `when` has none of its own",
        ));
    } else if tokens.token(1).kind == Kind::Word && !tokens.sees_at(1, "gets") {
        StatementKind::Declare(declarations(tokens)?)
    } else {
        let place = place(tokens)?;
        tokens.expect(
            "gets",
            "a variable is given a value like this: `age gets 3`",
        )?;
        StatementKind::Assign(place, GRAMMAR.expression(tokens)?)
    };
    let span = tokens.since(start);
    end_line(tokens).map(|()| Statement { kind, span })
}

fn declarations(tokens: &mut Tokens) -> Parsed<Vec<Declaration>> {
    let builtin = TYPES
        .iter()
        .find(|(word, _)| tokens.eat(word))
        .map(|(_, kind)| TypeName::Builtin(kind.clone()));
    let kind = builtin.map_or_else(|| tokens.name(RESERVED).map(TypeName::Record), Ok)?;
    tokens.separated(|tokens| {
        let name = tokens.name(RESERVED)?;
        let length = tokens
            .eat("from")
            .then(|| array_length(tokens))
            .transpose()?;
        if tokens.sees_any(&["gets", "="]) {
            return Err(tokens.mistake(
                tokens.span(),
                "a declaration cannot also assign",
                "give the variable its value on the next line",
            ));
        }
        Ok(Declaration {
            name,
            kind: kind.clone(),
            length,
            value: None,
        })
    })
}

fn array_length(tokens: &mut Tokens) -> Parsed<Expr> {
    let hint = "an array always starts at 1, as in `number ages from 1 to 200`";
    if *tokens.kind() != Kind::Whole(1) {
        return Err(tokens.expected("1", hint));
    }
    tokens.advance();
    tokens.expect("to", hint)?;
    GRAMMAR.expression(tokens)
}

/// A `when` is a chain of comparisons with its variable.
fn cases(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let subject = place(tokens)?;
    tokens.expect(":", "this line ends with a colon")?;
    end_line(tokens)?;
    let mut arms: Vec<(Option<Expr>, Vec<Statement>)> = vec![];
    while arms.is_empty() || tokens.sees("is") {
        let span = tokens.span();
        tokens.expect("is", "a `when` is followed by its cases, such as `is 1:`")?;
        if arms
            .last()
            .is_some_and(|(condition, _)| condition.is_none())
        {
            return Err(tokens.mistake(
                span,
                "this case comes after `is none`",
                "`is none` is the last case",
            ));
        }
        let operand = (!tokens.eat("none"))
            .then(|| case_literal(tokens))
            .transpose()?;
        let condition = operand.map(|operand| {
            Expr::chain(
                subject.clone(),
                vec![Link {
                    operator: O::Equal,
                    span,
                    operand,
                }],
            )
        });
        arms.push((condition, body(tokens)?));
        tokens.close(span, "end")?;
        end_line(tokens)?;
    }
    Ok(StatementKind::If(arms))
}

fn case_literal(tokens: &mut Tokens) -> Parsed<Expr> {
    let operand = GRAMMAR.prefixed(tokens)?;
    match operand.kind {
        ExprKind::Literal(Value::Truth(_), _) => Err(tokens.mistake(
            operand.span,
            "`when` does not work on a boolean",
            "use `if`",
        )),
        ExprKind::Literal(..) => Ok(operand),
        _ => Err(tokens.mistake(
            operand.span,
            "a case must be a plain number, letter or sentence",
            "use `if` to compare with anything else",
        )),
    }
}

fn call(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let name: Span = tokens.name(RESERVED)?;
    let arguments = if tokens.eat("with") {
        tokens.separated(|tokens| GRAMMAR.expression(tokens))?
    } else {
        vec![]
    };
    match (tokens.source.slice(name), &arguments[..]) {
        ("say", _) => Ok(StatementKind::Show(arguments)),
        ("accept", [place]) => Ok(StatementKind::Assign(
            place.clone(),
            Expr {
                kind: ExprKind::Ask,
                span: place.span,
            },
        )),
        ("accept", _) => Err(tokens.mistake(
            name,
            "`accept` takes one variable",
            "for example `do accept with name`",
        )),
        _ => Ok(StatementKind::Call(name, arguments)),
    }
}

fn place(tokens: &mut Tokens) -> Parsed<Expr> {
    tokens.name(RESERVED)?;
    GRAMMAR.place(tokens)
}

fn operand(tokens: &mut Tokens) -> Parsed<Expr> {
    if let Some((_, wanted)) = CONVERSIONS.iter().find(|(start, _)| tokens.sees(start)) {
        let start = tokens.advance();
        let kind = ExprKind::Convert(wanted.clone(), Box::new(GRAMMAR.bracketed(tokens, ")")?));
        return Ok(Expr {
            kind,
            span: tokens.since(start),
        });
    }
    match literal(tokens, &TRUTHS) {
        Some(literal) => Ok(literal),
        None if tokens.sees("(") => GRAMMAR.bracketed(tokens, ")"),
        None if *tokens.kind() == Kind::Word => place(tokens),
        None => Err(tokens.expected(
            "a value",
            "a value is a number, a sentence in quotes, `true`, `false` or a variable",
        )),
    }
}
