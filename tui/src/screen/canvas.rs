//! A frame being drawn, and the parts that every screen has: a title bar, notices and a bar of keys.

use ratatui::Frame;
use ratatui::layout::{Alignment, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Clear;

use super::editor::Editor;
use super::input::Click;
use super::keys::{Action, name_of};
use super::layout::{column, cut_bottom, cut_top, spread};
use super::measure::Columns;
use super::passage::{clipped, wrapped};
use super::theme::Theme;

/// On a wide screen, the title and status stay this near to the text.
const TITLE_BAR_WIDTH: u16 = 120;
/// Keys are written as `^S` instead of `Ctrl+S` if this many would not fit otherwise.
const IMPORTANT_KEYS: usize = 6;
/// More than a screen shows of a notice, and little enough to wrap on every frame.
const LONGEST_NOTICE: usize = 4_000;

/// A frame being drawn. It collects the places that can be clicked, and where the cursor goes.
pub struct Canvas<'a, 'f> {
    pub frame: &'a mut Frame<'f>,
    pub theme: Theme,
    pub clicks: Vec<(Rect, Click)>,
    pub cursor: Option<Position>,
}

impl Canvas<'_, '_> {
    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'static>>) {
        for (row, line) in area.rows().zip(lines) {
            // A line drawn as a widget places its spans by their whole width, which may be too little.
            let buffer = self.frame.buffer_mut();
            buffer.set_style(row, line.style);
            let spare = usize::from(row.width).saturating_sub(line.columns()) as u16;
            let indent = match line.alignment {
                Some(Alignment::Right) => spare,
                Some(Alignment::Center) => spare / 2,
                Some(Alignment::Left) | None => 0,
            };
            buffer.set_line(row.x + indent, row.y, &line, row.width - indent);
        }
    }

    /// Lays a style over what has been drawn.
    pub fn tint(&mut self, area: Rect, style: Style) {
        self.frame.buffer_mut().set_style(area, style);
    }

    /// A bar in the margin to the right of `text`, if there is one. `progress` is from 0 to 1.
    pub fn scroll_bar(&mut self, text: Rect, progress: f64) {
        let x = (text.right() + 1).min(self.frame.area().right().saturating_sub(1));
        if x < text.right() || text.height < 4 {
            return;
        }
        let thumb = (text.height / 6).max(1);
        let first = (f64::from(text.height - thumb) * progress.clamp(0.0, 1.0)) as u16;
        let mark = |row: u16| {
            if (first..first + thumb).contains(&row) {
                Line::styled("┃", self.theme.accent)
            } else {
                Line::styled("│", self.theme.quiet)
            }
        };
        let marks: Vec<Line> = (0..text.height).map(mark).collect();
        self.lines(
            Rect {
                x,
                width: 1,
                ..text
            },
            marks,
        );
    }

    /// A line being typed, with the cursor in it.
    pub fn prompt(&mut self, row: Rect, lead: &str, editor: &Editor) {
        let (text, column) = editor.view(usize::from(row.width).saturating_sub(lead.columns()));
        self.lines(
            row,
            [Line::from(vec![
                Span::styled(lead.to_owned(), self.theme.accent),
                Span::raw(text),
            ])],
        );
        let column = lead.columns() + column;
        let is_visible = column < row.width.into() && row.height > 0;
        self.cursor = is_visible.then(|| Position::new(row.x + column as u16, row.y));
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
            clipped(title, width / 3).columns() + clipped(status, width).columns() + 2 > width;
        let line = if is_crowded {
            Line::raw(clipped(status, width))
        } else {
            spread((title, Style::new().bold()), (status, Style::new()), width)
        };
        self.lines(inner, [line]);
    }

    /// The first keys are the last to be dropped from a narrow screen.
    pub fn key_bar(&mut self, area: &mut Rect, keys: &[(Action, &str)]) {
        let bar = column(cut_bottom(area, usize::from(area.height > 2)), u16::MAX);
        self.frame.render_widget(Clear, bar);
        let mut names: Vec<String> = keys.iter().map(|(action, _)| name_of(*action)).collect();
        if key_bar_width(&names, keys, IMPORTANT_KEYS) > bar.width.into() {
            for name in &mut names {
                *name = name.replace("Ctrl+", "^");
            }
        }
        let count = (0..=keys.len())
            .rfind(|count| key_bar_width(&names, keys, *count) <= bar.width.into())
            .unwrap_or(0);
        let mut x = bar.x + (bar.width - key_bar_width(&names, keys, count) as u16) / 2;
        for (name, (action, label)) in names.into_iter().zip(keys).take(count) {
            let line = Line::from(vec![
                Span::styled(name, self.theme.quiet.bold()),
                Span::styled(format!(" {label}"), self.theme.quiet),
            ]);
            let place = Rect {
                x,
                width: line.columns() as u16,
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
        let mut lines = wrapped(
            &bloks_engine::text::shorten(text, LONGEST_NOTICE),
            style,
            width,
        );
        if area.height > 12 {
            lines.insert(0, Line::styled("─".repeat(width), self.theme.quiet));
        }
        let rows = lines.len().min((usize::from(area.height) * 2).div_ceil(3));
        self.lines(column(cut_bottom(area, rows), widest), lines);
    }
}

/// The columns that the first `count` keys take, each as its name and label, two spaces apart.
fn key_bar_width(names: &[String], keys: &[(Action, &str)], count: usize) -> usize {
    let mut width = 0;
    for (name, (_, label)) in names.iter().zip(keys).take(count) {
        width += name.len() + 1 + label.len() + 2;
    }
    width.saturating_sub(2)
}
