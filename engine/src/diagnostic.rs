//! The one type of message that the parser, the machine and the tools share.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::source::{Source, Span};
use crate::text::{nearest, printable, printable_line, shorten};

/// How much of a very long line is shown on each side of a mistake.
const CONTEXT_CHARS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The story cannot start, or cannot go on.
    Fatal,
    /// One command is skipped.
    Problem,
    Warning,
}

/// A message about a story. It displays with the source line underlined, and a hint.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    #[doc(hidden)]
    pub severity: Severity,
    #[doc(hidden)]
    pub code: &'static str,
    #[doc(hidden)]
    pub hint: Option<String>,
    #[doc(hidden)]
    pub place: Option<(Arc<Source>, Span)>,
    message: String,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity,
            code,
            hint: None,
            place: None,
            message: message.into(),
        }
    }

    #[doc(hidden)]
    pub fn at(self, source: &Arc<Source>, span: Span) -> Self {
        Self {
            place: Some((Arc::clone(source), span)),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn limit(limit: crate::limits::Limit) -> Self {
        Self::new(Severity::Fatal, "limit", limit.to_string()).with_hint(limit.hint())
    }

    /// The cause, in plain words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file, if the message is about a place in one.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|(source, _)| source.name.as_str())
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place
            .as_ref()
            .map(|(source, span)| source.line_of(span.start))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.severity {
            Severity::Fatal => Level::ERROR,
            Severity::Problem => Level::ERROR.with_name("problem"),
            Severity::Warning => Level::WARNING,
        };
        let title = level.primary_title(printable(&self.message));
        // A warning's code is what a comment names to silence it.
        let mut group = Group::with_title(if self.severity == Severity::Warning {
            title.id(self.code)
        } else {
            title
        });
        match &self.place {
            Some((source, span)) if !source.text.is_empty() => {
                group = group.element(snippet(source, *span))
            }
            Some((source, _)) => group = group.element(Origin::path(printable_line(&source.name))),
            None => {}
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(printable(hint)));
        }
        f.write_str(&Renderer::plain().render(&[group]))
    }
}

impl std::error::Error for Diagnostic {}

fn snippet(
    source: &Source,
    span: Span,
) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
    let number = source.line_of(span.start);
    let line = source.line_span(number);
    let start = span.start.min(line.end);
    let end = span.end.clamp(start, line.end);
    let text_of = |start: u32, end: u32| printable(source.slice(Span { start, end }));
    let before = last_chars(&text_of(line.start, start));
    let marked = first_chars(&text_of(start, end));
    let after = first_chars(&text_of(end, line.end));
    let range = before.len()..before.len() + marked.len();
    Snippet::source(before + &marked + &after)
        .line_start(number)
        .path(printable_line(&source.name))
        .annotation(AnnotationKind::Primary.span(range))
}

fn first_chars(text: &str) -> String {
    text.chars().take(CONTEXT_CHARS).collect()
}

fn last_chars(text: &str) -> String {
    let skipped = text.chars().count().saturating_sub(CONTEXT_CHARS);
    text.chars().skip(skipped).collect()
}

/// Why a story cannot start. It displays its first few messages.
#[derive(Clone, Debug)]
pub struct StartError(Vec<Diagnostic>);

impl StartError {
    const SHOWN: usize = 5;

    /// Every reason, in the order found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    #[doc(hidden)]
    pub fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics)
    }
}

impl From<Diagnostic> for StartError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<String> = self
            .0
            .iter()
            .take(Self::SHOWN)
            .map(Diagnostic::to_string)
            .collect();
        f.write_str(&shown.join("\n\n"))?;
        match self.0.len() - shown.len() {
            0 => Ok(()),
            more => write!(f, "\n\nand {more} more"),
        }
    }
}

impl std::error::Error for StartError {}

/// The message for a call of `wanted`, which is none of the `blocks`.
#[doc(hidden)]
pub fn unknown_block<'a>(wanted: &str, blocks: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let name = shorten(wanted, 40);
    let hint = match nearest(wanted, blocks) {
        Some(block) => format!("did you mean `{block}`?"),
        None => "a block is defined with `BLOK`, its name, its commands and `END`".to_owned(),
    };
    Diagnostic::new(
        Severity::Problem,
        "unknown-block",
        format!("there is no block called `{name}`"),
    )
    .with_hint(hint)
}

/// The message for a call that gives a block the wrong number of values.
#[doc(hidden)]
pub fn wrong_count(block: &str, wanted: usize, given: usize) -> Diagnostic {
    let name = shorten(block, 40);
    let values = |count: usize| match count {
        0 => "no values".to_owned(),
        1 => "1 value".to_owned(),
        _ => format!("{count} values"),
    };
    let hint = match wanted {
        0 => {
            format!("leave out `with`, or name the values on its first line: `BLOK {name} with …`")
        }
        _ => format!("write one value after `with` for each name on the line `BLOK {name} with …`"),
    };
    let message = format!(
        "`{name}` takes {}, but is given {}",
        values(wanted),
        values(given)
    );
    Diagnostic::new(Severity::Problem, "value-count", message).with_hint(hint)
}
