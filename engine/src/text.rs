//! Making text from a story or a player safe to show, and comparing names.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::hash::Fnv;

/// The text without anything that a terminal would obey: escape sequences, control characters
/// (tab and line feed apart) and bidirectional overrides.
pub fn printable(text: &str) -> Cow<'_, str> {
    // No early exit, so that this compiles to vector instructions.
    let suspect = text
        .bytes()
        .fold(false, |found, byte| found | !(0x20..0x7f).contains(&byte));
    if !suspect || !text.contains(is_terminal_control) {
        return Cow::Borrowed(text);
    }
    let mut clean = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        if c == '\x1b' {
            rest = &rest[sequence_length(rest.as_bytes())..];
        } else if !is_terminal_control(c) {
            clean.push(c);
        }
    }
    Cow::Owned(clean)
}

/// [`printable`], for a title or a name that must stay on one line.
pub fn printable_line(text: &str) -> String {
    printable(text).replace(['\n', '\t'], " ")
}

/// Whether [`printable`] drops this character.
pub fn is_terminal_control(c: char) -> bool {
    (c.is_control() && c != '\t' && c != '\n')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The length of the sequence that follows an escape; 0 if it never ends, so that no text is lost.
fn sequence_length(bytes: &[u8]) -> usize {
    let first_from = |from: usize, found: fn(u8) -> bool| {
        bytes
            .iter()
            .enumerate()
            .skip(from)
            .find(|(_, byte)| found(**byte))
            .map(|(at, byte)| (at, *byte))
    };
    match bytes.first() {
        Some(b'[') => match first_from(1, |byte| !(0x20..0x40).contains(&byte)) {
            Some((at, 0x40..0x7f)) => at + 1,
            _ => 0,
        },
        Some(b']' | b'P' | b'X' | b'^' | b'_') => match first_from(1, |byte| byte < 0x20) {
            Some((at, 0x07)) => at + 1,
            Some((at, 0x1b)) if bytes.get(at + 1) == Some(&b'\\') => at + 2,
            _ => 0,
        },
        _ => 0,
    }
}

/// The form in which two spellings of a name are equal: case and Unicode composition are ignored.
pub fn fold(name: &str) -> String {
    if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.to_uppercase()
            .chars()
            .flat_map(char::to_lowercase)
            .nfc()
            .collect()
    }
}

/// At most `most` characters of the text, with `…` where it was cut.
pub fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A name for a file or folder that is safe on every system and the same in every release: some
/// of the last line's ASCII letters, to be recognised by, and a hash of the whole text.
pub fn file_name_for(text: &str) -> String {
    let last_line = text
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let words: Vec<&str> = last_line
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let readable: String = words.join("-").chars().take(32).collect();
    format!("{readable}_{:016x}", Fnv::of(text).0)
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    if word.len() > LONGEST {
        return None;
    }
    let word = fold(word);
    let allowed = (word.chars().count() / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed * 2)
        .map(|candidate| (strsim::osa_distance(&word, &fold(candidate)), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_escape_sequences_are_dropped() {
        assert_eq!(
            printable("a\x1b[31;1mb\x1b]0;title\x07c\x1b]8;;x\x1b\\d"),
            "abcd"
        );
        assert_eq!(printable("a\u{202e}b\u{9b}c\rd\x08"), "abcd");
    }

    #[test]
    fn an_unfinished_sequence_swallows_nothing() {
        assert_eq!(printable("a\x1b]0;the rest"), "a]0;the rest");
        assert_eq!(printable("a\x1b[é"), "a[é");
    }

    #[test]
    fn ordinary_text_is_untouched() {
        let text = "tab\there, 日本語, 👩‍👩‍👧\nnext";
        assert_eq!(printable(text), text);
    }

    #[test]
    fn file_names_never_change_and_never_pick_a_path() {
        assert_eq!(file_name_for("id\nlamp-room"), "lamp-room_27d6c9c3e694b485");
        for text in ["../x", "a/b", "CON", "🙂", "", ".", "a\\b"] {
            assert!(
                file_name_for(text)
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
            );
        }
        assert_ne!(file_name_for("a/b"), file_name_for("a-b"));
    }

    #[test]
    fn folding_ignores_case_and_composition() {
        assert_eq!(fold("CAFE\u{301}"), fold("café"));
        assert_eq!(fold("ΟΔΟΣ"), fold("οδος"));
    }
}
