//! Without its answers a save goes by its snapshot, and small edits must leave that exactly as it was.

use std::collections::{BTreeSet, HashMap};

use bloks_engine::machine::{Counted, CounterKind, Frame, Place, Snapshot};
use bloks_engine::value::Value;
use bloks_game::session::{Loaded, Session};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Exact,
    /// At the same question, and told that a used option could not be found, though it is there.
    LostMark,
    /// Went back or was offered a restart, since its question or a pending call was removed.
    PlaceGone,
    /// The same, though they are all still there.
    WentBack,
    Wrong,
}

type Identities = HashMap<Place, usize>;

fn frames(state: &Snapshot, ids: &Identities) -> Vec<(usize, Vec<(usize, String)>)> {
    let loops = |frame: &Frame| {
        let each = frame.loops.iter().map(|state| {
            (
                ids[&Place {
                    command: state.command,
                    ..frame.place.clone()
                }],
                format!("{:?}", state.progress),
            )
        });
        each.collect()
    };
    state
        .calls
        .iter()
        .chain([&state.question])
        .map(|frame| (ids[&frame.place], loops(frame)))
        .collect()
}

/// The counters that stand in commands: the command, the kind and ordinal, and the count.
fn counts(state: &Snapshot, ids: &Identities) -> Vec<(usize, CounterKind, u32, i64)> {
    let counts = state.counts.iter().filter_map(|(id, count)| match id.of {
        Counted::Visits => None,
        Counted::Place { kind, ordinal, .. } => Some((ids[&id.place()?], kind, ordinal, *count)),
    });
    counts.collect()
}

pub fn judge(
    played: &Session,
    old_ids: &Identities,
    loaded: &Loaded,
    new_ids: &Identities,
) -> Outcome {
    let exists = |id: &usize| new_ids.values().any(|other| other == id);
    let is_there = frames(&played.machine().snapshot(0), old_ids)
        .iter()
        .all(|(id, _)| exists(id));
    let fell_back = if is_there {
        Outcome::WentBack
    } else {
        Outcome::PlaceGone
    };
    let Loaded::Resumed(session, report) = loaded else {
        return fell_back;
    };
    let was = played
        .turns()
        .find(|turn| turn.number == session.answers())
        .unwrap()
        .machine
        .snapshot(0);
    let is = session.machine().snapshot(0);
    let marks = |state: &Snapshot, ids: &Identities| {
        state
            .used
            .iter()
            .map(|place| ids[place])
            .filter(exists)
            .collect::<BTreeSet<_>>()
    };
    let (had, has) = (marks(&was, old_ids), marks(&is, new_ids));
    let keeps = |(name, value): (_, &Value)| {
        *value == Value::Unset || is.variables.get(name).is_none_or(|kept| kept == value)
    };
    // A count that is lost must be owned up to.
    let has_counts = counts(&is, new_ids);
    let keeps_counts = counts(&was, old_ids)
        .iter()
        .all(|count| !exists(&count.0) || has_counts.contains(count) || report.may_be_unsound());
    let is_right = frames(&was, old_ids) == frames(&is, new_ids)
        && was.variables.iter().all(keeps)
        && session
            .edition()
            .opening_values()
            .iter()
            .all(|(name, value)| name != "added" || is.variables["added"] == *value)
        && keeps_counts
        && (&was.given, was.dice) == (&is.given, is.dice)
        && (has == had || (has.is_subset(&had) && report.lost_marks))
        && report.went_back.is_some() == (session.answers() < played.answers());
    match (is_right, &report.went_back) {
        (false, _) => Outcome::Wrong,
        (_, Some(_)) => fell_back,
        _ if has == had => Outcome::Exact,
        _ => Outcome::LostMark,
    }
}

/// The text of a save without its `journal` field.
pub fn without_journal(save: &str) -> String {
    let start = save.find("journal:").unwrap();
    let indent = save[..start].rsplit('\n').next().unwrap();
    let is_next_field = |line: &str| {
        let rest = line.strip_prefix(indent);
        rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    let later_lines = save[start..].split_inclusive('\n').skip(1);
    let rest: String = later_lines
        .skip_while(|line| !is_next_field(line))
        .collect();
    save[..start].to_owned() + &rest
}
