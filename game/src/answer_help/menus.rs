//! Finds the entry of a menu that a player has typed.

use bloks_engine::MenuEntry;

use super::words::normalised;

/// The entry with this number or this whole text. One that can be picked comes before a locked one.
pub fn entry_named<'a>(menu: &'a [MenuEntry], typed: &str) -> Option<&'a MenuEntry> {
    let typed = normalised(typed);
    let position = typed
        .parse::<usize>()
        .ok()
        .and_then(|number| number.checked_sub(1));
    let numbered = menu
        .iter()
        .find(|entry| position.is_some() && entry.position() == position);
    let named = menu
        .iter()
        .filter(|entry| normalised(entry.label()) == typed);
    numbered.or_else(|| named.min_by_key(|entry| entry.is_locked()))
}

/// The position of the label that has this number, or else is, starts with or holds this text.
/// `numbered` is how many of the labels, from the first, have numbers.
pub fn entry_hinted_at(labels: &[&str], numbered: usize, typed: &str) -> Option<usize> {
    let typed = normalised(typed);
    if let Ok(number) = typed.parse::<usize>()
        && (1..=numbered).contains(&number)
    {
        return Some(number - 1);
    }
    let labels: Vec<String> = labels.iter().map(|label| normalised(label)).collect();
    let first = |fits: fn(&str, &str) -> bool| labels.iter().position(|label| fits(label, &typed));
    first(|label, typed| label == typed)
        .or_else(|| first(|label, typed| label.starts_with(typed)))
        .or_else(|| first(|label, typed| label.contains(typed)))
}
