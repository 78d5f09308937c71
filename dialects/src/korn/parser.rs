//! Parses Korn.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use crate::common::expressions::{Grammar, TRUTHS, literal};
use crate::common::lexer::Kind;
use crate::common::tokens::{Parsed, Tokens};
use crate::common::tree::{
    Declaration, Expr, ExprKind, File, Operator, Procedure, Statement, StatementKind, Term,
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
        ("+", Operator::Add),
        ("-", Operator::Subtract),
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("<", Operator::Less),
        ("<=", Operator::AtMost),
        (">", Operator::Greater),
        (">=", Operator::AtLeast),
        ("is equal to", Operator::Equal),
        ("is not equal to", Operator::Unequal),
        ("not equal to", Operator::Unequal),
        ("and", Operator::And),
        ("or", Operator::Or),
    ]],
    prefixes: &[("not", Operator::Not), ("-", Operator::Negate)],
    operand,
};

pub fn file(tokens: &mut Tokens) -> Parsed<File> {
    let mut file = File::default();
    while *tokens.kind() != Kind::End {
        let start = tokens.span();
        if tokens.eat("box") {
            file.records.push(record(tokens)?);
        } else if tokens.eat("step") {
            file.procedures.push(procedure(tokens)?);
        } else {
            file.body.push(statement(tokens)?);
            continue;
        }
        tokens.close(start, "end")?;
        end_line(tokens)?;
    }
    Ok(file)
}

/// Parses a box, from its name up to its `end`.
fn record(tokens: &mut Tokens) -> Parsed<(Span, Vec<Declaration>)> {
    let name = tokens.name(RESERVED)?;
    tokens.eat(":");
    end_line(tokens)?;
    let mut members = vec![];
    while *tokens.kind() != Kind::End && !tokens.sees("end") {
        members.extend(declarations(tokens)?);
        end_line(tokens)?;
    }
    Ok((name, members))
}

/// Parses a step, from its name up to its `end`.
fn procedure(tokens: &mut Tokens) -> Parsed<Procedure> {
    let name = tokens.name(&[RESERVED, &["say", "accept"]].concat())?;
    let parameters = if tokens.eat("with") {
        tokens.separated(|tokens| tokens.name(RESERVED))?
    } else {
        vec![]
    };
    let body = body(tokens)?;
    Ok(Procedure {
        name,
        parameters,
        body,
    })
}

/// Picks the hint for a line that should have ended. The usual cause is a comparison written as in
/// another language.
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

/// Parses the colon, the end of the line, and the statements below it.
fn body(tokens: &mut Tokens) -> Parsed<Vec<Statement>> {
    tokens.expect(":", hint_or(tokens, "this line ends with a colon"))?;
    end_line(tokens)?;
    let is_at_stop =
        |tokens: &Tokens| tokens.sees_any(&["end", "else", "is"]) || closes_run(tokens);
    tokens.within(Limit::Nesting, |tokens| {
        tokens.until_where(is_at_stop, statement)
    })
}

/// Whether the next line is a `while` without a colon, which closes a `run:`.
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
        tokens.close(start, "end")?;
        StatementKind::If(arms)
    } else if tokens.eat("when") {
        return cases(tokens).map(|kind| Statement { kind, span: start });
    } else if tokens.eat("while") {
        let kind = StatementKind::While(GRAMMAR.expression(tokens)?, body(tokens)?);
        tokens.close(start, "end")?;
        kind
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
    end_line(tokens)?;
    Ok(Statement { kind, span })
}

fn declarations(tokens: &mut Tokens) -> Parsed<Vec<Declaration>> {
    let kind = match tokens.eat_from(&TYPES) {
        Some(builtin) => TypeName::Builtin(builtin),
        None => TypeName::Record(tokens.name(RESERVED)?),
    };
    tokens.separated(|tokens| {
        let name = tokens.name(RESERVED)?;
        let length = tokens.optional("from", array_length)?;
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

/// Parses a `when` into an `if` whose arms compare its variable with each case.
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
        let condition = if tokens.eat("none") {
            None
        } else {
            let term = Term {
                operator: Operator::Equal,
                span,
                operand: case_literal(tokens)?,
            };
            Some(Expr::chain(subject.clone(), vec![term]))
        };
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
