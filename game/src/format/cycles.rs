//! Run-length encoding, where a run may be a short cycle: `a b c b c b c` is `a` once, then `b c`
//! three times. A story whose calls never return goes round the same few, so its save stays small.

/// Longer cycles are not looked for, which keeps the work linear.
const LONGEST_CYCLE: usize = 32;
/// A run of fewer items takes more room as a run than written out.
const SHORTEST_RUN: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub struct Run<'a, T> {
    pub times: usize,
    pub items: &'a [T],
}

pub fn runs<T: PartialEq>(mut items: &[T]) -> Vec<Run<'_, T>> {
    let mut runs = vec![];
    while !items.is_empty() {
        let run = cycle_at_start(items).unwrap_or_else(|| {
            let next_cycle = (1..items.len()).find(|at| cycle_at_start(&items[*at..]).is_some());
            Run {
                times: 1,
                items: &items[..next_cycle.unwrap_or(items.len())],
            }
        });
        items = &items[run.times * run.items.len()..];
        runs.push(run);
    }
    runs
}

/// The cycle that covers the most of the first items. Of two that cover as many, the shorter.
fn cycle_at_start<T: PartialEq>(items: &[T]) -> Option<Run<'_, T>> {
    let mut best = None;
    let mut most_covered = SHORTEST_RUN - 1;
    for length in 1..=LONGEST_CYCLE.min(items.len() / 2) {
        let cycle = &items[..length];
        let chunks = items.chunks_exact(length);
        let times = chunks.take_while(|chunk| *chunk == cycle).count();
        if times > 1 && times * length > most_covered {
            most_covered = times * length;
            best = Some(Run {
                times,
                items: cycle,
            });
        }
    }
    best
}

#[cfg(test)]
mod tests {
    fn encoded(text: &str) -> String {
        let runs = super::runs(text.as_bytes()).into_iter();
        runs.map(|run| format!("{}({})", run.times, String::from_utf8_lossy(run.items)))
            .collect()
    }

    #[test]
    fn cycles_are_found_among_single_items() {
        assert_eq!(encoded("abcbcbcde"), "1(a)3(bc)1(de)");
        assert_eq!(encoded("aaaaaaaa"), "8(a)");
    }

    #[test]
    fn short_runs_are_written_out() {
        assert_eq!(encoded("aaab"), "1(aaab)");
        assert_eq!(encoded(""), "");
    }
}
