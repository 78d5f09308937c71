//! Commands that can never run, and blocks that never come back.
//!
//! The blocks that come back are a least fixed point, found with a worklist. At first no block is
//! thought to return. A block returns if some path through it reaches its end or a `return`, and
//! calls only blocks known to return; its callers are then looked at again. So if `a` calls `b`
//! and `b` ends with `stop`, neither is ever marked.

use std::collections::VecDeque;

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{Command, Jump, Kind, Role, Script, Statement};

use super::warning::warning;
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
            let above = previous;
            previous = Some(statement);
            if role == Role::End || role.is_arm() {
                continue;
            }
            let Some(above) = above.filter(|above| above.depth == statement.depth) else {
                continue;
            };
            let command = match above.kind.jump() {
                Some(Jump::GoTo(_)) => Command::GO_TO.spelling,
                Some(Jump::Stop) => Command::STOP.spelling,
                Some(Jump::Ending(_)) => Command::ENDING.spelling,
                Some(Jump::Return) => Command::RETURN.spelling,
                Some(Jump::Call(_)) | None => continue,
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
    let mut returns = vec![false; count];
    let mut is_queued = vec![true; count];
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
            for call in calls.filter(|call| call.access == Access::Read) {
                if !returns[call.block] && !is_queued[call.block] {
                    is_queued[call.block] = true;
                    queue.push_back(call.block);
                }
            }
        }
    }
    returns
}

/// The ways out of a run of statements, if any condition may go either way.
pub(super) struct Exits {
    pub falls_through: bool,
    pub returns: bool,
}

/// An `if`, `repeat` or `choose` whose `end` is still to come.
struct Open {
    /// Whether play can reach its first line.
    is_reached: bool,
    /// Whether some finished arm falls through.
    has_open_arm: bool,
    /// Whether play can pass it without entering any arm.
    can_be_skipped: bool,
}

impl Exits {
    pub fn of<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        script: &Script,
        returning: &[bool],
    ) -> Self {
        let mut open: Vec<Open> = vec![];
        // Whether play can reach the current statement.
        let mut is_live = true;
        let mut returns = false;
        for statement in statements {
            let role = statement.kind.role();
            if role.opens() {
                open.push(Open {
                    is_reached: is_live,
                    has_open_arm: false,
                    can_be_skipped: true,
                });
                // Nothing runs between `choose` and its first option.
                is_live &= role != Role::Choose;
            } else if role.is_arm()
                && let Some(branching) = open.last_mut()
            {
                branching.has_open_arm |= is_live;
                branching.can_be_skipped &= !is_always_available(&statement.kind);
                is_live = branching.is_reached;
            } else if role == Role::End
                && let Some(closed) = open.pop()
            {
                is_live |= closed.has_open_arm || (closed.is_reached && closed.can_be_skipped);
            }
            match statement.kind.jump() {
                Some(Jump::Call(name)) => {
                    is_live &= script
                        .block(name.symbol)
                        .is_none_or(|block| returning[block]);
                }
                Some(Jump::Return) => {
                    returns |= is_live;
                    is_live = false;
                }
                Some(Jump::GoTo(_) | Jump::Stop | Jump::Ending(_)) => is_live = false,
                None => {}
            }
        }
        Self {
            falls_through: is_live,
            returns,
        }
    }
}

fn is_always_available(arm: &Kind) -> bool {
    matches!(
        arm,
        Kind::Else
            | Kind::Option {
                once: false,
                condition: None,
                needs: None,
                label: _
            }
    )
}

#[cfg(test)]
mod tests {
    use bloks_engine::source::Source;
    use bloks_engine::syntax::NoIncludes;

    use super::*;

    fn returning(text: &str) -> Vec<bool> {
        let script = Script::parse(Source::new("test", text), &mut NoIncludes);
        returning_blocks(&Index::new(&script))
    }

    #[test]
    fn a_block_returns_only_if_its_callees_do() {
        assert_eq!(
            returning("BLOK a\nstop\nEND\nBLOK b\ncall a\nEND"),
            [false, false]
        );
        assert_eq!(
            returning("BLOK a\nreturn\nEND\nBLOK b\ncall a\nEND"),
            [true, true]
        );
        assert_eq!(returning("BLOK a\ncall a\nEND"), [false]);
    }

    #[test]
    fn a_branch_is_passed_unless_every_way_through_it_leaves() {
        assert_eq!(returning("BLOK a\nif x\nstop\nend\nEND"), [true]);
        assert_eq!(
            returning("BLOK a\nif x\nstop\nelse\nstop\nend\nEND"),
            [false]
        );
        assert_eq!(
            returning("BLOK a\nchoose\noption 1 once\nstop\nend\nEND"),
            [true]
        );
        assert_eq!(
            returning("BLOK a\nchoose\noption 1\nstop\nend\nEND"),
            [false]
        );
    }
}
