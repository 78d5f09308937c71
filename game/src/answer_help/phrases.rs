//! Works out which of the story's texts a typed line means. docs/playing.md gives the rules.
//!
//! After "There is a bridge and a ford", `cross the bridge` means `bridge`. A riddle's answer has
//! not been mentioned, so `A shadow.` means `shadow`, but `dog shadow cat` means nothing.

use std::ops::Range;

use bloks_engine::answers::Expectations;

use super::words::{narrowed, normalised};
use super::{correct, expected_texts, only_one};

const ARTICLES: [&str; 3] = ["a ", "an ", "the "];
/// With one of these beside it, a word is more likely refused than chosen.
const NEGATIONS: [&str; 9] = [
    "not", "no", "never", "dont", "cannot", "neither", "nor", "except", "but",
];
/// No answer is longer, and the search for phrases in it stays quick.
const LONGEST_PHRASE: usize = 1_000;

/// What to give the story for this line. `said` gives the text that led to the question. That may
/// span many turns, so it is asked for only when the line holds an expected text.
pub fn understand(
    expectations: &Expectations,
    said: impl FnOnce() -> String,
    typed: &str,
) -> String {
    if let Some(text) = correct(expectations, typed) {
        return text.to_owned();
    }
    if let Some(number) = with_plain_digits(typed) {
        return number;
    }
    if expectations.is_searched || expectations.is_kept || typed.len() > LONGEST_PHRASE {
        return typed.to_owned();
    }
    let line = normalised(typed);
    let meant =
        without_trimmings(expectations, &line).or_else(|| in_phrase(expectations, said, &line));
    meant.unwrap_or(typed).to_owned()
}

/// The line with ASCII digits, if it is a whole number.
fn with_plain_digits(typed: &str) -> Option<String> {
    let plain = narrowed(typed);
    plain.trim().parse::<i64>().is_ok().then_some(plain)
}

/// The expected text that the line is, but for an article and the punctuation at its ends.
fn without_trimmings<'a>(expectations: &'a Expectations, line: &str) -> Option<&'a str> {
    let wanted = bare(line);
    if wanted.is_empty() {
        return None;
    }
    let mut texts = expected_texts(expectations);
    texts.retain(|text| bare(&normalised(&text.written)) == wanted);
    let written_as = |form: &str| {
        let same = texts
            .iter()
            .filter(|text| normalised(&text.written) == form);
        only_one(same.map(|text| text.exact))
    };
    // A story may expect both `shadow` and `a shadow`. The one that is nearer to the line is meant.
    written_as(unpunctuated(line))
        .or_else(|| written_as(wanted))
        .or_else(|| only_one(texts.iter().map(|text| text.exact)))
}

fn unpunctuated(line: &str) -> &str {
    // A sign is part of a number, and other symbols may be the whole of an answer.
    line.trim_matches(|c: char| " .,;:!?¡¿…\"'«»()。、「」".contains(c))
}

fn bare(line: &str) -> &str {
    let line = unpunctuated(line);
    let after_article = ARTICLES
        .iter()
        .find_map(|article| line.strip_prefix(article));
    unpunctuated(after_article.unwrap_or(line))
}

/// The one mentioned text that the line holds, unless it is negated.
fn in_phrase<'a>(
    expectations: &'a Expectations,
    said: impl FnOnce() -> String,
    line: &str,
) -> Option<&'a str> {
    let mut texts = expected_texts(expectations);
    texts.retain(|text| !text.places_in(line).is_empty());
    if texts.is_empty() {
        return None;
    }
    let said = normalised(&said());
    let mut held: Vec<(Range<usize>, &str)> = vec![];
    for text in texts {
        if !text.places_in(&said).is_empty() {
            let places = text.places_in(line);
            held.extend(places.into_iter().map(|place| (place, text.exact)));
        }
    }
    // In "open the red door", "door" is only a part of "red door".
    let is_part = |inner: &Range<usize>| {
        held.iter().any(|(outer, _)| {
            outer != inner && outer.start <= inner.start && inner.end <= outer.end
        })
    };
    let whole: Vec<_> = held.iter().filter(|(place, _)| !is_part(place)).collect();
    let meant = only_one(whole.iter().map(|(_, text)| *text))?;
    let (first, _) = whole.first()?;
    let around = [&line[..first.start], &line[first.end..]];
    (!around.into_iter().any(has_negation)).then_some(meant)
}

fn has_negation(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '\'');
    words.any(|word| NEGATIONS.contains(&word) || word.ends_with("n't"))
}

#[cfg(test)]
mod tests {
    use super::super::tests::{after_asking, expecting};
    use super::*;

    fn understand(expectations: &Expectations, said: &str, typed: &str) -> String {
        super::understand(expectations, || said.to_owned(), typed)
    }

    #[test]
    fn a_phrase_means_the_one_mentioned_text_in_it() {
        let expected = expecting(&["door", "red door", "ford", "no", "xyzzy"]);
        let means = |typed| understand(&expected, "A red door, a ford. Yes or no?", typed);
        assert_eq!(means("Open the RED door!"), "red door");
        assert_eq!(means("the door, please"), "door");
        assert_eq!(means("no thanks"), "no");
        for typed in [
            "door or ford",
            "don’t ford it",
            "anything but the ford",
            "afford",
            "say xyzzy",
        ] {
            assert_eq!(means(typed), typed);
        }
    }

    #[test]
    fn a_riddle_forgives_only_an_article_and_punctuation() {
        let expected = expecting(&["shadow", "an echo"]);
        let means = |typed| understand(&expected, "What am I?", typed);
        assert_eq!(means("\"A shadow?\""), "shadow");
        assert_eq!(means("echo"), "an echo");
        assert_eq!(means("cat, shadow"), "cat, shadow");
    }

    #[test]
    fn of_texts_that_differ_only_in_trimmings_the_nearest_is_meant() {
        let expected = expecting(&["shadow", "a shadow", "yes", "yes!", "a key", "the key"]);
        let means = |typed| understand(&expected, "What am I?", typed);
        assert_eq!(means("Shadow."), "shadow");
        assert_eq!(means("A shadow!"), "a shadow");
        assert_eq!(means("the shadow"), "shadow");
        assert_eq!(means("Yes."), "yes");
        assert_eq!(means("The key?"), "the key");
        assert_eq!(means("key"), "key");
    }

    #[test]
    fn a_line_that_is_searched_or_kept_stays_as_typed() {
        let test = "if a is \"troll\"\nsay 1\nend\n";
        for rest in ["say a contains \"rope\"", "say input()\nsay a"] {
            let expected = after_asking(&format!("{test}{rest}"));
            assert_eq!(understand(&expected, "A troll.", "The Troll"), "The Troll");
        }
        let expected = after_asking(&format!("{test}say a\nset a to input()\nsay a"));
        assert_eq!(understand(&expected, "A troll.", "The Troll"), "troll");
    }

    #[test]
    fn other_keyboards_are_understood() {
        assert_eq!(understand(&after_asking("say a > 2"), "", "－１２"), "-12");
        assert_eq!(understand(&expecting(&["ileri"]), "", "İLERİ"), "ileri");
    }
}
