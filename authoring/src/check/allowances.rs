//! `# bloks: allow …` comments, which silence warnings.

use std::ops::RangeInclusive;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::Span;
use bloks_engine::syntax::Tree;
use rustc_hash::FxHashMap;

pub(super) struct Allowances {
    /// An empty list allows every warning on its line.
    codes_by_line: FxHashMap<usize, Vec<String>>,
}

impl Allowances {
    pub fn of(tree: &Tree) -> Self {
        let mut codes_by_line = FxHashMap::default();
        for &comment in &tree.comments {
            if let Some(codes) = allowed_codes(tree.source.slice(comment)) {
                for line in covered_lines(tree, comment) {
                    codes_by_line.insert(line, codes.clone());
                }
            }
        }
        Self { codes_by_line }
    }

    pub fn silence(&self, finding: &Diagnostic) -> bool {
        let Some(codes) = finding
            .line()
            .and_then(|line| self.codes_by_line.get(&line))
        else {
            return false;
        };
        let is_allowed = codes.is_empty() || codes.iter().any(|code| code == finding.code);
        is_allowed && finding.severity == Severity::Warning
    }
}

/// The codes that a comment names, or `None` if it is an ordinary comment.
fn allowed_codes(comment: &str) -> Option<Vec<String>> {
    let (tool, request) = comment
        .trim_start_matches('#')
        .trim_start()
        .split_once(':')?;
    if !tool.eq_ignore_ascii_case("bloks") {
        return None;
    }
    let request = request.to_lowercase();
    let codes = request
        .trim_start()
        .strip_prefix("allow")?
        .split([' ', ',']);
    Some(
        codes
            .filter(|code| !code.is_empty())
            .map(str::to_owned)
            .collect(),
    )
}

/// A comment after a command covers that line. A comment on a line of its own covers all the lines
/// of the next statement, because a prose line can hold no comment.
fn covered_lines(tree: &Tree, comment: Span) -> RangeInclusive<usize> {
    let source = &tree.source;
    let line = source.line_of(comment.start);
    let before = source.slice(Span {
        end: comment.start,
        ..source.line_span(line)
    });
    let next = tree
        .statements
        .partition_point(|statement| statement.span.start < comment.start);
    match tree.statements.get(next) {
        Some(next) if before.trim().is_empty() => {
            source.line_of(next.span.start)..=source.line_of(next.span.end)
        }
        _ => line..=line,
    }
}

#[cfg(test)]
mod tests {
    use super::allowed_codes;

    #[test]
    fn a_comment_names_some_codes_or_none() {
        assert_eq!(
            allowed_codes("## BLOKS: Allow never-read, unreachable").unwrap(),
            ["never-read", "unreachable"]
        );
        assert_eq!(allowed_codes("#bloks:allow"), Some(vec![]));
        assert_eq!(allowed_codes("# note: allow this"), None);
    }
}
