use bloks_engine::limits::{self, Limit};
use bloks_engine::value::{List, Value as MachineValue};

/// What a variable of a story holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// It has not been given a value.
    #[default]
    Unset,
    /// A whole number. BLOKS uses 1 and 0 for true and false.
    Number(i64),
    /// Text. A typed answer is always text, even if it holds digits.
    Text(String),
    /// A list of any values.
    List(Vec<Value>),
}

impl Value {
    pub(super) fn from_machine(value: &MachineValue) -> Self {
        match value {
            MachineValue::Unset => Self::Unset,
            MachineValue::Number(number) => Self::Number(*number),
            MachineValue::Text(text) => Self::Text(text.to_string()),
            MachineValue::List(items) => Self::List(items.iter().map(Self::from_machine).collect()),
            // Only a save that was edited by hand can put these two in a BLOKS variable.
            MachineValue::Truth(truth) => Self::from(*truth),
            MachineValue::Decimal(number) => Self::Text(number.to_string()),
        }
    }

    /// `depth` is the number of lists around it. Checking that first bounds the recursion.
    pub(super) fn to_machine(&self, depth: usize) -> Result<MachineValue, Limit> {
        match self {
            Self::Unset => Ok(MachineValue::Unset),
            Self::Number(number) => Ok(MachineValue::Number(*number)),
            Self::Text(text) if text.len() > limits::TEXT_BYTES => Err(Limit::Text),
            Self::Text(text) => Ok(MachineValue::text(text)),
            Self::List(_) if depth >= limits::LIST_DEPTH => Err(Limit::ListDepth),
            Self::List(items) => {
                let items = items.iter().map(|item| item.to_machine(depth + 1));
                List::new(items.collect::<Result<Vec<_>, _>>()?).map(MachineValue::List)
            }
        }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Number(truth.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
