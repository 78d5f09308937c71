//! Checks the stories that are open, and works out what to tell the editor.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_stories::{Files, is_bloks_file, is_story_file, real_path};
use gen_lsp_types::{self as lsp, DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use super::buffers::{Buffers, file_of, name_of};
use super::document::Document;
use super::positions::range;
use crate::check::{Language, check};

#[derive(Default)]
pub struct Checker {
    /// The URIs that the editor has been told of mistakes in.
    flagged: BTreeSet<String>,
    /// The files that the last check read, or looked for.
    paths: BTreeSet<PathBuf>,
}

impl Checker {
    /// Whether a change to this file or folder may change the diagnostics.
    pub fn depends_on(&self, uri: &Uri) -> bool {
        file_of(uri).is_some_and(|changed| {
            let real = real_path(&changed);
            let mut paths = self.paths.iter();
            // Any story may have begun to include a file that is open.
            is_story_file(&changed)
                || paths.any(|path| path.starts_with(&changed) || path.starts_with(&real))
        })
    }

    pub fn check(&mut self, buffers: &Buffers) -> Vec<PublishDiagnosticsParams> {
        self.paths.clear();
        let mut by_uri = BTreeMap::new();
        for buffer in buffers.in_order() {
            // A story is checked once, though several of its files may be open.
            if !by_uri.contains_key(&buffer.uri.0) {
                for (uri, list) in self.check_story(&buffer.uri, buffers) {
                    by_uri.entry(uri.0).or_insert(list);
                }
            }
        }
        let flagged = by_uri
            .iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(uri, _)| uri.clone())
            .collect();
        // An editor shows a file's old mistakes until it is sent an empty list.
        for uri in std::mem::replace(&mut self.flagged, flagged) {
            by_uri.entry(uri).or_default();
        }
        let publish = |(uri, diagnostics)| PublishDiagnosticsParams {
            version: buffers.get(&uri).map(|buffer| buffer.version),
            uri,
            diagnostics,
        };
        let lists = by_uri.into_iter().map(|(uri, list)| (Uri(uri), list));
        lists.map(publish).collect()
    }

    /// What is wrong in each file of the story that this buffer belongs to.
    fn check_story(&mut self, uri: &Uri, buffers: &Buffers) -> Vec<(Uri, Vec<lsp::Diagnostic>)> {
        let path = name_of(uri);
        if !is_bloks_file(&path) {
            let mut files = Files::beside(&path);
            files.unsaved = buffers.seen_from(uri).texts;
            let findings = files.open().into_findings();
            return vec![(
                uri.clone(),
                findings.iter().filter_map(diagnostic).collect(),
            )];
        }
        let Some(Document { project, uris, .. }) = Document::of(uri, buffers) else {
            return vec![];
        };
        for path in project.paths {
            self.paths.extend([real_path(&path), path]);
        }
        let findings = check(&project.script, Language::Whole);
        let lists = project.script.files.iter().map(|tree| {
            let is_here = |finding: &&Diagnostic| finding.file() == Some(&tree.source.name);
            findings
                .iter()
                .filter(is_here)
                .filter_map(diagnostic)
                .collect()
        });
        uris.into_iter().zip(lists).collect()
    }
}

fn diagnostic(finding: &Diagnostic) -> Option<lsp::Diagnostic> {
    let (source, span) = finding.place.as_ref()?;
    let hint = finding
        .hint
        .as_ref()
        .map(|hint| format!("\nhint: {hint}"))
        .unwrap_or_default();
    let severity = if finding.severity == Severity::Warning {
        DiagnosticSeverity::Warning
    } else {
        DiagnosticSeverity::Error
    };
    Some(lsp::Diagnostic {
        range: range(source, *span),
        severity: Some(severity),
        code: Some(finding.code.to_owned().into()),
        code_description: None,
        source: Some("bloks".to_owned()),
        message: format!("{}{hint}", finding.message()).into(),
        tags: None,
        related_information: None,
        data: None,
    })
}
