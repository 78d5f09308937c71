//! Plays a story whose states cannot all be searched, as a coverage-guided fuzzer runs a program.
//!
//! A state that reaches a new line is kept, and each of its moves is tried. So text behind twelve
//! right answers in a row costs twelve small steps, where blind play needs half a million games.
//! Playthroughs start from the kept states. Where one stops meeting new questions, a small search
//! starts; if that comes to a set of states that no move leaves, the player is in a dead end.

mod census;
mod corpus;
mod shorten;
mod style;

use std::time::Instant;

use bloks_engine::Machine;
use bloks_engine::machine::{Dice, Probe};
use rustc_hash::FxHashSet;

pub(super) use census::has_far_more_states;
pub(super) use shorten::{Searched, shorten_ways};

use super::coverage::Coverage;
use super::dead_ends::{DeadEnds, search_from};
use super::driver::{Arrival, Driver, Move};
use super::lines::line_at;
use super::search::Search;
use crate::structure::{Doubt, Proof, Spot};
use corpus::{Corpus, Position};
use style::{Goals, Style};

/// Playthroughs, and the stints that they play in one style, take one of these numbers of moves.
const LENGTHS: [usize; 4] = [64, 512, 4_096, 20_000];
/// One state in this many is kept as its question's sample. Keeping costs a copy of the way.
const SAMPLE_ODDS: usize = 64;
/// How many of the states that the search left waiting are played on from.
const WAITING_STATES_KEPT: usize = 64;
/// After this many moves among questions that it has met before, a playthrough may be going round.
const ROUND: usize = 32;
/// Every other search has this many states, every fourth twice as many, and so on for ten
/// doublings. So each size gets the same share of the work, whatever size a trap turns out to have.
const SMALLEST_SEARCH: usize = 128;
const DOUBLINGS: u32 = 10;
/// Searches get one state for this many moves of play, which is about a third of the time.
const MOVES_PER_STATE: usize = 8;
/// With nothing left to look for, this many more moves may still turn up a problem or a name.
const QUIET_MOVES: usize = 200_000;

pub(super) struct Hunt<'a, 'script> {
    driver: &'a mut Driver,
    coverage: &'a mut Coverage<'script>,
    dead_ends: &'a mut DeadEnds,
    corpus: Corpus,
    goals: Goals,
    dice: Dice,
    /// The statements that searches have reached. They keep no state, so these are new to play.
    searched: Vec<bool>,
    searched_count: usize,
    moves: usize,
    searches: u32,
    states_searched: usize,
}

fn goes_on(arrival: Arrival) -> bool {
    matches!(arrival, Arrival::Question | Arrival::Roll)
}

impl<'a, 'script> Hunt<'a, 'script> {
    /// Takes over from a search that was cut short. `None` if the story never stops for a move.
    pub fn after(
        search: Search,
        driver: &'a mut Driver,
        coverage: &'a mut Coverage<'script>,
        dead_ends: &'a mut DeadEnds,
        seed: u64,
    ) -> Option<Self> {
        let (mut machine, way) = (driver.start(), vec![Move::Start]);
        if !goes_on(driver.play(&mut machine, &Move::Start, &|| way.clone())) {
            return None;
        }
        let (mut corpus, mut dice) = (Corpus::new(Position { machine, way }), Dice(seed));
        corpus.keep_discovery(corpus.start.clone(), &mut dice);
        let waiting = search.frontier.len();
        for at in (0..waiting).step_by(waiting.div_ceil(WAITING_STATES_KEPT).max(1)) {
            let state = search.frontier.get(at)?;
            let (machine, way) = (state.machine(), search.graph.way_to(state.id));
            corpus.keep_discovery(Position { machine, way }, &mut dice);
        }
        let blank = vec![false; coverage.statement_count()];
        Some(Self {
            searched: std::mem::replace(&mut driver.finds.reached, blank),
            searched_count: std::mem::take(&mut driver.finds.reached_count),
            driver,
            coverage,
            dead_ends,
            corpus,
            goals: Goals::default(),
            dice,
            moves: 0,
            searches: 0,
            states_searched: 0,
        })
    }

    /// Plays until the driver's deadline, or until nothing is left to look for.
    pub fn run(mut self, proof: &Proof) {
        let (mut tally, mut quiet_since, mut is_settled) = (None, 0, false);
        while !self.is_late() {
            if is_settled && self.moves - quiet_since > QUIET_MOVES {
                break;
            }
            self.try_discoveries();
            let latest = Some(self.tally());
            if latest != tally {
                tally = latest;
                self.note_coverage();
                self.goals = Goals::of(self.coverage, self.driver.story.program());
                is_settled = !self.coverage.has_unseen_lines()
                    && proof.doubts.iter().all(|doubt| self.has_borne_out(doubt));
                quiet_since = self.moves;
            }
            self.play_through();
        }
        self.note_coverage();
    }

    fn note_coverage(&mut self) {
        self.coverage.note_reached(&self.driver.finds.reached);
        self.coverage.note_reached(&self.searched);
    }

    /// Changes whether the driver notes statements as played or as searched.
    fn swap_coverage(&mut self) {
        let finds = &mut self.driver.finds;
        std::mem::swap(&mut finds.reached, &mut self.searched);
        std::mem::swap(&mut finds.reached_count, &mut self.searched_count);
    }

    fn is_late(&self) -> bool {
        Instant::now() > self.driver.deadline
    }

    /// A number that grows with everything new.
    fn tally(&self) -> usize {
        let finds = &self.driver.finds;
        let found = finds.endings.len() + finds.problems.len() + finds.runs_out.len();
        found + self.dead_ends.ways.len() + finds.reached_count + self.searched_count
    }

    /// Whether a player has been found stuck where the proof had its doubt.
    fn has_borne_out(&self, doubt: &Doubt) -> bool {
        let program = self.driver.story.program();
        let is_at =
            |spot: &Spot, address| line_at(program, address) == (spot.file.clone(), spot.line);
        match doubt {
            Doubt::Loop(spot) => {
                let mut questions = self.dead_ends.ways.keys();
                questions.any(|address| is_at(spot, *address))
            }
            Doubt::RunsOut(spot) => {
                let ends = self.driver.finds.runs_out.iter();
                let mut places = ends
                    .flat_map(|end| [Some(end.address), end.empty_menu])
                    .flatten();
                places.any(|address| is_at(spot, address))
            }
            Doubt::GaveUp => false,
        }
    }

    fn try_discoveries(&mut self) {
        while !self.is_late()
            && let Some(position) = self.corpus.next_untried()
        {
            for step in self.driver.moves(&position.machine).0 {
                self.try_move(&position, &step);
            }
        }
    }

    /// Gives the machine after the move, unless the story is over. Keeps it if it reached a new line.
    fn try_move(&mut self, from: &Position, step: &Move) -> Option<Machine> {
        self.moves += 1;
        let reached_before = self.driver.finds.reached_count;
        let way = || [&from.way[..], std::slice::from_ref(step)].concat();
        let mut machine = from.machine.clone();
        if !goes_on(self.driver.play(&mut machine, step, &way)) {
            return None;
        }
        if self.driver.finds.reached_count > reached_before {
            let (machine, way) = (machine.clone(), way());
            self.corpus
                .keep_discovery(Position { machine, way }, &mut self.dice);
        }
        Some(machine)
    }

    fn any_length(&mut self) -> usize {
        LENGTHS[self.dice.pick(LENGTHS.len())]
    }

    fn play_through(&mut self) {
        let mut position = self.corpus.pick(&mut self.dice).clone();
        let (mut style, mut stint) = (Style::AtRandom, 0);
        let (mut met, mut moves_among_met) = (FxHashSet::default(), 0_usize);
        for _ in 0..self.any_length() {
            if stint == 0 {
                stint = self.any_length();
                style = Style::pick(&self.goals, self.driver.story.program(), &mut self.dice);
            }
            stint -= 1;
            if self.is_late() || !self.advance(&mut position, &mut style) {
                return;
            }
            if self.dice.pick(SAMPLE_ODDS) == 0 {
                self.corpus.keep_sample(position.clone(), &mut self.dice);
            }
            moves_among_met += 1;
            if met.insert(position.machine.address()) {
                moves_among_met = 0;
            } else if moves_among_met.is_multiple_of(ROUND) && self.proves_dead_end(&position) {
                return;
            }
        }
    }

    /// Makes the move that the style likes best of those that do not end the story, if there is one.
    fn advance(&mut self, position: &mut Position, style: &mut Style) -> bool {
        let (mut moves, _) = self.driver.moves(&position.machine);
        let first = style.first_move(&position.machine, moves.len().max(1), &mut self.dice);
        moves.rotate_left(first);
        let best = moves
            .into_iter()
            .filter_map(|step| Some((self.try_move(position, &step)?, step)))
            .take(style.moves_compared())
            .min_by_key(|(machine, _)| std::cmp::Reverse(style.score(machine)));
        let Some((machine, step)) = best else {
            return false;
        };
        position.machine = machine;
        position.way.push(step);
        true
    }

    /// Searches from here, unless searches have had their share, and notes the dead ends found.
    fn proves_dead_end(&mut self, position: &Position) -> bool {
        if self.states_searched * MOVES_PER_STATE > self.moves {
            return false;
        }
        self.searches += 1;
        let states = SMALLEST_SEARCH << self.searches.trailing_zeros().min(DOUBLINGS);
        self.swap_coverage();
        let graph = search_from(self.driver, &position.machine, position.way.clone(), states);
        self.swap_coverage();
        self.states_searched += graph.nodes.len();
        self.dead_ends.gather(&graph, self.driver)
    }
}
