//! Values as bytes. Two values give the same bytes only if their [`Need`] cannot tell them apart,
//! and no value's bytes are the start of another's.

use std::hash::{Hash, Hasher};

use bloks_engine::value::{List, Value};

use super::need::{ListNeed, Need};

/// Stands for a state. It is long enough that two different states are not expected to share one.
pub type Fingerprint = [u64; 2];

/// A number below this is its own byte. The bytes from here up say what follows.
const SMALL: u8 = 250;
const LARGE: u8 = SMALL;
const UNSET: u8 = SMALL + 1;
const UNORDERED: u8 = SMALL + 2;
const WHOLE: u8 = SMALL + 3;

/// A [`Need`] in the form that is quickest to apply.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    floor: i64,
    ceiling: i64,
    tells_unset: bool,
    list: ListNeed,
}

impl From<Need> for Filter {
    fn from(need: Need) -> Self {
        let narrow = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Self {
            floor: narrow(need.floor),
            ceiling: narrow(need.ceiling),
            tells_unset: need.tells_unset,
            list: need.list,
        }
    }
}

pub(super) struct Bytes<'a>(&'a mut Vec<u8>);

impl<'a> Bytes<'a> {
    pub fn new(scratch: &'a mut Vec<u8>) -> Self {
        scratch.clear();
        Self(scratch)
    }

    pub fn fingerprint(self) -> Fingerprint {
        let hash = xxhash_rust::xxh3::xxh3_128(self.0);
        [hash as u64, (hash >> 64) as u64]
    }

    #[inline]
    pub fn count(&mut self, count: usize) {
        self.number(count as i64);
    }

    #[inline]
    fn number(&mut self, number: i64) {
        if (0..SMALL.into()).contains(&number) {
            self.0.push(number as u8);
        } else {
            self.0.push(LARGE);
            self.0.extend_from_slice(&number.to_le_bytes());
        }
    }

    #[inline(always)]
    pub fn value(&mut self, value: &Value, filter: &Filter) {
        let number = match value {
            Value::Number(number) => *number,
            Value::Unset if filter.tells_unset => return self.0.push(UNSET),
            Value::Unset => 0,
            Value::Text(_) | Value::List(_) | Value::Decimal(_) | Value::Truth(_) => {
                return self.other(value, filter.list);
            }
        };
        self.number(number.max(filter.floor).min(filter.ceiling));
    }

    #[inline(never)]
    fn other(&mut self, value: &Value, need: ListNeed) {
        if let Value::List(list) = value
            && let Some(items) = unordered(list, need)
        {
            self.0.push(UNORDERED);
            items.hash(self);
        } else {
            self.0.push(WHOLE);
            value.hash(self);
        }
    }
}

impl Hasher for Bytes<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.0)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item<'a> {
    Number(i64),
    Word(&'a str),
}

/// The items in a standard order, if theirs cannot matter.
///
/// `remove` takes the first item that `is` its value, and both `1` and `"1"` are `1`. So a list
/// keeps its order if it has an item that could be taken for a different one.
fn unordered(list: &List, need: ListNeed) -> Option<Vec<Item<'_>>> {
    if need == ListNeed::Order {
        return None;
    }
    let mut items = Vec::with_capacity(list.len());
    for item in list.iter() {
        items.push(match item {
            Value::Number(number) => Item::Number(*number),
            Value::Text(text) if !text.is_empty() && item.as_number().is_none() => Item::Word(text),
            Value::Unset
            | Value::Text(_)
            | Value::List(_)
            | Value::Decimal(_)
            | Value::Truth(_) => {
                return None;
            }
        });
    }
    items.sort_unstable();
    if need == ListNeed::Members {
        items.dedup();
    }
    Some(items)
}
