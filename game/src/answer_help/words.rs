//! Compares words as people type them.

use std::ops::Range;

use bloks_engine::text::fold;

/// Chinese, Japanese and their neighbours start here. They put no spaces between words.
const FIRST_UNSPACED_LETTER: char = '\u{2e80}';
/// How far the full-width forms, which East Asian keyboards type, stand above ASCII.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// The text with ASCII for each full-width letter, digit or sign.
pub(super) fn narrowed(text: &str) -> String {
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => c,
    };
    text.chars().map(narrow).collect()
}

/// The text in lower case, with plain quotes, plain digits and single spaces.
pub fn normalised(text: &str) -> String {
    let plain = fold(&narrowed(text))
        // This is what the Turkish İ becomes in lower case.
        .replace("i\u{307}", "i")
        .replace(['’', '‘', 'ʼ'], "'")
        .replace(['“', '”'], "\"");
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Each place where `words` stand as whole words in `text`, which is already normalised.
pub(super) fn mentions(text: &str, words: &str) -> Vec<Range<usize>> {
    let words = normalised(words);
    if words.is_empty() {
        return vec![];
    }
    let is_in_word = |c: char| c.is_alphanumeric() && c < FIRST_UNSPACED_LETTER;
    let stands_alone = |place: &Range<usize>| {
        // An apostrophe does not end a word: "don't" is no mention of "don".
        let before = text[..place.start].trim_end_matches('\'');
        let after = text[place.end..].trim_start_matches('\'');
        let joins_before = before.ends_with(is_in_word) && words.starts_with(is_in_word);
        let joins_after = after.starts_with(is_in_word) && words.ends_with(is_in_word);
        !joins_before && !joins_after
    };
    let places = text
        .match_indices(&words)
        .map(|(start, _)| start..start + words.len());
    places.filter(stands_alone).collect()
}
