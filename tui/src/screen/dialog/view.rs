//! Draws a dialog. From the top: its text, the line to type, the items, and a preview of the
//! marked item.

use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear};

use super::{Dialog, Paragraph};
use crate::screen::canvas::Canvas;
use crate::screen::input::Click;
use crate::screen::layout::{column, cut_bottom, cut_top, scrolled_to, spread};
use crate::screen::passage::{Passage, clipped, wrapped};
use crate::screen::said::said;
use crate::screen::theme::Theme;

/// Leaves a margin on a screen of 80 columns.
const WIDEST: u16 = 76;
/// Three rows of preview and an empty one above them.
const PREVIEW_ROWS: usize = 4;
/// At this height or less, gaps and previews give their rows to the items.
const LOW_SCREEN: u16 = 12;
/// Below this width, a column of leads would leave room for about a word a row.
const NARROW_TEXT: usize = 50;
/// Long text is cut short so that this many items stay in view.
const FEWEST_ITEMS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum ListRow {
    HeadingOf(usize),
    Item(usize),
}

impl<T> Dialog<T> {
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let theme = canvas.theme;
        let width = usize::from(column(area, WIDEST).width.saturating_sub(4));
        let text = self.text_lines(&theme, width);
        let is_tall = area.height > LOW_SCREEN;
        let has_previews = self.items.iter().any(|item| !item.preview.is_empty());
        let preview_rows = if has_previews && is_tall {
            PREVIEW_ROWS
        } else {
            0
        };
        let input_rows = usize::from(self.input.is_some());
        let gap = usize::from(!self.items.is_empty() && text.len() + input_rows > 0 && is_tall);
        let rows = self.list_rows();
        let inner_rows = text.len() + input_rows + gap + rows.len() + preview_rows;
        let outer = clear_middle(canvas, area, inner_rows + 2);

        let mut inner = outer.inner(Margin::new(2, 1));
        let preview_area = cut_bottom(&mut inner, preview_rows);
        let reserved = input_rows + self.items.len().min(FEWEST_ITEMS);
        let text_rows = text
            .len()
            .min(usize::from(inner.height).saturating_sub(reserved));
        let text_area = cut_top(&mut inner, text_rows);
        let input_area = cut_top(&mut inner, input_rows);
        cut_top(&mut inner, gap);

        // The items scroll if there are any. Otherwise the text does.
        let skipped_rows = if self.items.is_empty() {
            self.fit_scroll(text.len(), text_rows);
            self.draw_border(canvas, outer, width, text.len());
            self.scroll
        } else {
            self.scroll_to_mark(&rows, inner.height.into());
            self.fit_scroll(rows.len(), inner.height.into());
            self.draw_border(canvas, outer, width, rows.len());
            0
        };
        canvas.lines(text_area, text.into_iter().skip(skipped_rows));

        // Of the screen below, only the keys can still be clicked.
        canvas.cursor = None;
        canvas
            .clicks
            .retain(|(_, click)| matches!(click, Click::Key(_)));
        if let Some((editor, _)) = &self.input {
            canvas.prompt(input_area, "> ", editor);
        }
        self.draw_items(canvas, inner, &rows);
        let mut preview = vec![Line::default()];
        if let Some(mark) = self.mark {
            preview.extend(wrapped(
                &self.items[mark].preview,
                theme.quiet.italic(),
                width,
            ));
        }
        canvas.lines(preview_area, preview);
    }

    fn text_lines(&self, theme: &Theme, width: usize) -> Vec<Line<'static>> {
        let mut lines = vec![];
        for paragraph in &self.text {
            let (lead, text) = match paragraph {
                Paragraph::Plain(lead, text) => (lead, text),
                Paragraph::Styled(line) => {
                    lines.extend(said(line, theme, width).lines());
                    continue;
                }
            };
            if width < NARROW_TEXT && !lead.is_empty() {
                lines.extend(wrapped(
                    &format!("{}: {text}", lead.trim()),
                    Style::new(),
                    width,
                ));
            } else {
                lines.extend(Passage::new(lead, [(text.as_str(), Style::new())], width).lines());
            }
        }
        lines
    }

    /// Brings the marked item into view, with its heading if there is room.
    fn scroll_to_mark(&mut self, rows: &[ListRow], page: usize) {
        let Some(mark) = self.mark else { return };
        for wanted in [ListRow::HeadingOf(mark), ListRow::Item(mark)] {
            if let Some(row) = rows.iter().position(|row| *row == wanted) {
                self.scroll = scrolled_to(self.scroll, row, page);
            }
        }
    }

    /// Keeps the view within `count` rows, of which `page` fit.
    fn fit_scroll(&mut self, count: usize, page: usize) {
        self.page = page;
        self.scroll = self.scroll.min(count.saturating_sub(page));
    }

    /// The border says so if some of the `count` rows that scroll are below the view.
    fn draw_border(&self, canvas: &mut Canvas, area: Rect, text_width: usize, count: usize) {
        let theme = canvas.theme;
        let title = format!(" {} ", clipped(&self.title, text_width.saturating_sub(2)));
        let mut border = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme.quiet)
            .title(Line::styled(title, theme.heading));
        if self.scroll + self.page < count {
            border = border.title_bottom(Line::styled(" ↓ more ", theme.quiet).right_aligned());
        }
        canvas.frame.render_widget(border, area);
    }

    /// The rows of the list: each item, under its heading if it has one.
    fn list_rows(&self) -> Vec<ListRow> {
        let mut rows = vec![];
        for (at, item) in self.items.iter().enumerate() {
            rows.extend(item.heading.is_some().then_some(ListRow::HeadingOf(at)));
            rows.push(ListRow::Item(at));
        }
        rows
    }

    fn draw_items(&self, canvas: &mut Canvas, area: Rect, rows: &[ListRow]) {
        let (theme, width) = (canvas.theme, usize::from(area.width));
        for (place, row) in area.rows().zip(rows.iter().skip(self.scroll)) {
            let at = match *row {
                ListRow::Item(at) => at,
                ListRow::HeadingOf(at) => {
                    let heading = self.items[at].heading.as_deref().unwrap_or_default();
                    canvas.lines(
                        place,
                        [Line::styled(clipped(heading, width), theme.heading)],
                    );
                    continue;
                }
            };
            let (item, is_marked) = (&self.items[at], self.mark == Some(at));
            let label = format!("{} {}", if is_marked { '›' } else { ' ' }, item.label);
            let detail = (item.detail.as_str(), theme.quiet);
            canvas.lines(place, [spread((&label, Style::new()), detail, width)]);
            if is_marked {
                canvas.tint(place, theme.selected);
            }
            canvas.clicks.push((place, Click::Item(at)));
        }
    }
}

/// Fades `area`, clears a place in its middle, and gives that place.
fn clear_middle(canvas: &mut Canvas, mut area: Rect, rows: usize) -> Rect {
    let behind = canvas.theme.faded.bg(Color::Reset).dim();
    canvas.tint(area, behind.not_bold().not_reversed());
    let spare = usize::from(area.height).saturating_sub(rows);
    cut_top(&mut area, spare / 2);
    let place = column(cut_top(&mut area, rows), WIDEST);
    // Scraps of words beside the border would only be noise.
    let margin = u16::from(spare >= 2);
    let band = Rect::new(
        area.x,
        place.y - margin,
        area.width,
        place.height + 2 * margin,
    );
    canvas.frame.render_widget(Clear, band);
    place
}
