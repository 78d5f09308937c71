//! Turns what was found into lines of the story, and into answers that `bloks run` takes.

mod files;
mod json;
mod text;
mod way;

use bloks_engine::Story;
use bloks_engine::program::{Address, Program};

pub use way::Way;

use super::causes::{Cause, causes};
use super::coverage::{Coverage, Status};
use super::dead_ends::{DeadEnds, Part};
use super::driver::{Driver, Move};
use super::finds::Finds;
use super::lines::line_at;
use crate::structure::{Doubt, Proof, Spot};

#[derive(Clone, Debug)]
pub struct Found {
    pub file: String,
    pub line: usize,
    /// An ending's name, or a problem's message.
    pub text: Option<String>,
    pub block: String,
    pub way: Way,
    detail: Detail,
}

#[derive(Clone, Debug)]
enum Detail {
    None,
    /// An ending whose name holds an endless count or a typed answer.
    Family,
    /// An ending that is only the story running out.
    RunsOut,
    /// A dead end in the same loop as this one.
    InLoopOf(Spot),
    /// A dead end that is in no closed loop itself, and leads to this one.
    LeadsTo(Spot),
    /// The story runs out after this menu had nothing to pick.
    EmptyMenu(Spot),
}

/// Lines that play has not reached, and why.
#[derive(Debug)]
struct Missed {
    lines: Vec<(String, usize)>,
    causes: Vec<Cause>,
}

#[derive(Debug)]
pub struct Report {
    pub states: usize,
    /// Why the search is not complete; empty if it is.
    pub gaps: Vec<String>,
    /// Every way that the story stops, so those of `runs_out` too.
    pub endings: Vec<Found>,
    pub problems: Vec<Found>,
    pub dead_ends: Vec<Found>,
    pub runs_out: Vec<Found>,
    /// `None` if that is not known.
    pub can_get_stuck: Option<bool>,
    /// While that is not known, the loops and ends that the proof could not settle.
    unproved: Vec<Spot>,
    unreached: Missed,
    /// Neither reached nor shown to be out of reach.
    unseen: Missed,
}

impl Report {
    /// A complete search needs no `proof`.
    pub(super) fn new(
        story: &Story,
        states: usize,
        mut driver: Driver,
        dead_ends: &DeadEnds,
        coverage: &Coverage,
        proof: Option<&Proof>,
    ) -> Self {
        let blank = Finds::new(coverage.statement_count());
        let finds = std::mem::replace(&mut driver.finds, blank);
        let traced = driver.story.clone();
        let program = traced.program();
        let found = |address: Address, moves: &[Move], detail: Detail| {
            let Spot { file, line, block } = spot(program, address);
            Found {
                file,
                line,
                text: None,
                block,
                way: Way::of(story, moves),
                detail,
            }
        };
        let endings = finds.endings.iter().map(|(address, name, moves)| {
            let detail = if driver.player.reducer.names_a_family(*address) {
                Detail::Family
            } else if name.is_none() && runs_out_after(&mut driver, moves) {
                Detail::RunsOut
            } else {
                Detail::None
            };
            Found {
                text: name.clone(),
                ..found(*address, moves, detail)
            }
        });
        let problems = finds.problems.iter().map(|(problem, moves)| Found {
            file: problem.file().unwrap_or_default().to_owned(),
            line: problem.line().unwrap_or(1),
            text: Some(problem.message().to_owned()),
            block: String::new(),
            way: Way::of(story, moves),
            detail: Detail::None,
        });
        let dead_ends = dead_ends.parts(program).into_iter().map(|(address, part)| {
            let detail = match part {
                Part::Head => Detail::None,
                Part::InLoopOf(head) => Detail::InLoopOf(spot(program, head)),
                Part::LeadsTo(head) => Detail::LeadsTo(spot(program, head)),
            };
            found(address, &dead_ends.ways[&address], detail)
        });
        let runs_out = finds.runs_out.iter().map(|end| {
            let menu = end.empty_menu.map(|menu| spot(program, menu));
            found(
                end.address,
                &end.way,
                menu.map_or(Detail::None, Detail::EmptyMenu),
            )
        });
        let (dead_ends, runs_out) = (tidy(dead_ends), tidy(runs_out));
        let is_stuck = !dead_ends.is_empty() || !runs_out.is_empty() || finds.has_endless_loop();
        let is_settled = finds.gaps.is_empty() || proof.is_some_and(Proof::nobody_gets_stuck);
        let can_get_stuck = (is_stuck || is_settled).then_some(is_stuck);
        let unsettled = proof.filter(|_| can_get_stuck.is_none());
        Self {
            states: states.max(1),
            gaps: finds.gaps.iter().cloned().collect(),
            endings: tidy(endings),
            problems: tidy(problems),
            dead_ends,
            runs_out,
            can_get_stuck,
            unproved: unsettled.map(unproved).unwrap_or_default(),
            unreached: Missed::of(coverage, Status::Unreachable),
            unseen: Missed::of(coverage, Status::Unseen),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    /// The lines that no playthrough can reach.
    pub fn unreached(&self) -> &[(String, usize)] {
        &self.unreached.lines
    }

    pub fn has_findings(&self) -> bool {
        self.can_get_stuck == Some(true)
            || !self.problems.is_empty()
            || !self.unreached().is_empty()
    }
}

impl Found {
    fn ending_name(&self) -> String {
        let unnamed = || format!("the end in `{}`", self.block);
        self.text.clone().unwrap_or_else(unnamed)
    }
}

impl Missed {
    fn of(coverage: &Coverage, status: Status) -> Self {
        Self {
            lines: coverage.lines(status),
            causes: causes(coverage, status),
        }
    }
}

fn runs_out_after(driver: &mut Driver, way: &[Move]) -> bool {
    let mut machine = driver.start();
    for step in way {
        driver.play(&mut machine, step, &Vec::new);
    }
    driver.player.exits.run_out_at(&machine).is_some()
}

fn spot(program: &Program, address: Address) -> Spot {
    let (file, line) = line_at(program, address);
    Spot {
        file,
        line,
        ..Spot::at(program, address)
    }
}

fn unproved(proof: &Proof) -> Vec<Spot> {
    let spot_of = |doubt: &Doubt| match doubt {
        Doubt::Loop(spot) | Doubt::RunsOut(spot) => Some(spot.clone()),
        Doubt::GaveUp => None,
    };
    proof.doubts.iter().filter_map(spot_of).collect()
}

/// In the order of the source, and each once, with its shortest way.
fn tidy(all: impl Iterator<Item = Found>) -> Vec<Found> {
    let mut all: Vec<Found> = all.collect();
    let identity = |one: &Found| (one.file.clone(), one.line, one.text.clone());
    // Of two questions on one line, the head of a trap must stay, since others refer to it.
    let is_lesser = |one: &Found| matches!(one.detail, Detail::InLoopOf(_) | Detail::LeadsTo(_));
    all.sort_by_cached_key(|one| (identity(one), is_lesser(one), one.way.answers.len()));
    all.dedup_by_key(|one| identity(one));
    all
}
