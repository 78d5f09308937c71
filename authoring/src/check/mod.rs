//! `bloks check`: every mistake that can be seen without playing.

mod arithmetic;
mod flow;
mod names;
mod reasking;
mod strict;

use std::path::Path;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::Span;
use bloks_engine::syntax::{Script, Tree};
use bloks_stories::{Origin, is_bloks_file};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::counted;
use crate::index::Index;
use crate::project::Project;

const MOST_SHOWN: usize = 500;

#[derive(Debug, Default)]
pub struct Report {
    pub findings: Vec<Diagnostic>,
    /// Whether some file could not be read at all.
    pub is_partial: bool,
}

/// Checks each story once, though several of its files may be named.
pub fn check_files(paths: &[impl AsRef<Path>], strict: bool) -> Report {
    let mut report = Report::default();
    let mut checked = FxHashSet::default();
    for path in paths.iter().map(AsRef::as_ref) {
        if checked.contains(&path.canonicalize().unwrap_or_default()) {
            continue;
        }
        let found =
            if is_bloks_file(path) {
                Project::around(path, &[]).map_or_else(
                    |unreadable| vec![unreadable],
                    |project| {
                        checked.extend(
                            project.script.files.iter().filter_map(|tree| {
                                Path::new(&tree.source.name).canonicalize().ok()
                            }),
                        );
                        [project.warnings, check(&project.script, strict)].concat()
                    },
                )
            } else {
                Origin::File(path.to_owned()).open().into_findings()
            };
        report.is_partial |= found.iter().any(|finding| finding.code == "unreadable");
        report.findings.extend(found);
    }
    report
}

/// The findings in one story, file by file and line by line.
pub fn check(script: &Script, strict: bool) -> Vec<Diagnostic> {
    let mut findings: Vec<Diagnostic> = script.diagnostics().cloned().collect();
    // After a limit there is no tree, and every name would look unknown.
    if findings.iter().all(|finding| finding.code != "limit") {
        let index = Index::new(script);
        names::check(&index, &mut findings);
        flow::check(&index, &mut findings);
        arithmetic::check(&index, &mut findings);
        reasking::check(&index, &mut findings);
        if strict {
            strict::check(&index, &mut findings);
        }
    }
    let file_of: FxHashMap<&str, usize> = script
        .files
        .iter()
        .enumerate()
        .map(|(at, tree)| (tree.source.name.as_str(), at))
        .collect();
    let file = |finding: &Diagnostic| {
        finding
            .file()
            .and_then(|name| file_of.get(name).copied())
            .unwrap_or(0)
    };
    let allowed: Vec<_> = script.files.iter().map(allowances).collect();
    findings.retain(|finding| {
        let codes = finding
            .line()
            .and_then(|line| allowed[file(finding)].get(&line));
        finding.severity != Severity::Warning
            || !codes.is_some_and(|codes| {
                codes.is_empty() || codes.iter().any(|code| code == finding.code)
            })
    });
    let start = |finding: &Diagnostic| finding.place.as_ref().map(|(_, span)| span.start);
    findings.sort_by_cached_key(|finding| {
        (
            file(finding),
            start(finding),
            finding.severity != Severity::Fatal,
        )
    });
    // A title above the first block is not also an unknown command.
    findings.dedup_by(|later, first| {
        first.code == "shape" && later.code == "unknown-command" && start(first) == start(later)
    });
    findings
}

/// For each line, the codes that a `# bloks: allow …` comment silences there; none stands for all.
fn allowances(tree: &Tree) -> FxHashMap<usize, Vec<String>> {
    let allowance = |comment: &Span| {
        let text = tree
            .source
            .slice(*comment)
            .trim_start_matches('#')
            .trim_start();
        let text = text
            .get(..6)
            .filter(|start| start.eq_ignore_ascii_case("bloks:"))
            .map(|_| text[6..].to_lowercase())?;
        let codes = text
            .trim_start()
            .strip_prefix("allow")?
            .split([' ', ','])
            .filter(|code| !code.is_empty());
        let line = tree.source.line_of(comment.start);
        let stands_alone = tree
            .source
            .slice(Span {
                end: comment.start,
                ..tree.source.line_span(line)
            })
            .trim()
            .is_empty();
        // A prose line can hold no comment, so one above a paragraph covers all its lines.
        let next = tree.statements.get(
            tree.statements
                .partition_point(|statement| statement.span.start < comment.start),
        );
        let lines = match next.filter(|_| stands_alone) {
            Some(next) => tree.source.line_of(next.span.start)..=tree.source.line_of(next.span.end),
            None => line..=line,
        };
        let codes: Vec<String> = codes.map(str::to_owned).collect();
        Some(lines.map(move |line| (line, codes.clone())))
    };
    tree.comments
        .iter()
        .filter_map(allowance)
        .flatten()
        .collect()
}

fn warning(
    tree: &Tree,
    span: Span,
    code: &'static str,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message)
        .at(&tree.source, span)
        .with_hint(hint)
}

impl Report {
    pub fn to_json(&self) -> Value {
        let object = |finding: &Diagnostic| {
            json!({
                "severity": if finding.severity == Severity::Warning { "warning" } else { "error" },
                "code": finding.code,
                "file": finding.file(),
                "line": finding.line().unwrap_or(1),
                "column": finding.place.as_ref().map_or(1, |(source, span)| source.column_of(span.start)),
                "message": finding.message(),
                "hint": finding.hint,
            })
        };
        self.findings.iter().map(object).collect()
    }

    pub fn to_text(&self) -> String {
        let warnings = self
            .findings
            .iter()
            .filter(|finding| finding.severity == Severity::Warning)
            .count();
        let summary = match self.findings.len() {
            0 => "No mistakes found.\n".to_owned(),
            all => format!(
                "Found {} and {}.\n",
                counted(all - warnings, "mistake"),
                counted(warnings, "warning")
            ),
        };
        let cut = (self.findings.len() > MOST_SHOWN)
            .then(|| format!("These are the first {MOST_SHOWN}; --json lists them all.\n"));
        self.findings
            .iter()
            .take(MOST_SHOWN)
            .map(|finding| format!("{finding}\n\n"))
            .chain(cut)
            .chain([summary])
            .collect()
    }
}
