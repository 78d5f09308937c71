//! `--strict`: warns of everything that the BLOKS 1.0 report lacks.

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Expr, ExprKind, Kind, Link, Suffix};
use bloks_engine::value::Binary;

use super::warning::warning;
use crate::index::Index;
use crate::stats_comment::StatsComment;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let script = index.script;
    let mut stats = StatsComment::of(script).filter(|_| script.stats_block().is_some());
    for tree in &script.files {
        let mut flag = |span, what: &str| {
            let message = format!("{what} is not in the BLOKS 1.0 report");
            findings.push(warning(
                tree,
                span,
                "not-in-report",
                message,
                "other BLOKS interpreters may not run this",
            ));
        };
        // The comment stands in the first file.
        if let Some(comment) = stats.take() {
            flag(comment.span, "`# stats:`");
        }
        for statement in &tree.statements {
            if let Some(what) = added_command(&statement.kind) {
                flag(statement.span, &what);
            }
            statement.kind.walk(&mut |part| {
                if matches!(part.kind, ExprKind::Variable(name) if script.is_built_in(name)) {
                    flag(
                        part.span,
                        &format!("`{}`", tree.source.slice(part.span).to_lowercase()),
                    );
                }
                if let Some(what) = added_expression(part) {
                    flag(part.span, what);
                }
            });
        }
    }
}

fn added_command(kind: &Kind) -> Option<String> {
    if let Kind::Set(target, _) = kind
        && !target.indexes.is_empty()
    {
        return Some("setting an item of a list".to_owned());
    }
    if let Kind::Prose(_) = kind {
        return Some("a prose line".to_owned());
    }
    if matches!(kind, Kind::Block(_, parameters) if !parameters.is_empty()) {
        return Some("a block with parameters".to_owned());
    }
    if let Kind::Call(call) = kind {
        if call.result.is_some() {
            return Some("keeping a block's result".to_owned());
        }
        if !call.values.is_empty() {
            return Some("a call with values".to_owned());
        }
    }
    let command = kind.command()?;
    (!command.in_report).then(|| format!("`{}`", command.spelling))
}

fn added_expression(expression: &Expr) -> Option<&'static str> {
    let added_operator = |link: &Link| match link.operator {
        Binary::Remainder => Some("`%`"),
        Binary::Contains => Some("`contains`"),
        Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
            Some("comparing by size")
        }
        Binary::Add
        | Binary::Subtract
        | Binary::Multiply
        | Binary::Divide
        | Binary::Is
        | Binary::IsNot
        | Binary::Min
        | Binary::Max
        | Binary::Index => None,
    };
    Some(match &expression.kind {
        ExprKind::Group(_) => "grouping with brackets",
        ExprKind::Input(Some(_)) => "a text inside `input()`",
        ExprKind::Random(_) => "`random`",
        ExprKind::Function(..) | ExprKind::Pair(..) | ExprKind::Visits(_) => "this function",
        ExprKind::FirstTime => "`first time`",
        ExprKind::Suffixed(_, suffixes)
            if suffixes
                .iter()
                .any(|suffix| matches!(suffix, Suffix::Function(_))) =>
        {
            "this function"
        }
        ExprKind::Not(..) => "`not` without `is`",
        ExprKind::And(_) => "`and`",
        ExprKind::Or(_) => "`or`",
        ExprKind::Chain(_, links) => return links.iter().find_map(added_operator),
        ExprKind::Number(_)
        | ExprKind::Fraction(_)
        | ExprKind::Text
        | ExprKind::Variable(_)
        | ExprKind::List(_)
        | ExprKind::Negate(..)
        | ExprKind::Suffixed(..)
        | ExprKind::Input(None) => return None,
    })
}
