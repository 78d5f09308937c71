//! Blocks and variables that are unknown or never used.

use bloks_engine::Diagnostic;
use bloks_engine::machine::unknown_block;

use bloks_engine::syntax::{Kind, Symbol, word};
use bloks_engine::text::nearest;
use rustc_hash::FxHashSet;

use super::warning;
use crate::index::{Access, Callees, Index, Mention, Named};

/// Looking for the nearest name takes time, so only the first findings get one.
const MOST_GUESSES: usize = 100;

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    // What a missing file holds is anyone's guess.
    if findings.iter().any(|finding| finding.code == "include") {
        return;
    }
    let unparsed = words_in_broken_lines(index);
    let mut guesses = 0..MOST_GUESSES;
    for named in index.names() {
        if let Named::Global(symbol) | Named::Local(_, symbol) = named
            && !unparsed.contains(&symbol)
        {
            variable(index, named, &mut guesses, findings);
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

fn variable(
    index: &Index,
    named: Named,
    guesses: &mut std::ops::Range<usize>,
    findings: &mut Vec<Diagnostic>,
) {
    let with = |access: Access| {
        index
            .mentions_of(named)
            .filter(move |mention| mention.access == access)
    };
    let finding = |mention: &Mention, code: &'static str, message: &str, hint: String| {
        warning(
            index.tree(mention.block),
            mention.span,
            code,
            format!("`{}` {message}", index.spelling(mention)),
            hint,
        )
    };
    if with(Access::Write).next().is_some() {
        // `set key to input()` is how a story waits for Enter.
        let is_pointless = |mention: &&Mention| {
            !mention.statement.asks && !matches!(mention.statement.kind, Kind::ForEach(..))
        };
        if with(Access::Read)
            .chain(with(Access::Call))
            .next()
            .is_none()
        {
            let hint = || "use it, remove it, or check its spelling".to_owned();
            findings.extend(
                with(Access::Write)
                    .find(is_pointless)
                    .map(|set| finding(set, "never-read", "is set but never read", hint())),
            );
        }
        return;
    }
    for call in with(Access::Call) {
        let blocks = 0..guesses.next().map_or(0, |_| index.script.blocks.len());
        let mistake = unknown_block(
            index.spelling(call),
            blocks.map(|block| index.block_name(block)),
        );
        findings.push(mistake.at(&index.tree(call.block).source, call.span));
    }
    if let Some(read) = with(Access::Read)
        .next()
        .filter(|_| named != Named::Global(word::NOW))
    {
        let spelling = index.spelling(read);
        let set = index.mentions.iter().filter(|other| {
            other.access == Access::Write && !matches!(other.named, Named::Block(_))
        });

        let hint = match guesses
            .next()
            .and_then(|_| nearest(spelling, set.map(|other| index.spelling(other))))
        {
            Some(same) if same.eq_ignore_ascii_case(spelling) => {
                "a `local` belongs to its own block alone".to_owned()
            }
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "give it a value first, as in `set {spelling} to 0`; if these are words to show, put them in quotes"
            ),
        };
        findings.push(finding(read, "never-set", "is read but never set", hint));
    }
}

fn unused_blocks(index: &Index, unparsed: &FxHashSet<Symbol>, findings: &mut Vec<Diagnostic>) {
    let script = index.script;
    let Some(main) = script.block(word::MAIN) else {
        return;
    };
    let mut called_variables = index.called_variables();
    let mut is_used = vec![false; script.blocks.len()];
    let mut queue: Vec<usize> = unparsed
        .iter()
        .filter_map(|symbol| script.block(*symbol))
        .chain([main])
        .collect();
    while let Some(block) = queue.pop() {
        if std::mem::replace(&mut is_used[block], true) {
            continue;
        }
        let first = index
            .mentions
            .partition_point(|mention| mention.block < block);
        for mention in index.mentions[first..]
            .iter()
            .take_while(|mention| mention.block == block)
        {
            match (mention.named, mention.access) {
                (Named::Block(symbol), Access::Read) => queue.extend(script.block(symbol)),
                (variable, Access::Call) => match called_variables.remove(&variable) {
                    Some(Callees::Any) => return,
                    Some(Callees::Known(callees)) => {
                        queue.extend(callees.iter().map(|(callee, _)| callee))
                    }
                    None => {}
                },
                _ => {}
            }
        }
    }
    for block in (0..is_used.len()).filter(|block| !is_used[*block]) {
        let (name, span) = (index.block_name(block), script.blocks[block].name.span);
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
