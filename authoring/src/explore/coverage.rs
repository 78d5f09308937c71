//! Which of a story's lines play has reached, and which it is known that it cannot.

use bloks_engine::syntax::{Kind, Role, Script, Statement};

use crate::index::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// It was reached, or is not expected to be.
    Reached,
    /// It has not been reached so far.
    Unseen,
    /// It has been shown that no playthrough reaches it.
    Unreachable,
}

pub(super) struct Coverage<'a> {
    pub index: Index<'a>,
    /// By statement, numbered through all the files as a traced story numbers them.
    statuses: Vec<Status>,
    /// The number of each file's first statement.
    firsts: Vec<usize>,
}

impl<'a> Coverage<'a> {
    /// Starts with no line seen.
    pub fn new(script: &'a Script) -> Self {
        let (mut statuses, mut firsts) = (vec![], vec![]);
        for tree in &script.files {
            firsts.push(statuses.len());
            statuses.extend(tree.statements.iter().map(first_status));
        }
        let mut coverage = Self {
            index: Index::new(script),
            statuses,
            firsts,
        };
        coverage.spare_the_stats_page();
        coverage
    }

    pub fn statement_count(&self) -> usize {
        self.statuses.len()
    }

    /// The status of the statement at `at` in the file of this block.
    pub fn status(&self, block: usize, at: usize) -> Status {
        self.statuses[self.firsts[self.index.script.blocks[block].file] + at]
    }

    pub fn note_reached(&mut self, reached: &[bool]) {
        let files = &self.index.script.files;
        let statements = files.iter().flat_map(|tree| &tree.statements);
        let mut follows_call = false;
        for ((statement, is_reached), status) in statements.zip(reached).zip(&mut self.statuses) {
            // Such a call takes no memory, so its `return` is never run.
            if *is_reached || (follows_call && matches!(statement.kind, Kind::Return(None))) {
                *status = Status::Reached;
            }
            follows_call =
                *is_reached && matches!(&statement.kind, Kind::Call(call) if call.result.is_none());
        }
    }

    /// Of the statements not seen, those whose number passes the test cannot be reached.
    pub fn note_unreachable(&mut self, test: impl Fn(usize) -> bool) {
        for (number, status) in self.statuses.iter_mut().enumerate() {
            if *status == Status::Unseen && test(number) {
                *status = Status::Unreachable;
            }
        }
    }

    pub fn has_unseen_lines(&self) -> bool {
        self.statuses.contains(&Status::Unseen)
    }

    /// The file and line of each statement with this status.
    pub fn lines(&self, wanted: Status) -> Vec<(String, usize)> {
        let mut lines = vec![];
        for (tree, first) in self.index.script.files.iter().zip(&self.firsts) {
            for (statement, status) in tree.statements.iter().zip(&self.statuses[*first..]) {
                if *status == wanted {
                    let line = tree.source.line_of(statement.span.start);
                    lines.push((tree.source.name.clone(), line));
                }
            }
        }
        lines
    }

    /// The search does not play the stats page, nor the blocks that it may lead to.
    fn spare_the_stats_page(&mut self) {
        let script = self.index.script;
        let is_of_page = self.index.reachable_from(script.stats_block());
        for block in (0..script.blocks.len()).filter(|block| is_of_page[*block]) {
            let first = self.firsts[script.blocks[block].file];
            for (at, _) in self.index.body(block) {
                self.statuses[first + at] = Status::Reached;
            }
        }
    }
}

fn first_status(statement: &Statement) -> Status {
    match statement.kind.role() {
        Role::End | Role::Block | Role::Include => Status::Reached,
        Role::Plain
        | Role::If
        | Role::ElseIf
        | Role::Else
        | Role::Repeat
        | Role::Choose
        | Role::Option => Status::Unseen,
    }
}
