//! Puts the tokens of one command back together, with standard spaces and keyword case.

use bloks_engine::source::Source;
use bloks_engine::syntax::{
    Command, ExprKind, Function, Jump, Kind, Statement, Token, TokenKind, word,
};
use bloks_engine::value::Binary;

/// It lasts for one command, whose list may run over several lines.
pub(super) struct Spacer {
    name_starts: Vec<u32>,
    /// Where each `first time` ends. It is the one value that is spelled in keywords.
    phrase_ends: Vec<u32>,
    pub open_lists: usize,
    after_value: bool,
    after_function: bool,
    /// Whether the last token takes no space after it, as `(` does.
    after_prefix: bool,
}

impl Spacer {
    pub fn new(statement: &Statement) -> Self {
        let mut phrase_ends = vec![];
        statement.kind.walk(&mut |part| {
            if let ExprKind::FirstTime = part.kind {
                phrase_ends.push(part.span.end);
            }
        });
        phrase_ends.sort_unstable();
        Self {
            phrase_ends,
            name_starts: name_starts(statement),
            open_lists: 0,
            after_value: false,
            after_function: false,
            after_prefix: false,
        }
    }

    /// Joins the tokens of the command's next line.
    pub fn join(&mut self, source: &Source, tokens: impl Iterator<Item = Token>) -> String {
        let mut line = String::new();
        for token in tokens {
            if !line.is_empty() && self.needs_space_before(token.kind) {
                line.push(' ');
            }
            let written = source.slice(token.span);
            match token.kind {
                TokenKind::Word(word::BLOK) => line.push_str(Command::BLOK.spelling),
                TokenKind::Word(_) if !self.is_name(token) => {
                    line.push_str(&written.to_ascii_lowercase())
                }
                TokenKind::Operator(Binary::Subtract) => line.push('-'),
                TokenKind::Comment => return line + written.trim_end(),
                _ => line.push_str(written),
            }
            self.move_past(token);
        }
        line
    }

    fn is_name(&self, token: Token) -> bool {
        self.name_starts.binary_search(&token.span.start).is_ok()
    }

    fn needs_space_before(&self, kind: TokenKind) -> bool {
        match kind {
            TokenKind::Comment => true,
            TokenKind::Mark(b')' | b']' | b',' | b'.') => false,
            TokenKind::Mark(b'[') if self.after_value => false,
            TokenKind::Mark(b'(') if self.after_function => false,
            _ => !self.after_prefix,
        }
    }

    fn move_past(&mut self, token: Token) {
        let kind = token.kind;
        if kind == TokenKind::Mark(b'[') {
            self.open_lists += 1;
        } else if kind == TokenKind::Mark(b']') {
            self.open_lists = self.open_lists.saturating_sub(1);
        }
        let is_sign = kind == TokenKind::Operator(Binary::Subtract) && !self.after_value;
        self.after_prefix = is_sign || matches!(kind, TokenKind::Mark(b'(' | b'[' | b'.'));
        self.after_value = self.is_name(token)
            || self.phrase_ends.binary_search(&token.span.end).is_ok()
            || matches!(
                kind,
                TokenKind::Digits | TokenKind::Text | TokenKind::Mark(b')' | b']')
            );
        self.after_function =
            matches!(kind, TokenKind::Word(word) if Function::named(word).is_some());
    }
}

/// Where the statement's names start, in order. Any other word in it is a keyword.
fn name_starts(statement: &Statement) -> Vec<u32> {
    let mut starts = vec![];
    if let Kind::Block(name, parameters) = &statement.kind {
        starts.push(name.span.start);
        starts.extend(parameters.iter().map(|parameter| parameter.span.start));
    }
    match statement.kind.jump() {
        Some(Jump::Call(name) | Jump::GoTo(name)) => starts.push(name.span.start),
        Some(Jump::Return | Jump::Stop | Jump::Ending(_)) | None => {}
    }
    if let Some(name) = statement.kind.assigned() {
        starts.push(name.span.start);
    }
    statement.kind.walk(&mut |part| {
        if let ExprKind::Variable(_) = part.kind {
            starts.push(part.span.start);
        } else if let ExprKind::Visits(block) = part.kind {
            starts.push(block.span.start);
        }
    });
    starts.sort_unstable();
    starts
}
