//! Each thing that play has found, with the first way to it.

use std::collections::BTreeSet;

use bloks_engine::Diagnostic;
use bloks_engine::program::{Address, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::line_at;
use super::player::Move;

/// The names of one `ending` are listed until there are this many, since each way is played again
/// for the report.
const MOST_NAMES: usize = 10_000;
/// They are also listed only until they and their ways take this much memory.
const MOST_NAME_BYTES: usize = 16 << 20;
/// A name that holds an endless counter has no end of forms. This many of each wording show the idea.
const FAMILY_SAMPLES: usize = 20;

/// Gives the moves that have led here. It is called only for something new.
pub(super) type WayHere<'a> = &'a dyn Fn() -> Vec<Move>;

/// Only the first problem at each of these is reported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ProblemPoint {
    At(Address),
    /// One loop is met at many of its lines.
    LoopInBlock(u32),
    /// The same, for a loop that may be waiting for the clock.
    LoopAtMidnight(u32),
}

pub(super) struct RunOut {
    pub address: Address,
    /// The menu that had nothing to pick, if that is the cause.
    pub empty_menu: Option<Address>,
    pub way: Vec<Move>,
}

/// The names found at one place where the story ends.
#[derive(Default)]
struct Names {
    known: FxHashSet<Option<String>>,
    bytes: usize,
    /// For a family of names, how many have been listed with each wording.
    samples: FxHashMap<String, usize>,
    /// No more are wanted.
    is_closed: bool,
}

#[derive(Default)]
pub(super) struct Finds {
    pub endings: Vec<(Address, Option<String>, Vec<Move>)>,
    pub problems: Vec<(Diagnostic, Vec<Move>)>,
    /// Each of these is among the endings too.
    pub runs_out: Vec<RunOut>,
    /// By statement.
    pub reached: Vec<bool>,
    pub reached_count: usize,
    /// Why the search does not stand for every playthrough.
    pub gaps: BTreeSet<String>,
    names_at: FxHashMap<Address, Names>,
    problem_points: FxHashSet<ProblemPoint>,
    run_out_points: FxHashSet<Address>,
    gap_points: FxHashSet<Address>,
}

impl Finds {
    pub fn new(statements: usize) -> Self {
        Self {
            reached: vec![false; statements],
            ..Self::default()
        }
    }

    pub fn note_statement(&mut self, statement: u32) {
        let was_reached = std::mem::replace(&mut self.reached[statement as usize], true);
        self.reached_count += usize::from(!was_reached);
    }

    pub fn has_gap(&self, address: Address) -> bool {
        self.gap_points.contains(&address)
    }

    pub fn note_gap(&mut self, program: &Program, address: Address, why: &str) {
        if self.gap_points.insert(address) {
            let (file, line) = line_at(program, address);
            self.gaps.insert(format!("{file}:{line}: {why}"));
        }
    }

    /// Whether a loop has been shown never to ask or end.
    pub fn has_endless_loop(&self) -> bool {
        let mut points = self.problem_points.iter();
        points.any(|point| matches!(point, ProblemPoint::LoopInBlock(_)))
    }

    pub fn has_problem(&self, point: ProblemPoint) -> bool {
        self.problem_points.contains(&point)
    }

    pub fn note_problem(
        &mut self,
        point: ProblemPoint,
        problem: impl FnOnce() -> Diagnostic,
        way: WayHere,
    ) {
        if self.problem_points.insert(point) {
            self.problems.push((problem(), way()));
        }
    }

    pub fn has_run_out(&self, address: Address) -> bool {
        self.run_out_points.contains(&address)
    }

    pub fn note_run_out(&mut self, address: Address, empty_menu: Option<Address>, way: WayHere) {
        if self.run_out_points.insert(address) {
            self.runs_out.push(RunOut {
                address,
                empty_menu,
                way: way(),
            });
        }
    }

    /// Whether noting this ending would change nothing.
    pub fn has_ending(&self, address: Address, name: &Option<String>) -> bool {
        self.names_at.get(&address).is_some_and(|names| {
            names.is_closed
                || names.known.contains(name)
                || names.samples.get(&wording(name)) == Some(&FAMILY_SAMPLES)
        })
    }

    /// Notes an ending that it does not have yet.
    pub fn note_ending(
        &mut self,
        program: &Program,
        address: Address,
        name: Option<String>,
        way: WayHere,
    ) {
        let names = self.names_at.entry(address).or_default();
        let count = names.known.len();
        if count >= MOST_NAMES || names.bytes > MOST_NAME_BYTES {
            names.is_closed = true;
            let why = format!("this ending has more names than the {count} that are listed");
            return self.note_gap(program, address, &why);
        }
        let way = way();
        names.bytes += size_of_val(&way[..]) + name.as_ref().map_or(0, String::len);
        names.known.insert(name.clone());
        self.endings.push((address, name, way));
    }

    /// Counts a new name as a sample of an ending that holds an endless counter.
    pub fn count_sample(&mut self, address: Address, name: &Option<String>) {
        let names = self.names_at.entry(address).or_default();
        *names.samples.entry(wording(name)).or_default() += 1;
    }
}

/// A name without its numbers.
pub(super) fn wording(name: &Option<String>) -> String {
    let name = name.as_deref().unwrap_or_default();
    name.replace(|c: char| c.is_ascii_digit(), "")
}
