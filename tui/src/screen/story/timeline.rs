//! The list of past turns: each as the answer that it was given, under the story's headings.

use bloks_engine::text::shorten;
use bloks_game::session::{Entry, Session};

use super::operations::Operation;
use crate::screen::dialog::{Dialog, Item};

/// About what the preview's three rows hold.
const PREVIEW_CHARS: usize = 240;

pub fn timeline(session: &Session) -> Dialog<Operation> {
    // The answer to a turn is the first entry of the next, or of the text that is running or has ended.
    let latest = session
        .transcript()
        .get(session.turn_start())
        .filter(|_| !session.phase().is_question());
    let answers = session
        .turns()
        .skip(1)
        .map(|next| next.text.first())
        .chain([latest]);
    let mut items = vec![];
    let mut group = None;
    for (position, (turn, answer)) in session.turns().zip(answers).enumerate() {
        let label = match answer {
            Some(Entry::Answer(answer)) if answer.trim().is_empty() => "(Enter)".to_owned(),
            Some(Entry::Answer(answer)) => shorten(answer, PREVIEW_CHARS),
            _ => "(you are here)".to_owned(),
        };
        let heading = turn
            .heading()
            .filter(|heading| group.replace(*heading) != Some(*heading));
        items.push(Item {
            heading: heading.map(|heading| shorten(heading, PREVIEW_CHARS)),
            detail: format!("turn {}", turn.number.saturating_add(1)),
            preview: shorten(turn.words().next_back().unwrap_or_default(), PREVIEW_CHARS),
            ..Item::new(label, Operation::Rewind(position))
        });
    }
    let text = if items.is_empty() {
        "The story has asked nothing yet."
    } else {
        ""
    };
    let last = items.len().saturating_sub(1);
    Dialog::new("Go back and answer again", text).with_items(items, last)
}
