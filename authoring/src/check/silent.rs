//! Conditions and labels that run without complaint, but not as their author meant.

use bloks_engine::Diagnostic;
use bloks_engine::source::Span;
use bloks_engine::syntax::{Expr, ExprKind, Kind, Statement, Tree};
use bloks_engine::value::Binary;

use super::warning::warning;
use crate::index::Index;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        for (at, statement) in index.body(block) {
            statement
                .kind
                .walk(&mut |expression| findings.extend(bare_alternative(tree, expression)));
            findings.extend(braces_in_label(index, tree, statement));
            if matches!(statement.kind, Kind::Choose) {
                findings.extend(misnumbered_option(tree, at));
            }
        }
    }
}

/// Finds `a is "yes" or "y"`.
fn bare_alternative(tree: &Tree, expression: &Expr) -> Option<Diagnostic> {
    let ExprKind::Or(items) = &expression.kind else {
        return None;
    };
    items.windows(2).find_map(|pair| {
        let (ExprKind::Chain(_, links), bare) = (&pair[0].kind, &pair[1]) else {
            return None;
        };
        let comparison = links.last()?;
        let holds = match bare.kind {
            ExprKind::Number(number) => number != 0,
            _ => matches!(bare.kind, ExprKind::Text) && !tree.text(bare.span).is_empty(),
        };
        if !holds || !matches!(comparison.operator, Binary::Is | Binary::Contains) {
            return None;
        }
        let subject = tree.source.slice(Span {
            start: pair[0].span.start,
            end: comparison.operand.span.start,
        });
        let (first, value) = (
            tree.source.slice(pair[0].span),
            tree.source.slice(bare.span),
        );
        let message = format!("`or {value}` compares nothing, so it always holds");
        let hint = format!("write `{first} or {subject}{value}`");
        Some(warning(tree, bare.span, "bare-or", message, hint))
    })
}

/// The label of an option, if it is one text in quotes.
fn quoted_label(tree: &Tree, statement: &Statement) -> Option<Span> {
    let mut first = None;
    statement
        .kind
        .walk(&mut |expression| first = first.or(Some(expression)));
    let label = first.filter(|label| matches!(label.kind, ExprKind::Text))?;
    let before = tree.source.slice(Span {
        start: statement.span.start,
        end: label.span.start,
    });
    before
        .trim()
        .eq_ignore_ascii_case("option")
        .then_some(label.span)
}

fn braces_in_label(index: &Index, tree: &Tree, statement: &Statement) -> Option<Diagnostic> {
    let span = quoted_label(tree, statement)?;
    let label = tree.text(span);
    let name = label
        .split('{')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once('}')?.0))
        .find(|name| index.script.names.find(name).is_some())?;
    let message = format!("in quotes, `{{{name}}}` is shown as it stands");
    let hint = format!("write `option | {label}`");
    Some(warning(tree, span, "label-braces", message, hint))
}

/// Finds the first option whose label is the number of another place in its menu.
fn misnumbered_option(tree: &Tree, choose: usize) -> Option<Diagnostic> {
    let count = tree.arms(choose).count();
    tree.arms(choose).zip(1..).find_map(|(option, place)| {
        let span = quoted_label(tree, &tree.statements[option])?;
        let number: usize = tree.text(span).trim().parse().ok()?;
        (number != place && (1..=count).contains(&number)).then(|| {
            let message =
                format!("this option is labelled {number}, but it is number {place} in its menu");
            let hint =
                "menus number their options: put these in order, or add a word to each label";
            warning(tree, span, "label-number", message, hint)
        })
    })
}

#[cfg(test)]
mod tests {
    use bloks_engine::source::Source;
    use bloks_engine::syntax::Script;
    use bloks_stories::Files;

    use crate::check::{Language, check};

    fn hints(body: &str) -> Vec<String> {
        let source = Source::new("story.bloks", format!("BLOK main\n{body}\nEND"));
        let script = Script::parse(source, &mut Files::beside("story.bloks".as_ref()));
        check(&script, Language::Whole)
            .into_iter()
            .filter_map(|found| found.hint)
            .collect()
    }

    #[test]
    fn each_slip_is_shown_its_fix() {
        for (body, hint) in [
            (
                "set a to input()\nsay a is \"yes\" or \"y\"",
                "write `a is \"yes\" or a is \"y\"`",
            ),
            (
                "set tea to 2\nchoose\noption \"Pay {tea}\"\nsay tea\nend",
                "write `option | Pay {tea}`",
            ),
            (
                "set door to \"open\"\nsay door is \"opne\"",
                "did you mean `\"open\"`?",
            ),
            (
                "set lamp to 0\nset lmap to 1\nsay lamp",
                "did you mean `lamp`?",
            ),
            (
                "choose\noption \"2\"\noption \"1\"\nend",
                "menus number their options: put these in order, or add a word to each label",
            ),
        ] {
            assert_eq!(hints(body), [hint]);
        }
    }

    #[test]
    fn an_answer_may_be_anything() {
        assert!(hints("set a to \"x\"\nset a to input()\nsay a is \"y\"").is_empty());
    }
}
