//! What a save remembers of how its story used each variable.
//!
//! These hashes are written to saves, so how they are made must not change.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use bloks_engine::Story;
use bloks_engine::hash::Fnv;
use bloks_engine::machine::Place;
use bloks_engine::source::Span;
use bloks_engine::syntax::{ExprKind, Kind, Script, Statement, Tree};
use bloks_engine::text::fold;

/// The smallest hashes of a variable's uses are a fair sample of them all.
const SAMPLED_USES: usize = 16;

/// By folded name. A local goes with the global of the same name.
pub type Notes = BTreeMap<String, Note>;

/// Sorted hashes of commands, with the names of variables left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// A sample of the commands that mention it, each with the text before it and with the text
    /// after it. A new name keeps these.
    pub uses: Vec<u16>,
    /// Each command that sets it.
    pub assignments: Vec<u16>,
}

#[derive(Debug)]
pub(super) struct Assignment {
    pub hash: u16,
    pub place: Place,
    pub asks: bool,
    /// The folded names of the variables that the value is made from.
    pub sources: Vec<String>,
}

#[derive(Debug, Default)]
pub struct StoryVariables {
    pub notes: Notes,
    assignments: BTreeMap<String, Vec<Assignment>>,
}

impl StoryVariables {
    pub fn of(story: &Story) -> Self {
        let mut variables = Self::default();
        let Some(script) = story.script() else {
            return variables;
        };
        for (definition, block) in script.blocks.iter().zip(&story.program().blocks) {
            let tree = &script.files[definition.file];
            let body: Vec<&Statement> = tree
                .body(definition.statement)
                .map(|(_, statement)| statement)
                .collect();
            let before = nearest_texts(script, tree, body.iter().copied());
            let after = nearest_texts(script, tree, body.iter().copied().rev());
            for ((statement, before), after) in body.iter().zip(before).zip(after.into_iter().rev())
            {
                let mentions = mentions(script, statement);
                variables.add(tree, statement, &mentions, [before, after], &block.name);
            }
        }
        for note in variables.notes.values_mut() {
            note.uses.sort_unstable();
            note.uses.truncate(SAMPLED_USES);
            note.assignments.sort_unstable();
        }
        variables
    }

    pub(super) fn assignments(&self, name: &str) -> &[Assignment] {
        self.assignments.get(name).map_or(&[], Vec::as_slice)
    }

    /// The variables, and all that are made from them by the assignments at the places that count.
    pub(super) fn with_derived<'a>(
        &'a self,
        mut waiting: Vec<&'a str>,
        counts: impl Fn(&Place) -> bool,
    ) -> HashSet<&'a str> {
        let mut made_from: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, assignments) in &self.assignments {
            let counted = assignments.iter().filter(|set| counts(&set.place));
            for source in counted.flat_map(|set| &set.sources) {
                made_from.entry(source).or_default().push(name);
            }
        }
        let mut found = HashSet::new();
        while let Some(name) = waiting.pop() {
            found.insert(name);
            waiting.extend(made_from.remove(name).unwrap_or_default());
        }
        found
    }

    fn add(
        &mut self,
        tree: &Tree,
        statement: &Statement,
        mentions: &[Span],
        neighbouring_texts: [u64; 2],
        block: &Arc<str>,
    ) {
        if mentions.is_empty() {
            return;
        }
        let command = hash_without_names(tree, statement, mentions);
        for (position, mention) in (0_u32..).zip(mentions) {
            let note = self
                .notes
                .entry(fold(tree.source.slice(*mention)))
                .or_default();
            for text in neighbouring_texts {
                let in_context = command
                    .with(text.to_le_bytes())
                    .with(position.to_le_bytes());
                note.uses.push(in_context.short() as u16);
            }
        }
        if let Some(target) = statement.kind.assigned() {
            let name = fold(tree.source.slice(target.span));
            let hash = command.short() as u16;
            let sources = mentions.iter().filter(|span| **span != target.span);
            self.notes
                .entry(name.clone())
                .or_default()
                .assignments
                .push(hash);
            self.assignments.entry(name).or_default().push(Assignment {
                hash,
                place: Place {
                    block: Arc::clone(block),
                    command: statement.number,
                },
                asks: statement.asks,
                sources: sources.map(|span| fold(tree.source.slice(*span))).collect(),
            });
        }
    }
}

/// For each statement, a hash of the last one before it that has a text; 0 if there is none.
fn nearest_texts<'a>(
    script: &Script,
    tree: &Tree,
    statements: impl Iterator<Item = &'a Statement>,
) -> Vec<u64> {
    let mut hashes = vec![];
    let mut latest = 0;
    for statement in statements {
        hashes.push(latest);
        if has_text(statement) {
            latest = hash_without_names(tree, statement, &mentions(script, statement)).0;
        }
    }
    hashes
}

fn has_text(statement: &Statement) -> bool {
    let mut found = matches!(statement.kind, Kind::Prose(_)) || !statement.kind.pieces().is_empty();
    statement
        .kind
        .walk(&mut |inner| found |= matches!(inner.kind, ExprKind::Text));
    found && statement.kind.assigned().is_none()
}

/// Where the statement names variables, in order.
fn mentions(script: &Script, statement: &Statement) -> Vec<Span> {
    let mut spans: Vec<Span> = statement
        .kind
        .assigned()
        .map(|name| name.span)
        .into_iter()
        .collect();
    statement.kind.walk(&mut |inner| {
        if let ExprKind::Variable(name) = inner.kind
            && script.constant(name).is_none()
        {
            spans.push(inner.span);
        }
    });
    spans.sort_unstable();
    spans
}

/// A hash of the statement's source, without its spaces and without the `mentions`.
fn hash_without_names(tree: &Tree, statement: &Statement, mentions: &[Span]) -> Fnv {
    let mut hash = Fnv::default();
    let mut start = statement.span.start;
    let end_of_line = Span {
        start: statement.span.end,
        end: statement.span.end,
    };
    for mention in mentions.iter().chain([&end_of_line]) {
        let between = tree.source.slice(Span {
            start,
            end: mention.start,
        });
        hash = hash.with(between.split_whitespace().collect::<String>());
        start = mention.end;
    }
    hash
}
