//! The notes on a story's variables, to and from their saved form: the hashes of a variable's uses, a
//! slash, and the hashes of its assignments, in hexadecimal.

use std::collections::BTreeMap;

use crate::variables::{Note, Notes};

pub fn write(notes: &Notes) -> BTreeMap<String, String> {
    let hex = |hashes: &[u16]| {
        hashes
            .iter()
            .map(|hash| format!("{hash:x}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let text = |note: &Note| format!("{} / {}", hex(&note.uses), hex(&note.assignments));
    notes
        .iter()
        .map(|(name, note)| (name.clone(), text(note)))
        .collect()
}

/// Gives `None` if a hash is not one.
pub fn read(saved: &BTreeMap<String, String>) -> Option<Notes> {
    let hashes = |text: &str| -> Option<Vec<u16>> {
        let mut hashes: Vec<u16> = text
            .split_whitespace()
            .map(|hash| u16::from_str_radix(hash, 16).ok())
            .collect::<Option<_>>()?;
        hashes.sort_unstable();
        Some(hashes)
    };
    let mut notes = Notes::new();
    for (name, text) in saved {
        let (uses, assignments) = text.split_once('/')?;
        let note = Note {
            uses: hashes(uses)?,
            assignments: hashes(assignments)?,
        };
        notes.insert(name.clone(), note);
    }
    Some(notes)
}
