//! Conditions and labels that run without complaint, but not as their author meant.

use bloks_engine::Diagnostic;
use bloks_engine::source::Span;
use bloks_engine::syntax::{Content, Expr, ExprKind, Kind, OptionLabel, Piece, Statement, Tree};
use bloks_engine::value::Binary;

use super::literal::{is_like_unset, literal};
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
        let holds = literal(tree, bare).is_some_and(|value| !is_like_unset(&value));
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

fn braces_in_label(index: &Index, tree: &Tree, statement: &Statement) -> Option<Diagnostic> {
    let Kind::Option {
        label: OptionLabel::Value(value),
        ..
    } = &statement.kind
    else {
        return None;
    };
    let label = matches!(value.kind, ExprKind::Text).then(|| tree.text(value.span))?;
    let starts_with_a_name = |inside: &&str| {
        let first = inside.trim().split([' ', '.', '[', '(']).next();
        first.is_some_and(|word| index.script.names.find(word).is_some())
    };
    let inside = label
        .split('{')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once('}')?.0))
        .find(starts_with_a_name)?;
    let clauses = tree.source.slice(Span {
        start: value.span.end,
        end: statement.span.end,
    });
    let message = format!("in quotes, `{{{inside}}}` is shown as it stands");
    let hint = format!("write `option{clauses} | {label}`");
    Some(warning(tree, value.span, "label-braces", message, hint))
}

/// The number that is an option's whole label, and where it is written.
fn number_in_label(tree: &Tree, statement: &Statement) -> Option<(usize, Span)> {
    let Kind::Option { label, .. } = &statement.kind else {
        return None;
    };
    match label {
        OptionLabel::Value(value) => Some((literal(tree, value)?.parse().ok()?, value.span)),
        OptionLabel::Prose(span, pieces) => {
            let [
                Piece {
                    content: Content::Words(words),
                    ..
                },
            ] = &pieces[..]
            else {
                return None;
            };
            Some((words.parse().ok()?, *span))
        }
    }
}

/// Finds the first option whose label is the number of another place in its menu.
fn misnumbered_option(tree: &Tree, choose: usize) -> Option<Diagnostic> {
    let count = tree.arms(choose).count();
    tree.arms(choose).zip(1..).find_map(|(option, place)| {
        let (number, span) = number_in_label(tree, &tree.statements[option])?;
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
    fn the_forms_for_long_stories_are_looked_into() {
        for (body, hint) in [
            (
                "set a to input()\n| {if a is 1 or 2}x{end}",
                "`a is 1 or a is 2`",
            ),
            (
                "set a to \"open\"\nchoose\noption needs a is \"opne\" | Go\nend",
                "`\"open\"`",
            ),
            ("set a to false\nsay a is true", "`set a to true`"),
            ("set a to true\nsay a is \"true\"", "`set a to \"true\"`"),
            (
                "set a to 1\nchoose\noption \"{a + 1}\" once needs a\nend",
                "`option once needs a | {a + 1}`",
            ),
            ("choose\noption | 2\noption | 1\nend", "put these in order"),
        ] {
            let found = hints(body);
            assert!(
                matches!(&found[..], [only] if only.contains(hint)),
                "{body}: {found:?}"
            );
        }
    }

    #[test]
    fn sound_stories_get_no_warning() {
        for body in [
            "set a to 1\nset a to call f\nsay a is 2\nEND\nBLOK f\nreturn 2",
            "call f with 2\nEND\nBLOK f with a\nsay a is 2\nset a to 1",
            "set a to true\nsay a is 1\nsay a is false",
            "set a to 1\nsay a is true",
            "set true to 5\nset a to true\nsay a is 5",
            "set a to 1\nchoose\noption | Pay {a}\nend",
            "say input() is \"1\" or \"0\"",
        ] {
            assert_eq!(hints(body), [""; 0], "{body}");
        }
    }

    #[test]
    fn an_answer_may_be_anything() {
        assert!(hints("set a to \"x\"\nset a to input()\nsay a is \"y\"").is_empty());
    }
}
