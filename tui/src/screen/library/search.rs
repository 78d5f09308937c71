//! Ranks stories by how well they fit what was typed.

use std::cmp::Reverse;

use bloks_stories::Listing;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

/// The positions of the stories that fit, the best first. A story that has the word, in its title
/// or anywhere else, comes before one whose title only has its letters.
pub fn ranked<'a>(query: &str, listings: impl Iterator<Item = &'a Listing>) -> Vec<usize> {
    let pattern =
        |kind: AtomKind| Pattern::new(query, CaseMatching::Ignore, Normalization::Smart, kind);
    let (exact, fuzzy) = (pattern(AtomKind::Substring), pattern(AtomKind::Fuzzy));
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut buffer = vec![];
    let mut ranked = vec![];
    for (at, listing) in listings.enumerate() {
        let author = listing.author.as_deref().unwrap_or_default();
        let description = listing.description.as_deref().unwrap_or_default();
        let everything = format!("{} {author} {description}", listing.title);
        let tries = [
            (&exact, &listing.title),
            (&exact, &everything),
            (&fuzzy, &listing.title),
        ];
        for (rank, (pattern, text)) in tries.into_iter().enumerate() {
            if let Some(points) = pattern.score(Utf32Str::new(text, &mut buffer), &mut matcher) {
                ranked.push((rank, Reverse(points), at));
                break;
            }
        }
    }
    ranked.sort();
    ranked.into_iter().map(|(_, _, at)| at).collect()
}
