//! Writes and reads a story's outline.
//!
//! It is the largest part of a long game's save and nobody edits it, so each block is one line of
//! text. Hashes are hexadecimal, and a sample is its hashes run together, four digits each.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::edition::{
    BlockDigest, BlockOutline, BlockSummary, Clues, Command, SAMPLED_PHRASES, SAMPLED_USES,
    SAMPLED_WORDS, Signature, SignatureKind, StorySummary, VariableUses,
};
use crate::edits::Outline;

#[derive(Serialize, Deserialize)]
pub struct SavedOutline {
    pub source: String,
    /// For each block of the story: `WHOLE CONTENT SKELETON;PHRASES;NUMBER,KIND,OWN,LEAD;…`, which
    /// are its digest, the sample of its text, and its signatures. Format 1 has only the digest.
    pub blocks: BTreeMap<String, String>,
    /// `NAME,USES;…` for the variables of the story.
    #[serde(default)]
    pub variables: String,
    /// For each outlined block: `NUMBER,DEPTH,SHAPE,CODE,TEXT,WORDS;…`. A number is left out if it
    /// follows the one before.
    #[serde(default)]
    pub outlined: BTreeMap<String, String>,
    /// What format 1 has in place of `outlined`.
    #[serde(default, skip_serializing)]
    pub commands: BTreeMap<String, Vec<Format1Command>>,
}

/// Position, depth, shape, and hashes: of its code, of its text, and of some of its words.
pub type Format1Command = (u32, u16, String, String);

pub fn write(outline: &Outline) -> SavedOutline {
    let summary = &outline.summary;
    let mut blocks = BTreeMap::new();
    for (name, block) in &summary.blocks {
        let written = block.written.get_or_init(|| write_summary(block));
        blocks.insert(name.to_string(), written.clone());
    }
    let mut outlined = BTreeMap::new();
    for (name, block) in &outline.outlined {
        let written = block
            .written
            .get_or_init(|| write_commands(&block.commands));
        outlined.insert(name.to_string(), written.clone());
    }
    let variables = summary
        .written_variables
        .get_or_init(|| write_variables(&summary.variables));
    SavedOutline {
        source: format!("{:x}", outline.source),
        blocks,
        variables: variables.clone(),
        outlined,
        commands: BTreeMap::new(),
    }
}

fn write_summary(block: &BlockSummary) -> String {
    let BlockDigest {
        whole,
        content,
        skeleton,
    } = block.digest;
    let mut parts = vec![format!("{whole:x} {content:x} {skeleton:x}")];
    if let Some(clues) = &block.clues {
        parts.push(write_sample(&clues.phrases));
        parts.extend(clues.signatures.iter().map(write_signature));
    }
    parts.join(";")
}

fn write_signature(signature: &Signature) -> String {
    let Signature {
        number, own, lead, ..
    } = signature;
    let kind = match signature.kind {
        SignatureKind::Typed => 't',
        SignatureKind::Menu => 'm',
        SignatureKind::Call => 'c',
    };
    format!("{number},{kind},{own:x},{lead:x}")
}

fn write_commands(commands: &[Command]) -> String {
    let mut parts = vec![];
    let mut next_number = 0;
    for command in commands {
        let number = if command.number == next_number {
            String::new()
        } else {
            command.number.to_string()
        };
        next_number = command.number + 1;
        parts.push(format!(
            "{number},{},{},{:x},{:x},{}",
            command.depth,
            command.shape,
            command.code,
            command.text,
            write_sample(&command.words)
        ));
    }
    parts.join(";")
}

fn write_variables(variables: &VariableUses) -> String {
    let parts: Vec<String> = variables
        .iter()
        .map(|(name, uses)| format!("{name},{}", write_sample(uses)))
        .collect();
    parts.join(";")
}

fn write_sample(sample: &[u16]) -> String {
    sample.iter().map(|hash| format!("{hash:04x}")).collect()
}

/// Gives `None` if any part is garbled.
pub fn read(saved: &SavedOutline) -> Option<Outline> {
    let mut summary = StorySummary::default();
    for (name, text) in &saved.blocks {
        summary
            .blocks
            .insert(name.as_str().into(), read_summary(text)?);
    }
    for variable in saved.variables.split_terminator(';') {
        let [name, uses] = fields(variable, ',')?;
        let uses = read_sample(uses, SAMPLED_USES)?;
        summary.variables.insert(name.to_owned(), uses);
    }
    let mut outlined = BTreeMap::new();
    for (name, text) in &saved.outlined {
        outlined.insert(
            name.as_str().into(),
            BlockOutline::new(read_commands(text)?),
        );
    }
    for (name, commands) in &saved.commands {
        let commands: Option<_> = commands.iter().map(read_format_1_command).collect();
        outlined.insert(name.as_str().into(), BlockOutline::new(commands?));
    }
    Some(Outline {
        source: u64::from_str_radix(&saved.source, 16).ok()?,
        summary: Arc::new(summary),
        outlined,
    })
}

fn read_summary(text: &str) -> Option<BlockSummary> {
    let mut parts = text.split(';');
    let [whole, content, skeleton] = fields(parts.next()?, ' ')?;
    let clues = match parts.next() {
        Some(phrases) => Some(Clues {
            phrases: read_sample(phrases, SAMPLED_PHRASES)?,
            signatures: parts.map(read_signature).collect::<Option<_>>()?,
        }),
        None => None,
    };
    Some(BlockSummary {
        digest: BlockDigest {
            whole: read_hash(whole)?,
            content: read_hash(content)?,
            skeleton: read_hash(skeleton)?,
        },
        clues,
        written: OnceLock::new(),
    })
}

fn read_signature(text: &str) -> Option<Signature> {
    let [number, kind, own, lead] = fields(text, ',')?;
    let kind = match kind {
        "t" => SignatureKind::Typed,
        "m" => SignatureKind::Menu,
        "c" => SignatureKind::Call,
        _ => return None,
    };
    Some(Signature {
        number: number.parse().ok()?,
        kind,
        own: read_hash(own)?,
        lead: read_hash(lead)?,
    })
}

fn read_commands(text: &str) -> Option<Vec<Command>> {
    let mut commands = vec![];
    let mut next_number: u32 = 0;
    for command in text.split_terminator(';') {
        let [number, depth, shape, code, text, words] = fields(command, ',')?;
        let number = match number {
            "" => next_number,
            written => written.parse().ok()?,
        };
        next_number = number.checked_add(1)?;
        commands.push(Command {
            number,
            depth: depth.parse().ok()?,
            shape: shape.to_owned(),
            code: read_hash(code)?,
            text: read_hash(text)?,
            words: read_sample(words, SAMPLED_WORDS)?,
        });
    }
    Some(commands)
}

fn read_format_1_command((number, depth, shape, hashes): &Format1Command) -> Option<Command> {
    let hashes: Vec<u32> = hashes.split(' ').map(read_hash).collect::<Option<_>>()?;
    let ([code, text], words) = hashes.split_first_chunk()?;
    let words = words.iter().take(SAMPLED_WORDS).map(|word| *word as u16);
    Some(Command {
        number: *number,
        depth: *depth,
        shape: shape.clone(),
        code: *code,
        text: *text,
        words: words.collect(),
    })
}

fn read_sample(text: &str, most_hashes: usize) -> Option<Vec<u16>> {
    const DIGITS: usize = 4;
    let mut sample = vec![];
    for start in (0..text.len()).step_by(DIGITS).take(most_hashes) {
        sample.push(u16::from_str_radix(text.get(start..start + DIGITS)?, 16).ok()?);
    }
    Some(sample)
}

fn read_hash(text: &str) -> Option<u32> {
    u32::from_str_radix(text, 16).ok()
}

/// Gives `None` unless there are exactly `N`.
fn fields<const N: usize>(text: &str, separator: char) -> Option<[&str; N]> {
    let mut parts = text.split(separator);
    let mut fields = [""; N];
    for field in &mut fields {
        *field = parts.next()?;
    }
    parts.next().is_none().then_some(fields)
}

#[cfg(test)]
mod tests {
    use bloks_engine::Story;
    use bloks_engine::machine::Place;

    use super::*;
    use crate::edition::Edition;

    fn outline_of(body: &str, command: u32) -> Outline {
        let story = Story::compile("story", &format!("BLOK main\n{body}END")).unwrap();
        let block = "main".into();
        Outline::of(&Edition::new(&story), [&Place { block, command }])
    }

    fn assert_reads_back(outline: &Outline) {
        let again = read(&write(outline)).unwrap();
        let [ours, theirs] = [outline, &again].map(|outline| &outline.summary.blocks["main"]);
        assert_eq!((ours.digest, &ours.clues), (theirs.digest, &theirs.clues));
        assert_eq!(outline.summary.variables, again.summary.variables);
        assert_eq!(
            outline.outlined["main"].commands,
            again.outlined["main"].commands
        );
    }

    #[test]
    fn an_outline_reads_back_as_it_was() {
        let body = "say \"Who; then, goes?\"\nset é to input()\nchoose\noption é\ncall main\nend\n";
        assert_reads_back(&outline_of(body, 1));
        assert_reads_back(&outline_of("", 0));
    }

    #[test]
    fn a_part_of_a_long_block_keeps_its_numbers() {
        let outline = outline_of(&"set a to input()\n".repeat(3_000), 1_500);
        assert_eq!(outline.outlined["main"].commands[0].number, 1_400);
        assert_reads_back(&outline);
    }

    /// The expected hashes are from a save that the first release wrote.
    #[test]
    fn hashes_are_made_as_format_1_made_them() {
        let body = "local Gold to random(1, 6) + 2\n| Café *open*, {Gold} coins.\n\
                    repeat for each x in [1, \"a\"]\nchoose\noption \"Go on\" once if Gold > 1\n\
                    call Other\nend\nend\nset Name to input(\"Who?\")\n";
        let outline = outline_of(body, 3);
        let released = read_summary("2e9f1b1f 50aeadc1 cd49f6c0").unwrap();
        assert_eq!(outline.summary.blocks["main"].digest, released.digest);
        let prose = (1, 0, "say".into(), "0 1b753759 4069 606c a8e6".into());
        assert_eq!(
            outline.outlined["main"].commands[1],
            read_format_1_command(&prose).unwrap()
        );
    }

    #[test]
    fn a_garbled_line_is_refused() {
        for line in [
            ",0,say,0,1",
            ",0,say,0,1,abc",
            ",0,say,0,1,abcé",
            "4294967295,0,say,0,1,",
        ] {
            assert_eq!(read_commands(line), None, "{line}");
        }
    }
}
