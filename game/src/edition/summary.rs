//! What a save holds about every block, also those that it does not outline.
//!
//! All of it is written to saves, so how it is made must not change.

use bloks_engine::hash::Fnv;

use super::command::{Command, smallest};

/// How many hashes sample a block's text. Each costs four bytes a block in every save, and with
/// twelve, chance seldom moves a likeness by more than a fifth.
pub const SAMPLED_PHRASES: usize = 12;

/// How many commands may stand between a question and the text that leads up to it. Beyond a few,
/// the text is about something else.
const LEAD_DISTANCE: usize = 6;

/// Hashes of a block's commands, each blind to more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockDigest {
    pub whole: u32,
    /// Without the names of the blocks that it calls.
    pub content: u32,
    /// Without those or any text.
    pub skeleton: u32,
}

impl BlockDigest {
    pub fn of(commands: &[Command]) -> Self {
        let [mut whole, mut content, mut skeleton] = [Fnv::default(); 3];
        for command in commands {
            let without_callee = match command.callee() {
                Some(_) => command.verb(),
                None => &command.shape,
            };
            skeleton = skeleton
                .with(command.depth.to_le_bytes())
                .with(without_callee)
                .with(command.code.to_le_bytes());
            content = content
                .with(skeleton.0.to_le_bytes())
                .with(command.text.to_le_bytes());
            whole = whole.with(content.0.to_le_bytes()).with(&command.shape);
        }
        Self {
            whole: whole.short(),
            content: content.short(),
            skeleton: skeleton.short(),
        }
    }
}

/// What a block and its questions can be known by under another name or in another place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clues {
    /// A sorted sample of its text.
    pub phrases: Vec<u16>,
    /// One for each question and call, in order.
    pub signatures: Vec<Signature>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignatureKind {
    Typed,
    Menu,
    Call,
}

/// What the player sees of a question, or sees just before a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The command's position in its block.
    pub number: u32,
    pub kind: SignatureKind,
    /// A hash of its prompt, or of its options' labels in any order; 0 if it has none.
    pub own: u32,
    /// A hash of the text that leads up to it; 0 if none does.
    pub lead: u32,
}

impl Clues {
    pub fn of(commands: &[Command]) -> Self {
        let signatures = (0..commands.len()).filter_map(|at| Signature::of(commands, at));
        Self {
            phrases: sample_phrases(commands),
            signatures: signatures.collect(),
        }
    }
}

impl Signature {
    /// Gives `None` if the command at `at` is no question or call.
    pub fn of(commands: &[Command], at: usize) -> Option<Self> {
        let command = &commands[at];
        let (kind, own) = if command.is_menu() {
            (SignatureKind::Menu, hash_labels(commands, at))
        } else if command.is_typed_question() {
            (SignatureKind::Typed, command.text)
        } else if command.is_call() {
            (SignatureKind::Call, 0)
        } else {
            return None;
        };
        Some(Self {
            number: command.number,
            kind,
            own,
            lead: lead_of(commands, at).map_or(0, |lead| commands[lead].text),
        })
    }

    /// Whether the player could not tell the two apart.
    pub fn looks_like(&self, other: &Self) -> bool {
        (self.kind, self.own, self.lead) == (other.kind, other.own, other.lead)
    }
}

/// Two sampled words of one command make a phrase. Unrelated blocks share many words, but few phrases.
fn sample_phrases(commands: &[Command]) -> Vec<u16> {
    let mut phrases = vec![];
    for command in commands {
        if let [only] = command.words[..] {
            phrases.push(only);
        }
        for pair in command.words.windows(2) {
            let hash = Fnv::of(pair[0].to_le_bytes()).with(pair[1].to_le_bytes());
            phrases.push(hash.short() as u16);
        }
    }
    smallest(phrases, SAMPLED_PHRASES)
}

/// The commands inside the one at `at`.
pub fn inside(commands: &[Command], at: usize) -> &[Command] {
    let rest = &commands[at + 1..];
    let is_inside = |command: &&Command| command.depth > commands[at].depth;
    &rest[..rest.iter().take_while(is_inside).count()]
}

/// The options of the menu at `at`.
pub fn options_of(commands: &[Command], at: usize) -> impl Iterator<Item = &Command> {
    let depth = commands[at].depth;
    inside(commands, at)
        .iter()
        .filter(move |command| command.is_option() && command.depth - 1 == depth)
}

fn hash_labels(commands: &[Command], at: usize) -> u32 {
    // A sum does not depend on the order of the options.
    options_of(commands, at).fold(0, |sum, option| sum.wrapping_add(option.text))
}

/// The index of the last text that is shown on every way to the command at `at`, with no question
/// or call between them.
pub fn lead_of(commands: &[Command], at: usize) -> Option<usize> {
    let mut depth = commands[at].depth;
    for before in (0..at).rev().take(LEAD_DISTANCE) {
        let command = &commands[before];
        let interrupts = command.is_question() || command.is_option() || command.callee().is_some();
        if interrupts || command.depth > depth {
            return None;
        }
        if matches!(command.shape.as_str(), "say" | "heading") && !command.words.is_empty() {
            return Some(before);
        }
        depth = command.depth;
    }
    None
}
