//! Values. Copies share their storage until one of them is changed.

mod fault;
mod list;
pub(crate) mod operations;
mod text;

use std::hash::{Hash, Hasher};

pub use fault::Fault;
pub use list::List;
pub use operations::{Binary, Unary};
pub use text::Text;

use crate::limits::{self, Limit};
use crate::text::shorten;

#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Unset,
    Number(i64),
    /// No BLOKS value is a decimal, apart from the length of a `wait`.
    Decimal(f64),
    /// For languages that keep true and false apart from numbers.
    Truth(bool),
    Text(Text),
    List(List),
}

impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(Text::from(text.into()))
    }

    /// The number that this value reads as.
    pub fn as_number(&self) -> Option<i64> {
        match self {
            Self::Unset => Some(0),
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
            Self::Decimal(_) | Self::Truth(_) | Self::List(_) => None,
        }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::Unset => false,
            Self::Number(number) => *number != 0,
            Self::Decimal(number) => *number != 0.0,
            Self::Truth(truth) => *truth,
            Self::Text(text) => !text.is_empty() && self.as_number() != Some(0),
            Self::List(list) => !list.is_empty(),
        }
    }

    /// The language's `is`, which is looser than `==`.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(number), text @ Self::Text(_))
            | (text @ Self::Text(_), Self::Number(number)) => text.as_number() == Some(*number),
            (Self::List(a), Self::List(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.is(b))
            }
            (Self::Unset, Self::Text(text)) | (Self::Text(text), Self::Unset) => text.is_empty(),
            (Self::Unset, value) | (value, Self::Unset) => !value.is_true(),
            _ => self == other,
        }
    }

    /// Appends the value as `say` shows it.
    #[inline(always)]
    pub fn show_into(&self, out: &mut String) -> Result<(), Limit> {
        match self {
            Self::Text(text) => out.push_str(text),
            other => other.spell_into(out)?,
        }
        if out.len() > limits::TEXT_BYTES {
            Err(Limit::Text)
        } else {
            Ok(())
        }
    }

    /// The cases of [`Self::show_into`] that are too long to inline.
    fn spell_into(&self, out: &mut String) -> Result<(), Limit> {
        match self {
            Self::Unset | Self::Text(_) => {}
            Self::Number(number) => out.push_str(itoa::Buffer::new().format(*number)),
            Self::Decimal(number) => out.push_str(&format!("{number:?}")),
            Self::Truth(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Self::List(list) => {
                for (at, item) in list.iter().enumerate() {
                    if at > 0 {
                        out.push_str(", ");
                    }
                    item.show_into(out)?;
                }
            }
        }
        Ok(())
    }

    pub fn shown(&self) -> Result<Text, Limit> {
        if let Self::Text(text) = self
            && text.len() <= limits::TEXT_BYTES
        {
            return Ok(text.clone());
        }
        let mut out = String::new();
        self.show_into(&mut out)?;
        Ok(out.into())
    }

    /// The value as an author would write it, cut short: for messages.
    pub fn brief(&self) -> String {
        const ITEMS: usize = 8;
        match self {
            Self::Unset => "unset".to_owned(),
            Self::Text(text) => format!("\"{}\"", shorten(text, 40)),
            Self::List(list) => {
                let inner = |item: &Self| {
                    if matches!(item, Self::List(_)) {
                        "[…]".to_owned()
                    } else {
                        item.brief()
                    }
                };
                let items: Vec<String> = list.iter().take(ITEMS).map(inner).collect();
                format!(
                    "[{}{}]",
                    items.join(", "),
                    if list.len() > ITEMS { ", …" } else { "" }
                )
            }
            _ => self
                .shown()
                .map(|text| text.to_string())
                .unwrap_or_default(),
        }
    }

    /// The bytes that the value would take if it shared nothing.
    pub fn weight(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) => Text::OVERHEAD + text.len(),
                Self::List(list) => list.weight(),
                _ => 0,
            }
    }

    /// The bytes that keeping `self` costs beside `other`, with which it may share storage.
    pub(crate) fn weight_beside(&self, other: &Self) -> usize {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) if a.shares_storage(b) => 0,
            (Self::List(a), Self::List(b)) => a.weight_beside(b),
            _ => self.weight() - size_of::<Self>(),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unset, Self::Unset) => true,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Decimal(a), Self::Decimal(b)) => a.to_bits() == b.to_bits(),
            (Self::Truth(a), Self::Truth(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Unset => {}
            Self::Number(number) => number.hash(hasher),
            Self::Decimal(number) => number.to_bits().hash(hasher),
            Self::Truth(truth) => truth.hash(hasher),
            Self::Text(text) => text.hash(hasher),
            Self::List(list) => list.hash(hasher),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_value_is_two_words() {
        assert_eq!(size_of::<super::Value>(), 16);
    }
}
