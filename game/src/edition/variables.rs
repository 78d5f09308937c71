//! Samples where each variable is used, so that it can be known under another name.
//!
//! The samples are written to saves, so how they are made must not change.

use std::collections::BTreeMap;

use bloks_engine::hash::Fnv;
use bloks_engine::source::Span;
use bloks_engine::syntax::{ExprKind, Kind, Script, Statement};
use bloks_engine::text::fold;

use super::command::{Command, smallest};

/// How many uses of a variable are sampled: enough that a few edited ones do not hide the rest.
pub const SAMPLED_USES: usize = 8;

/// A sorted sample of each variable's uses, by its folded name.
pub type VariableUses = BTreeMap<String, Vec<u16>>;

/// A use is known by the kind of its command, its position there, and the latest text up to that
/// command. `blocks` are the outlines of the script's blocks.
pub(super) fn sample_uses<'a>(
    script: &Script,
    blocks: impl Iterator<Item = &'a [Command]>,
) -> VariableUses {
    let mut uses = VariableUses::new();
    for (definition, commands) in script.blocks.iter().zip(blocks) {
        let tree = &script.files[definition.file];
        let statements = tree
            .body(definition.statement)
            .filter(|(_, statement)| !matches!(statement.kind, Kind::End));
        let mut context = Fnv::default();
        for ((_, statement), command) in statements.zip(commands) {
            if command.text != 0 {
                context = Fnv::of(command.text.to_le_bytes());
            }
            context = context.with(command.verb());
            for (position, span) in (0u32..).zip(variables_in(script, statement)) {
                let hash = context.with(position.to_le_bytes()).short() as u16;
                let name = fold(tree.source.slice(span));
                uses.entry(name).or_default().push(hash);
            }
        }
    }
    uses.into_iter()
        .map(|(name, hashes)| (name, smallest(hashes, SAMPLED_USES)))
        .collect()
}

fn variables_in(script: &Script, statement: &Statement) -> Vec<Span> {
    let mut spans = vec![];
    if let Some(name) = statement.kind.assigned() {
        spans.push(name.span);
    }
    statement.kind.walk(&mut |expression| {
        if let ExprKind::Variable(name) = expression.kind
            && script.constant(name).is_none()
        {
            spans.push(expression.span);
        }
    });
    spans
}
