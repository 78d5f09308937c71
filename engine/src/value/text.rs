//! Shared text that grows in place while it has one owner.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::Value;
use crate::limits::Limit;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Text(Arc<Inner>);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Inner {
    string: String,
    /// Kept so that asking for the length in a loop is not quadratic.
    chars: usize,
}

impl Text {
    /// About the bytes that an empty text takes on the heap.
    pub(super) const OVERHEAD: usize = 64;

    pub fn char_count(&self) -> usize {
        self.0.chars
    }

    pub(crate) fn shares_storage(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Becomes another text, in the same storage if that is small and has no other owner.
    pub(crate) fn overwrite(&mut self, text: &str) {
        match Arc::get_mut(&mut self.0).filter(|inner| inner.string.capacity() <= Self::OVERHEAD) {
            Some(inner) => {
                text.clone_into(&mut inner.string);
                inner.chars = count_chars(text);
            }
            None => *self = text.into(),
        }
    }

    /// Appends the value as shown, and adds the bytes copied to `work`.
    pub(super) fn append(&mut self, value: &Value, work: &mut usize) -> Result<(), Limit> {
        if Arc::strong_count(&self.0) > 1 {
            *work += self.len();
        }
        let inner = Arc::make_mut(&mut self.0);
        let old_length = inner.string.len();
        let outcome = value.show_into(&mut inner.string);
        inner.chars += count_chars(&inner.string[old_length..]);
        *work += inner.string.len() - old_length;
        outcome
    }
}

fn count_chars(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.chars().count()
    }
}

impl From<String> for Text {
    fn from(string: String) -> Self {
        Self(Arc::new(Inner {
            chars: count_chars(&string),
            string,
        }))
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.string
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}
