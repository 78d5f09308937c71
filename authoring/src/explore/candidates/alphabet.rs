//! A few letters that stand for all of Unicode, as far as some readers can tell.
//!
//! For `lower(a) is "ok"` they are "o", "k", a space, some other letter, and "İ", which `lower`
//! makes two. "O" is left out, since it comes to the reader as "o" does.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use bloks_engine::value::Unary;
use rustc_hash::FxHashSet;

use super::distinct;
use super::outcome::after;
use super::readers::Reader;

/// No character past this one has a case, or is a space.
const LAST_CASED: char = '\u{1ffff}';

/// The characters whose cases are not one plain pair, such as "ß" and the sign for kelvins.
static IRREGULAR: LazyLock<Vec<char>> = LazyLock::new(|| {
    let is_plain = |letter: char| {
        let (lower, upper) = (letter.to_lowercase(), letter.to_uppercase());
        let (Some(small), Some(large)) = (only(lower), only(upper)) else {
            return false;
        };
        (letter == small || letter == large)
            && (small == large
                || (only(small.to_uppercase()) == Some(large)
                    && only(large.to_lowercase()) == Some(small)))
    };
    ('\0'..=LAST_CASED)
        .filter(|letter| !is_plain(*letter))
        .collect()
});

static SPACES: LazyLock<Vec<char>> = LazyLock::new(|| {
    let spaces = ('\0'..=LAST_CASED).filter(|letter| letter.is_whitespace());
    distinct([' '].into_iter().chain(spaces))
});

fn only(mut letters: impl Iterator<Item = char>) -> Option<char> {
    letters.next().filter(|_| letters.next().is_none())
}

/// Any other character is no space, and is in no tested text in either case. So it acts as the
/// stranger does.
pub(super) fn letters(readers: &[Reader]) -> Vec<char> {
    let tested: BTreeSet<char> = readers.iter().flat_map(Reader::letters).collect();
    let recased = tested
        .iter()
        .flat_map(|letter| letter.to_lowercase().chain(letter.to_uppercase()));
    let related: Vec<char> = tested.iter().copied().chain(recased).collect();
    let stranger = ['x', 'q', '?']
        .into_iter()
        .chain('一'..)
        .find(|letter| !related.contains(letter));
    let all_steps = distinct(readers.iter().map(|reader| &reader.steps));

    let mut letters: Vec<char> = stranger.into_iter().chain(related).collect();
    letters.extend(SPACES.iter());
    if all_steps
        .iter()
        .copied()
        .flatten()
        .any(|step| *step != Unary::Trim)
    {
        letters.extend(IRREGULAR.iter());
    }
    // An answer is one line. As for "Σ", see `readers::depends_on_neighbours`.
    let hides_sigma = readers.iter().any(|reader| {
        let is_sigma = |letter: &char| matches!(letter, 'σ' | 'ς');
        reader.steps.contains(&Unary::Lower) && reader.letters().iter().any(is_sigma)
    });
    let left_out = if hides_sigma { "\n\rΣ" } else { "\n\r" };
    letters.retain(|letter| !left_out.contains(*letter));

    let mut effects = FxHashSet::default();
    letters.retain(|letter| effects.insert(effect(*letter, &all_steps, &tested)));
    letters
}

/// What the readers are given for a letter: at the start, after a space, and inside the answer.
fn effect(
    letter: char,
    all_steps: &[&Vec<Unary>],
    tested: &BTreeSet<char>,
) -> Vec<Vec<Result<char, bool>>> {
    let seen_as = |letter: char| {
        if tested.contains(&letter) {
            Ok(letter)
        } else {
            Err(letter.is_whitespace())
        }
    };
    let mut effect = vec![];
    for before in ["", " ", "."] {
        let text = format!("{before}{letter}.");
        for steps in all_steps {
            effect.push(
                after(steps.iter().copied(), &text)
                    .chars()
                    .map(seen_as)
                    .collect(),
            );
        }
    }
    effect
}
