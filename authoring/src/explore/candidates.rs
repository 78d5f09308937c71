//! The answers and rolls to try: one for each way that the story can take them.

use std::ops::RangeInclusive;

use bloks_engine::answers::{Expectations, Form, Relation, Test};
use bloks_engine::program::Program;
use bloks_engine::value::Value;
use rustc_hash::FxHashSet;

/// Every combination of this many words that an answer may contain is tried.
const MOST_COMBINED: usize = 8;
/// A range of up to this many numbers is rolled in full.
const SMALL_RANGE: u64 = 256;

pub(super) struct Candidates<T> {
    pub values: Vec<T>,
    /// Whether they stand for all the others.
    pub is_exhaustive: bool,
}

pub(super) fn answers(
    Expectations {
        tests,
        is_exhaustive,
        ..
    }: &Expectations,
) -> Candidates<String> {
    let is_textual = |test: &&Test| {
        matches!(test.form, Form::Text { .. } | Form::Mixed) && test.relation != Relation::Order
    };
    let shown = |test: &Test| {
        test.value
            .shown()
            .map(|text| text.to_string())
            .unwrap_or_default()
    };
    let is_part = |test: &&Test| test.relation == Relation::Contains;
    let parts = distinct(tests.iter().filter(is_part).map(shown));
    let whole = tests
        .iter()
        .filter(is_textual)
        .filter(|test| !is_part(test) && !matches!(test.value, Value::Number(_)));
    let texts = distinct(whole.map(shown));
    let numeric = tests.iter().filter(|test| {
        !is_textual(test) || (!is_part(test) && matches!(test.value, Value::Number(_)))
    });
    let bounds: Vec<(Form, i64)> = numeric
        .filter_map(|test| Some((test.form, test.value.as_number()?)))
        .collect();
    let forms = distinct(
        tests
            .iter()
            .filter(is_textual)
            .map(|test| (test.form, test.relation == Relation::Calls)),
    );

    let mut values = texts.clone();
    for (form, number) in bounds
        .iter()
        .flat_map(|(form, bound)| [0, -1, 1].map(|step| (*form, bound.saturating_add(step))))
    {
        match form {
            Form::Length => values.extend(
                usize::try_from(number)
                    .ok()
                    .filter(|length| *length <= 1_000)
                    .map(|length| "x".repeat(length)),
            ),
            // " 5" is the number 5, but not the text "5".
            _ if texts.contains(&number.to_string()) => values.push(format!(" {number}")),
            _ => values.push(number.to_string()),
        }
    }
    let separator = if parts.iter().any(|part| part.contains(' ')) {
        "~"
    } else {
        " "
    };
    let combinations = 1..1_usize << parts.len().min(MOST_COMBINED);
    values.extend(parts.iter().cloned());
    values.extend(combinations.map(|chosen| {
        let chosen = parts
            .iter()
            .take(MOST_COMBINED)
            .enumerate()
            .filter(|(at, _)| chosen >> at & 1 == 1);
        let joined = chosen
            .map(|(_, part)| part.as_str())
            .collect::<Vec<_>>()
            .join(separator);
        if texts.contains(&joined) {
            format!("{joined}~")
        } else {
            joined
        }
    }));
    if forms.len() > 1 {
        // Some tests overlook case or spaces and some do not, so near misses behave differently.
        let recased = |text: &String| {
            [
                text.to_uppercase(),
                text.to_lowercase(),
                alternate_case(text),
            ]
        };
        let near: Vec<String> = texts
            .iter()
            .flat_map(recased)
            .chain(texts.iter().cloned())
            .collect();
        values.extend(near.into_iter().flat_map(|text| [format!("{text} "), text]));
    }
    let is_unmatched = |word: &&str| {
        !parts.iter().any(|part| word.contains(&part.to_lowercase()))
            && !texts.iter().any(|text| text.eq_ignore_ascii_case(word))
    };
    let unmatched = ["something else", "xyzzy", "qqq", "?", "~~"]
        .into_iter()
        .find(is_unmatched);
    values.extend(unmatched.map(str::to_owned));

    let parts_are_covered =
        parts.is_empty() || (parts.len() <= MOST_COMBINED && forms.len() == 1 && bounds.is_empty());
    Candidates {
        values: distinct(values),
        is_exhaustive: *is_exhaustive && parts_are_covered && unmatched.is_some(),
    }
}

fn alternate_case(text: &str) -> String {
    text.chars()
        .enumerate()
        .map(|(at, c)| {
            if at % 2 == 0 {
                c.to_lowercase().to_string()
            } else {
                c.to_uppercase().to_string()
            }
        })
        .collect()
}

fn distinct<T: Clone + Eq + std::hash::Hash>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    values
        .into_iter()
        .filter(|value| seen.insert(value.clone()))
        .collect()
}

/// A wide range is sampled at its ends and around the numbers that the story mentions.
pub(super) fn rolls(range: RangeInclusive<i64>, program: &Program) -> Candidates<i64> {
    let (low, high) = (*range.start(), *range.end());
    if high.abs_diff(low) < SMALL_RANGE {
        return Candidates {
            values: range.collect(),
            is_exhaustive: true,
        };
    }
    let mentioned = program.constants.iter().filter_map(|value| {
        if let Value::Number(number) = value {
            Some(*number)
        } else {
            None
        }
    });
    let beside =
        mentioned.flat_map(|number| [number.saturating_sub(1), number, number.saturating_add(1)]);
    let samples = [low, high, low.midpoint(high)]
        .into_iter()
        .chain(beside.filter(|number| range.contains(number)).take(60));
    Candidates {
        values: distinct(samples),
        is_exhaustive: false,
    }
}
