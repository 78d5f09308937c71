//! Pairs each opener with its arms and its `end`: bracket matching with a stack, and error
//! recovery by indentation.
//!
//! Indentation means nothing while the `end`s add up. When they do not, it is the best clue to
//! which one the author forgot, so a second pass follows it:
//!
//! ```text
//! BLOK main
//!   if tired      <- the second pass blames this line
//!     say "Yawn"
//!   say "Onward"
//! END             <- the first pass gives this to the `if`, and blames the block
//! ```

use super::hints;
use super::role::Role;
use super::tree::{Kind, Statement, Tree};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::{self, Limit};

/// The columns that a tab counts for when indentation is compared.
const TAB_WIDTH: usize = 4;
/// How far above a spare or missing `end` the slip behind it is looked for. The bound keeps a file
/// full of them from taking quadratic time.
const STATEMENTS_SEARCHED: usize = 200;

/// Fills in each statement's `next`, `number` and `depth`, and reports mistakes of shape.
pub(super) fn link(tree: &mut Tree) {
    let mut outcome = Linker::run(tree, Pairing::ByCount);
    if outcome.unbalanced {
        outcome = Linker::run(tree, Pairing::ByIndentation);
        if !outcome.unbalanced {
            // Indentation explained nothing, so the links of the first pass are put back.
            outcome = Linker::run(tree, Pairing::ByCount);
        }
    }
    tree.diagnostics.append(&mut outcome.mistakes);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pairing {
    /// An `end` closes the innermost opener.
    ByCount,
    /// An `end` closes the opener that is indented as far as itself.
    ByIndentation,
}

#[derive(Default)]
struct Outcome {
    mistakes: Vec<Diagnostic>,
    unbalanced: bool,
}

/// An opener that waits for its `end`.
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
    /// The commands so far in the current block.
    count: u32,
    outcome: Outcome,
}

impl Linker<'_> {
    fn run(tree: &mut Tree, pairing: Pairing) -> Outcome {
        let length = tree.statements.len();
        let mut linker = Linker {
            tree,
            open: vec![],
            count: 0,
            outcome: Outcome::default(),
        };
        for at in 0..length {
            if linker.open.len() > limits::NESTING {
                // The statements are dropped, so that no later pass meets this depth.
                let span = linker.tree.statements[at - 1].span;
                let mistakes =
                    vec![Diagnostic::limit(Limit::Nesting).at(&linker.tree.source, span)];
                linker.tree.statements.clear();
                return Outcome {
                    mistakes,
                    unbalanced: pairing == Pairing::ByIndentation,
                };
            }
            linker.place(at, pairing);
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
            .map(|c| if c == '\t' { TAB_WIDTH } else { 1 })
            .sum()
    }

    fn place(&mut self, at: usize, pairing: Pairing) {
        let role = self.role(at);
        let fits = pairing == Pairing::ByCount || self.follow_indentation(at, role);
        let mut depth = self.open.len();
        if role == Role::End || role.is_arm() {
            depth = depth.saturating_sub(1);
        }
        let statement = &mut self.tree.statements[at];
        statement.depth = depth as u16;
        statement.number = self.count;
        statement.next = at as u32 + 1;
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
            Role::Plain
            | Role::If
            | Role::ElseIf
            | Role::Else
            | Role::Repeat
            | Role::Choose
            | Role::Option => {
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
            let theirs = self.indentation(open.opener);
            let opener = self.role(open.opener);
            let has_indented_body =
                open.latest + 1 < at && self.indentation(open.latest + 1) > theirs;
            let is_sibling = role != Role::End
                && !role.is_arm()
                && (opener != Role::Block || role == Role::Block);
            // A command level with an opener whose body is indented stands after that opener.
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

    /// Reports that the innermost opener has no `end`, and closes it before the statement at `at`.
    fn close_unended(&mut self, at: usize) {
        let Some(opener) = self.open.last().map(|open| open.opener) else {
            return;
        };
        let (name, end) = match self.role(opener) {
            Role::Block => ("BLOK", "END"),
            Role::If => ("if", "end"),
            Role::Choose => ("choose", "end"),
            Role::Repeat => ("repeat", "end"),
            // These are never on the stack of openers.
            Role::Plain | Role::Include | Role::ElseIf | Role::Else | Role::Option | Role::End => {
                ("", "end")
            }
        };
        let last_line = self
            .tree
            .source
            .line_of(self.tree.statements[at - 1].span.end);
        self.outcome.unbalanced = true;
        // An `endif` level with its `if` is the very statement before which the `if` is closed.
        let is_plain = at < self.tree.statements.len() && self.role(at) == Role::Plain;
        let hint = (opener..at + usize::from(is_plain))
            .rev()
            .take(STATEMENTS_SEARCHED)
            .find_map(|inside| self.slip(inside, hints::costs_an_end))
            .unwrap_or_else(|| format!("add `{end}` after line {last_line}"));
        self.report(opener, &format!("this `{name}` has no `{end}`"), &hint);
        self.close(at);
    }

    fn slip(&self, at: usize, is_cause: fn(&Diagnostic) -> bool) -> Option<String> {
        let statement = &self.tree.statements[at];
        let Kind::Broken(_, mistake) = statement.kind else {
            return None;
        };
        is_cause(&self.tree.diagnostics[mistake]).then(|| self.blame(statement, mistake))
    }

    /// A hint that repeats a broken line's own message, which a story that cannot start never reaches.
    fn blame(&self, statement: &Statement, mistake: usize) -> String {
        let mistake = &self.tree.diagnostics[mistake];
        let line = self.tree.source.line_of(statement.span.start);
        let hint = mistake.hint.as_deref().unwrap_or_default();
        format!("on line {line}, {}: {hint}", mistake.message())
    }

    fn spare_end(&mut self, at: usize) {
        self.outcome.unbalanced = true;
        // A mistyped `if` or `repeat` leaves its `end` spare.
        let own = self.indentation(at);
        let above = (0..at)
            .rev()
            .take(STATEMENTS_SEARCHED)
            .find(|above| self.indentation(*above) <= own);
        let hint = match above.map(|above| &self.tree.statements[above]) {
            Some(
                statement @ Statement {
                    kind: Kind::Broken(Role::Plain, mistake),
                    ..
                },
            ) => self.blame(statement, *mistake),
            _ => (0..at)
                .rev()
                .take(STATEMENTS_SEARCHED)
                .find_map(|above| self.slip(above, hints::costs_an_opener))
                .unwrap_or_else(|| {
                    "remove it; `else` and `option` need no `end` of their own".to_owned()
                }),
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
            .filter(|hint| hint.contains("`BLOK"))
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
                if let Some(open) = self.open.last_mut() {
                    open.latest = at;
                }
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
            let span = self.tree.statements[at].span;
            let mistake =
                Diagnostic::new(Severity::Fatal, "shape", message).at(&self.tree.source, span);
            self.outcome.mistakes.push(mistake.with_hint(hint));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::source::Source;
    use crate::syntax::{Names, Tree, parse};

    fn tree(text: &str) -> Tree {
        parse(Source::new("test", text), &mut Names::default())
    }

    #[test]
    fn arms_are_linked_in_turn_whatever_the_indentation() {
        let tree = tree("BLOK main\n    if 1\nsay 1\n  else\nsay 2\nend\n  END");
        assert!(tree.diagnostics.is_empty());
        assert_eq!(tree.arms(1).collect::<Vec<_>>(), [3]);
        assert_eq!((tree.end_of(1), tree.end_of(0)), (5, 6));
    }

    #[test]
    fn an_endif_level_with_its_if_is_named() {
        let tree = tree("BLOK main\n  if 1\n    say 1\n  endif\nEND");
        let hint = tree.diagnostics.last().unwrap().hint.as_deref().unwrap();
        assert!(hint.starts_with("on line 4, `endif`"), "{hint}");
    }

    #[test]
    fn indentation_shows_which_end_is_missing() {
        let tree = tree("BLOK main\n  if 1\n    say 1\n  say 2\nEND");
        let [mistake] = &tree.diagnostics[..] else {
            panic!("{:?}", tree.diagnostics)
        };
        assert_eq!(mistake.line(), Some(2));
        assert_eq!(mistake.hint.as_deref(), Some("add `end` after line 3"));
    }
}
