//! How many columns a text takes on the screen.

use ratatui::buffer::CellWidth;
use unicode_segmentation::UnicodeSegmentation;

pub trait Columns {
    fn columns(&self) -> usize;
}

impl Columns for str {
    /// ratatui draws one grapheme at a time, so this adds them up. Measured whole, Arabic ligatures
    /// and half-width voicing marks come out narrower than they are drawn.
    fn columns(&self) -> usize {
        if self.is_ascii() {
            return self.bytes().filter(|byte| !byte.is_ascii_control()).count();
        }
        let drawn = self
            .graphemes(true)
            .filter(|grapheme| !grapheme.contains(char::is_control));
        drawn
            .map(|grapheme| usize::from(grapheme.cell_width()))
            .sum()
    }
}

impl Columns for ratatui::text::Line<'_> {
    fn columns(&self) -> usize {
        self.spans.iter().map(|span| span.content.columns()).sum()
    }
}
