//! The findings of `bloks check`, as text and as JSON.

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use serde_json::{Value, json};

use crate::counted;

/// The text lists no more findings than this, since nobody reads further in a terminal.
const FINDINGS_SHOWN: usize = 500;

#[derive(Debug, Default)]
pub struct Report {
    pub findings: Vec<Diagnostic>,
    /// Whether some file could not be read at all.
    pub is_partial: bool,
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
        let mut text = String::new();
        for finding in self.findings.iter().take(FINDINGS_SHOWN) {
            text += &format!("{finding}\n\n");
        }
        if self.findings.len() > FINDINGS_SHOWN {
            text += &format!("These are the first {FINDINGS_SHOWN}; --json lists them all.\n");
        }
        text + &summary
    }
}
