//! Helps a player to type what the story is waiting for.

mod menus;
mod phrases;
mod words;

use std::ops::Range;

use bloks_engine::answers::{Expectations, Form, Relation};
use bloks_engine::text::fold;
use bloks_engine::value::Value;

pub use menus::{entry_hinted_at, entry_named};
pub use phrases::understand;
pub use words::normalised;

use words::mentions;

/// A text that the story tests the answer for.
struct ExpectedText<'a> {
    /// As the story has it.
    exact: &'a str,
    /// As a player would write it: the block `dark_cellar` is "dark cellar".
    written: String,
}

impl ExpectedText<'_> {
    /// Where it stands as whole words in a text that is already normalised.
    fn places_in(&self, text: &str) -> Vec<Range<usize>> {
        let as_written = mentions(text, &self.written);
        if as_written.is_empty() {
            mentions(text, self.exact)
        } else {
            as_written
        }
    }
}

fn expected_texts(expectations: &Expectations) -> Vec<ExpectedText<'_>> {
    let mut texts = vec![];
    for test in &expectations.tests {
        let (Value::Text(exact), Form::Text) = (&test.value, test.form) else {
            continue;
        };
        let written = match test.relation {
            Relation::Order => continue,
            Relation::Calls if fold(exact) == "main" => continue,
            Relation::Calls => exact.replace('_', " "),
            Relation::Equals | Relation::Contains | Relation::Within => exact.to_string(),
        };
        texts.push(ExpectedText { exact, written });
    }
    texts
}

/// The one expected text that `typed` differs from only in case, spacing, curly quotes or Unicode
/// composition.
fn correct<'a>(expectations: &'a Expectations, typed: &str) -> Option<&'a str> {
    let without_spaces = |text: &str| normalised(text).replace(' ', "");
    let wanted = without_spaces(typed);
    let near = expected_texts(expectations)
        .into_iter()
        .filter(|text| {
            without_spaces(text.exact) == wanted || without_spaces(&text.written) == wanted
        })
        .map(|text| text.exact);
    only_one(near)
}

/// The text that all of them are, if there are any and they agree.
fn only_one<'a>(mut texts: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let first = texts.next()?;
    texts.all(|other| other == first).then_some(first)
}

/// Whether the story has any use for an answer that is none of its texts, other than to refuse it.
pub fn takes_any_words(expectations: &Expectations) -> bool {
    expectations.is_kept || expectations.tests.is_empty()
}

/// Whether the story would recognise this answer as one of its texts.
pub fn is_expected(expectations: &Expectations, answer: &str) -> bool {
    expectations.tests.iter().any(|test| {
        let (Value::Text(text), Form::Text) = (&test.value, test.form) else {
            return false;
        };
        match test.relation {
            Relation::Equals | Relation::Within | Relation::Calls => {
                fold(answer.trim()) == fold(text)
            }
            Relation::Contains => fold(answer).contains(&fold(text)),
            Relation::Order => false,
        }
    })
}

/// The expected texts that `said` mentions as whole words, in the order that it does.
pub fn suggestions(expectations: &Expectations, said: &str) -> Vec<String> {
    let said = normalised(said);
    let mut found: Vec<(usize, String)> = vec![];
    for text in expected_texts(expectations) {
        if let Some(place) = text.places_in(&said).pop() {
            found.push((place.start, text.written));
        }
    }
    found.sort();
    found.dedup_by(|a, b| normalised(&a.1) == normalised(&b.1));
    found.into_iter().map(|(_, text)| text).collect()
}

/// What the story said, less its echoes of the line that the player typed. Otherwise "Never heard
/// of dog shadow cat" would count as a mention of each guess.
pub fn without_echoes(said: &str, typed: &str) -> String {
    let mut said = normalised(said);
    for echo in mentions(&said, typed).into_iter().rev() {
        said.replace_range(echo, "…");
    }
    said
}

#[cfg(test)]
mod tests {
    use bloks_engine::answers::Analyser;
    use bloks_engine::{Machine, Story};

    use super::*;

    /// What a story expects when it compares its answer with each of the texts.
    pub(super) fn expecting(texts: &[&str]) -> Expectations {
        let tests: String = texts
            .iter()
            .map(|text| format!("if a is \"{text}\"\nstop\nend\n"))
            .collect();
        after_asking(&tests)
    }

    /// What a story expects when these commands follow `set a to input()`.
    pub(super) fn after_asking(commands: &str) -> Expectations {
        let source = format!("BLOK main\nset a to input()\n{commands}\nEND");
        let mut machine = Machine::new(&Story::compile("test", &source).unwrap(), 0);
        machine.resume(100);
        Analyser::default().expectations(&machine)
    }

    #[test]
    fn case_spacing_and_curly_quotes_are_forgiven() {
        let expected = expecting(&["don't go", "stay"]);
        assert_eq!(correct(&expected, "  DON’T  go "), Some("don't go"));
        assert_eq!(correct(&expected, "leave"), None);
    }

    #[test]
    fn an_answer_that_is_near_two_texts_stays_as_typed() {
        assert_eq!(correct(&expecting(&["may", "May"]), "MAY"), None);
    }

    #[test]
    fn only_whole_words_that_were_said_are_suggested() {
        let expected = expecting(&["ford", "bridge", "don", "home", "桥"]);
        let said = "You can't afford it. Don't go home: take the Bridge. 过桥吗";
        assert_eq!(suggestions(&expected, said), ["home", "bridge", "桥"]);
    }
}
