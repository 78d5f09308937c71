//! Keeps the text on screen true to the question that is waiting, when a snapshot is restored.

use bloks_engine::machine::{Counted, Place};
use bloks_engine::syntax::{Content, ExprKind, Kind, Statement};
use bloks_engine::{Line, Machine, Story};

use crate::session::Entry;

/// If the story now leads up to the machine's question with other words than the saved ones, puts
/// its words in their place. Text that varies is never said again, since it would be its next variant.
pub(super) fn refresh_text(story: &Story, machine: &Machine, text: &mut Vec<Entry>) {
    let question = machine.question_place();
    let Some(start) = lead_in(story, &question) else {
        return;
    };
    let mut lines = machine.rehearse(&start);
    // A block that only asks leaves the words to its caller.
    if lines.is_empty()
        && can_be_entered_again(story, &question.block)
        && let Some(call) = machine.caller_places().next()
        && let Some(start) = lead_in(story, &call)
    {
        lines = machine.rehearse(&start);
    }
    let has_words = |text: &&str| !text.trim().is_empty();
    let new_prompt = lines.iter().map(Line::text).rfind(has_words);
    let said = text.iter().filter(|entry| matches!(entry, Entry::Said(_)));
    let old_prompt = said.map(Entry::text).rfind(has_words);
    let Some(new_prompt) = new_prompt.filter(|new| Some(*new) != old_prompt) else {
        return;
    };
    // The rehearsal may have begun in the middle of a paragraph.
    let is_its_end = old_prompt.is_some_and(|old| old.ends_with(new_prompt.trim_start()));
    if !(is_its_end && has_go_on(story)) {
        text.retain(|entry| matches!(entry, Entry::Answer(_)));
        text.extend(lines.into_iter().map(Entry::Said));
    }
}

/// The first of the commands that only show text and stand directly before `place`; else `place`.
/// Gives `None` if the command at `place` varies.
fn lead_in(story: &Story, place: &Place) -> Option<Place> {
    let body = body_of(story, &place.block);
    // An `end` has the number of the command after it.
    let is_before = |it: &&&Statement| it.number < place.command || matches!(it.kind, Kind::End);
    let (before, rest) = body.split_at(body.iter().take_while(is_before).count());
    if rest.first().is_some_and(|own| varies(own)) {
        return None;
    }
    let shown = before.iter().rev().take_while(|it| only_shows(it));
    Some(Place {
        command: shown.last().map_or(place.command, |first| first.number),
        ..place.clone()
    })
}

fn body_of<'a>(story: &'a Story, block: &str) -> Vec<&'a Statement> {
    let (Some(script), Some(block)) = (story.script(), story.program().block_named(block)) else {
        return vec![];
    };
    let definition = script.blocks[block];
    let body = script.files[definition.file].body(definition.statement);
    body.map(|(_, statement)| statement).collect()
}

fn only_shows(statement: &Statement) -> bool {
    let shows = matches!(
        statement.kind,
        Kind::Say(_) | Kind::Prose(_) | Kind::Heading(_) | Kind::Status(_) | Kind::Wait(_)
    );
    shows && !statement.asks && !varies(statement)
}

fn varies(statement: &Statement) -> bool {
    let mut pieces = statement.kind.pieces().iter();
    let mut found = pieces.any(|piece| matches!(piece.content, Content::Vary(_)));
    statement
        .kind
        .walk(&mut |inner| found |= matches!(inner.kind, ExprKind::FirstTime));
    found
}

/// Whether entering the block once more would say what it said.
fn can_be_entered_again(story: &Story, block: &str) -> bool {
    let mut counters = story.program().counters.iter();
    !counters.any(|counter| counter.id.of == Counted::Visits && *counter.id.block == *block)
        && !body_of(story, block).into_iter().any(varies)
}

fn has_go_on(story: &Story) -> bool {
    let files = story.script().into_iter().flat_map(|script| &script.files);
    let statements = files.flat_map(|file| &file.statements);
    let mut pieces = statements.flat_map(|statement| statement.kind.pieces());
    pieces.any(|piece| matches!(piece.content, Content::GoOn))
}
