//! How an ending looks: its name in a frame, and below that the endings found so far.

use bloks_engine::Ending;
use bloks_game::endings::Endings;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::screen::measure::Columns;
use crate::screen::passage::{Passage, wrapped};
use crate::screen::theme::Theme;

/// The frame, and the space inside it, on each side of the name.
const FRAME_COLUMNS: usize = 7;
/// A longer name is a paragraph, and is shown as one.
const MOST_FRAMED_BYTES: usize = 400;

/// The name in a frame, in the middle of the column.
pub fn framed_name(name: &str, theme: &Theme, width: usize) -> Passage {
    let room = width.saturating_sub(2 * FRAME_COLUMNS);
    if room < 2 * FRAME_COLUMNS || name.len() > MOST_FRAMED_BYTES {
        return Passage::new("", [(name, theme.heading)], width);
    }
    let rows: Vec<String> = wrapped(name, Style::new(), room)
        .iter()
        .map(Line::to_string)
        .collect();
    let widest = rows
        .iter()
        .map(|row| row.columns())
        .max()
        .unwrap_or(0)
        .max(1);
    let inside = widest + 2 * (FRAME_COLUMNS - 1);
    let indent = " ".repeat((width - inside - 2) / 2);
    let centred = |text: &str, fill: &str| {
        let spare = inside - text.columns();
        format!(
            "{}{text}{}",
            fill.repeat(spare / 2),
            fill.repeat(spare - spare / 2)
        )
    };
    let mut lines = vec![format!("{indent}╭{}╮", centred(" ◆ ", "─"))];
    for row in rows {
        lines.push(format!("{indent}│{}│", centred(&row, " ")));
    }
    lines.push(format!("{indent}╰{}╯", centred("", "─")));
    Passage::new("", [(lines.join("\n").as_str(), theme.heading)], width)
}

/// Says that the story is over, and which endings have been found.
pub fn ending_rows(
    ending: &Ending,
    endings: Option<&Endings>,
    theme: &Theme,
    width: usize,
) -> Vec<Line<'static>> {
    let verdict = match (ending, endings) {
        (Ending::Failed(_), _) => "The story has stopped.",
        (_, Some(endings)) if endings.latest_is_new && endings.total > 1 => {
            if endings.found.len() == endings.total {
                "The End. You have found them all!"
            } else {
                "The End. That is a new one!"
            }
        }
        _ => "The End",
    };
    let mut rows = wrapped(verdict, Style::new().bold(), width);
    if let Some(endings) = endings
        && let Some(tally) = endings.tally()
    {
        let missing = endings.total.saturating_sub(endings.found.len());
        if (2..=width / 2).contains(&endings.total) {
            rows.push(Line::from(vec![
                Span::styled("● ".repeat(endings.found.len()), theme.heading),
                Span::styled("○ ".repeat(missing), theme.quiet),
            ]));
        }
        rows.extend(wrapped(&tally, theme.quiet, width));
        if endings.found.len() > 1 {
            rows.extend(wrapped(
                &endings.found.join(" · "),
                theme.quiet.italic(),
                width,
            ));
        }
    }
    let mut rows: Vec<Line> = rows.into_iter().map(Line::centered).collect();
    rows.push(Line::default());
    rows
}
