//! The answers and rolls to try: one for each way that the story can take them.
//!
//! # When the answers stand for all
//!
//! The engine lists the tests that a story makes of an answer. Where it calls them exhaustive, two
//! answers on which all the tests agree lead to the same play; `bloks_engine::answers` has the
//! conditions and the argument. So it is enough to try one answer for each *outcome*, which is what
//! all the tests together say of an answer. `a contains "x"` and `length(a) > 0` have the outcomes
//! of "", "y", "x", "yy" and "xx", since a test of order tells less, equal and greater apart.
//!
//! No outcome is missed, for these reasons:
//!
//! 1. A test can be decided by reading the answer letter by letter with a finite memory
//!    (`readers`). Two texts that leave every reader with the same memory have the same outcome,
//!    and still do when the same letters are added to both.
//! 2. Every character acts on the readers as one of a few letters does (`alphabet`).
//! 3. `search` adds each of those letters to a text for each memory, until no memory is new. By
//!    induction on its length, any answer leaves the memory of one of the texts found.
//!
//! The answers are called exhaustive only if the tests are, the search ran to its end, and no test
//! treats a letter according to its neighbours: see `readers::depends_on_neighbours`. An answer is
//! one line. Otherwise they are samples, and the search of the story is not complete.
//!
//! Rolls stand for all only where every number of the range is tried.

mod alphabet;
mod outcome;
mod readers;
mod rolls;
mod samples;
mod search;

use std::cell::RefCell;
use std::hash::Hash;

use bloks_engine::answers::{Expectations, Form, Test};
use rustc_hash::{FxHashMap, FxHashSet};

use outcome::Judge;
pub(super) use rolls::rolls;

/// Past this many sets of tests all are forgotten, which bounds their memory.
const MOST_REMEMBERED: usize = 1_024;
/// When the outcomes cannot all be found, this many of them are tried beside the samples.
const MOST_PARTIAL: usize = 256;

thread_local! {
    /// Most states of a question have the same tests, and the search for answers is not cheap.
    static KNOWN: RefCell<FxHashMap<Expectations, Candidates<String>>> = RefCell::default();
}

#[derive(Clone)]
pub(super) struct Candidates<T> {
    pub values: Vec<T>,
    /// Whether they stand for all the others.
    pub is_exhaustive: bool,
}

pub(super) fn answers(expectations: &Expectations) -> Candidates<String> {
    KNOWN.with_borrow_mut(|known| {
        if let Some(answers) = known.get(expectations) {
            return answers.clone();
        }
        if known.len() == MOST_REMEMBERED {
            known.clear();
        }
        let answers = work_out(expectations);
        known.insert(expectations.clone(), answers.clone());
        answers
    })
}

fn work_out(expectations: &Expectations) -> Candidates<String> {
    let is_plain = |test: &&Test| test.form != Form::Mixed;
    let tests: Vec<&Test> = expectations.tests.iter().filter(is_plain).collect();
    let judge = Judge::new(&tests);
    let mut outcomes = FxHashSet::default();
    let mut is_new = |answer: &str| outcomes.insert(judge.outcome(answer));

    // What a player might type comes first, so that it is what the ways in a report show.
    let mut values = samples::likely(&expectations.tests);
    values.retain(|answer| is_new(answer));
    let likely = values.len();
    let is_finished = search::each_memory(&tests, |answer| {
        if is_new(answer) {
            values.push(answer.to_owned());
        }
    });
    let is_exhaustive =
        expectations.is_exhaustive && is_finished && !readers::depends_on_neighbours(&tests);
    if !is_exhaustive {
        values.truncate(likely + MOST_PARTIAL);
        values = distinct(samples::guesses(expectations).into_iter().chain(values));
    } else if expectations.names_an_ending {
        // These lead nowhere new, but a rating from 1 to 5 should show all five names.
        values = distinct(
            values
                .into_iter()
                .chain(samples::between_bounds(&expectations.tests)),
        );
    }
    Candidates {
        values,
        is_exhaustive,
    }
}

/// The value of a test, as `contains` sees it.
fn text_of(test: &Test) -> String {
    let text = test.value.shown().map(|text| text.to_string());
    text.unwrap_or_default()
}

fn distinct<T: Clone + Eq + Hash>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    values
        .into_iter()
        .filter(|value| seen.insert(value.clone()))
        .collect()
}
