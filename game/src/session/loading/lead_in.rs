//! Keeps the text on screen true to the question that is waiting, when a snapshot is restored.

use bloks_engine::machine::Place;
use bloks_engine::syntax::{Kind, Statement};
use bloks_engine::{Line, Machine, Story};

use crate::session::Entry;

/// If the story now leads up to the machine's question with other words than the saved ones, puts
/// its words in their place.
pub(super) fn refresh_text(story: &Story, machine: &Machine, text: &mut Vec<Entry>) {
    let mut lines = machine.rehearse(&lead_in(story, &machine.question_place()));
    // A block that only asks leaves the words to its caller.
    if lines.is_empty()
        && let Some(call) = machine.caller_places().next()
    {
        lines = machine.rehearse(&lead_in(story, &call));
    }
    let has_words = |text: &&str| !text.trim().is_empty();
    let new_prompt = lines.iter().map(Line::text).rfind(has_words);
    let said = text.iter().filter(|entry| matches!(entry, Entry::Said(_)));
    let old_prompt = said.map(Entry::text).rfind(has_words);
    if new_prompt.is_some() && new_prompt != old_prompt {
        text.retain(|entry| matches!(entry, Entry::Answer(_)));
        text.extend(lines.into_iter().map(Entry::Said));
    }
}

/// The first of the commands that only show text and stand directly before `place`; else `place`.
fn lead_in(story: &Story, place: &Place) -> Place {
    let mut start = place.clone();
    let (Some(script), Some(block)) = (story.script(), story.program().block_named(&place.block))
    else {
        return start;
    };
    let definition = script.blocks[block];
    let body = script.files[definition.file].body(definition.statement);
    // An `end` has the number of the command after it.
    let before: Vec<&Statement> = body
        .map(|(_, statement)| statement)
        .take_while(|statement| {
            statement.number < place.command || matches!(statement.kind, Kind::End)
        })
        .collect();
    for statement in before
        .into_iter()
        .rev()
        .take_while(|statement| only_shows(statement))
    {
        start.command = statement.number;
    }
    start
}

fn only_shows(statement: &Statement) -> bool {
    let shows = matches!(
        statement.kind,
        Kind::Say(_) | Kind::Prose(_) | Kind::Heading(_) | Kind::Status(_) | Kind::Wait(_)
    );
    shows && !statement.asks
}
