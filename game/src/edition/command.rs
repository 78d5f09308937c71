//! Outlines a block: each command becomes its kind and a few hashes, without its text.
//!
//! Shapes and hashes are written to saves, so how they are made must not change.

use std::borrow::Cow;
use std::collections::HashMap;

use bloks_engine::hash::Fnv;
use bloks_engine::source::{Span, line_end};
use bloks_engine::syntax::{
    Content, ExprKind, Kind, Names, OptionLabel, Role, Script, Statement, TokenKind, Tree, tokens,
};
use bloks_engine::text::fold;

/// How many words of a command are sampled: enough to tell a reworded sentence from another one.
pub const SAMPLED_WORDS: usize = 8;

/// One command, without its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// Its position in the block.
    pub number: u32,
    /// 0 for a command directly in the block. Options are one deeper than their `choose`.
    pub depth: u16,
    /// The kind of command, such as `say`, `set gold`, `ask 1 set name` or `call cellar`.
    pub shape: String,
    /// A hash of all its tokens other than texts.
    pub code: u32,
    /// A hash of its texts; 0 if it has none.
    pub text: u32,
    /// The smallest hashes of the words in its texts, in order: a sample to judge rewording by.
    pub words: Vec<u16>,
}

impl Command {
    /// Whether it only shows something.
    pub fn is_text(&self) -> bool {
        matches!(self.shape.as_str(), "say" | "heading" | "status")
    }

    pub fn is_menu(&self) -> bool {
        self.shape == "choose"
    }

    pub fn is_option(&self) -> bool {
        self.shape == "option"
    }

    pub fn is_typed_question(&self) -> bool {
        self.shape.starts_with("ask ")
    }

    pub fn is_question(&self) -> bool {
        self.is_menu() || self.is_typed_question()
    }

    pub fn is_call(&self) -> bool {
        self.shape.starts_with("call ")
    }

    /// Whether it is a loop whose progress a save holds.
    pub fn is_counted_loop(&self) -> bool {
        self.verb().ends_with("repeat")
    }

    /// Its shape without the name of a variable or block: `set` for `set gold`, and `ask 1 set`
    /// for `ask 1 set name`.
    pub fn verb(&self) -> &str {
        let spaces_inside = if self.is_typed_question() { 2 } else { 0 };
        match self.shape.match_indices(' ').nth(spaces_inside) {
            Some((end, _)) => &self.shape[..end],
            None => &self.shape,
        }
    }

    /// For a `call` or a `go to`: the folded name after it.
    pub fn callee(&self) -> Option<&str> {
        let (verb, name) = self.shape.split_once(' ')?;
        matches!(verb, "call" | "go").then_some(name)
    }

    /// A hash of what it does, whatever it says.
    pub fn action_hash(&self) -> u64 {
        Fnv::of(&self.shape).with(self.code.to_le_bytes()).0
    }

    /// A hash of what it does and says.
    pub fn line_hash(&self) -> u64 {
        Fnv(self.action_hash()).with(self.text.to_le_bytes()).0
    }
}

/// The name that each renamed variable had before, by its name now. Both are folded.
pub type FormerNames = HashMap<String, String>;

/// Outlines the blocks of one story, as if its renamed variables had their former names.
pub struct Outliner<'a> {
    script: &'a Script,
    former_names: &'a FormerNames,
    names: Names,
}

impl<'a> Outliner<'a> {
    pub fn new(script: &'a Script, former_names: &'a FormerNames) -> Self {
        Self {
            script,
            former_names,
            names: Names::default(),
        }
    }

    pub fn block(&mut self, block: usize) -> Vec<Command> {
        let definition = self.script.blocks[block];
        let tree = &self.script.files[definition.file];
        let base = tree.statements[definition.statement].depth + 1;
        // The depths of the enclosing `choose` commands.
        let mut menus: Vec<u16> = vec![];
        let mut commands = vec![];
        for (_, statement) in tree.body(definition.statement) {
            if matches!(statement.kind, Kind::End) {
                menus.pop_if(|depth| *depth == statement.depth);
                continue;
            }
            let (text, words) = hash_texts(&texts_of(tree, statement));
            commands.push(Command {
                number: statement.number,
                depth: statement.depth - base + menus.len() as u16,
                shape: self.shape_of(tree, statement),
                code: self.code_of(tree, statement),
                text,
                words,
            });
            if statement.kind.role() == Role::Choose {
                menus.push(statement.depth);
            }
        }
        commands
    }

    fn former_name(&self, word: &str) -> String {
        let folded = fold(word);
        self.former_names.get(&folded).cloned().unwrap_or(folded)
    }

    fn shape_of(&self, tree: &Tree, statement: &Statement) -> String {
        let verb = match &statement.kind {
            Kind::Say(_) | Kind::Prose(_) => "say",
            Kind::Heading(_) => "heading",
            Kind::Status(_) => "status",
            Kind::Ending(_) => "ending",
            Kind::Wait(_) => "wait",
            Kind::Set(..) | Kind::Local(..) => "set",
            Kind::Put(..) => "put",
            Kind::Remove(..) => "remove",
            Kind::If(_) | Kind::ElseIf(_) => "if",
            Kind::Else => "else",
            Kind::Repeat(_) | Kind::ForEach(..) => "repeat",
            Kind::While(_) => "while",
            Kind::Choose => "choose",
            Kind::Option { .. } => return "option".to_owned(),
            Kind::Call(call) => {
                return format!("call {}", fold(tree.source.slice(call.block.span)));
            }
            Kind::GoTo(call) => return format!("go {}", fold(tree.source.slice(call.block.span))),
            Kind::Return(_) => "return",
            Kind::Stop => "stop",
            Kind::Block(..) | Kind::End | Kind::Include(_) | Kind::Broken(..) => "broken",
        };
        let shape = match statement.kind.assigned() {
            Some(name) => format!("{verb} {}", self.former_name(tree.source.slice(name.span))),
            None => verb.to_owned(),
        };
        let mut inputs = 0;
        statement.kind.walk(&mut |expression| {
            inputs += usize::from(matches!(expression.kind, ExprKind::Input(_)));
        });
        match inputs {
            0 => shape,
            count => format!("ask {count} {shape}"),
        }
    }

    fn code_of(&mut self, tree: &Tree, statement: &Statement) -> u32 {
        let Some(span) = code_span(statement) else {
            return 0;
        };
        // A block may be renamed, so its name is no part of the code.
        let mut block_names = vec![];
        statement.kind.walk(&mut |expression| {
            if let ExprKind::Visits(block) = expression.kind {
                block_names.push(block.span);
            }
        });
        if let Kind::Call(call) | Kind::GoTo(call) = &statement.kind {
            block_names.push(call.block.span);
        }
        let text = &tree.source.text[..span.end as usize];
        let mut code = vec![];
        let mut at = span.start as usize;
        while at < text.len() {
            let (end, next) = line_end(text, at);
            for token in tokens(text, Span::new(at, end), &mut self.names) {
                if !matches!(token.kind, TokenKind::Text | TokenKind::Comment)
                    && !block_names.contains(&token.span)
                {
                    code.push(tree.source.slice(token.span));
                }
            }
            at = next;
        }
        let mut hash = Fnv::default();
        for token in code {
            hash = hash.with(self.former_name(token));
        }
        hash.short()
    }
}

/// The part of a statement whose tokens tell what it does, if its shape does not tell all.
fn code_span(statement: &Statement) -> Option<Span> {
    if let Kind::Option {
        label: OptionLabel::Prose(label, _),
        ..
    } = &statement.kind
    {
        return Some(Span {
            end: label.start,
            ..statement.span
        });
    }
    let is_plain_jump = matches!(&statement.kind, Kind::Call(call) | Kind::GoTo(call)
        if call.values.is_empty() && call.result.is_none());
    let only_says = matches!(statement.kind, Kind::Say(_) | Kind::Prose(_));
    (!is_plain_jump && !only_says).then_some(statement.span)
}

fn texts_of<'a>(tree: &'a Tree, statement: &'a Statement) -> Vec<Cow<'a, str>> {
    let mut texts = vec![];
    for piece in statement.kind.pieces() {
        if let Content::Words(words) = &piece.content {
            texts.push(words.into());
        }
    }
    statement.kind.walk(&mut |expression| {
        if matches!(expression.kind, ExprKind::Text) {
            texts.push(tree.text(expression.span));
        }
    });
    texts
}

/// A command's `text` and `words`. Case, spacing and punctuation count only where there are no words.
fn hash_texts(texts: &[Cow<str>]) -> (u32, Vec<u16>) {
    if texts.iter().all(|text| text.is_empty()) {
        return (0, vec![]);
    }
    let mut whole = Fnv::default();
    let mut words = vec![];
    for text in texts {
        let pieces = text.split(|c: char| !c.is_alphanumeric());
        for word in pieces.filter(|word| !word.is_empty()) {
            let hash = if word.is_ascii() {
                Fnv::default().with_lowercase(word)
            } else {
                Fnv::default().with_lowercase(&fold(word))
            };
            whole = whole.with(hash.0.to_le_bytes());
            words.push(hash.short() as u16);
        }
    }
    if words.is_empty() {
        for marks in texts {
            whole = whole.with(marks.trim());
        }
    }
    (whole.short(), smallest(words, SAMPLED_WORDS))
}

/// The smallest few hashes, in order. Like sets of hashes give like samples.
pub(super) fn smallest(mut hashes: Vec<u16>, count: usize) -> Vec<u16> {
    hashes.sort_unstable();
    hashes.dedup();
    hashes.truncate(count);
    hashes
}
