//! Long lists and texts, written as their difference from another turn's.
//!
//! The difference is one stretch, found by trimming the common start and end. From `[a, b, c, d]` to
//! `[a, x, d]` it is "at 1, replace 2 items with `[x]`".

use bloks_engine::limits;
use bloks_engine::value::{List, Value};

use super::schema::Patch;
use super::value::SavedValue;

/// A value that takes fewer bytes than this is easier to read whole.
const WORTH_A_PATCH: usize = 256;

/// The patch that turns `from` into `to`, if both are lists or both are texts, and `to` is long.
pub fn between(from: &Value, to: &Value) -> Option<Patch> {
    if to.weight() < WORTH_A_PATCH {
        return None;
    }
    match (from, to) {
        (Value::List(from), Value::List(to)) => {
            let start = equal_run(from.iter(), to.iter());
            let end = equal_run(from.iter().skip(start).rev(), to.iter().skip(start).rev());
            let middle = to.iter().take(to.len() - end).skip(start);
            Some(Patch {
                at: start,
                length: from.len() - start - end,
                with: SavedValue(Value::List(List::new(middle.cloned()).ok()?)),
            })
        }
        // Texts grow at their end, so only the common start is trimmed.
        (Value::Text(from), Value::Text(to)) => {
            let start = from.floor_char_boundary(equal_run(from.bytes(), to.bytes()));
            Some(Patch {
                at: start,
                length: from.len() - start,
                with: SavedValue(Value::text(to.get(start..)?)),
            })
        }
        _ => None,
    }
}

/// How many of the first items are equal.
fn equal_run<T: PartialEq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

/// The patched value, or `None` if the patch does not fit it or the result passes a limit.
pub fn apply(patch: &Patch, value: &Value) -> Option<Value> {
    let end = patch.at.checked_add(patch.length)?;
    match (value, &patch.with.0) {
        (Value::List(list), Value::List(middle)) if end <= list.len() => {
            let before = list.iter().take(patch.at);
            let items = before.chain(middle.iter()).chain(list.iter().skip(end));
            List::new(items.cloned()).ok().map(Value::List)
        }
        (Value::Text(text), Value::Text(middle)) => {
            let patched = [text.get(..patch.at)?, middle, text.get(end..)?].concat();
            (patched.len() <= limits::TEXT_BYTES).then(|| Value::text(patched))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(items: impl IntoIterator<Item = i64>) -> Value {
        Value::List(List::new(items.into_iter().map(Value::Number)).unwrap())
    }

    #[test]
    fn a_patch_holds_only_the_stretch_that_differs() {
        let to = list((0..10).chain([-1]).chain(12..40));
        let patch = between(&list(0..40), &to).unwrap();
        assert_eq!(
            (patch.at, patch.length, &patch.with.0),
            (10, 2, &list([-1]))
        );
        assert_eq!(apply(&patch, &list(0..40)), Some(to));
    }

    #[test]
    fn a_run_of_equal_items_is_not_trimmed_twice() {
        let (from, to) = (list([7; 40]), list([7; 30]));
        assert_eq!(apply(&between(&from, &to).unwrap(), &from), Some(to));
    }

    #[test]
    fn a_text_is_cut_between_characters() {
        // The last letters share their first byte.
        let [from, to] = ["é", "è"].map(|last| Value::text("x".repeat(300) + last));
        let patch = between(&from, &to).unwrap();
        assert_eq!(patch.at, 300);
        assert_eq!(apply(&patch, &from), Some(to));
    }

    #[test]
    fn a_patch_that_does_not_fit_is_refused() {
        let patch = between(&list(0..40), &list(1..40)).unwrap();
        assert_eq!(apply(&patch, &list([])), None);
        assert_eq!(apply(&patch, &Value::text("text")), None);
    }
}
