//! Pairs each opener with its arms and its `end`.

use super::{Kind, Role, Statement, Tree};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::{self, Limit};
use crate::source::Span;

/// Indentation means nothing while the `end`s add up. When they do not, it is the best clue to
/// which one the author forgot, so a second pass follows it.
pub(super) fn link(tree: &mut Tree) {
    let strict = Linker::run(tree, false);
    let mut found = strict.mistakes;
    if strict.unbalanced {
        let guided = Linker::run(tree, true);
        found = if guided.unbalanced {
            guided.mistakes
        } else {
            Linker::run(tree, false).mistakes
        };
    }
    tree.diagnostics.append(&mut found);
}

#[derive(Default)]
struct Outcome {
    mistakes: Vec<Diagnostic>,
    unbalanced: bool,
}

struct Open {
    opener: usize,
    /// The opener, or its latest arm.
    latest: usize,
    /// The count of commands to go back to, when this is a block inside another.
    outer_count: u32,
}

struct Linker<'a> {
    tree: &'a mut Tree,
    open: Vec<Open>,
    count: u32,
    outcome: Outcome,
}

impl Linker<'_> {
    fn run(tree: &mut Tree, by_indentation: bool) -> Outcome {
        let length = tree.statements.len();
        let mut linker = Linker {
            tree,
            open: vec![],
            count: 0,
            outcome: Outcome::default(),
        };
        for at in 0..length {
            if linker.open.len() > limits::NESTING {
                // Nothing may walk a tree this deep.
                let span = linker.tree.statements[at - 1].span;
                let mistakes =
                    vec![Diagnostic::limit(Limit::Nesting).at(&linker.tree.source, span)];
                linker.tree.statements.clear();
                return Outcome {
                    mistakes,
                    unbalanced: by_indentation,
                };
            }
            linker.place(at, by_indentation);
        }
        while !linker.open.is_empty() {
            linker.close_unended(length);
        }
        linker.outcome
    }

    fn role(&self, at: usize) -> Role {
        self.tree.statements[at].kind.role()
    }

    fn indentation(&self, at: usize) -> usize {
        let before = &self.tree.source.text[..self.tree.statements[at].span.start as usize];
        before
            .chars()
            .rev()
            .take_while(|c| !matches!(c, '\n' | '\r'))
            .map(|c| if c == '\t' { 4 } else { 1 })
            .sum()
    }

    fn place(&mut self, at: usize, by_indentation: bool) {
        let role = self.role(at);
        let fits = !by_indentation || self.follow_indentation(at, role);
        let depth = self
            .open
            .len()
            .saturating_sub(usize::from(role == Role::End || role.is_arm()));
        let statement = &mut self.tree.statements[at];
        (statement.depth, statement.number, statement.next) =
            (depth as u16, self.count, at as u32 + 1);
        match role {
            Role::End if fits && !self.open.is_empty() => self.close(at),
            Role::End => self.spare_end(at),
            Role::Block => {
                self.open.push(Open {
                    opener: at,
                    latest: at,
                    outer_count: self.count,
                });
                self.count = 0;
            }
            Role::Include if self.open.is_empty() => {}
            Role::Include => self.report(
                at,
                "`include` stands inside a block",
                "move it above the first `BLOK`",
            ),
            _ => {
                self.count += 1;
                if self.open.is_empty() {
                    self.outside_blocks(at);
                } else if role.is_arm() {
                    self.arm(at, role);
                }
                if role.opens() {
                    self.open.push(Open {
                        opener: at,
                        latest: at,
                        outer_count: 0,
                    });
                }
            }
        }
    }

    /// Closes what is indented deeper than this line. Tells whether an `end` here has an opener.
    fn follow_indentation(&mut self, at: usize, role: Role) -> bool {
        let own = self.indentation(at);
        while let Some(open) = self.open.last() {
            let (theirs, opener) = (self.indentation(open.opener), self.role(open.opener));
            let has_indented_body =
                open.latest + 1 < at && self.indentation(open.latest + 1) > theirs;
            let is_sibling = role != Role::End
                && !role.is_arm()
                && (opener != Role::Block || role == Role::Block);
            if theirs < own || (theirs == own && !(is_sibling && has_indented_body)) {
                return theirs == own;
            }
            self.close_unended(at);
        }
        false
    }

    fn close(&mut self, at: usize) {
        if let Some(open) = self.open.pop() {
            self.tree.statements[open.latest].next = at as u32;
            if self.role(open.opener) == Role::Block {
                self.count = open.outer_count;
            }
        }
    }

    fn close_unended(&mut self, at: usize) {
        let Some(opener) = self.open.last().map(|open| open.opener) else {
            return;
        };
        let (name, end) = match self.role(opener) {
            Role::Block => ("BLOK", "END"),
            Role::If => ("if", "end"),
            Role::Choose => ("choose", "end"),
            _ => ("repeat", "end"),
        };
        let last_line = self
            .tree
            .source
            .line_of(self.tree.statements[at - 1].span.end);
        self.outcome.unbalanced = true;
        self.report(
            opener,
            &format!("this `{name}` has no `{end}`"),
            &format!("add `{end}` after line {last_line}"),
        );
        self.close(at);
    }

    fn spare_end(&mut self, at: usize) {
        self.outcome.unbalanced = true;
        // A mistyped `if` or `repeat` leaves its `end` spare.
        let own = self.indentation(at);
        let above = (0..at)
            .rev()
            .take(200)
            .find(|above| self.indentation(*above) <= own);
        let hint = match above.map(|above| &self.tree.statements[above]) {
            Some(Statement {
                kind: Kind::Broken(Role::Plain, mistake),
                span,
                ..
            }) => {
                let mistake = &self.tree.diagnostics[*mistake];
                let line = self.tree.source.line_of(span.start);
                format!(
                    "on line {line}, {}: {}",
                    mistake.message(),
                    mistake.hint.as_deref().unwrap_or_default()
                )
            }
            _ => "remove it; `else` and `option` need no `end` of their own".to_owned(),
        };
        self.report(at, "this `end` has nothing to close", &hint);
    }

    fn outside_blocks(&mut self, at: usize) {
        // One message is enough for a run of such lines.
        let above = at
            .checked_sub(1)
            .map(|above| (self.role(above), self.tree.statements[above].depth));
        if above == Some((Role::Plain, 0)) {
            return;
        }
        let slip = match self.tree.statements[at].kind {
            Kind::Broken(_, mistake) => self.tree.diagnostics[mistake].hint.clone(),
            _ => None,
        };
        let hint = slip
            .filter(|hint| hint.contains("`BLOK`"))
            .unwrap_or_else(|| {
                "commands go between `BLOK name` and `END`; a title or a note starts with `#`"
                    .to_owned()
            });
        self.report(at, "this line is outside every block", &hint);
    }

    fn arm(&mut self, at: usize, role: Role) {
        let Some(latest) = self.open.last().map(|open| open.latest) else {
            return;
        };
        let (message, hint) = match (role, self.role(latest)) {
            (Role::Option, Role::Choose | Role::Option)
            | (Role::Else | Role::ElseIf, Role::If | Role::ElseIf) => {
                self.tree.statements[latest].next = at as u32;
                self.open
                    .last_mut()
                    .into_iter()
                    .for_each(|open| open.latest = at);
                return;
            }
            (Role::Option, _) => (
                "this `option` is not directly inside a `choose`",
                "options go between `choose` and `end`; for a condition, write `option \"Text\" if …`",
            ),
            (_, Role::Else) => (
                "this `if` already has its `else`",
                "a plain `else` comes last",
            ),
            _ => (
                "this `else` has no `if`",
                "an `else` goes before the `end` of its `if`",
            ),
        };
        self.report(at, message, hint);
    }

    fn report(&mut self, at: usize, message: &str, hint: &str) {
        if self.outcome.mistakes.len() < limits::BROKEN_LINES {
            let span: Span = self.tree.statements[at].span;
            let mistake =
                Diagnostic::new(Severity::Fatal, "shape", message).at(&self.tree.source, span);
            self.outcome.mistakes.push(mistake.with_hint(hint));
        }
    }
}
