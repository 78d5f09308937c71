//! Turns lines into statements.

use std::sync::Arc;

use super::cursor::Cursor;
use super::lexer::{self, Token, TokenKind};
use super::names::{Names, word};
use super::role::Role;
use super::tree::{Kind, OptionLabel, Statement, Tree};
use super::{command, hints, prose, shape};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::{self, Limit};
use crate::source::{Source, Span, line_end};

pub fn parse(source: Arc<Source>, names: &mut Names) -> Tree {
    let tree = Tree {
        source: Arc::clone(&source),
        statements: vec![],
        comments: vec![],
        diagnostics: vec![],
    };
    let mut parser = Parser {
        source: &source,
        names,
        tree,
        tokens: vec![],
        label: None,
        at: 0,
        broken_lines: 0,
    };
    if source.text.len() > limits::SOURCE_BYTES {
        parser
            .tree
            .diagnostics
            .push(Diagnostic::limit(Limit::Source).at(&source, Span::default()));
        return parser.tree;
    }
    while let Some(line) = parser.next_line() {
        if is_prose(&source, line) {
            parser.paragraph(line);
        } else {
            parser.command(line);
        }
        if parser.broken_lines > limits::BROKEN_LINES {
            parser.tree.statements.clear();
            parser.tree.diagnostics = vec![Diagnostic::limit(Limit::BrokenLines).at(&source, line)];
            return parser.tree;
        }
    }
    shape::link(&mut parser.tree);
    parser.tree
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    names: &'a mut Names,
    tree: Tree,
    /// The tokens of the current command.
    tokens: Vec<Token>,
    /// The current command's prose label, from its `|`.
    label: Option<Span>,
    /// The offset of the next line.
    at: usize,
    broken_lines: usize,
}

fn is_prose(source: &Source, line: Span) -> bool {
    source.text.as_bytes()[line.range()].starts_with(b"|")
}

impl Parser<'_> {
    /// The next line, without its indentation.
    fn next_line(&mut self) -> Option<Span> {
        let text = &self.source.text;
        if self.at >= text.len() {
            return None;
        }
        let (end, next) = line_end(text, self.at);
        let start = lexer::skip_space(&text[..end], self.at);
        self.at = next;
        Some(Span::new(start, end))
    }

    /// Takes the next line only if it passes the test.
    fn next_line_if(&mut self, test: impl FnOnce(&mut Self, Span) -> bool) -> Option<Span> {
        let at = self.at;
        let line = self.next_line().filter(|line| test(self, *line));
        if line.is_none() {
            self.at = at;
        }
        line
    }

    fn command(&mut self, line: Span) {
        self.tokens.clear();
        let mut open_lists = self.lex(line);
        let Some(first) = self.tokens.first().copied() else {
            return;
        };
        while open_lists > 0 && self.label.is_none() && first.kind != TokenKind::Word(word::END) {
            let Some(line) = self.next_line_if(Self::continues_list) else {
                break;
            };
            open_lists += self.lex(line);
        }
        let span = first.span.to(self.tokens.last().unwrap_or(&first).span);
        if let Some(label) = self.label.take() {
            return self.prose_option(span.to(label), label);
        }
        let mut cursor = Cursor::new(self.source, &self.tokens);
        match command::parse(&mut cursor) {
            Ok(kind) => self.push(kind, span, cursor.asks),
            Err(mistake) => {
                let mistake = hints::improve(*mistake, self.source, &self.tokens);
                let role = match command::role(&self.tokens) {
                    // "Choose a door" is more likely stray prose than a menu that needs an `end`.
                    Role::Choose if !self.option_follows() => Role::Plain,
                    role => role,
                };
                self.push_broken(role, span, mistake);
            }
        }
    }

    fn prose_option(&mut self, span: Span, label: Span) {
        let mut cursor = Cursor::new(self.source, &self.tokens);
        let parsed = prose::label(self.source, label, self.names).and_then(|(pieces, asks)| {
            cursor.asks = asks;
            command::prose_option(&mut cursor, OptionLabel::Prose(label, pieces))
                .map_err(|mistake| hints::improve_part(*mistake, self.source, &self.tokens).into())
        });
        match parsed {
            Ok(kind) => self.push(kind, span, cursor.asks),
            Err(mistake) => self.push_broken(Role::Option, span, *mistake),
        }
    }

    /// Adds the line's tokens, and gives the number of `[` that it leaves open.
    fn lex(&mut self, line: Span) -> isize {
        let mut open_lists = 0;
        for token in lexer::tokens(&self.source.text, line, self.names) {
            match token.kind {
                TokenKind::Comment => {
                    self.tree.comments.push(token.span);
                    break;
                }
                TokenKind::Stray
                    if self.source.slice(token.span) == "|"
                        && self.tokens.first().map(|first| first.kind)
                            == Some(TokenKind::Word(word::OPTION)) =>
                {
                    let start = token.span.start as usize;
                    let rest = self.source.text[start..line.end as usize].trim_end();
                    self.label = Some(Span::new(start, start + rest.len()));
                    break;
                }
                TokenKind::Mark(b'[') => open_lists += 1,
                TokenKind::Mark(b']') => open_lists -= 1,
                _ => {}
            }
            self.tokens.push(token);
        }
        open_lists
    }

    /// Whether this line belongs to the list that is open. A line that looks like a command does
    /// not, so that a forgotten `]` spoils one command and not all those below it.
    fn continues_list(&mut self, line: Span) -> bool {
        let after_item = !matches!(
            self.tokens.last().map(|last| last.kind),
            Some(TokenKind::Mark(b',' | b'['))
        );
        let mut kinds = lexer::tokens(&self.source.text, line, self.names).map(|token| token.kind);
        match (kinds.next(), kinds.next()) {
            (
                Some(TokenKind::Word(word::INPUT | word::NOT | word::IS | word::AND | word::OR)),
                _,
            ) => true,
            (Some(TokenKind::Word(first)), _) if first.is_reserved() => false,
            (Some(TokenKind::Word(first)), second) if command::starts_command(first) => {
                // A word such as `stop` may also be a variable. What follows it tells which.
                match second {
                    Some(TokenKind::Word(word::IS | word::AND | word::OR | word::CONTAINS)) => true,
                    Some(TokenKind::Mark(_) | TokenKind::Operator(_)) => true,
                    None | Some(TokenKind::Comment) => !after_item,
                    Some(_) => false,
                }
            }
            _ => !is_prose(self.source, line),
        }
    }

    /// Whether the next command is an `option`. It looks ahead without moving on.
    fn option_follows(&mut self) -> bool {
        let at = self.at;
        let mut first = None;
        while first.is_none_or(|kind| kind == TokenKind::Comment) {
            let Some(line) = self.next_line() else { break };
            first = lexer::tokens(&self.source.text, line, self.names)
                .next()
                .map(|token| token.kind);
        }
        self.at = at;
        first == Some(TokenKind::Word(word::OPTION))
    }

    /// Joins neighbouring prose lines into one statement. A line that does not parse ends the
    /// paragraph, and becomes a broken statement of its own.
    fn paragraph(&mut self, first: Span) {
        let has_words = |source: &Source, line: Span| !source.slice(line)[1..].trim().is_empty();
        let mut paragraph = prose::Paragraph::default();
        let mut next = Some(first);
        while let Some(line) = next {
            if let Err(mistake) = paragraph.add_line(self.source, line, self.names) {
                // The lines above are half a sentence if this one was to close a brace of theirs.
                if paragraph.unclosed(self.source).is_some() {
                    return self.push_broken(Role::Plain, first.to(line), *mistake);
                }
                self.push_paragraph(paragraph);
                return self.push_broken(Role::Plain, line, *mistake);
            }
            next = self.next_line_if(|parser, next| {
                is_prose(parser.source, next)
                    && has_words(parser.source, line)
                    && has_words(parser.source, next)
            });
        }
        self.push_paragraph(paragraph);
    }

    fn push_paragraph(&mut self, paragraph: prose::Paragraph) {
        let Some(span) = paragraph.span else {
            return;
        };
        if let Some(mistake) = paragraph.unclosed(self.source) {
            return self.push_broken(Role::Plain, span, *mistake);
        }
        let asks = paragraph.asks;
        self.push(Kind::Prose(paragraph.into_pieces()), span, asks);
    }

    fn push_broken(&mut self, role: Role, span: Span, mut mistake: Diagnostic) {
        if matches!(role, Role::Block | Role::Include) {
            mistake.severity = Severity::Fatal;
        }
        self.broken_lines += 1;
        self.push(Kind::Broken(role, self.tree.diagnostics.len()), span, false);
        self.tree.diagnostics.push(mistake);
    }

    fn push(&mut self, kind: Kind, span: Span, asks: bool) {
        self.tree.statements.push(Statement {
            kind,
            span,
            next: 0,
            number: 0,
            depth: 0,
            asks,
        });
    }
}
