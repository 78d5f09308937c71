//! `bloks fmt`: indentation, keyword case and spacing, line by line. No line is added or removed.

use std::path::Path;
use std::sync::Arc;

use bloks_engine::StartError;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::{Source, Span, line_end};
use bloks_engine::syntax::{
    ExprKind, Kind, Names, NoIncludes, Role, Script, Statement, Token, TokenKind, Tree, tokens,
    word,
};
use bloks_engine::value::Binary;

const INDENT: &str = "  ";

/// Tells whether the file is, or was, untidy. The error is for the author to read.
pub fn format_file(path: &Path, write: bool) -> Result<bool, String> {
    crate::require_bloks(path, "fmt")?;
    let name = path.display();
    let decoded = bloks_stories::read(path)
        .map_err(|cause| format!("error: cannot read `{name}`: {cause}"))?;
    let tidy = format(Source::new(name.to_string(), decoded.text.as_str()));
    let tidy = tidy.map_err(|error| {
        format!("{error}\n\n`{name}` is left as it is, since its shape is unclear.")
    })?;
    if write && tidy != decoded.text {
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
        printer.statement(statement, own, closed == Some(Role::Block));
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

fn levels_inside(opener: Role) -> usize {
    if opener == Role::Choose { 2 } else { 1 }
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
        self.out.extend(std::iter::repeat_n(
            INDENT,
            if content.is_empty() {
                keeps_apart.into()
            } else {
                level
            },
        ));
        self.out.extend([content, ending]);
        self.at = next;
    }

    fn verbatim_line(&mut self, level: usize) {
        self.replace_line(level, self.next_line().trim());
    }

    /// A comment above an `end` or an arm belongs to the commands above it if it is indented like them.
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

    fn statement(&mut self, statement: &Statement, level: usize, closes_block: bool) {
        let name_starts = name_starts(statement);
        let mut spacer = Spacer::default();
        let first_line = self.at;
        while self.at < statement.span.end as usize {
            let line = self.next_line().trim();
            match &statement.kind {
                Kind::Broken(..) => self.verbatim_line(level + usize::from(self.at > first_line)),
                Kind::Prose(_) => {
                    let words = line.split_once('|').map_or("", |(_, words)| words.trim());
                    self.replace_line(level, format!("| {words}").trim_end());
                }
                Kind::End => {
                    let first =
                        tokens(&self.tree.source.text, statement.span, &mut self.names).next();
                    let rest = &self.tree.source.text[first
                        .map_or(self.at, |end| end.span.end as usize)
                        ..self.at + self.next_line().len()];
                    self.replace_line(
                        level,
                        format!(
                            "{} {}",
                            if closes_block { "END" } else { "end" },
                            rest.trim()
                        )
                        .trim_end(),
                    );
                }
                _ => {
                    let depth = spacer
                        .depth
                        .saturating_sub(line.starts_with(']').into())
                        .max((self.at > first_line && !line.starts_with(']')).into());
                    let span = Span::new(self.at, self.at + self.next_line().len());
                    let source = &self.tree.source;
                    let line = spacer.join(
                        source,
                        tokens(&source.text, span, &mut self.names),
                        &name_starts,
                    );
                    self.replace_line(level + depth, &line);
                }
            }
        }
    }
}

/// Where the statement's names start, in order. Any other word in it is a keyword.
fn name_starts(statement: &Statement) -> Vec<u32> {
    let own = match statement.kind {
        Kind::Block(name) | Kind::Call(name) | Kind::GoTo(name) => Some(name),
        _ => statement.kind.assigned(),
    };
    let mut starts: Vec<u32> = own.map(|name| name.span.start).into_iter().collect();
    statement.kind.walk(&mut |part| {
        starts.extend(matches!(part.kind, ExprKind::Variable(_)).then_some(part.span.start))
    });
    starts.sort_unstable();
    starts
}

/// Puts the tokens of one command back together.
#[derive(Default)]
struct Spacer {
    /// Square brackets that are open.
    depth: usize,
    after_value: bool,
    /// Whether the next token goes right against the last one.
    is_tight: bool,
    after_function: bool,
}

impl Spacer {
    fn join(
        &mut self,
        source: &Source,
        tokens: impl Iterator<Item = Token>,
        name_starts: &[u32],
    ) -> String {
        let mut line = String::new();
        for Token { kind, span } in tokens {
            let is_name = name_starts.binary_search(&span.start).is_ok();
            let is_tight = match kind {
                TokenKind::Comment => false,
                TokenKind::Mark(b')' | b']' | b',' | b'.') => true,
                TokenKind::Mark(b'[') => self.is_tight || self.after_value,
                TokenKind::Mark(b'(') => self.is_tight || self.after_function,
                _ => self.is_tight,
            };
            if !is_tight && !line.is_empty() {
                line.push(' ');
            }
            match kind {
                TokenKind::Word(word::BLOK) => line.push_str("BLOK"),
                TokenKind::Word(_) if !is_name => {
                    line.push_str(&source.slice(span).to_ascii_lowercase())
                }
                TokenKind::Operator(Binary::Subtract) => line.push('-'),
                TokenKind::Comment => return line + source.slice(span).trim_end(),
                _ => line.push_str(source.slice(span)),
            }
            self.depth = (self.depth + usize::from(kind == TokenKind::Mark(b'[')))
                .saturating_sub((kind == TokenKind::Mark(b']')).into());
            let is_sign = kind == TokenKind::Operator(Binary::Subtract) && !self.after_value;
            self.is_tight = is_sign || matches!(kind, TokenKind::Mark(b'(' | b'[' | b'.'));
            self.after_value = is_name
                || matches!(
                    kind,
                    TokenKind::Digits | TokenKind::Text | TokenKind::Mark(b')' | b']')
                );
            self.after_function = matches!(kind, TokenKind::Word(symbol) if symbol == word::INPUT || (word::LENGTH..=word::RANDOM).contains(&symbol));
        }
        line
    }
}
