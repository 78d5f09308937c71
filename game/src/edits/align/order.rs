//! Pairs the commands between two known ones by their order: those pairs that are part of every
//! longest common subsequence of shapes.
//!
//! If `say, ask` has become `say, say, ask`, every best line-up pairs the questions, but the old
//! `say` may be either new one, and gets no partner.

use super::alignment::Alignment;
use crate::edits::pairing::{MOST_PAIRS, Pairs};

pub(super) fn by_order(alignment: &Alignment) -> Pairs {
    let mut pairs = vec![];
    for (old, new) in alignment.families() {
        pairs.extend(line_up(alignment, &old, &new));
    }
    if pairs.is_empty() {
        // Depth is ignored, for a command that was wrapped in an `if`.
        let old: Vec<usize> = (0..alignment.old.len()).collect();
        let new: Vec<usize> = (0..alignment.new.len()).collect();
        pairs = line_up(alignment, &old, &new);
    }
    pairs
}

fn line_up(alignment: &Alignment, old: &[usize], new: &[usize]) -> Pairs {
    let mut pairs = vec![];
    let mut start = 0;
    for ours in old.split(|at| alignment.partners.of_old(*at).is_some()) {
        let before = old[..start].last().copied();
        let after = old.get(start + ours.len()).copied();
        start += ours.len() + 1;
        if ours.is_empty() {
            continue;
        }
        let Some(theirs) = gap_between(alignment, new, before, after) else {
            continue;
        };
        let same = |a: usize, b: usize| alignment.could_be_same(ours[a], theirs[b]);
        for (a, b) in forced_pairs(ours.len(), theirs.len(), same) {
            let (old, new) = (ours[a], theirs[b]);
            if !alignment.old[old].is_option() && alignment.are_in_same_option(old, new) {
                pairs.push((old, new));
            }
        }
    }
    pairs
}

/// The part of `new` between the partners of two old commands, if nothing in it has a partner.
/// `None` for a command stands for that end of the list.
fn gap_between<'a>(
    alignment: &Alignment,
    new: &'a [usize],
    before: Option<usize>,
    after: Option<usize>,
) -> Option<&'a [usize]> {
    let partners = &alignment.partners;
    let rest = match before {
        Some(before) => &new[new.binary_search(&partners.of_old(before)?).ok()? + 1..],
        None => new,
    };
    let length = rest
        .iter()
        .take_while(|at| partners.of_new(**at).is_none())
        .count();
    let ends_alike = rest.get(length).copied() == after.and_then(|after| partners.of_old(after));
    ends_alike.then(|| &rest[..length])
}

/// The pairs of a row and a column that are part of every longest common subsequence.
fn forced_pairs(rows: usize, columns: usize, same: impl Fn(usize, usize) -> bool) -> Pairs {
    if rows == columns && (0..rows).all(|at| same(at, at)) {
        return (0..rows).map(|at| (at, at)).collect();
    }
    if rows * columns > MOST_PAIRS {
        return vec![];
    }
    let equal: Vec<Vec<bool>> = (0..rows)
        .map(|row| (0..columns).map(|column| same(row, column)).collect())
        .collect();
    let before = prefix_lengths(rows, columns, |row, column| equal[row][column]);
    let after = prefix_lengths(rows, columns, |row, column| {
        equal[rows - 1 - row][columns - 1 - column]
    });
    let longest = before[rows][columns];
    // For each position in a longest subsequence, the pairs that can stand there.
    let mut candidates: Vec<Pairs> = vec![vec![]; longest];
    for row in 0..rows {
        for column in (0..columns).filter(|column| equal[row][*column]) {
            let rank = before[row][column];
            if rank + 1 + after[rows - 1 - row][columns - 1 - column] == longest {
                candidates[rank].push((row, column));
            }
        }
    }
    candidates.retain(|pairs| pairs.len() == 1);
    candidates.concat()
}

/// The length of the longest common subsequence of each number of first rows and first columns.
fn prefix_lengths(
    rows: usize,
    columns: usize,
    equal: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut table = vec![vec![0; columns + 1]; rows + 1];
    for row in 0..rows {
        for column in 0..columns {
            let diagonal = table[row][column] + usize::from(equal(row, column));
            let skipping = table[row][column + 1].max(table[row + 1][column]);
            table[row + 1][column + 1] = diagonal.max(skipping);
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_every_line_up_agrees_on_is_paired() {
        let old = "| One.; set a to input()";
        let new = "| Un.; | Deux.; set a to input()";
        assert_eq!(by_order(&Alignment::sample(old, new, &[])), [(1, 2)]);
    }

    #[test]
    fn a_command_does_not_cross_a_known_one() {
        let old = "set a to input(); stop";
        let new = "stop; set a to input()";
        assert_eq!(by_order(&Alignment::sample(old, new, &[(1, 0)])), []);
    }

    #[test]
    fn a_wrapped_command_is_found() {
        let alignment = Alignment::sample("set a to input()", "if b; set a to input(); end", &[]);
        assert_eq!(by_order(&alignment), [(0, 1)]);
    }
}
