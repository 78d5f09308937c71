//! Hashes of the latest turn, which show whether someone has edited the save.
//!
//! Replay would undo such an edit. So a changed variable joins the journal as a write at that
//! question, and any other change makes the game go on without a journal.

use std::collections::BTreeMap;

use bloks_engine::hash::Fnv;
use bloks_engine::text::fold;
use bloks_engine::value::Value;

use super::schema::{SaveFile, Turn};
use crate::journal::{HostWrite, Journal, Timing};

/// The hash of the place, then one for each of the save's `variables`, in hexadecimal.
pub fn of(file: &SaveFile) -> String {
    let values = values(&file.turn);
    let hash_of = |name: &String| hash(Fnv::default(), values.get(name).unwrap_or(&&Value::Unset));
    let hashes = [place_hash(file)]
        .into_iter()
        .chain(file.variables.keys().map(hash_of));
    let hashes: Vec<String> = hashes.map(|hash| format!("{:x}", hash.short())).collect();
    hashes.join(" ")
}

/// The journal with the edits that were made to the save, or `None` if it cannot hold them.
pub fn with_edits(journal: Journal, file: &SaveFile) -> Option<Journal> {
    let seal = of(file);
    if seal == file.seal {
        return Some(journal);
    }
    let now: Vec<&str> = seal.split(' ').collect();
    let sealed: Vec<&str> = file.seal.split(' ').collect();
    if now.len() != sealed.len() || now.first() != sealed.first() {
        return None;
    }
    let values = values(&file.turn);
    journal.amended(|leg| {
        for (position, name) in (1..).zip(file.variables.keys()) {
            if now[position] != sealed[position] {
                leg.note_write(HostWrite {
                    timing: Timing::AtQuestion,
                    name: name.as_str().into(),
                    value: values.get(name).copied().cloned().unwrap_or_default(),
                });
            }
        }
    })
}

fn values(turn: &Turn) -> BTreeMap<String, &Value> {
    let variables = turn.variables.iter();
    variables
        .map(|(name, value)| (fold(name), &value.0))
        .collect()
}

/// A hash of all that decides how play goes on, the variables apart.
fn place_hash(file: &SaveFile) -> Fnv {
    let turn = &file.turn;
    let parts = (
        turn.number,
        &turn.calls,
        &turn.question,
        &turn.given,
        turn.dice,
        &turn.used,
    );
    let hash = Fnv::of(ron::to_string(&parts).unwrap_or_default()).with(file.seed.to_le_bytes());
    // A save without the field must keep the seal that it was written with.
    if turn.counts.is_empty() {
        return hash;
    }
    hash.with(ron::to_string(&turn.counts).unwrap_or_default())
}

/// The depth of lists is limited, which bounds the recursion.
fn hash(so_far: Fnv, value: &Value) -> Fnv {
    match value {
        Value::Unset => so_far.with("unset"),
        Value::Number(number) => so_far.with(number.to_le_bytes()),
        Value::Decimal(number) => so_far.with("decimal").with(number.to_le_bytes()),
        Value::Truth(truth) => so_far.with([u8::from(*truth)]),
        Value::Text(text) => so_far.with("text").with(&**text),
        Value::List(items) => items.iter().fold(so_far.with("["), hash).with("]"),
    }
}
