//! A one-line editor.

use bloks_engine::text::{is_terminal_control, printable_line};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_segmentation::UnicodeSegmentation;

use super::measure::Columns;

#[derive(Debug, Default)]
pub struct Editor(Input);

/// The character that a key types, with AltGr too.
pub fn typed_char(key: KeyEvent) -> Option<char> {
    let held = key.modifiers - KeyModifiers::SHIFT;
    match key.code {
        KeyCode::Char(c)
            if held.is_empty() || held == KeyModifiers::CONTROL | KeyModifiers::ALT =>
        {
            Some(c)
        }
        _ => None,
    }
}

/// tui-input has these under Meta, but terminals send them with Alt.
fn word_request(key: KeyEvent) -> Option<InputRequest> {
    if key.modifiers != KeyModifiers::ALT {
        return None;
    }
    match key.code {
        KeyCode::Char('b') | KeyCode::Left => Some(InputRequest::GoToPrevWord),
        KeyCode::Char('f') | KeyCode::Right => Some(InputRequest::GoToNextWord),
        KeyCode::Char('d') => Some(InputRequest::DeleteNextWord),
        _ => None,
    }
}

impl Editor {
    pub fn text(&self) -> &str {
        self.0.value()
    }

    pub fn is_empty(&self) -> bool {
        self.text().is_empty()
    }

    pub fn set(&mut self, text: &str) {
        self.0 = Input::new(printable_line(text));
    }

    pub fn take(&mut self) -> String {
        self.0.value_and_reset()
    }

    /// Applies a key, and tells whether the text changed.
    pub fn press(&mut self, key: KeyEvent) -> bool {
        let request = match typed_char(key) {
            Some(c) if is_terminal_control(c) => None,
            Some(c) => Some(InputRequest::InsertChar(c)),
            None => word_request(key).or_else(|| to_input_request(&Event::Key(key))),
        };
        request
            .and_then(|request| self.0.handle(request))
            .is_some_and(|changed| changed.value)
    }

    /// Several lines become one, so a paste never answers anything by itself.
    pub fn paste(&mut self, text: &str) {
        let lines: Vec<&str> = text
            .split(['\n', '\r'])
            .filter(|line| !line.is_empty())
            .collect();
        let (before, after) = self.split();
        let before = format!("{before}{}", printable_line(&lines.join(" ")));
        self.0 = Input::new(format!("{before}{after}")).with_cursor(before.chars().count());
    }

    /// The text before the cursor, and the text after it.
    fn split(&self) -> (&str, &str) {
        let text = self.text();
        let at_cursor = text.char_indices().nth(self.0.cursor());
        text.split_at(at_cursor.map_or(text.len(), |(at, _)| at))
    }

    /// The part that is in view in `width` columns, and the cursor's column there.
    pub fn view(&self, width: usize) -> (String, usize) {
        let (before, after) = self.split();
        let mut start = before.len();
        let mut column = 0;
        for (at, grapheme) in before.grapheme_indices(true).rev() {
            if column + grapheme.columns() >= width {
                break;
            }
            start = at;
            column += grapheme.columns();
        }
        let mut visible = before[start..].to_owned();
        visible.extend(after.graphemes(true).take(width));
        (visible, column)
    }
}
