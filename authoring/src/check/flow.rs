//! Commands that can never run, and blocks that never come back.

use std::collections::VecDeque;

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Kind, Role, Script, Statement};

use super::warning;
use crate::index::{Access, Index, Named};

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        let mut previous: Option<&Statement> = None;
        for (at, statement) in index.body(block) {
            let role = statement.kind.role();
            if role == Role::Choose {
                findings.extend(tree.line_before_options(at).map(|(_, mistake)| mistake));
            }
            let leaver = previous
                .replace(statement)
                .filter(|previous| previous.depth == statement.depth);
            let command = match leaver
                .map(|leaver| &leaver.kind)
                .filter(|_| role != Role::End && !role.is_arm())
            {
                Some(Kind::GoTo(_)) => "go to",
                Some(Kind::Stop) => "stop",
                Some(Kind::Ending(_)) => "ending",
                Some(Kind::Return) => "return",
                _ => continue,
            };
            let hint =
                format!("play never comes back from the `{command}` above; move this before it");
            findings.push(warning(
                tree,
                statement.span,
                "unreachable",
                "this command can never run",
                hint,
            ));
        }
    }
}

/// For each block, whether a call of it may come back.
pub(super) fn returning_blocks(index: &Index) -> Vec<bool> {
    let count = index.script.blocks.len();
    let (mut returns, mut is_queued) = (vec![false; count], vec![true; count]);
    let mut queue: VecDeque<usize> = (0..count).rev().collect();
    while let Some(block) = queue.pop_front() {
        is_queued[block] = false;
        let exits = Exits::of(
            index.body(block).map(|(_, statement)| statement),
            index.script,
            &returns,
        );
        if exits.falls_through || exits.returns {
            returns[block] = true;
            let calls = index.mentions_of(Named::Block(index.script.blocks[block].name.symbol));
            let callers = calls
                .filter(|call| call.access == Access::Read)
                .map(|call| call.block);
            queue.extend(callers.filter(|caller| {
                !returns[*caller] && !std::mem::replace(&mut is_queued[*caller], true)
            }));
        }
    }
    returns
}

/// The ways out of a run of statements, if any condition may go either way.
pub(super) struct Exits {
    pub falls_through: bool,
    pub returns: bool,
}

impl Exits {
    pub fn of<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        script: &Script,
        returning: &[bool],
    ) -> Self {
        struct Open {
            is_reached: bool,
            /// Whether some finished arm falls through.
            leads_on: bool,
            can_be_skipped: bool,
        }
        let mut open: Vec<Open> = vec![];
        let (mut is_live, mut returns) = (true, false);
        for statement in statements {
            match (&statement.kind, statement.kind.role(), open.last_mut()) {
                (_, role, _) if role.opens() => {
                    open.push(Open {
                        is_reached: is_live,
                        leads_on: false,
                        can_be_skipped: true,
                    });
                    is_live &= role != Role::Choose;
                }
                (kind, role, Some(arms)) if role.is_arm() => {
                    arms.leads_on |= is_live;
                    arms.can_be_skipped &= !matches!(
                        kind,
                        Kind::Else
                            | Kind::Option {
                                once: false,
                                condition: None,
                                ..
                            }
                    );
                    is_live = arms.is_reached;
                }
                (Kind::End, _, Some(arms)) => {
                    is_live |= arms.leads_on || (arms.is_reached && arms.can_be_skipped);
                    open.pop();
                }
                (Kind::Call(name), ..) => {
                    is_live &= script
                        .block(name.symbol)
                        .is_none_or(|block| returning[block])
                }
                (Kind::Return, ..) => returns |= std::mem::take(&mut is_live),
                (Kind::GoTo(_) | Kind::Stop | Kind::Ending(_), ..) => is_live = false,
                _ => {}
            }
        }
        Self {
            falls_through: is_live,
            returns,
        }
    }
}
