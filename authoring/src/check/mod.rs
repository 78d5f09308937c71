//! `bloks check`: every mistake that can be seen without playing.

mod allowances;
mod arithmetic;
mod calls;
mod flow;
mod literal;
mod names;
mod never_given;
mod reasking;
mod report;
mod shut_ways;
mod silent;
mod strict;
mod warning;

use std::path::Path;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::syntax::Script;
use bloks_stories::{Origin, in_another_language, is_bloks_file};
use rustc_hash::{FxHashMap, FxHashSet};

pub use report::Report;

use crate::index::Index;
use crate::project::Project;
use allowances::Allowances;

/// Which BLOKS a story is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Whole,
    /// Each addition to the language's report is a finding.
    ReportOnly,
}

/// Checks each story once, though several of its files may be named.
pub fn check_files(paths: &[impl AsRef<Path>], language: Language) -> Report {
    let mut report = Report::default();
    let mut checked = FxHashSet::default();
    for path in paths.iter().map(AsRef::as_ref) {
        if checked.contains(&path.canonicalize().unwrap_or_default()) {
            continue;
        }
        let found = if is_bloks_file(path) {
            match Project::around(path, &[]) {
                Ok(project) => {
                    for tree in &project.script.files {
                        checked.extend(Path::new(&tree.source.name).canonicalize());
                    }
                    let mut findings = check(&project.script, language);
                    let fatal = findings
                        .iter()
                        .find(|found| found.severity == Severity::Fatal);
                    let source = &project.script.files[0].source;
                    if let Some(only) = fatal.and_then(|first| in_another_language(source, first)) {
                        findings = vec![only];
                    }
                    [project.warnings, findings].concat()
                }
                Err(unreadable) => vec![unreadable],
            }
        } else {
            Origin::File(path.to_owned()).open().into_findings()
        };
        report.is_partial |= found.iter().any(|finding| finding.code == "unreadable");
        report.findings.extend(found);
    }
    report
}

/// The findings in one story, file by file and line by line.
pub fn check(script: &Script, language: Language) -> Vec<Diagnostic> {
    let mut findings: Vec<Diagnostic> = script.diagnostics().cloned().collect();
    // After a limit there is no tree, and every name would look unknown.
    if findings.iter().all(|finding| finding.code != "limit") {
        let index = Index::new(script);
        names::check(&index, &mut findings);
        calls::check(&index, &mut findings);
        flow::check(&index, &mut findings);
        arithmetic::check(&index, &mut findings);
        silent::check(&index, &mut findings);
        never_given::check(&index, &mut findings);
        reasking::check(&index, &mut findings);
        shut_ways::check(&index, &mut findings);
        if language == Language::ReportOnly {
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
    let allowances: Vec<_> = script.files.iter().map(Allowances::of).collect();
    findings.retain(|finding| !allowances[file(finding)].silence(finding));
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
