//! The counters of `visits`, `first time` and prose that varies, to and from their saved form.

use std::collections::BTreeMap;

use bloks_engine::machine::{Counted, CounterId, CounterKind};

use super::schema::Counter;

type Counts = BTreeMap<CounterId, i64>;

pub fn write_counter(id: &CounterId) -> Counter {
    let block = id.block.to_string();
    match id.of {
        Counted::Visits => Counter::Visits(block),
        Counted::Place {
            command,
            kind,
            ordinal,
        } => match kind {
            CounterKind::FirstTime => Counter::FirstTime(block, command, ordinal),
            CounterKind::InTurn => Counter::InTurn(block, command, ordinal),
            CounterKind::InALoop => Counter::InALoop(block, command, ordinal),
        },
    }
}

pub fn read_counter(saved: &Counter) -> CounterId {
    let at = |command: &u32, kind, ordinal: &u32| Counted::Place {
        command: *command,
        kind,
        ordinal: *ordinal,
    };
    let (block, of) = match saved {
        Counter::Visits(block) => (block, Counted::Visits),
        Counter::FirstTime(block, command, ordinal) => {
            (block, at(command, CounterKind::FirstTime, ordinal))
        }
        Counter::InTurn(block, command, ordinal) => {
            (block, at(command, CounterKind::InTurn, ordinal))
        }
        Counter::InALoop(block, command, ordinal) => {
            (block, at(command, CounterKind::InALoop, ordinal))
        }
    };
    CounterId {
        block: block.as_str().into(),
        of,
    }
}

/// The counts that differ from those of the turn after it. One that had not begun is written as 0.
pub fn write(counts: &Counts, later: &Counts) -> Vec<(Counter, i64)> {
    let changed = counts
        .iter()
        .filter(|(id, count)| later.get(id) != Some(count));
    let not_begun = later.keys().filter(|id| !counts.contains_key(id));
    changed
        .chain(not_begun.map(|id| (id, &0)))
        .map(|(id, count)| (write_counter(id), *count))
        .collect()
}

pub fn read(saved: &[(Counter, i64)], later: &Counts) -> Counts {
    let mut counts = later.clone();
    for (counter, count) in saved {
        counts.insert(read_counter(counter), *count);
    }
    counts.retain(|_, count| *count > 0);
    counts
}
