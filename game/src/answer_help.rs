//! Helps a player to type what the story is waiting for.

use bloks_engine::answers::{Expectations, Form, Relation};
use bloks_engine::text::fold;
use bloks_engine::value::Value;

/// Chinese, Japanese and their neighbours start here. They put no spaces between words.
const FIRST_UNSPACED_LETTER: char = '\u{2e80}';

/// A text that the story tests the answer for.
struct ExpectedText<'a> {
    /// As the story has it.
    exact: &'a str,
    /// As a player would write it: the block `dark_cellar` is "dark cellar".
    written: String,
}

fn expected_texts(expectations: &Expectations) -> Vec<ExpectedText<'_>> {
    let mut texts = vec![];
    for test in &expectations.tests {
        let (Value::Text(exact), Form::Text { .. }) = (&test.value, test.form) else {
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

/// The text in lower case, with plain quotes and single spaces.
fn normalised(text: &str) -> String {
    let plain = fold(text)
        .replace(['’', '‘', 'ʼ'], "'")
        .replace(['“', '”'], "\"");
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The one expected text that `typed` differs from only in case, spacing, curly quotes or Unicode
/// composition. If there is none, or more than one, this is `typed` itself.
pub fn correct<'a>(expectations: &'a Expectations, typed: &'a str) -> &'a str {
    let without_spaces = |text: &str| normalised(text).replace(' ', "");
    let wanted = without_spaces(typed);
    let mut near: Vec<&str> = expected_texts(expectations)
        .into_iter()
        .filter(|text| {
            without_spaces(text.exact) == wanted || without_spaces(&text.written) == wanted
        })
        .map(|text| text.exact)
        .collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [only] => only,
        _ => typed,
    }
}

/// Whether the story would recognise this answer as one of its texts.
pub fn is_expected(expectations: &Expectations, answer: &str) -> bool {
    expectations.tests.iter().any(|test| {
        let (Value::Text(text), Form::Text { .. }) = (&test.value, test.form) else {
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
        let mention =
            last_mention(&said, &text.written).or_else(|| last_mention(&said, text.exact));
        if let Some(position) = mention {
            found.push((position, text.written));
        }
    }
    found.sort();
    found.dedup_by(|a, b| normalised(&a.1) == normalised(&b.1));
    found.into_iter().map(|(_, text)| text).collect()
}

/// Where `text` last stands as whole words in `said`, which is already normalised.
fn last_mention(said: &str, text: &str) -> Option<usize> {
    let text = normalised(text);
    if text.is_empty() {
        return None;
    }
    let is_in_word = |c: char| c.is_alphanumeric() && c < FIRST_UNSPACED_LETTER;
    let stands_alone = |start: &usize| {
        // An apostrophe does not end a word: "don't" is no mention of "don".
        let before = said[..*start].trim_end_matches('\'');
        let after = said[start + text.len()..].trim_start_matches('\'');
        let joins_before = before.ends_with(is_in_word) && text.starts_with(is_in_word);
        let joins_after = after.starts_with(is_in_word) && text.ends_with(is_in_word);
        !joins_before && !joins_after
    };
    said.match_indices(&text)
        .map(|(start, _)| start)
        .filter(stands_alone)
        .last()
}

#[cfg(test)]
mod tests {
    use bloks_engine::answers::Analyser;
    use bloks_engine::{Machine, Story};

    use super::*;

    /// What a story expects when it compares its answer with each of the texts.
    fn expecting(texts: &[&str]) -> Expectations {
        let tests: String = texts
            .iter()
            .map(|text| format!("if a is \"{text}\"\nstop\nend\n"))
            .collect();
        let source = format!("BLOK main\nset a to input()\n{tests}END");
        let mut machine = Machine::new(&Story::compile("test", &source).unwrap(), 0);
        machine.resume(100);
        Analyser::default().expectations(&machine)
    }

    #[test]
    fn case_spacing_and_curly_quotes_are_forgiven() {
        let expected = expecting(&["don't go", "stay"]);
        assert_eq!(correct(&expected, "  DON’T  go "), "don't go");
        assert_eq!(correct(&expected, "leave"), "leave");
    }

    #[test]
    fn an_answer_that_is_near_two_texts_stays_as_typed() {
        assert_eq!(correct(&expecting(&["may", "May"]), "MAY"), "MAY");
    }

    #[test]
    fn only_whole_words_that_were_said_are_suggested() {
        let expected = expecting(&["ford", "bridge", "don", "home", "桥"]);
        let said = "You can't afford it. Don't go home: take the Bridge. 过桥吗";
        assert_eq!(suggestions(&expected, said), ["home", "bridge", "桥"]);
    }
}
