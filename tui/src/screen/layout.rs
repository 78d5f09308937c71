//! Arithmetic for dividing the screen and scrolling lists.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::passage::clipped;

/// Splits `rows` off the top of `area`, or as many as it has.
pub fn cut_top(area: &mut Rect, rows: usize) -> Rect {
    let height = rows.min(area.height.into()) as u16;
    let top = Rect { height, ..*area };
    *area = Rect {
        y: area.y + height,
        height: area.height - height,
        ..*area
    };
    top
}

pub fn cut_bottom(area: &mut Rect, rows: usize) -> Rect {
    let mut bottom = *area;
    *area = cut_top(&mut bottom, usize::from(area.height).saturating_sub(rows));
    bottom
}

/// A column in the middle of `area`, with a margin where there is room for one.
pub fn column(area: Rect, widest: u16) -> Rect {
    let width = widest.min(if area.width >= 24 {
        area.width - 2
    } else {
        area.width
    });
    Rect {
        x: area.x + (area.width - width) / 2,
        width,
        ..area
    }
}

/// `left` and `right` at the two ends of a row. `left` gives way first, down to a third.
pub fn spread(left: (&str, Style), right: (&str, Style), width: usize) -> Line<'static> {
    let reserved = clipped(left.0, width / 3).width();
    let right_text = clipped(right.0, width.saturating_sub(reserved + 2));
    let left_text = clipped(
        left.0,
        width
            - if right_text.is_empty() {
                0
            } else {
                right_text.width() + 2
            },
    );
    let gap = " ".repeat(width.saturating_sub(left_text.width() + right_text.width()));
    Line::from(vec![
        Span::styled(left_text, left.1),
        Span::raw(gap),
        Span::styled(right_text, right.1),
    ])
}

/// The first of `page` things in view, moved as little as shows `mark`.
pub fn scrolled_to(first: usize, mark: usize, page: usize) -> usize {
    first.max((mark + 1).saturating_sub(page.max(1))).min(mark)
}
