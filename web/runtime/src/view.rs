//! What the page shows, as JSON. `web/page/types.d.ts` describes the same shapes.

use bloks_engine::text::{printable, printable_line, shorten};
use bloks_engine::{Emphasis, Line};
use bloks_game::game::Game;
use bloks_game::session::{Entry, Phase, Transcript};
use serde::Serialize;

/// The page holds only the latest text, so that a story that never stops talking cannot stall it.
/// This much is laid out in a fraction of a second, and is more than a short novel.
const PAGE_ENTRIES: usize = 4_000;
const PAGE_BYTES: usize = 400_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    /// The paragraphs before this index are to be dropped.
    first: usize,
    /// The index of the first of `paragraphs`. They replace any that are shown from there on.
    from: usize,
    paragraphs: Vec<Paragraph>,
    /// The index at which the current turn starts.
    turn_start: usize,
    status: String,
    notices: Vec<String>,
    prompt: Prompt,
    can_undo: bool,
    can_redo: bool,
    has_stats: bool,
}

#[derive(Serialize)]
pub struct Paragraph {
    kind: &'static str,
    spans: Vec<Span>,
}

#[derive(Serialize)]
struct Span {
    text: String,
    italic: bool,
    strong: bool,
}

/// What the story is waiting for.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Prompt {
    Running,
    Waiting {
        milliseconds: u64,
    },
    Asking {
        suggestions: Vec<String>,
    },
    Choosing {
        options: Vec<MenuOption>,
    },
    Ended {
        tally: Option<String>,
        found: Vec<String>,
    },
    Recovering {
        explanation: String,
        ways: Vec<String>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct MenuOption {
    label: String,
    /// A locked option has none.
    position: Option<usize>,
    was_picked: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ListedSave {
    name: String,
    file: String,
    is_named: bool,
    description: String,
    preview: String,
}

impl View {
    /// `shown` is the index up to which the page already has the text.
    pub fn of(game: &mut Game, shown: usize) -> Self {
        let prompt = Prompt::of(game);
        let notices = game.take_notices();
        let session = game.session();
        let first = first_to_show(session.transcript());
        let from = shown.max(first);
        let entries = session.transcript().since(from);
        Self {
            first,
            from,
            paragraphs: entries.map(Paragraph::of_entry).collect(),
            turn_start: session.turn_start(),
            status: printable_line(game.status()),
            notices: notices.iter().map(|text| printable(text).into()).collect(),
            prompt,
            can_undo: game.can_undo(),
            can_redo: game.can_redo(),
            has_stats: game.has_stats(),
        }
    }
}

fn first_to_show(transcript: &Transcript) -> usize {
    let mut first = transcript.end();
    let mut bytes = 0;
    for entry in transcript.since(0).rev().take(PAGE_ENTRIES) {
        first -= 1;
        bytes += entry.text().len();
        if bytes > PAGE_BYTES {
            break;
        }
    }
    first
}

impl Paragraph {
    fn of_entry(entry: &Entry) -> Self {
        let kind = match entry {
            Entry::Said(line) => return Self::of_line(line),
            Entry::Answer(_) => "answer",
            Entry::Problem(_) => "problem",
            Entry::Ending(_) => "ending",
        };
        let spans = vec![Span::new(entry.text(), Emphasis::default())];
        Self { kind, spans }
    }

    fn of_line(line: &Line) -> Self {
        let text = line.text();
        let mut spans = vec![];
        let mut end = 0;
        for (range, emphasis) in line.emphasis() {
            spans.push(Span::new(&text[end..range.start], Emphasis::default()));
            spans.push(Span::new(&text[range.clone()], *emphasis));
            end = range.end;
        }
        spans.push(Span::new(&text[end..], Emphasis::default()));
        let kind = if line.is_heading() { "heading" } else { "said" };
        Self { kind, spans }
    }
}

impl Span {
    fn new(text: &str, emphasis: Emphasis) -> Self {
        Self {
            text: printable(&shorten(text, PAGE_BYTES)).into(),
            italic: emphasis.italic,
            strong: emphasis.strong,
        }
    }
}

impl Prompt {
    fn of(game: &mut Game) -> Self {
        if let Some(offer) = game.recovery_offer() {
            let labels = offer.choices().into_iter().map(|(_, label)| label);
            return Self::Recovering {
                explanation: printable_line(&offer.explanation()),
                ways: printable_lines(&labels.collect::<Vec<_>>()),
            };
        }
        match game.phase() {
            Phase::Running => Self::Running,
            Phase::Waiting(length) => Self::Waiting {
                milliseconds: length.as_millis().try_into().unwrap_or(u64::MAX),
            },
            Phase::Asking => Self::Asking {
                suggestions: printable_lines(&game.suggestions()),
            },
            Phase::Choosing(_) => Self::Choosing {
                options: menu(game),
            },
            Phase::Ended(_) => Self::Ended {
                tally: game.endings().and_then(|endings| endings.tally()),
                found: printable_lines(game.endings().map_or(&[], |endings| &endings.found)),
            },
        }
    }
}

fn printable_lines(lines: &[String]) -> Vec<String> {
    lines.iter().map(|line| printable_line(line)).collect()
}

fn menu(game: &Game) -> Vec<MenuOption> {
    let entries = game.session().menu();
    let picked = game.picked_before();
    let options = entries.iter().map(|entry| MenuOption {
        label: printable_line(entry.label()),
        position: entry.position(),
        was_picked: entry.position().and_then(|at| picked.get(at)) == Some(&true),
    });
    options.collect()
}

pub fn stats(game: &Game) -> Vec<Paragraph> {
    match game.stats_page() {
        Ok(lines) => lines.iter().map(Paragraph::of_line).collect(),
        Err(why) => vec![Paragraph::of_line(&Line::said(why.into()))],
    }
}

pub fn saves(game: &Game) -> Vec<ListedSave> {
    let store = game.store();
    let saves = store.slots().into_iter().map(|slot| ListedSave {
        name: printable_line(&slot.name),
        is_named: slot.is_named,
        description: printable_line(&store.describe(&slot)),
        preview: printable_line(slot.summary.as_ref().map_or("", |save| &save.preview)),
        file: slot.file,
    });
    saves.collect()
}
