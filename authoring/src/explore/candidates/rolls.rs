//! The numbers to roll.

use std::ops::RangeInclusive;

use bloks_engine::program::Program;
use bloks_engine::value::Value;

use super::{Candidates, distinct};

/// A range of up to this many numbers is rolled in full.
const SMALL_RANGE: u64 = 256;
/// Of the numbers around those that the story mentions, a wide range is sampled at this many.
const MOST_MENTIONED: usize = 60;

/// A wide range is sampled at its ends and around the numbers that the story mentions.
pub(in crate::explore) fn rolls(range: RangeInclusive<i64>, program: &Program) -> Candidates<i64> {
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
    let samples = [low, high, low.midpoint(high)].into_iter().chain(
        beside
            .filter(|number| range.contains(number))
            .take(MOST_MENTIONED),
    );
    Candidates {
        values: distinct(samples),
        is_exhaustive: false,
    }
}
