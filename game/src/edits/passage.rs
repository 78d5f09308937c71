//! Compares what stands around two questions or calls: the text that leads up to them, their own
//! words, and what the story does next.

use super::pairing::{overlap, sorted};
use super::tree::words;
use crate::edition::{Command, inside, lead_of, options_of};

/// How many commands after a typed question or a call count as the story's response to it. An
/// `if` on the answer with two arms is four.
const RESPONSE_COMMANDS: usize = 4;

/// How many commands of a menu are compared, to bound the work on a huge one.
const MENU_COMMANDS: usize = 64;

/// Unrelated sentences share up to about this much, in words such as "the" and "you".
const CHANCE_OVERLAP: f32 = 0.3;

/// Fewer different words than this, such as "Yes" and "No" or "What do you do?", suit any question.
const DISTINCTIVE_WORDS: usize = 4;

/// A question or a call among the commands of its block.
#[derive(Clone, Copy)]
pub(super) struct Passage<'a> {
    commands: &'a [Command],
    at: usize,
}

impl<'a> Passage<'a> {
    pub fn new(commands: &'a [Command], at: usize) -> Self {
        Self { commands, at }
    }

    pub fn command(self) -> &'a Command {
        &self.commands[self.at]
    }

    pub fn lead(self) -> Option<&'a Command> {
        Some(&self.commands[lead_of(self.commands, self.at)?])
    }

    /// The hashes of its options' labels, sorted.
    pub fn labels(self) -> Vec<u32> {
        sorted(options_of(self.commands, self.at).map(|option| option.text))
    }

    /// The words of its prompt or of its options' labels.
    pub fn own_words(self) -> Vec<u16> {
        words(options_of(self.commands, self.at).chain([self.command()]))
    }

    pub fn has_distinctive_words(self) -> bool {
        self.own_words().len() >= DISTINCTIVE_WORDS
    }

    pub fn has_distinctive_lead(self) -> bool {
        self.lead()
            .is_some_and(|lead| lead.words.len() >= DISTINCTIVE_WORDS)
    }

    /// What a menu's options do, or the commands that follow, up to the next question and its text.
    fn response(self) -> Vec<&'a Command> {
        if self.command().is_menu() {
            let body = inside(self.commands, self.at).iter().take(MENU_COMMANDS);
            return body.filter(|command| !command.is_option()).collect();
        }
        let mut response = vec![];
        for at in (self.at + 1..self.commands.len()).take(RESPONSE_COMMANDS) {
            let command = &self.commands[at];
            let next = self.commands.get(at + 1);
            let asks_next = command.is_text() && next.is_some_and(Command::is_question);
            if command.is_question() || command.is_option() || asks_next {
                break;
            }
            response.push(command);
        }
        response
    }

    /// Whether the story responds to both, and in ways that have no line or wording in common.
    pub fn response_differs(self, other: Self) -> bool {
        let (ours, theirs) = (self.response(), other.response());
        // Any question can be followed by these.
        let is_stock = |command: &Command| matches!(command.verb(), "else" | "go" | "return");
        let is_alike = |a: &Command, b: &Command| {
            (a.line_hash() == b.line_hash() && !is_stock(a)) || share_words(&a.words, &b.words)
        };
        let has_content = |response: &[&Command]| response.iter().any(|line| !is_stock(line));
        has_content(&ours)
            && has_content(&theirs)
            && !ours.iter().any(|a| theirs.iter().any(|b| is_alike(a, b)))
    }

    /// Whether the story responds to both with the very same commands.
    pub fn response_is_same(self, other: Self) -> bool {
        let lines = |passage: Self| -> Vec<u64> {
            passage
                .response()
                .into_iter()
                .map(Command::line_hash)
                .collect()
        };
        let ours = lines(self);
        !ours.is_empty() && ours == lines(other)
    }
}

/// Whether two samples have more words in common than chance would give them.
pub(super) fn share_words(a: &[u16], b: &[u16]) -> bool {
    overlap(a, b) > CHANCE_OVERLAP
}
