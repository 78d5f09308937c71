//! Finds an `if` that may test the answer to a later question than its author meant.
//!
//! The check is a pattern match on neighbouring `if`s, then a bounded breadth-first search of the
//! call graph for a block that asks into the same variable and comes back:
//!
//! ```text
//! set choice to input()
//! if choice is "a"
//!   call cellar       # this also does `set choice to input()`
//! end
//! if choice is "b"    # so this tests the answer given in the cellar
//! ```

use bloks_engine::Diagnostic;
use bloks_engine::syntax::{ExprKind, Jump, Kind, Link, Statement, Symbol, Tree};
use bloks_engine::value::Binary;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Exits, returning_blocks};
use super::warning::warning;
use crate::index::{Access, Index, Named};

// These two bounds keep the work for each `if` constant in a huge story.
/// How many blocks are searched from one `if`.
const BLOCKS_FOLLOWED: usize = 100;
/// How far below one `if` the next is looked for.
const STATEMENTS_SEARCHED: usize = 200;

struct Finder<'a> {
    index: &'a Index<'a>,
    /// For each block, whether a call of it may come back.
    returning: Vec<bool>,
    /// Pairs of a block and a global in which it keeps an answer.
    asks: FxHashSet<(usize, Symbol)>,
    /// Pairs of a block and one of its locals.
    locals: FxHashSet<(usize, Symbol)>,
    callees: FxHashMap<usize, Vec<usize>>,
}

pub(super) fn check(index: &Index, findings: &mut Vec<Diagnostic>) {
    let finder = Finder::new(index);
    for block in 0..index.script.blocks.len() {
        let tree = index.tree(block);
        for (at, statement) in index.body(block) {
            if let Some((variable, Binary::Is)) = tested(statement)
                && let Some(next) = next_test(tree, at, variable)
                && let Some(place) = finder.second_question(block, at, variable)
            {
                let name = variable_name(tree, statement);
                let message = format!(
                    "this may test the answer to another question: {place} asks into `{name}` again"
                );
                let hint =
                    "join the tests with `else if`, or give that question a variable of its own";
                findings.push(warning(tree, next.span, "asked-again", message, hint));
            }
        }
    }
}

/// The variable and operator of `if x is LITERAL` or `if x is not LITERAL`. The variable may stand
/// in a function, as in `lower(x)`.
fn tested(statement: &Statement) -> Option<(Symbol, Binary)> {
    let Kind::If(condition) = &statement.kind else {
        return None;
    };
    let ExprKind::Chain(left, links) = &condition.kind else {
        return None;
    };
    let [Link { operator, operand }] = &links[..] else {
        return None;
    };
    let left = if let ExprKind::Function(_, inner) | ExprKind::Suffixed(inner, _) = &left.kind {
        inner
    } else {
        left
    };
    let ExprKind::Variable(symbol) = left.kind else {
        return None;
    };
    // A test for an empty answer is left out, because asking again after one is intended.
    let has_words =
        matches!(operand.kind, ExprKind::Text) && operand.span.range().len() > "\"\"".len();
    let is_literal = has_words || matches!(operand.kind, ExprKind::Number(_));
    let is_equality = matches!(operator, Binary::Is | Binary::IsNot);
    (is_literal && is_equality).then_some((symbol, *operator))
}

fn tests(statement: &Statement, variable: Symbol) -> bool {
    tested(statement).is_some_and(|(symbol, _)| symbol == variable)
}

fn sets(statement: &Statement, variable: Symbol) -> bool {
    statement
        .kind
        .assigned()
        .is_some_and(|name| name.symbol == variable)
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
    let following = tree.statements.get(tree.end_of(at) + 1..)?;
    let depth = tree.statements[at].depth;
    for next in following.iter().take(STATEMENTS_SEARCHED) {
        if next.depth > depth {
            continue;
        }
        if next.depth < depth || sets(next, variable) {
            return None;
        }
        if tests(next, variable) {
            return Some(next);
        }
    }
    None
}

impl<'a> Finder<'a> {
    fn new(index: &'a Index<'a>) -> Self {
        let mut finder = Self {
            index,
            returning: returning_blocks(index),
            asks: FxHashSet::default(),
            locals: FxHashSet::default(),
            callees: FxHashMap::default(),
        };
        for mention in &index.mentions {
            let statement = mention.statement;
            match mention.named {
                Named::Global(symbol) => {
                    let is_set =
                        mention.access == Access::Write && matches!(statement.kind, Kind::Set(..));
                    if is_set && statement.asks {
                        finder.asks.insert((mention.block, symbol));
                    }
                }
                Named::Block(_) => {
                    if let Some(callee) = finder.callee(statement) {
                        finder
                            .callees
                            .entry(mention.block)
                            .or_default()
                            .push(callee);
                    }
                }
                Named::Local(block, symbol) => {
                    finder.locals.insert((block, symbol));
                }
            }
        }
        finder
    }

    /// The block that the statement calls by name.
    fn callee(&self, statement: &Statement) -> Option<usize> {
        match statement.kind.jump()? {
            Jump::Call(name) => self.index.script.block(name.symbol),
            Jump::GoTo(_) | Jump::Return | Jump::Stop | Jump::Ending(_) => None,
        }
    }

    /// Names the line or block that asks into the variable again under the `if` at `at`, provided
    /// that play may then go on below the `if`.
    fn second_question(&self, block: usize, at: usize, variable: Symbol) -> Option<String> {
        let tree = self.index.tree(block);
        let body = || tree.body(at).map(|(_, statement)| statement);
        let last_set = body().filter(|inner| sets(inner, variable)).last();
        let after_last_set =
            || body().filter(|inner| last_set.is_none_or(|set| inner.number > set.number));
        // A question whose answer is not tested inside this `if` is only a retry.
        let place = if let Some(set) = last_set
            && set.asks
            && after_last_set().any(|inner| tests(inner, variable))
        {
            format!("line {}", tree.source.line_of(set.span.start))
        } else if self.locals.contains(&(block, variable)) {
            // No other block can change a local.
            return None;
        } else {
            let called = after_last_set().filter_map(|inner| self.callee(inner));
            let asker = self.asker_among(called.collect(), variable)?;
            format!("`{}`", self.index.block_name(asker))
        };
        let exits = Exits::of(body(), self.index.script, &self.returning);
        exits.falls_through.then_some(place)
    }

    /// The first of these blocks, or of those they call, that asks into the variable and comes back.
    fn asker_among(&self, mut queue: Vec<usize>, variable: Symbol) -> Option<usize> {
        let mut seen = FxHashSet::default();
        for at in 0..BLOCKS_FOLLOWED {
            let block = *queue.get(at)?;
            if !self.returning[block] || !seen.insert(block) {
                continue;
            }
            if self.asks.contains(&(block, variable)) {
                return Some(block);
            }
            if let Some(callees) = self.callees.get(&block) {
                queue.extend(callees.iter().take(BLOCKS_FOLLOWED));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use bloks_engine::source::Source;
    use bloks_engine::syntax::{NoIncludes, Script};

    use super::*;

    fn lines_warned(cellar: &str) -> Vec<usize> {
        let main = "BLOK main\nset x to input()\nif x is 1\ncall stairs\nend\nif x is 2\nend\nEND";
        let text = format!("{main}\nBLOK stairs\ncall cellar\nEND\nBLOK cellar\n{cellar}\nEND");
        let script = Script::parse(Source::new("test", text), &mut NoIncludes);
        let mut findings = vec![];
        check(&Index::new(&script), &mut findings);
        findings.iter().filter_map(Diagnostic::line).collect()
    }

    #[test]
    fn a_question_two_calls_away_is_found() {
        assert_eq!(lines_warned("set x to input()"), [6]);
    }

    #[test]
    fn a_question_that_cannot_reach_the_next_test_is_harmless() {
        assert!(lines_warned("set x to input()\nstop").is_empty());
        assert!(lines_warned("local x to input()").is_empty());
    }
}
