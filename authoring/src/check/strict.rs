//! `--strict`: all that the BLOKS 1.0 report lacks.

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Expr, ExprKind, Kind, Link, Suffix, word};
use bloks_engine::value::Binary;

use super::warning;
use crate::index::{Index, Named};

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let has_clock = index.writes(Named::Global(word::NOW)).next().is_none();
    for tree in &index.script.files {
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
        for statement in &tree.statements {
            added_command(&statement.kind)
                .into_iter()
                .for_each(|what| flag(statement.span, what));
            statement.kind.walk(&mut |part| {
                added_expression(part, has_clock)
                    .into_iter()
                    .for_each(|what| flag(part.span, what))
            });
        }
    }
}

fn added_command(kind: &Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::Set(target, _) if !target.indexes.is_empty() => "setting an item of a list",
        Kind::Block(_)
        | Kind::End
        | Kind::Say(_)
        | Kind::Set(..)
        | Kind::If(_)
        | Kind::Repeat(_)
        | Kind::Call(_)
        | Kind::Broken(..) => {
            return None;
        }
        Kind::Include(_) => "`include`",
        Kind::Prose(_) => "a prose line",
        Kind::Heading(_) => "`heading`",
        Kind::Status(_) => "`status`",
        Kind::Ending(_) => "`ending`",
        Kind::Wait(_) => "`wait`",
        Kind::Put(..) => "`put`",
        Kind::Remove(..) => "`remove`",
        Kind::Local(..) => "`local`",
        Kind::ElseIf(_) => "`else if`",
        Kind::Else => "`else`",
        Kind::While(_) => "`repeat while`",
        Kind::ForEach(..) => "`repeat for each`",
        Kind::Choose => "`choose`",
        Kind::Option { .. } => "`option`",
        Kind::GoTo(_) => "`go to`",
        Kind::Return => "`return`",
        Kind::Stop => "`stop`",
    })
}

fn added_expression(expression: &Expr, has_clock: bool) -> Option<&'static str> {
    let added_operator = |link: &Link| match link.operator {
        Binary::Remainder => Some("`%`"),
        Binary::Contains => Some("`contains`"),
        Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
            Some("comparing by size")
        }
        _ => None,
    };
    Some(match &expression.kind {
        ExprKind::Variable(word::NOW) if has_clock => "`now`",
        ExprKind::Group(_) => "grouping with brackets",
        ExprKind::Input(Some(_)) => "a text inside `input()`",
        ExprKind::Random(_) => "`random`",
        ExprKind::Function(..) => "this function",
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
        _ => return None,
    })
}
