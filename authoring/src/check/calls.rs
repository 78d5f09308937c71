//! Calls that give the wrong number of values, and a `# stats:` whose block cannot be run.

use bloks_engine::Diagnostic;
use bloks_engine::machine::wrong_count;
use bloks_engine::syntax::Kind;
use bloks_engine::text::nearest;

use super::warning::warning;
use crate::index::{Access, Callees, Index, Named};
use crate::stats_comment::StatsComment;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    wrong_counts(index, findings);
    // A file that could not be included may define the block.
    if findings.iter().all(|finding| finding.code != "include") {
        findings.extend(unusable_stats_block(index));
    }
}

/// A call of a variable is reported only if it fits none of the blocks that the variable may name.
fn wrong_counts(index: &Index, findings: &mut Vec<Diagnostic>) {
    let script = index.script;
    let called_variables = index.called_variables();
    for mention in &index.mentions {
        let (Kind::Call(call) | Kind::GoTo(call)) = &mention.statement.kind else {
            continue;
        };
        let given = call.values.len();
        let fits = |block: usize| script.parameters(block).len() == given;
        let callee = if let (Named::Block(symbol), Access::Read) = (mention.named, mention.access) {
            script.block(symbol).filter(|block| !fits(*block))
        } else if mention.access == Access::Call
            && let Some(Callees::Known(callees)) = called_variables.get(&mention.named)
            && !callees.iter().any(|(block, _)| fits(*block))
        {
            callees.first().map(|(block, _)| *block)
        } else {
            None
        };
        if let Some(callee) = callee {
            let wanted = script.parameters(callee).len();
            let mistake = wrong_count(index.block_name(callee), wanted, given);
            findings.push(mistake.at(&index.tree(mention.block).source, mention.statement.span));
        }
    }
}

/// This is only a warning, since the comment may be an author's own note, and the story plays on.
fn unusable_stats_block(index: &Index) -> Option<Diagnostic> {
    let script = index.script;
    let comment = StatsComment::of(script).filter(|_| script.stats_block().is_none())?;
    let tree = &script.files[0];
    let (cause, hint) = if comment.symbol.and_then(|name| script.block(name)).is_some() {
        let hint = "remove `with` and its names from the block's first line";
        ("a block with parameters", hint.to_owned())
    } else {
        let blocks = (0..script.blocks.len()).map(|block| index.block_name(block));
        let hint = match nearest(tree.source.slice(comment.span), blocks) {
            Some(near) => format!("did you mean `{near}`?"),
            None => {
                "name the block that shows the page; if this is only a note, reword it".to_owned()
            }
        };
        ("no block", hint)
    };
    let message = format!("`# stats:` names {cause}, so there is no stats page");
    Some(warning(tree, comment.span, "stats-block", message, hint))
}
