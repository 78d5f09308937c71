//! Parses LexC.

use bloks_engine::limits::Limit;
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use super::lone_body::warn_if_more_seems_meant;
use crate::common::expressions::{Grammar, PRODUCTS, SUMS, TRUTHS, literal};
use crate::common::lexer::Kind;
use crate::common::tokens::{Parsed, Tokens};
use crate::common::tree::{
    Declaration, Expr, ExprKind, File, Operator, Statement, StatementKind, Term, TypeName,
};
use crate::common::types::Type;

/// LexC's definition sets this limit.
const MAX_NAME_CHARS: usize = 64;

const TYPES: [(&str, Type); 6] = [
    ("number", Type::Number),
    ("decimal", Type::Decimal),
    ("symbol", Type::Letter),
    ("truefalse", Type::Truth),
    ("text", Type::Text),
    ("list", Type::List),
];

const RESERVED: &[&str] = &[
    "number",
    "decimal",
    "symbol",
    "truefalse",
    "text",
    "list",
    "and",
    "or",
    "not",
    "if",
    "elif",
    "else",
    "repeat",
    "repeatfor",
    "stop",
    "display",
    "nothing",
    "true",
    "false",
];

const GRAMMAR: Grammar = Grammar {
    levels: &[
        &[("or", Operator::Or)],
        &[("and", Operator::And)],
        &[
            ("==", Operator::Equal),
            ("!=", Operator::Unequal),
            ("<", Operator::Less),
            ("<=", Operator::AtMost),
            (">", Operator::Greater),
            (">=", Operator::AtLeast),
        ],
        SUMS,
        PRODUCTS,
    ],
    prefixes: &[
        ("not", Operator::Not),
        ("-", Operator::Negate),
        ("+", Operator::Plus),
    ],
    operand: power,
};
/// The level of `+` and `-`, where a `repeatfor` finds its two ends.
const SUM_LEVEL: usize = 3;

/// What holds a statement, which decides what may end it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Braces,
    /// The statement is between `start` and `end`, so that `end` must not be skipped as noise.
    StartEnd,
    /// The statement is the whole body of an `if` or a loop, and needs no `;` at the end of a line.
    Alone,
}

pub fn file(tokens: &mut Tokens) -> Parsed<File> {
    Ok(File {
        body: tokens.until(&[], |tokens| statement(tokens, Within::Braces))?,
        ..File::default()
    })
}

/// Skips a noise word: `start`, `end`, `then` or `so`, which may be written for readability. They
/// are not reserved, so one that is being assigned to is a variable.
fn eat_noise(tokens: &mut Tokens, word: &str) -> bool {
    sees_noise(tokens, word) && tokens.eat(word)
}

fn sees_noise(tokens: &Tokens, word: &str) -> bool {
    tokens.sees(word) && !tokens.sees_at(1, "=") && !tokens.sees_at(1, "[")
}

fn statement(tokens: &mut Tokens, within: Within) -> Parsed<Statement> {
    let start = tokens.span();
    let kind = if tokens.eat("if") {
        let mut arms = vec![(Some(GRAMMAR.expression(tokens)?), body(tokens, within)?)];
        while tokens.eat("elif") {
            arms.push((Some(GRAMMAR.expression(tokens)?), body(tokens, within)?));
        }
        if tokens.eat("else") {
            arms.push((None, body(tokens, within)?));
        }
        StatementKind::If(arms)
    } else if tokens.sees("repeat for") && tokens.token(2).kind == Kind::Word {
        return Err(tokens.mistake(
            start.to(tokens.token(1).span),
            "`repeatfor` is one word",
            "take the space out",
        ));
    } else if tokens.eat("repeat") {
        StatementKind::While(GRAMMAR.expression(tokens)?, body(tokens, within)?)
    } else if tokens.eat("repeatfor") {
        counting_loop(tokens, within)?
    } else if tokens.sees("{") {
        StatementKind::Group(body(tokens, within)?)
    } else if ["start", "end", "then", "so"]
        .iter()
        .any(|noise| eat_noise(tokens, noise))
        || tokens.eat(";")
    {
        StatementKind::Group(vec![])
    } else {
        let kind = simple_statement(tokens)?;
        let may_end =
            within == Within::Alone && (tokens.starts_line() || *tokens.kind() == Kind::End);
        if !tokens.eat(";") && !may_end {
            return Err(tokens.expected("`;`", "a statement ends with a semicolon"));
        }
        kind
    };
    Ok(Statement {
        kind,
        span: tokens.since(start),
    })
}

fn simple_statement(tokens: &mut Tokens) -> Parsed<StatementKind> {
    if let Some(kind) = tokens.eat_from(&TYPES) {
        let name = name(tokens)?;
        let value = tokens.optional("=", |tokens| GRAMMAR.expression(tokens))?;
        return Ok(StatementKind::Declare(vec![Declaration {
            name,
            kind: TypeName::Builtin(kind),
            length: None,
            value,
        }]));
    }
    if tokens.eat("display") {
        let values = if tokens.sees("(") {
            GRAMMAR.list(tokens, ")")
        } else {
            tokens.separated(|tokens| GRAMMAR.expression(tokens))
        };
        return values.map(StatementKind::Show);
    }
    if tokens.eat("stop") {
        return Ok(StatementKind::Break);
    }
    if *tokens.kind() != Kind::Word || tokens.sees_any(RESERVED) {
        return Err(tokens.expected(
            "a statement",
            "a statement declares, assigns, displays, tests or repeats",
        ));
    }
    name(tokens)?;
    let place = GRAMMAR.place(tokens)?;
    tokens.expect(
        "=",
        if tokens.sees_any(&["+ +", "- -"]) {
            "there is no `++` or `--`; write `x = x + 1;`"
        } else {
            "for example `age = age + 1;`"
        },
    )?;
    Ok(StatementKind::Assign(place, GRAMMAR.expression(tokens)?))
}

fn body(tokens: &mut Tokens, outer: Within) -> Parsed<Vec<Statement>> {
    while eat_noise(tokens, "then") || eat_noise(tokens, "so") {}
    let (head, opening) = (tokens.previous(), tokens.span());
    let has_start = eat_noise(tokens, "start");
    let body = tokens.within(Limit::Nesting, |tokens| {
        let brace = tokens.span();
        if tokens.eat("{") {
            let body = tokens.until(&["}"], |tokens| statement(tokens, Within::Braces))?;
            tokens.close(brace, "}")?;
            return Ok(body);
        }
        if !has_start {
            let lone = statement(tokens, Within::Alone)?;
            warn_if_more_seems_meant(tokens, head);
            return Ok(vec![lone]);
        }
        let is_at_stop =
            |tokens: &Tokens| sees_noise(tokens, "end") || tokens.sees_any(&["elif", "else"]);
        let body = tokens.until_where(is_at_stop, |tokens| statement(tokens, Within::StartEnd))?;
        if *tokens.kind() == Kind::End {
            tokens.close(opening, "end")?;
        }
        Ok(body)
    })?;
    if has_start || outer != Within::StartEnd {
        eat_noise(tokens, "end");
    }
    Ok(body)
}

fn counting_loop(tokens: &mut Tokens, within: Within) -> Parsed<StatementKind> {
    let name = name(tokens)?;
    let from = tokens.optional("=", |tokens| GRAMMAR.at_level(tokens, SUM_LEVEL))?;
    let span = tokens.span();
    let operator = if tokens.eat("<=") {
        Operator::AtMost
    } else {
        tokens.expect("<", "for example `repeatfor i = 1 < 10`")?;
        Operator::Less
    };
    let test = Term {
        operator,
        span,
        operand: GRAMMAR.at_level(tokens, SUM_LEVEL)?,
    };
    Ok(StatementKind::For {
        name,
        from,
        test,
        body: body(tokens, within)?,
    })
}

fn name(tokens: &mut Tokens) -> Parsed<Span> {
    let name = tokens.name(RESERVED)?;
    let text = tokens.source.slice(name);
    if text.split('_').any(str::is_empty) {
        return Err(tokens.mistake(
            name,
            "in a name, an underscore stands alone between letters or digits",
            "for example `my_list`",
        ));
    }
    if text.chars().count() > MAX_NAME_CHARS {
        return Err(tokens.mistake(name, "a name has at most 64 characters", "shorten it"));
    }
    Ok(name)
}

/// `**` groups to the right, and binds tighter than a sign on its left.
fn power(tokens: &mut Tokens) -> Parsed<Expr> {
    let base = operand(tokens)?;
    let span = tokens.span();
    if !tokens.eat("**") {
        return Ok(base);
    }
    let operand = tokens.within(Limit::Nesting, |tokens| GRAMMAR.prefixed(tokens))?;
    Ok(Expr::chain(
        base,
        vec![Term {
            operator: Operator::Power,
            span,
            operand,
        }],
    ))
}

fn operand(tokens: &mut Tokens) -> Parsed<Expr> {
    let start = tokens.span();
    let kind = match literal(tokens, &TRUTHS)
        .or_else(|| literal(tokens, &[("nothing", Value::Unset, Type::Nothing)]))
    {
        Some(literal) => return Ok(literal),
        None if tokens.eat("get ( )") => ExprKind::Ask,
        None if tokens.sees("[") => ExprKind::List(GRAMMAR.list(tokens, "]")?),
        None if tokens.sees("(") => return GRAMMAR.bracketed(tokens, ")"),
        None if *tokens.kind() == Kind::Word => {
            name(tokens)?;
            return GRAMMAR.place(tokens);
        }
        None => {
            return Err(tokens.expected(
                "a value",
                "a value is a number, a text, a symbol, a list, a variable or `get()`",
            ));
        }
    };
    Ok(Expr {
        kind,
        span: tokens.since(start),
    })
}
