//! Blocks and variables that are unknown or never used.

use bloks_engine::Diagnostic;
use bloks_engine::machine::unknown_block;
use bloks_engine::syntax::{Kind, Symbol, word};
use bloks_engine::text::nearest;
use rustc_hash::FxHashSet;

use super::warning::warning;
use crate::index::{Access, Index, Named};
use crate::stats_comment::StatsComment;

/// Looking for the nearest name takes time, so only the first findings get one.
const SUGGESTIONS: usize = 100;

struct SuggestionBudget(usize);

impl SuggestionBudget {
    /// Uses up one suggestion, and tells whether there was one left.
    fn spend(&mut self) -> bool {
        let is_left = self.0 > 0;
        self.0 = self.0.saturating_sub(1);
        is_left
    }
}

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    // A file that could not be included may define or use any name.
    if findings.iter().any(|finding| finding.code == "include") {
        return;
    }
    let unparsed = words_in_broken_lines(index);
    let mut budget = SuggestionBudget(SUGGESTIONS);
    for named in index.names() {
        if let Named::Global(symbol) | Named::Local(_, symbol) = named
            && !unparsed.contains(&symbol)
        {
            if index.writes(named).next().is_some() {
                findings.extend(never_read(index, named, &mut budget));
            } else {
                unknown_blocks(index, named, &mut budget, findings);
                findings.extend(never_set(index, named, &mut budget));
            }
        } else if let Named::Block(symbol) = named
            && !unparsed.contains(&symbol)
            && index.script.block(symbol).is_none()
        {
            unknown_blocks(index, named, &mut budget, findings);
        }
    }
    unused_blocks(index, &unparsed, findings);
}

/// A broken line may have been meant to set, read or call any of its words.
fn words_in_broken_lines(index: &Index) -> FxHashSet<Symbol> {
    let lines = index.script.files.iter().flat_map(|tree| {
        let broken = tree
            .statements
            .iter()
            .filter(|statement| matches!(statement.kind, Kind::Broken(..)));
        broken.map(|statement| tree.source.slice(statement.span))
    });
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    words
        .filter_map(|word| index.script.names.find(word))
        .collect()
}

fn never_read(index: &Index, variable: Named, budget: &mut SuggestionBudget) -> Option<Diagnostic> {
    if index
        .mentions_of(variable)
        .any(|mention| mention.access != Access::Write)
    {
        return None;
    }
    // `set key to input()` is how a story waits for Enter, and a loop need not use its item.
    let set = index.writes(variable).find(|write| {
        !write.statement.asks && !matches!(write.statement.kind, Kind::ForEach(..))
    })?;
    let message = format!("`{}` is set but never read", index.spelling(set));
    let read_names = index
        .mentions
        .iter()
        .filter(|other| other.access == Access::Read && !matches!(other.named, Named::Block(_)))
        .filter(|other| index.writes(other.named).next().is_some())
        .map(|other| index.spelling(other))
        .filter(|other| !other.eq_ignore_ascii_case(index.spelling(set)));
    let hint = match budget
        .spend()
        .then(|| nearest(index.spelling(set), read_names))
        .flatten()
    {
        Some(near) => format!("did you mean `{near}`?"),
        None => "use it, remove it, or check its spelling".to_owned(),
    };
    Some(warning(
        index.tree(set.block),
        set.span,
        "never-read",
        message,
        hint,
    ))
}

/// Reports each `call` or `go to` of a name that is no block and is never set, or each `visits` of one
/// that is no block.
fn unknown_blocks(
    index: &Index,
    named: Named,
    budget: &mut SuggestionBudget,
    findings: &mut Vec<Diagnostic>,
) {
    for call in index
        .mentions_of(named)
        .filter(|mention| matches!(mention.access, Access::Call | Access::Count))
    {
        let candidates = if budget.spend() {
            index.script.blocks.len()
        } else {
            0
        };
        let names = (0..candidates).map(|block| index.block_name(block));
        let mistake = unknown_block(index.spelling(call), names);
        findings.push(mistake.at(&index.tree(call.block).source, call.span));
    }
}

fn never_set(index: &Index, variable: Named, budget: &mut SuggestionBudget) -> Option<Diagnostic> {
    if matches!(variable, Named::Global(name) if index.script.is_built_in(name)) {
        return None;
    }
    let read = index
        .mentions_of(variable)
        .find(|mention| mention.access == Access::Read)?;
    let spelling = index.spelling(read);
    let set_names = index
        .mentions
        .iter()
        .filter(|other| other.access == Access::Write && !matches!(other.named, Named::Block(_)))
        .map(|other| index.spelling(other));
    let near = if budget.spend() {
        nearest(spelling, set_names)
    } else {
        None
    };
    let hint = match near {
        Some(same) if same.eq_ignore_ascii_case(spelling) => {
            "a `local` or a parameter belongs to its own block alone".to_owned()
        }
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "give it a value first, as in `set {spelling} to 0`; if these are words to show, put them in quotes"
        ),
    };
    let message = format!("`{spelling}` is read but never set");
    Some(warning(
        index.tree(read.block),
        read.span,
        "never-set",
        message,
        hint,
    ))
}

/// Reports the blocks that nothing leads to from `main` or from the stats block.
fn unused_blocks(index: &Index, unparsed: &FxHashSet<Symbol>, findings: &mut Vec<Diagnostic>) {
    let script = index.script;
    if script.block(word::MAIN).is_none() {
        return;
    }
    let stats = StatsComment::of(script).and_then(|comment| comment.symbol);
    let roots = unparsed.iter().copied().chain([word::MAIN]).chain(stats);
    let is_used = index.reachable_from(roots.filter_map(|name| script.block(name)));
    for block in (0..is_used.len()).filter(|block| !is_used[*block]) {
        let name = index.block_name(block);
        let span = script.blocks[block].name.span;
        let hint = format!("no `call {name}` or `go to {name}` can be reached from `main`");
        findings.push(warning(
            index.tree(block),
            span,
            "unused-block",
            format!("the block `{name}` is never used"),
            hint,
        ));
    }
}
