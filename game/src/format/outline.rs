//! Writes and reads a story's outline. Hashes are hexadecimal, with spaces between.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SavedOutline {
    pub source: String,
    /// Three hashes for each block of the story.
    pub blocks: BTreeMap<String, String>,
    pub commands: BTreeMap<String, Vec<SavedCommand>>,
}

/// Position, depth, shape, and hashes: of its code, of its text, and of some of its words.
pub type SavedCommand = (u32, u16, String, String);
use crate::edits::{BlockDigest, Outline, Step};

pub fn write(outline: &Outline) -> SavedOutline {
    let digest = |digest: &BlockDigest| {
        format!(
            "{:x} {:x} {:x}",
            digest.whole, digest.content, digest.skeleton
        )
    };
    let command = |step: &Step| {
        let hashes = [step.code, step.text]
            .into_iter()
            .chain(step.words.iter().map(|word| u32::from(*word)));
        let hashes: Vec<String> = hashes.map(|hash| format!("{hash:x}")).collect();
        (
            step.number,
            step.depth,
            step.shape.clone(),
            hashes.join(" "),
        )
    };
    SavedOutline {
        source: format!("{:x}", outline.source),
        blocks: outline
            .blocks
            .iter()
            .map(|(name, block)| (name.to_string(), digest(block)))
            .collect(),
        commands: outline
            .steps
            .iter()
            .map(|(name, steps)| (name.to_string(), steps.iter().map(command).collect()))
            .collect(),
    }
}

/// Gives `None` if a hash is not one.
pub fn read(outline: &SavedOutline) -> Option<Outline> {
    let hashes = |text: &str| {
        text.split(' ')
            .map(|hash| u32::from_str_radix(hash, 16).ok())
            .collect::<Option<Vec<u32>>>()
    };
    let digest = |(name, text): (&String, &String)| {
        let [whole, content, skeleton] = hashes(text)?.try_into().ok()?;
        Some((
            Arc::from(name.as_str()),
            BlockDigest {
                whole,
                content,
                skeleton,
            },
        ))
    };
    let step = |(number, depth, shape, text): &SavedCommand| {
        let hashes = hashes(text)?;
        let ([code, text], words) = hashes.split_first_chunk()?;
        let words = words.iter().take(8).map(|word| *word as u16).collect();
        Some(Step {
            number: *number,
            depth: *depth,
            shape: shape.clone(),
            code: *code,
            text: *text,
            words,
        })
    };
    let steps = |(name, commands): (&String, &Vec<SavedCommand>)| {
        Some((
            Arc::from(name.as_str()),
            commands.iter().map(step).collect::<Option<_>>()?,
        ))
    };
    Some(Outline {
        source: u64::from_str_radix(&outline.source, 16).ok()?,
        blocks: Arc::new(outline.blocks.iter().map(digest).collect::<Option<_>>()?),
        steps: outline.commands.iter().map(steps).collect::<Option<_>>()?,
    })
}
