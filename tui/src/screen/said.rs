//! How a line that the story says looks.

use bloks_engine::Line;
use ratatui::style::Style;

use super::passage::Passage;
use super::theme::Theme;

pub fn said(line: &Line, theme: &Theme, width: usize) -> Passage {
    let text = line.text();
    if line.is_heading() {
        return Passage::new("", [(text, theme.heading.underlined())], width);
    }
    let mut parts = vec![];
    let mut at = 0;
    for (range, emphasis) in line.emphasis() {
        let mut style = Style::new();
        if emphasis.italic {
            style = style.italic();
        }
        if emphasis.strong {
            style = style.bold();
        }
        parts.push((&text[at..range.start], Style::new()));
        parts.push((&text[range.clone()], style));
        at = range.end;
    }
    parts.push((&text[at..], Style::new()));
    Passage::new("", parts, width)
}
