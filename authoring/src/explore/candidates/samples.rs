//! Answers that a player might type. Nothing is proved by these; they make ways easy to read, and
//! find what can be found where no list of answers covers all.

use bloks_engine::answers::{Expectations, Form, Relation, Test};

use super::readers::{length_bound, reads_number};
use super::text_of;

/// For when nothing is meant to match.
const FILLERS: [&str; 2] = ["something else", "xyzzy"];
/// For an answer that is compared with itself, or with something that is not known.
const VARIED: [&str; 6] = ["", "HELLO", "Hello", " hello ", "0", "1"];
/// No player would type more letters than this.
const LONGEST: usize = 100_000;
/// A larger bound is most likely the edge of an overflow, so it is tried after plainer answers.
const LARGEST_LIKELY: u64 = 1 << 40;
/// Where each number may lead somewhere else, all between two bounds this close are tried.
const MOST_BETWEEN: u64 = 20;

/// The texts that are tested for, and the numbers and lengths on both sides of each bound.
pub(super) fn likely(tests: &[Test]) -> Vec<String> {
    let around = |bound: i64| [0, -1, 1].map(|step| bound.saturating_add(step).to_string());
    let texts = |relations: &'static [Relation]| {
        let is_wanted = |test: &&Test| relations.contains(&test.relation) && !reads_number(test);
        tests.iter().filter(is_wanted).map(text_of)
    };
    let (plain, huge): (Vec<i64>, Vec<i64>) = bounds(tests).partition(is_likely);
    let lengths = tests
        .iter()
        .filter_map(length_bound)
        .filter(|bound| *bound < LONGEST);

    let mut answers: Vec<String> =
        texts(&[Relation::Equals, Relation::Within, Relation::Calls]).collect();
    answers.extend(plain.into_iter().flat_map(around));
    answers.extend(texts(&[Relation::Contains]));
    answers.extend(FILLERS.map(str::to_owned));
    for bound in lengths {
        answers
            .extend([bound, bound.saturating_sub(1), bound + 1].map(|length| "x".repeat(length)));
    }
    answers.extend(huge.into_iter().flat_map(around));
    answers.retain(|answer| !answer.contains(['\n', '\r']));
    answers
}

/// The likely answers and more, for a question whose tests do not tell all.
pub(super) fn guesses(expectations: &Expectations) -> Vec<String> {
    let tests = &expectations.tests;
    let mut answers = likely(tests);
    let parts = tests
        .iter()
        .filter(|test| test.relation == Relation::Contains);
    answers.push(parts.map(text_of).collect::<Vec<_>>().join(" "));
    // A joined answer, or a list that holds it, may be compared whole.
    let mixed = tests
        .iter()
        .filter(|test| test.form == Form::Mixed)
        .map(text_of);
    for text in mixed {
        answers.extend(
            text.split(|letter: char| !letter.is_alphanumeric())
                .map(str::to_owned),
        );
    }
    answers.extend(between_bounds(tests));
    answers.extend(VARIED.map(str::to_owned));
    if expectations.is_in_arithmetic {
        answers.extend([i64::MAX, i64::MIN].map(|number| number.to_string()));
    }
    answers.retain(|answer| !answer.contains(['\n', '\r']));
    answers
}

/// Each number from the bound that is nearest to zero, up to the last bound that is close to that.
pub(super) fn between_bounds(tests: &[Test]) -> Vec<String> {
    let Some(low) = bounds(tests)
        .filter(is_likely)
        .min_by_key(|bound| bound.abs())
    else {
        return vec![];
    };
    let close = bounds(tests).filter(|bound| bound.abs_diff(low) <= MOST_BETWEEN);
    (low..close.max().unwrap_or(low))
        .map(|number| number.to_string())
        .collect()
}

fn bounds(tests: &[Test]) -> impl Iterator<Item = i64> {
    let numeric = tests.iter().filter(|test| reads_number(test));
    numeric.filter_map(|test| test.value.as_number())
}

fn is_likely(bound: &i64) -> bool {
    bound.unsigned_abs() <= LARGEST_LIKELY
}
