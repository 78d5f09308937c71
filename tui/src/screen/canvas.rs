//! What every screen has: a title bar, notices, the bar of keys, and places to click.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::editor::Editor;
use super::input::Click;
use super::keys::{Action, name_of};
use super::layout::{column, cut_bottom, cut_top, spread};
use super::passage::{clipped, wrapped};
use super::theme::Theme;

/// On a wide screen, the title and status stay this near to the text.
const TITLE_BAR_WIDTH: u16 = 120;

/// A frame being drawn.
pub struct Canvas<'a, 'f> {
    pub frame: &'a mut Frame<'f>,
    pub theme: Theme,
    pub clicks: Vec<(Rect, Click)>,
    pub cursor: Option<Position>,
}

impl Canvas<'_, '_> {
    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'static>>) {
        for (row, line) in area.rows().zip(lines) {
            self.frame.render_widget(line, row);
        }
    }

    /// A line being typed, with the cursor in it.
    pub fn prompt(&mut self, row: Rect, lead: &str, editor: &Editor) {
        let (text, column) = editor.view(usize::from(row.width).saturating_sub(lead.width()));
        self.lines(
            row,
            [Line::from(vec![
                Span::styled(lead.to_owned(), self.theme.accent),
                Span::raw(text),
            ])],
        );
        let column = lead.width() + column;
        self.cursor = (column < row.width.into() && row.height > 0)
            .then(|| Position::new(row.x + column as u16, row.y));
    }

    /// Where there is no room for both, the status matters more than the title.
    pub fn title_bar(&mut self, area: &mut Rect, widest: u16, title: &str, status: &str) {
        let bar = cut_top(area, usize::from(area.height > 3));
        self.frame
            .buffer_mut()
            .set_style(bar, Style::new().reversed());
        let inner = column(bar, widest.max(TITLE_BAR_WIDTH));
        let width = usize::from(inner.width);
        let is_crowded =
            clipped(title, width / 3).width() + clipped(status, width).width() + 2 > width;
        let alone = || Line::raw(clipped(status, width));
        self.lines(
            inner,
            [if is_crowded {
                alone()
            } else {
                spread((title, Style::new().bold()), (status, Style::new()), width)
            }],
        );
    }

    /// The first keys are the last to be dropped from a narrow screen.
    pub fn key_bar(&mut self, area: &mut Rect, keys: &[(Action, &str)]) {
        let bar = column(cut_bottom(area, usize::from(area.height > 2)), u16::MAX);
        let width_of = |names: &[String], count: usize| {
            names
                .iter()
                .zip(keys)
                .take(count)
                .map(|(name, (_, label))| name.len() + label.len() + 3)
                .sum::<usize>()
                .saturating_sub(2)
        };
        let mut names: Vec<String> = keys.iter().map(|(action, _)| name_of(*action)).collect();
        if width_of(&names, keys.len().min(6)) > bar.width.into() {
            names = names
                .iter()
                .map(|name| name.replace("Ctrl+", "^"))
                .collect();
        }
        let count = (0..=keys.len())
            .rfind(|count| width_of(&names, *count) <= bar.width.into())
            .unwrap_or(0);
        let mut x = bar.x + (bar.width - width_of(&names, count) as u16) / 2;
        for (name, (action, label)) in names.into_iter().zip(keys).take(count) {
            let line = Line::from(vec![
                Span::styled(name, self.theme.quiet.bold()),
                Span::styled(format!(" {label}"), self.theme.quiet),
            ]);
            let place = Rect {
                x,
                width: line.width() as u16,
                ..bar
            };
            x = x.saturating_add(place.width + 2);
            self.clicks.push((place, Click::Key(*action)));
            self.lines(place, [line]);
        }
    }

    /// Takes rows from the bottom of `area`, but no more than two thirds of them.
    pub fn notice(&mut self, area: &mut Rect, widest: u16, text: &str, style: Style) {
        if text.is_empty() {
            return;
        }
        let width = column(*area, widest).width.into();
        let mut lines = wrapped(&bloks_engine::text::shorten(text, 4_000), style, width);
        if area.height > 12 {
            lines.insert(0, Line::styled("─".repeat(width), self.theme.quiet));
        }
        let rows = lines.len().min((usize::from(area.height) * 2).div_ceil(3));
        self.lines(column(cut_bottom(area, rows), widest), lines);
    }
}
