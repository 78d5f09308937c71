//! Hints for slips in blocks with parameters, in options, and in the braces of prose.

use super::meant::Line;
use super::{operator_meant, translation};
use crate::syntax::command::starts_command;
use crate::syntax::lexer::TokenKind;

/// What may follow an option's label, in order.
const CLAUSES: [&str; 3] = ["once", "if", "needs"];

impl Line<'_> {
    pub(super) fn form(&self) -> Option<String> {
        self.quoted_name()
            .or_else(|| self.values_without_with())
            .or_else(|| self.clauses_out_of_order())
            .or_else(|| self.after_lone_word())
    }

    /// The hint for part of a line: one `{…}`, or the words before a prose label.
    pub(super) fn part(&self) -> Option<String> {
        let at = self.stopped;
        let (before, found) = (self.text(0, at), self.word(at));
        if let Some(operator) = operator_meant(&found) {
            let after = self.rest(at + 1);
            return Some(format!("use `{operator}`: `{before} {operator} {after}`"));
        }
        match (self.word(0).as_str(), self.word(1).as_str()) {
            ("{", "if" | "else") if matches!(found.as_str(), "then" | "do" | ":") => {
                Some(format!("leave it out: `{before}}}`"))
            }
            ("{", "/") => Some("write `{end}`".to_owned()),
            ("{", first) if first == "else" || translation(first) == Some("else if") => {
                (at == 2).then(|| format!("write `{{else if {}`", self.rest(2)))
            }
            _ => self.quoted_name(),
        }
    }

    /// Whether a block's name belongs at this token.
    fn wants_block_name(&self, at: usize) -> bool {
        let back = |steps: usize| at.checked_sub(steps).map(|at| self.word(at));
        matches!(
            (back(2).as_deref(), back(1).as_deref()),
            (_, Some("call")) | (None, Some("blok")) | (Some("go"), Some("to"))
        )
    }

    /// Mends `go to "cave"` and `visits("cave")`.
    fn quoted_name(&self) -> Option<String> {
        let at = self.stopped;
        let is_counted = at >= 2 && self.word(at - 2) == "visits" && self.word(at - 1) == "(";
        if self.tokens.get(at)?.kind != TokenKind::Text {
            return None;
        }
        let name = self.text(at, at + 1);
        let name = name.trim_matches(['"', '“', '”']).replace(' ', "_");
        let mended = if is_counted {
            format!("visits({name})")
        } else if self.wants_block_name(at) {
            format!("{} {name} {}", self.text(0, at), self.rest(at + 1))
        } else {
            return None;
        };
        Some(format!("a block's name has no quotes: `{}`", mended.trim()))
    }

    /// Mends `call f(1, 2)`, `BLOK f(a)` and `call f 1`.
    fn values_without_with(&self) -> Option<String> {
        let at = self.stopped;
        if !self.wants_block_name(at.checked_sub(1)?) {
            return None;
        }
        let values = match self.tokens.get(at)?.kind {
            TokenKind::Text => format!(" with {}", self.rest(at)),
            // `go to room 2` more likely names a block in two words.
            _ => self.with_values(at)?,
        };
        Some(format!("write `{}{values}`", self.text(0, at)))
    }

    /// Turns the `(a, b)` at this token into ` with a, b`, and `()` into nothing.
    pub(super) fn with_values(&self, open: usize) -> Option<String> {
        let is_closing = |at: &usize| self.tokens[*at].kind == TokenKind::Mark(b')');
        let close = (open..self.tokens.len()).rfind(is_closing)?;
        (self.word(open) == "(").then(|| match self.text(open + 1, close) {
            values if values.is_empty() => values,
            values => format!(" with {values}"),
        })
    }

    /// Mends `option "Go" needs key if lit`.
    fn clauses_out_of_order(&self) -> Option<String> {
        let rank = |at: usize| CLAUSES.iter().position(|clause| *clause == self.word(at));
        if self.word(0) != "option" || rank(self.stopped).is_none() {
            return None;
        }
        let starts: Vec<usize> = (2..self.tokens.len())
            .filter(|at| rank(*at).is_some())
            .collect();
        let ends = starts.iter().copied().skip(1).chain([self.tokens.len()]);
        let mut clauses: [String; CLAUSES.len()] = Default::default();
        for (&start, end) in starts.iter().zip(ends) {
            let clause = &mut clauses[rank(start)?];
            if !clause.is_empty() {
                return None;
            }
            *clause = format!(" {}", self.text(start, end));
        }
        let line = self.text(0, *starts.first()?) + &clauses.concat();
        (!starts.iter().map(|at| rank(*at)).is_sorted())
            .then(|| format!("the order is `once`, `if`, `needs`: `{line}`"))
    }

    /// Mends `else door is 2` and `choose "Which way?"`.
    fn after_lone_word(&self) -> Option<String> {
        let next = self.tokens.get(1).filter(|_| self.stopped == 1)?;
        match (self.word(0).as_str(), next.kind) {
            ("choose", TokenKind::Text) => Some(format!(
                "a question goes on the line above: `say {}`, then `choose`",
                self.text(1, 2)
            )),
            ("else", TokenKind::Word(word)) if !starts_command(word) && self.tokens.len() > 2 => {
                let test = self.rest(1);
                let test = test.trim_end_matches(':');
                Some(format!("a test needs an `if`: `else if {test}`"))
            }
            _ => None,
        }
    }
}
