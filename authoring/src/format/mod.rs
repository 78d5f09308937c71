//! `bloks fmt`: indentation, keyword case and spacing, line by line. No line is added or removed.

mod spacing;

use std::path::Path;
use std::sync::Arc;

use bloks_engine::StartError;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::{Source, Span, line_end};
use bloks_engine::syntax::{
    Kind, Names, NoIncludes, OptionLabel, Role, Script, Statement, Tree, start_of_words, tokens,
};

use spacing::Spacer;

const INDENT: &str = "  ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Rewrite,
    /// The file is left as it is.
    Check,
}

/// Tells whether the file is, or was, untidy. The error is for the author to read.
pub fn format_file(path: &Path, mode: Mode) -> Result<bool, String> {
    crate::require_bloks(path, "fmt")?;
    let name = path.display();
    let decoded = bloks_stories::read(path)
        .map_err(|cause| format!("error: cannot read `{name}`: {cause}"))?;
    let tidy = format(Source::new(name.to_string(), decoded.text.as_str()));
    let tidy = tidy.map_err(|error| {
        format!("{error}\n\n`{name}` is left as it is, since its shape is unclear.")
    })?;
    if mode == Mode::Rewrite && tidy != decoded.text {
        if !std::fs::read(path).is_ok_and(|bytes| bytes == decoded.encode_alike(&decoded.text)) {
            return Err(format!(
                "error: `{name}` has bytes that could not be written back as they are; save it as UTF-8 first"
            ));
        }
        let written = bloks_stories::replace_file(path, &decoded.encode_alike(&tidy));
        written.map_err(|cause| format!("error: cannot write `{name}`: {cause}"))?;
    }
    Ok(tidy != decoded.text)
}

pub fn format(source: Arc<Source>) -> Result<String, StartError> {
    let script = Script::parse(source, &mut NoIncludes);
    // A file may be one chapter of a story, so it needs no `main`.
    let unclear = script.diagnostics().filter(|mistake| {
        mistake.severity == Severity::Fatal && !matches!(mistake.code, "no-main" | "include")
    });
    let unclear: Vec<_> = unclear.cloned().collect();
    if !unclear.is_empty() {
        return Err(StartError::new(unclear));
    }
    let tree = &script.files[0];
    let text = tree.source.text.as_str();
    let mut printer = Printer {
        tree,
        names: script.names.clone(),
        out: String::with_capacity(text.len()),
        at: 0,
    };
    let mut open: Vec<Role> = vec![];
    let mut level: usize = 0;
    for statement in &tree.statements {
        let role = statement.kind.role();
        let inner = level;
        let closed = open.pop_if(|_| role == Role::End);
        level -= closed.map_or(0, levels_inside);
        let own = level - usize::from(role.is_arm());
        printer.lines_above(statement, own, inner);
        match closed {
            Some(Role::Block) => printer.end(statement, own, "END"),
            Some(_) => printer.end(statement, own, "end"),
            None => printer.statement(statement, own),
        }
        if role.opens() {
            open.push(role);
            level += levels_inside(role);
        }
    }
    while printer.at < text.len() {
        printer.verbatim_line(0);
    }
    Ok(printer.out)
}

/// The commands of a `choose` go two levels in, because its options take one.
fn levels_inside(opener: Role) -> usize {
    if opener == Role::Choose { 2 } else { 1 }
}

/// Puts one space between the `|` that `prose` starts with and its words.
fn tidy_prose(prose: &str) -> String {
    let words = &prose[start_of_words(prose, "|".len())..];
    format!("| {words}").trim_end().to_owned()
}

struct Printer<'a> {
    tree: &'a Tree,
    names: Names,
    out: String,
    /// The start of the next line to print.
    at: usize,
}

impl<'a> Printer<'a> {
    fn next_line(&self) -> &'a str {
        let text = &self.tree.source.text;
        &text[self.at..line_end(text, self.at).0]
    }

    /// Prints `content` in place of the next line, and keeps that line's own ending.
    fn replace_line(&mut self, level: usize, content: &str) {
        let (end, next) = line_end(&self.tree.source.text, self.at);
        let ending = &self.tree.source.text[end..next];
        // Emptying this line would make one CRLF of the two line ends around it.
        let keeps_apart = content.is_empty() && self.out.ends_with('\r') && ending == "\n";
        if keeps_apart {
            self.out.push_str(INDENT);
        } else if !content.is_empty() {
            self.out.extend(std::iter::repeat_n(INDENT, level));
        }
        self.out.extend([content, ending]);
        self.at = next;
    }

    fn verbatim_line(&mut self, level: usize) {
        self.replace_line(level, self.next_line().trim());
    }

    /// Prints the comments and blank lines above a statement, whose level is `own`. A comment that
    /// is indented further, or stands above an `end`, stays at the `inner` level of the lines above.
    fn lines_above(&mut self, statement: &Statement, own: usize, inner: usize) {
        let text = &self.tree.source.text;
        let start = text[..statement.span.start as usize]
            .rfind(['\n', '\r'])
            .map_or(0, |at| at + 1);
        let indentation = |line: &str| line.chars().take_while(|c| c.is_whitespace()).count();
        while self.at < start {
            let is_inside = indentation(self.next_line()) > indentation(&text[start..])
                || matches!(statement.kind, Kind::End);
            self.verbatim_line(if is_inside { inner } else { own });
        }
    }

    /// Respells the `end`, and keeps whatever follows it on the line.
    fn end(&mut self, statement: &Statement, level: usize, spelling: &str) {
        let text = &self.tree.source.text;
        let first = tokens(text, statement.span, &mut self.names).next();
        let after_word = first.map_or(self.at, |end| end.span.end as usize);
        let rest = text[after_word..self.at + self.next_line().len()].trim();
        self.replace_line(level, format!("{spelling} {rest}").trim_end());
    }

    fn statement(&mut self, statement: &Statement, level: usize) {
        let mut spacer = Spacer::new(statement);
        let first_line = self.at;
        while self.at < statement.span.end as usize {
            let line = self.next_line().trim();
            let is_continuation = self.at > first_line;
            if let Kind::Broken(..) = statement.kind {
                let is_in_list = is_continuation && !line.starts_with('|');
                self.verbatim_line(level + usize::from(is_in_list));
            } else if let Kind::Prose(_) = statement.kind {
                self.replace_line(level, &tidy_prose(line));
            } else {
                let extra_levels = if line.starts_with(']') {
                    spacer.open_lists.saturating_sub(1)
                } else if is_continuation {
                    spacer.open_lists.max(1)
                } else {
                    0
                };
                let line = self.command_line(statement, &mut spacer);
                self.replace_line(level + extra_levels, &line);
            }
        }
    }

    /// The next line of a command, spaced. An option's prose label is not read as tokens.
    fn command_line(&mut self, statement: &Statement, spacer: &mut Spacer) -> String {
        let source = &self.tree.source;
        let mut code = Span::new(self.at, self.at + self.next_line().len());
        let mut label = String::new();
        if let Kind::Option {
            label: OptionLabel::Prose(prose, _),
            ..
        } = statement.kind
            && prose.start < code.end
        {
            code.end = prose.start;
            label = format!(" {}", tidy_prose(source.slice(prose)));
        }
        let line = spacer.join(source, tokens(&source.text, code, &mut self.names)) + &label;
        line.trim_start().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tidy(text: &str) -> String {
        format(Source::new("test", text)).unwrap()
    }

    #[test]
    fn keywords_are_respelled_and_names_are_not() {
        let untidy = "blok A\nSET Stop TO - 1-LENGTH ( Bag [ 0 ] )#x\nend A";
        assert_eq!(
            tidy(untidy),
            "BLOK A\n  set Stop to -1 - length(Bag[0]) #x\nEND A"
        );
    }

    #[test]
    fn a_list_is_indented_by_its_open_brackets() {
        let untidy = "BLOK a\nsay [\n[\n1\n],\n]\nEND";
        assert_eq!(
            tidy(untidy),
            "BLOK a\n  say [\n    [\n      1\n    ],\n  ]\nEND"
        );
    }
}
