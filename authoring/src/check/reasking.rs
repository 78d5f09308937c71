//! The classic trap: `if choice is "a"` leads to another question that also fills `choice`, and
//! the next `if choice is "b"` then fires on that answer.

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{ExprKind, Kind, Link, Statement, Symbol, Tree};
use bloks_engine::value::Binary;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Exits, returning_blocks};
use super::warning;
use crate::index::{Access, Index, Named};

/// How far calls are followed from one `if`.
const BLOCKS_FOLLOWED: usize = 100;

struct Finder<'a> {
    index: &'a Index<'a>,
    returning: Vec<bool>,
    /// Each block with each global that it fills with an answer.
    asks: FxHashSet<(usize, Symbol)>,
    callees: FxHashMap<usize, Vec<usize>>,
}

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let mut finder = Finder {
        index,
        returning: returning_blocks(index),
        asks: FxHashSet::default(),
        callees: FxHashMap::default(),
    };
    let mut locals = FxHashSet::default();
    for mention in &index.mentions {
        match (mention.named, mention.access, &mention.statement.kind) {
            (Named::Global(symbol), Access::Write, Kind::Set(..)) if mention.statement.asks => {
                finder.asks.insert((mention.block, symbol));
            }
            (Named::Block(callee), _, Kind::Call(_)) => finder
                .callees
                .entry(mention.block)
                .or_default()
                .extend(index.script.block(callee)),
            (Named::Local(block, symbol), ..) => _ = locals.insert((block, symbol)),
            _ => {}
        }
    }
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        for (at, statement) in index.body(block) {
            if let Some((variable, Binary::Is)) = tested(statement)
                && let Some(next) = next_test(tree, at, variable)
                && let Some(culprit) =
                    finder.culprit(tree, at, variable, locals.contains(&(block, variable)))
            {
                let name = variable_name(tree, statement);
                let message = format!(
                    "this may test the answer to another question: {culprit} asks into `{name}` again"
                );
                let hint =
                    "join the tests with `else if`, or give that question a variable of its own";
                findings.push(warning(tree, next.span, "asked-again", message, hint));
            }
        }
    }
}

/// For `if x is …` or `if x is not …` with a literal: the variable, perhaps through functions.
fn tested(statement: &Statement) -> Option<(Symbol, Binary)> {
    let Kind::If(condition) = &statement.kind else {
        return None;
    };
    let ExprKind::Chain(left, links) = &condition.kind else {
        return None;
    };
    let [
        Link {
            operator: operator @ (Binary::Is | Binary::IsNot),
            operand,
        },
    ] = &links[..]
    else {
        return None;
    };
    let left = if let ExprKind::Function(_, inner) | ExprKind::Suffixed(inner, _) = &left.kind {
        inner
    } else {
        left
    };
    // Asking again after an empty answer is meant.
    let is_literal = matches!(operand.kind, ExprKind::Number(_))
        || (matches!(operand.kind, ExprKind::Text) && operand.span.range().len() > 2);
    if let ExprKind::Variable(symbol) = left.kind {
        is_literal.then_some((symbol, *operator))
    } else {
        None
    }
}

fn variable_name<'a>(tree: &'a Tree, test: &Statement) -> &'a str {
    let mut name = "";
    test.kind.walk(&mut |part| {
        if name.is_empty() && matches!(part.kind, ExprKind::Variable(_)) {
            name = tree.source.slice(part.span);
        }
    });
    name
}

/// The next `if` beside the one at `at` that tests the variable, unless something sets it first.
fn next_test(tree: &Tree, at: usize, variable: Symbol) -> Option<&Statement> {
    let following = tree.statements.get(tree.end_of(at) + 1..)?.iter().take(200);
    let depth = tree.statements[at].depth;
    let is_unchanged = |statement: &&Statement| {
        statement
            .kind
            .assigned()
            .is_none_or(|name| name.symbol != variable)
    };
    let mut siblings = following
        .take_while(|next| next.depth >= depth)
        .filter(|next| next.depth == depth)
        .take_while(is_unchanged);
    siblings.find(|next| tested(next).is_some_and(|(symbol, _)| symbol == variable))
}

impl Finder<'_> {
    /// What asks again under the `if` at `at`, provided that play may then go on below it.
    fn culprit(&self, tree: &Tree, at: usize, variable: Symbol, is_local: bool) -> Option<String> {
        let body = || tree.body(at).map(|(_, statement)| statement);
        let last_set = body()
            .filter(|inner| {
                inner
                    .kind
                    .assigned()
                    .is_some_and(|name| name.symbol == variable)
            })
            .last();
        let is_after_set =
            |inner: &&Statement| last_set.is_none_or(|set| inner.number > set.number);
        // Asking again without looking at the new answer here is a plain retry.
        let is_retested = body()
            .filter(is_after_set)
            .filter_map(tested)
            .any(|(symbol, _)| symbol == variable);
        let own = last_set
            .filter(|set| set.asks && is_retested)
            .map(|set| format!("line {}", tree.source.line_of(set.span.start)));
        let called = body()
            .filter(is_after_set)
            .filter_map(|inner| match inner.kind {
                Kind::Call(name) if !is_local => self.index.script.block(name.symbol),
                _ => None,
            });
        let culprit = own.or_else(|| {
            self.asker_among(called.collect(), variable)
                .map(|block| format!("`{}`", self.index.block_name(block)))
        })?;
        Exits::of(body(), self.index.script, &self.returning)
            .falls_through
            .then_some(culprit)
    }

    fn asker_among(&self, mut blocks: Vec<usize>, variable: Symbol) -> Option<usize> {
        let mut seen = FxHashSet::default();
        for at in 0..BLOCKS_FOLLOWED {
            let block = *blocks.get(at)?;
            if self.returning[block] && seen.insert(block) {
                if self.asks.contains(&(block, variable)) {
                    return Some(block);
                }
                blocks.extend(
                    self.callees
                        .get(&block)
                        .into_iter()
                        .flatten()
                        .take(BLOCKS_FOLLOWED),
                );
            }
        }
        None
    }
}
