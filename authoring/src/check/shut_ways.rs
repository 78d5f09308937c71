//! Conditions that cannot hold, and loops with no way out, from the survey of a story's structure.

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::syntax::{Jump, Script, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::warning::warning;
use crate::index::{Access, Index, Mention, Named};
use crate::structure::{Cause, Survey, Trap, Verdict, numbered, survey};

/// A line with one of these warnings needs no other to say that its condition goes wrong.
const FAULTS_OF_A_CONDITION: [&str; 4] = ["never-set", "never-given", "bare-or", "left-to-right"];

/// A file's index, and where a statement starts in it.
type Key = (usize, u32);

/// A condition on variables that is never true.
struct Shut<'a> {
    cause: &'a Cause,
    /// What it reads. There is at least one.
    reads: &'a [&'a Mention<'a>],
}

/// `findings` holds what the other checks found, so that one cause is not reported twice.
pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    // A line with a mistake may be the very one that opens the way.
    if findings
        .iter()
        .any(|found| found.severity != Severity::Warning)
    {
        return;
    }
    let script = index.script;
    let Some(survey) = survey(script) else { return };
    let reads = reads_by_statement(index);
    let shut: Vec<Shut> = survey
        .causes
        .iter()
        .filter(|cause| cause.verdict == Verdict::NeverTrue)
        .filter_map(|cause| {
            // With no variable, as in `if false`, the author has shut the way on purpose.
            let reads = reads.get(&key(script, cause.statement)?)?;
            Some(Shut { cause, reads })
        })
        .collect();
    let mut warnings = [
        never_true(index, &survey, &shut),
        no_way_out(index, &survey, &shut),
    ]
    .concat();
    let explained: FxHashSet<_> = findings
        .iter()
        .filter(|found| FAULTS_OF_A_CONDITION.contains(&found.code))
        .map(|found| (found.file(), found.line()))
        .collect();
    warnings.retain(|found| !explained.contains(&(found.file(), found.line())));
    findings.extend(warnings);
}

fn key(script: &Script, statement: usize) -> Option<Key> {
    numbered(script, statement).map(|(file, statement)| (file, statement.span.start))
}

fn keys(script: &Script, statements: &[usize]) -> FxHashSet<Key> {
    statements
        .iter()
        .filter_map(|at| key(script, *at))
        .collect()
}

fn key_of(script: &Script, mention: &Mention) -> Key {
    (
        script.blocks[mention.block].file,
        mention.statement.span.start,
    )
}

fn reads_by_statement<'a>(index: &'a Index) -> FxHashMap<Key, Vec<&'a Mention<'a>>> {
    let mut reads: FxHashMap<Key, Vec<_>> = FxHashMap::default();
    for mention in &index.mentions {
        if matches!(mention.access, Access::Read | Access::Count) {
            reads
                .entry(key_of(index.script, mention))
                .or_default()
                .push(mention);
        }
    }
    reads
}

fn never_true(index: &Index, survey: &Survey, shut: &[Shut]) -> Vec<Diagnostic> {
    let script = index.script;
    let unreachable = keys(script, &survey.unreachable);
    // The stats page may give its blocks values that play never does.
    let is_on_stats_page = index.reachable_from(script.stats_block());
    let mut cut_off_writes: FxHashMap<Named, Vec<Key>> = FxHashMap::default();
    for write in index
        .mentions
        .iter()
        .filter(|one| one.access == Access::Write)
    {
        let key = key_of(script, write);
        if unreachable.contains(&key) {
            cut_off_writes.entry(write.named).or_default().push(key);
        }
    }
    let mut warnings = vec![];
    for Shut { cause, reads } in shut {
        let Mention {
            block, statement, ..
        } = *reads[0];
        let behind = keys(script, &cause.behind);
        // The cause is then that nothing sets it, or whatever keeps play from a line that does.
        let has_other_cause = |read: &&Mention| {
            let mut cut_off = cut_off_writes.get(&read.named).into_iter().flatten();
            index.writes(read.named).next().is_none() || cut_off.any(|key| !behind.contains(key))
        };
        if is_on_stats_page[block] || reads.iter().any(has_other_cause) {
            continue;
        }
        let name = index.spelling(reads[0]);
        warnings.push(warning(
            index.tree(block),
            statement.span,
            "never-true",
            "this condition is never true when play comes to it",
            format!("no player sees what lies behind it; look at what `{name}` can be by then"),
        ));
    }
    warnings
}

fn no_way_out(index: &Index, survey: &Survey, shut: &[Shut]) -> Vec<Diagnostic> {
    let script = index.script;
    let ends =
        |statement: &Statement| matches!(statement.kind.jump(), Some(Jump::Ending(_) | Jump::Stop));
    let mut statements = script.files.iter().flat_map(|tree| &tree.statements);
    let is_meant_to_end = survey.may_end || statements.any(ends);
    let jumps =
        |at: &usize| numbered(script, *at).is_some_and(|(_, line)| line.kind.jump().is_some());
    let with_shut_exit: FxHashSet<usize> = shut
        .iter()
        .filter(|shut| shut.cause.behind.iter().any(jumps))
        .map(|shut| shut.reads[0].block)
        .collect();
    let mut reported = FxHashSet::default();
    let traps = survey.traps.iter();
    traps
        .filter(|trap| is_meant_to_end || !trap.pauses)
        .filter(|trap| trap.blocks.is_disjoint(&with_shut_exit))
        .filter(|trap| reported.insert((trap.block, trap.span.start)))
        .map(|trap| trap_warning(index, trap))
        .collect()
}

fn trap_warning(index: &Index, trap: &Trap) -> Diagnostic {
    let name = index.block_name(trap.block);
    let mut message = format!("there is no way out of this loop in `{name}`");
    let hint = if trap.is_sometimes_open {
        message += ", on one of the ways into it";
        "look at each line that leads to this block; `bloks explore` shows the way"
    } else if trap.pauses {
        "a player who comes here can never finish; add a way to another block, or an `ending`"
    } else {
        "it goes round for ever without a question; give it a condition that changes"
    };
    warning(
        index.tree(trap.block),
        trap.span,
        "no-way-out",
        message,
        hint,
    )
}
