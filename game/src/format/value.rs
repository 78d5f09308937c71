//! Values as RON's own: `5`, `"text"`, `[1, 2]`, `1.5`, `true`, and `()` for unset.

use std::fmt;

use bloks_engine::limits::{self, Limit};
use bloks_engine::value::{List, Value};
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

/// Shares its storage with the machine's value, so that saving copies nothing.
pub struct SavedValue(pub Value);

struct Borrowed<'a>(&'a Value);

impl Serialize for SavedValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Borrowed(&self.0).serialize(serializer)
    }
}

impl Serialize for Borrowed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Unset => serializer.serialize_unit(),
            Value::Number(number) => serializer.serialize_i64(*number),
            Value::Decimal(number) => serializer.serialize_f64(*number),
            Value::Truth(truth) => serializer.serialize_bool(*truth),
            Value::Text(text) => serializer.serialize_str(text),
            Value::List(list) => serializer.collect_seq(list.iter().map(Borrowed)),
        }
    }
}

impl<'de> Deserialize<'de> for SavedValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor).map(Self)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a text or a list")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Unset)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Truth(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        number
            .try_into()
            .map(Value::Number)
            .map_err(|_| E::custom("this number is too big"))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Decimal(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        if text.len() > limits::TEXT_BYTES {
            Err(E::custom(Limit::Text))
        } else {
            Ok(Value::text(text))
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Value, A::Error> {
        let mut items = vec![];
        while let Some(SavedValue(item)) = sequence.next_element()? {
            if items.len() == limits::LIST_ITEMS {
                return Err(de::Error::custom(Limit::ListItems));
            }
            items.push(item);
        }
        List::new(items).map(Value::List).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::SavedValue;
    use crate::format::text::from_ron;

    #[test]
    fn each_kind_of_value_reads_back_as_it_was_written() {
        let text = r#"[(),-9223372036854775808,0.5,2.0,true,"5","a\"\n",[[]]]"#;
        let value: SavedValue = from_ron(text).unwrap();
        assert_eq!(ron::to_string(&value).unwrap(), text);
    }

    #[test]
    fn a_value_that_no_story_could_hold_is_refused() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(from_ron::<SavedValue>(&nested(32)).is_ok());
        for text in [&nested(33), "9223372036854775808", "{1: 2}"] {
            assert!(from_ron::<SavedValue>(text).is_err(), "{text}");
        }
    }
}
