//! The names of a story's autosaves.

use crate::host::Storage;

/// An autosave and the one before it. When an autosave cannot be read, its pair of files is left as
/// it is, and the pair with the next number is used.
#[derive(Clone, Debug)]
pub struct AutosaveFiles {
    number: u32,
    pub latest: String,
    pub fallback: String,
}

impl AutosaveFiles {
    fn numbered(number: u32) -> Self {
        let stem = match number {
            1 => "autosave".to_owned(),
            _ => format!("autosave-{number}"),
        };
        Self {
            number,
            latest: format!("{stem}.ron"),
            fallback: format!("{stem}.bak"),
        }
    }

    /// Every pair, the one in use first.
    pub fn all(storage: &dyn Storage) -> Vec<Self> {
        let mut numbers = vec![1];
        numbers.extend(
            storage
                .names_in("")
                .iter()
                .filter_map(|file| number_in(file)),
        );
        numbers.sort_by(|a, b| b.cmp(a));
        numbers.dedup();
        numbers.into_iter().map(Self::numbered).collect()
    }

    pub fn in_use(storage: &dyn Storage) -> Self {
        Self::all(storage).swap_remove(0)
    }

    pub fn next(&self) -> Self {
        Self::numbered(self.number + 1)
    }

    /// The name of an empty file that keeps this pair in use after its saves are removed. Without
    /// it, the damaged pair below would be in use again. The first pair needs none.
    pub fn placeholder(&self) -> Option<String> {
        (self.number > 1).then(|| format!("autosave-{}.done", self.number))
    }
}

fn number_in(file: &str) -> Option<u32> {
    let digits = file.strip_prefix("autosave-")?.split('.').next()?;
    // The small type leaves room for the next number.
    digits.parse::<u16>().ok().map(u32::from)
}
