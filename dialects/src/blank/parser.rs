//! Parses Blank.

use bloks_engine::limits::Limit;

use crate::common::expressions::{Grammar, PRODUCTS, SUMS, literal};
use crate::common::lexer::Kind;
use crate::common::tokens::{Parsed, Tokens};
use crate::common::tree::{
    Declaration, Expr, ExprKind, File, Operator, Statement, StatementKind, Term, TypeName,
};
use crate::common::types::Type;

const RESERVED: &[&str] = &[
    "var", "show", "ask", "if", "else", "endif", "loop", "endloop",
];

const GRAMMAR: Grammar = Grammar {
    levels: &[
        &[
            ("==", Operator::Equal),
            ("!=", Operator::Unequal),
            ("<", Operator::Less),
            ("<=", Operator::AtMost),
            (">", Operator::Greater),
            (">=", Operator::AtLeast),
            ("&&", Operator::And),
            ("||", Operator::Or),
        ],
        SUMS,
        PRODUCTS,
    ],
    prefixes: &[("-", Operator::Negate)],
    operand,
};

pub fn file(tokens: &mut Tokens) -> Parsed<File> {
    let body = tokens.until(&[], statement)?;
    Ok(File {
        body,
        ..File::default()
    })
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    let start = tokens.span();
    let kind = if tokens.eat("var") {
        let name = tokens.name(RESERVED)?;
        let value = tokens.optional("=", expression)?;
        StatementKind::Declare(vec![Declaration {
            name,
            kind: TypeName::Builtin(Type::Any),
            length: None,
            value,
        }])
    } else if tokens.eat("show") {
        let mut values = vec![];
        if !tokens.is_at_line_end() {
            values.push(expression(tokens)?);
        }
        StatementKind::Show(values)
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
        tokens.close(start, "endLoop")?;
        kind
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
    end_line(tokens)?;
    Ok(Statement { kind, span })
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
    end_line(tokens)?;
    Ok(condition)
}

fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
    let first = GRAMMAR.expression(tokens)?;
    let mut terms = vec![];
    while tokens.sees(".") {
        let before = tokens.previous();
        let span = tokens.advance();
        let touches_left = before.end == span.start;
        let touches_right = span.end == tokens.span().start && !tokens.is_at_line_end();
        if touches_left || touches_right {
            return Err(tokens.mistake(
                span,
                "a `.` that joins needs a space on each side",
                "write ` . `",
            ));
        }
        terms.push(Term {
            operator: Operator::Join,
            span,
            operand: GRAMMAR.expression(tokens)?,
        });
    }
    Ok(Expr::chain(first, terms))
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
