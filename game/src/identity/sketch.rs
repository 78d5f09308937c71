//! A bottom-k sketch: the smallest hashes of a story's sentences are a fair sample of them, and two
//! stories that share a sentence both sample it or both leave it out.
//!
//! With a sample of three, the sentences `{2, 5, 7, 9}` and `{2, 6, 7, 8}` are sketched as
//! `{2, 5, 7}` and `{2, 6, 7}`. Two of three are shared, so they are kin.
//!
//! Sketches are written to disk, so how they are made must not change.

use std::collections::BTreeSet;

use bloks_engine::Story;
use bloks_engine::hash::Fnv;
use bloks_engine::text::fold;
use bloks_engine::value::Value;
use serde::{Deserialize, Serialize};

/// Enough to know a story that has grown tenfold, in about a kilobyte.
const SAMPLE: usize = 128;
/// Unrelated stories share a few sentences such as "yes" and "Leave", but hardly this many.
const BEYOND_CHANCE: usize = 8;

/// The texts that `bloks new` writes, with a full stop wherever markup divides one. Stories that
/// began with them are not related by that.
const TEMPLATE_TEXTS: &str = "The rain has followed you all the way to the door. \
    Who shall I say is calling? Look under the mat. There is a key, and a label. For. \
    Unlock the door. Inside, the kettle has just boiled. Expected. Go home. Wet through.";

/// How much of their text two stories share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Unrelated,
    /// Much of the shorter is in the longer, as in two releases of one story.
    Kin,
    /// Most of each is in the other.
    Close,
}

/// The hashes, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sketch(Vec<u32>);

impl Sketch {
    pub fn of(story: &Story) -> Self {
        let program = story.program();
        let mut hashes = BTreeSet::new();
        for constant in &program.constants {
            if let Value::Text(text) = constant {
                hashes.extend(sentences(text));
            }
        }
        for hash in sentences(TEMPLATE_TEXTS) {
            hashes.remove(&hash);
        }
        if hashes.is_empty() {
            // A story without words of its own is known by its lines.
            for source in &program.sources {
                let lines = source.text.lines().map(str::trim);
                let code = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
                hashes.extend(code.map(|line| Fnv::of(line).short()));
            }
        }
        Self(hashes.into_iter().take(SAMPLE).collect())
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        // Above the end of a full sample, nothing is known of that story.
        let end = self.end().min(other.end());
        let (one, two) = (self.up_to(end), other.up_to(end));
        let shared = count_shared(one, two);
        let shorter = one.len().min(two.len());
        let longer = one.len().max(two.len());
        let is_much_of_a_long_story = shared >= BEYOND_CHANCE && shared * 3 >= shorter;
        let is_most_of_a_short_story = shared * 2 > shorter && shared * 4 >= longer;
        if shared * 2 > longer {
            Likeness::Close
        } else if is_much_of_a_long_story || is_most_of_a_short_story {
            Likeness::Kin
        } else {
            Likeness::Unrelated
        }
    }

    fn end(&self) -> u32 {
        self.0.get(SAMPLE - 1).copied().unwrap_or(u32::MAX)
    }

    fn up_to(&self, end: u32) -> &[u32] {
        &self.0[..self.0.partition_point(|hash| *hash <= end)]
    }
}

/// A hash of the words of each sentence, whatever their case and punctuation.
fn sentences(text: &str) -> Vec<u32> {
    let mut hashes = vec![];
    for sentence in text.split(['.', '!', '?', '\n', '。', '！', '？']) {
        let mut hash = None;
        let words = sentence.split(|letter: char| !letter.is_alphanumeric());
        for word in words.filter(|word| !word.is_empty()) {
            let so_far: Fnv = hash.unwrap_or_default();
            hash = Some(if word.is_ascii() {
                so_far.with_lowercase(word)
            } else {
                so_far.with(fold(word))
            });
        }
        hashes.extend(hash.map(Fnv::short));
    }
    hashes
}

/// Both are in order.
fn count_shared(one: &[u32], two: &[u32]) -> usize {
    let mut shared = 0;
    let mut at = 0;
    for hash in one {
        while at < two.len() && two[at] < *hash {
            at += 1;
        }
        shared += usize::from(two.get(at) == Some(hash));
    }
    shared
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    fn saying(sentences: Range<u32>) -> Sketch {
        let lines = sentences.map(|number| format!("say \"This is line {number}.\"\n"));
        let text = format!("BLOK main\n{}END", lines.collect::<String>());
        Sketch::of(&Story::compile("story.bloks", &text).unwrap())
    }

    #[test]
    fn likeness_follows_the_share_of_sentences_at_any_length() {
        let cases = [
            (0..2, 1..3, Likeness::Unrelated),
            (0..3, 1..4, Likeness::Close),
            (0..3, 0..10, Likeness::Kin),
            (0..3, 0..100, Likeness::Unrelated),
            (0..2000, 200..2200, Likeness::Close),
            (0..500, 0..4000, Likeness::Kin),
            (0..2000, 1800..3800, Likeness::Unrelated),
        ];
        for (one, two, expected) in cases {
            let case = format!("{one:?} {two:?}");
            let (one, two) = (saying(one), saying(two));
            assert_eq!(one.likeness(&two), expected, "{case}");
            assert_eq!(two.likeness(&one), expected, "{case}");
        }
    }
}
