//! Turns what the search found into lines, and into answers that `bloks run` takes.

use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::Address;
use bloks_engine::syntax::{Kind, Role, Script};
use bloks_engine::{Event, Machine, Story};
use rustc_hash::FxHashSet;

use super::driver::{Driver, Move};
use super::graph::{Graph, NodeId};
use super::lines::line_at;
use crate::index::Index;

/// How many seeds are tried for one that gives a way's rolls.
const SEEDS_TRIED: u64 = 100_000;

/// How to get somewhere.
#[derive(Clone, Debug, Default)]
pub struct Way {
    pub answers: Vec<String>,
    pub rolls: Vec<i64>,
    /// A seed that gives those rolls, if they are few enough for one to be found.
    pub seed: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub file: String,
    pub line: usize,
    /// An ending's name, or a problem's message.
    pub text: Option<String>,
    pub block: String,
    pub way: Way,
}

#[derive(Debug)]
pub struct Report {
    pub states: usize,
    /// Why the search is not complete; empty if it is.
    pub gaps: Vec<String>,
    pub endings: Vec<Found>,
    pub problems: Vec<Found>,
    pub dead_ends: Vec<Found>,
    /// Lines that the search did not reach. Only a complete search shows that nothing can.
    pub unseen: Vec<(String, usize)>,
}

impl Report {
    pub(super) fn new(
        story: &Story,
        mut driver: Driver,
        graph: &Graph,
        depends_on_clock: bool,
    ) -> Self {
        let program = driver.story.program().clone();
        let found = |address: Address, text: Option<String>, moves: &[Move]| {
            let (file, line) = line_at(&program, address);
            let block = program.blocks[program.command_at(address).block as usize]
                .name
                .to_string();
            Found {
                file,
                line,
                text,
                block,
                way: replay(story, moves),
            }
        };
        let may_end = graph.leading_to(|node| node.may_end || depends_on_clock);
        let endless = || {
            graph
                .nodes
                .iter()
                .zip(0..)
                .filter(|(_, id): &(_, NodeId)| !may_end[*id as usize])
        };
        let mut seen = FxHashSet::default();
        let dead_ends = endless().filter(|(node, _)| !node.is_roll && seen.insert(node.address));
        let dead_ends = dead_ends
            .map(|(node, id)| found(node.address, None, &graph.way_to(id)))
            .collect();
        if endless().any(|(node, _)| node.is_roll) {
            let stops = graph.leading_to(|node| !node.is_roll || node.fails);
            for (node, id) in endless().filter(|(_, id)| !stops[*id as usize]) {
                driver.note_endless_loop(node.address, &|| graph.way_to(id));
            }
        }
        let finds = driver.finds;
        let problems = finds.problems.iter().map(|(problem, moves)| Found {
            file: problem.file().unwrap_or_default().to_owned(),
            line: problem.line().unwrap_or(1),
            text: Some(problem.message().to_owned()),
            block: String::new(),
            way: replay(story, moves),
        });
        Self {
            states: graph.nodes.len().max(1),
            gaps: finds.gaps.into_iter().collect(),
            endings: tidy(
                finds
                    .endings
                    .iter()
                    .map(|(address, name, moves)| found(*address, name.clone(), moves))
                    .collect(),
            ),
            problems: tidy(problems.collect()),
            dead_ends: tidy(dead_ends),
            unseen: story
                .script()
                .map(|script| unseen(script, &finds.reached))
                .unwrap_or_default(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    /// The lines that no playthrough can reach.
    pub fn unreached(&self) -> &[(String, usize)] {
        if self.is_complete() {
            &self.unseen
        } else {
            &[]
        }
    }

    pub fn has_findings(&self) -> bool {
        !(self.problems.is_empty() && self.dead_ends.is_empty() && self.unreached().is_empty())
    }
}

/// In the order of the source, and each once, with its shortest way.
fn tidy(mut all: Vec<Found>) -> Vec<Found> {
    all.sort_by(|a, b| {
        (&a.file, a.line, &a.text, a.way.answers.len()).cmp(&(
            &b.file,
            b.line,
            &b.text,
            b.way.answers.len(),
        ))
    });
    all.dedup_by(|a, b| (&a.file, a.line, &a.text) == (&b.file, b.line, &b.text));
    all
}

/// The file and offset of each statement that the stats page may run. The search does not play it.
fn stats_statements(script: &Script) -> FxHashSet<(usize, u32)> {
    let Some(stats) = script.stats_block() else {
        return FxHashSet::default();
    };
    let index = Index::new(script);
    let is_reachable = index.reachable_from([stats]);
    let mut statements = FxHashSet::default();
    for block in (0..script.blocks.len()).filter(|block| is_reachable[*block]) {
        let file = script.blocks[block].file;
        statements.extend(
            index
                .body(block)
                .map(|(_, statement)| (file, statement.span.start)),
        );
    }
    statements
}

fn unseen(script: &Script, reached: &[bool]) -> Vec<(String, usize)> {
    let statements = script.files.iter().enumerate().flat_map(|(file, tree)| {
        tree.statements
            .iter()
            .map(move |statement| (file, tree, statement))
    });
    let of_stats_page = stats_statements(script);
    let mut after_reached_call = false;
    let mut lines = vec![];
    for ((file, tree, statement), is_reached) in statements.zip(reached) {
        // Such a call takes no memory, so its `return` is never run.
        let is_implied = after_reached_call && matches!(statement.kind, Kind::Return(None));
        after_reached_call =
            *is_reached && matches!(&statement.kind, Kind::Call(call) if call.result.is_none());
        if !is_reached
            && !is_implied
            && !of_stats_page.contains(&(file, statement.span.start))
            && !matches!(
                statement.kind.role(),
                Role::End | Role::Block | Role::Include
            )
        {
            lines.push((
                tree.source.name.clone(),
                tree.source.line_of(statement.span.start),
            ));
        }
    }
    lines
}

/// Plays the moves again, to learn the options' labels and the rolls' ranges.
fn replay(story: &Story, moves: &[Move]) -> Way {
    let mut machine = Machine::new(story, 0);
    machine.start_exploring();
    let mut way = Way::default();
    let mut ranges = vec![];
    for step in moves.iter().filter(|step| **step != Move::Start) {
        while !matches!(
            machine.resume(1 << 20),
            Event::Asks | Event::Offers(_) | Event::Ended(_)
        ) && machine.wanted_roll().is_none()
        {}
        match step {
            Move::Pick(position) => way.answers.extend(machine.line_for(*position as usize)),
            Move::Type(answer) => way.answers.push(answer.to_string()),
            Move::Roll(number) => {
                way.rolls.push(*number);
                ranges.extend(machine.wanted_roll());
            }
            Move::Start => {}
        }
        step.make(&mut machine);
    }
    let gives_rolls = |seed: &u64| {
        let mut dice = Dice(*seed);
        ranges
            .iter()
            .zip(&way.rolls)
            .all(|(range, roll)| dice.roll(*range.start(), *range.end()) == *roll)
    };
    way.seed = (0..SEEDS_TRIED)
        .find(gives_rolls)
        .filter(|_| !ranges.is_empty());
    way
}
