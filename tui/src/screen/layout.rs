//! Arithmetic for dividing the screen and scrolling lists.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::measure::Columns;
use super::passage::clipped;

/// On a narrower screen, the text needs every column.
const NARROWEST_WITH_MARGINS: u16 = 24;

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

/// Splits `rows` off the bottom of `area`, or as many as it has.
pub fn cut_bottom(area: &mut Rect, rows: usize) -> Rect {
    let mut bottom = *area;
    *area = cut_top(&mut bottom, usize::from(area.height).saturating_sub(rows));
    bottom
}

/// A column in the middle of `area`, with a margin where there is room for one.
pub fn column(area: Rect, widest: u16) -> Rect {
    let margins = if area.width >= NARROWEST_WITH_MARGINS {
        2
    } else {
        0
    };
    let width = widest.min(area.width - margins);
    Rect {
        x: area.x + (area.width - width) / 2,
        width,
        ..area
    }
}

/// `left` and `right` at the two ends of a row. If they do not fit, `left` is clipped to as
/// little as a third of the row, and then `right` is clipped.
pub fn spread(left: (&str, Style), right: (&str, Style), width: usize) -> Line<'static> {
    let reserved = clipped(left.0, width / 3).columns();
    let right_text = clipped(right.0, width.saturating_sub(reserved + 2));
    let right_width = if right_text.is_empty() {
        0
    } else {
        right_text.columns() + 2
    };
    let left_text = clipped(left.0, width - right_width);
    let gap = " ".repeat(width.saturating_sub(left_text.columns() + right_text.columns()));
    Line::from(vec![
        Span::styled(left_text, left.1),
        Span::raw(gap),
        Span::styled(right_text, right.1),
    ])
}

/// Scrolls a list as little as it takes to show `mark`. `first` and the result are the first item
/// in view, and `page` items fit.
pub fn scrolled_to(first: usize, mark: usize, page: usize) -> usize {
    first.max((mark + 1).saturating_sub(page.max(1))).min(mark)
}
