//! Warns where a body without braces seems meant to hold more than its one statement.

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::Span;

use crate::common::lexer::Kind;
use crate::common::tokens::Tokens;

/// How far an `end` is looked for. The bound keeps a long file from taking quadratic time.
const TOKENS_SEARCHED: usize = 500;
/// More warnings than this would only bury the first ones.
const MOST_WARNINGS: usize = 100;
/// What may have an `end` of its own, or shows that the body is over.
const BOUNDARIES: &[&str] = &[
    "if",
    "elif",
    "else",
    "repeat",
    "repeatfor",
    "start",
    "{",
    "}",
];

/// The tokens have just passed the one statement. `head` is the last token of the line that governs it.
pub fn warn_if_more_seems_meant(tokens: &mut Tokens, head: Span) {
    let is_over = *tokens.kind() == Kind::End || tokens.sees_any(&["end", "elif", "else", "}"]);
    if is_over || tokens.warnings.len() >= MOST_WARNINGS {
        return;
    }
    let (next, head) = (
        indentation(tokens, tokens.span()),
        indentation(tokens, head),
    );
    let is_indented_under_it = tokens.starts_line() && next > head;
    // An `end` that is further out belongs to something else, such as a `start` around the program.
    let is_inside_its_end = end_ahead(tokens).is_some_and(|end| indentation(tokens, end) == head);
    if is_indented_under_it || is_inside_its_end {
        let message = "this always runs: without braces, only the one statement above belongs to the `if` or the loop";
        let warning = Diagnostic::new(Severity::Warning, "lone-body", message)
            .at(tokens.source, tokens.span());
        tokens
            .warnings
            .push(warning.with_hint("put `{` and `}` around all the statements that belong to it"));
    }
}

fn end_ahead(tokens: &Tokens) -> Option<Span> {
    let is_boundary = |ahead: &usize| BOUNDARIES.iter().any(|word| tokens.sees_at(*ahead, word));
    let mut plain = (0..TOKENS_SEARCHED).take_while(|ahead| !is_boundary(ahead));
    // `end` is not reserved, so it may be a variable: one stands after a whole statement.
    let end =
        plain.find(|ahead| tokens.sees_at(*ahead, "; end") && !tokens.sees_at(*ahead + 2, "="))?;
    Some(tokens.token(end + 1).span)
}

/// Of the line that `span` starts in. A line of more than a thousand bytes counts as not indented.
fn indentation(tokens: &Tokens, span: Span) -> usize {
    let before = &tokens.source.text.as_bytes()[..span.start as usize];
    let length = before
        .iter()
        .rev()
        .take(1_000)
        .position(|byte| matches!(byte, b'\n' | b'\r'));
    let line = &before[before.len() - length.unwrap_or(0)..];
    line.iter()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()
}
