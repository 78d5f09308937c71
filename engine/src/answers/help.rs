//! Helps a player to type what the story is waiting for.

use super::{Expectations, Form, Relation};
use crate::text::fold;
use crate::value::Value;

/// The text in lower case, with plain quotes and single spaces.
fn loosely(text: &str) -> String {
    let plain = fold(text)
        .replace(['’', '‘', 'ʼ'], "'")
        .replace(['“', '”'], "\"");
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Expectations {
    /// Each text that is tested for, as the story has it and as a player would write it.
    fn texts(&self) -> impl Iterator<Item = (&str, String)> {
        self.tests
            .iter()
            .filter_map(|test| match (&test.value, test.form, test.relation) {
                (_, _, Relation::Order) => None,
                (Value::Text(name), Form::Text { .. }, Relation::Calls) => {
                    (fold(name) != "main").then(|| (&**name, name.replace('_', " ")))
                }
                (Value::Text(text), Form::Text { .. }, _) => Some((&**text, text.to_string())),
                _ => None,
            })
    }

    /// The one expected text that `typed` differs from only in case, spacing, curly quotes or
    /// Unicode composition; otherwise `typed` itself.
    pub(crate) fn correct<'a>(&'a self, typed: &'a str) -> &'a str {
        let key = |text: &str| loosely(text).replace(' ', "");
        let wanted = key(typed);
        let near = self
            .texts()
            .filter(|(exact, written)| key(exact) == wanted || key(written) == wanted);
        let mut near: Vec<&str> = near.map(|(exact, _)| exact).collect();
        near.sort_unstable();
        near.dedup();
        if let [only] = near[..] { only } else { typed }
    }

    /// The expected texts that `said` mentions as whole words, in the order that it does.
    pub fn suggestions(&self, said: &str) -> Vec<String> {
        let said = loosely(said);
        // Scripts such as Chinese put no spaces between words.
        let joins = |c: char| c.is_alphanumeric() && c < '\u{2e80}';
        let mention = |text: &str| {
            let text = loosely(text);
            let stands_alone = |at: &usize| {
                let (before, after) = (&said[..*at], &said[at + text.len()..]);
                let (before, after) = (
                    before.trim_end_matches('\''),
                    after.trim_start_matches('\''),
                );
                !(before.ends_with(joins) && text.starts_with(joins)
                    || after.starts_with(joins) && text.ends_with(joins))
            };
            said.match_indices(&text)
                .map(|(at, _)| at)
                .filter(|_| !text.is_empty())
                .filter(stands_alone)
                .last()
        };
        let mentioned = self
            .texts()
            .filter_map(|(exact, written)| Some((mention(&written).or(mention(exact))?, written)));
        let mut found: Vec<(usize, String)> = mentioned.collect();
        found.sort();
        found.dedup_by(|a, b| loosely(&a.1) == loosely(&b.1));
        found.into_iter().map(|(_, text)| text).collect()
    }
}
