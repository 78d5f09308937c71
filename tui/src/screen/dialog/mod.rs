//! A layer above a screen: some text, perhaps a line to type, perhaps a list to pick from.

mod help;
mod view;

use bloks_engine::Line;
use crossterm::event::KeyEvent;

use super::editor::{Editor, typed_char};
use super::input::{Click, Input};
use super::keys::{Action, moved_mark};

/// Something to pick. `T` is what the dialog gives back to its owner.
pub struct Item<T> {
    /// Stands on a row of its own above the item.
    pub heading: Option<String>,
    pub label: String,
    pub detail: String,
    pub preview: String,
    /// Given back when the item is picked.
    pub value: T,
    /// Given back when Delete is pressed on the item.
    pub on_delete: Option<T>,
}

impl<T> Item<T> {
    pub fn new(label: impl Into<String>, value: T) -> Self {
        Self {
            heading: None,
            label: label.into(),
            detail: String::new(),
            preview: String::new(),
            value,
            on_delete: None,
        }
    }
}

enum Paragraph {
    /// What stands before its first row, and its text.
    Plain(String, String),
    /// A heading, or a line with emphasis.
    Styled(Line),
}

/// Makes the dialog's result from the line that was typed.
type FromText<T> = fn(String) -> T;

pub enum Outcome<T> {
    Open,
    Closed,
    Done(T),
}

pub struct Dialog<T> {
    title: String,
    text: Vec<Paragraph>,
    input: Option<(Editor, FromText<T>)>,
    items: Vec<Item<T>>,
    mark: Option<usize>,
    /// The first row in view: of the list or, where there is none, of the text.
    scroll: usize,
    /// How many items or rows were in view in the last frame.
    page: usize,
}

impl<T: Clone> Dialog<T> {
    pub fn new(title: &str, text: &str) -> Self {
        let text = if text.is_empty() {
            vec![]
        } else {
            vec![Paragraph::Plain(String::new(), text.to_owned())]
        };
        Self {
            title: title.to_owned(),
            text,
            input: None,
            items: vec![],
            mark: None,
            scroll: 0,
            page: 1,
        }
    }

    /// A page of the story's own text.
    pub fn page(title: &str, lines: &[Line]) -> Self {
        Self {
            text: lines.iter().cloned().map(Paragraph::Styled).collect(),
            ..Self::new(title, "")
        }
    }

    pub fn with_input(self, from_text: FromText<T>) -> Self {
        Self {
            input: Some((Editor::default(), from_text)),
            mark: None,
            ..self
        }
    }

    pub fn with_items(self, items: Vec<Item<T>>, mark: usize) -> Self {
        Self {
            mark: (mark < items.len()).then_some(mark),
            items,
            ..self
        }
    }

    pub fn keys(&self) -> Vec<(Action, &'static str)> {
        let mut keys = vec![(Action::Back, "close")];
        if self.input.is_some() || !self.items.is_empty() {
            keys.insert(0, (Action::Accept, "confirm"));
        } else {
            keys.push((Action::PageDown, "more"));
        }
        if self
            .mark
            .is_some_and(|mark| self.items[mark].on_delete.is_some())
        {
            keys.push((Action::Delete, "delete"));
        }
        keys
    }

    pub fn handle(&mut self, input: Input) -> Outcome<T> {
        match input {
            Input::Key(action, key) => return self.press(action, key),
            Input::Wheel(action) => self.navigate(action),
            Input::Paste(text) => {
                if let Some((editor, _)) = &mut self.input {
                    editor.paste(&text);
                }
            }
            Input::Click(Click::Item(item)) if self.mark == Some(item) => {
                return self.press(Some(Action::Accept), None);
            }
            Input::Click(Click::Item(item)) => self.set_mark(item),
            Input::Click(_) => {}
        }
        Outcome::Open
    }

    fn set_mark(&mut self, mark: usize) {
        self.mark = (mark < self.items.len()).then_some(mark);
        if let (Some((editor, _)), Some(item)) = (&mut self.input, self.items.get(mark)) {
            editor.set(&item.label);
        }
    }

    fn press(&mut self, action: Option<Action>, key: Option<KeyEvent>) -> Outcome<T> {
        let marked = self.mark.map(|mark| &self.items[mark]);
        match (action, &mut self.input) {
            (Some(Action::Back), _) => return Outcome::Closed,
            (Some(Action::Accept), Some((editor, from_text))) => {
                return Outcome::Done(from_text(editor.take()));
            }
            (Some(Action::Accept), None) => {
                return marked.map_or(Outcome::Closed, |item| Outcome::Done(item.value.clone()));
            }
            (Some(Action::Delete), _) if marked.is_some() => {
                return marked
                    .and_then(|item| item.on_delete.clone())
                    .map_or(Outcome::Open, Outcome::Done);
            }
            (Some(action @ (Action::Up | Action::Down | Action::PageUp | Action::PageDown)), _)
            | (Some(action @ (Action::Top | Action::Bottom)), None) => self.navigate(action),
            (_, Some((editor, _))) => {
                if key.is_some_and(|key| editor.press(key)) {
                    self.mark = None;
                }
            }
            (_, None) => return self.shortcut(key.and_then(typed_char)),
        }
        Outcome::Open
    }

    /// `y` and `n` answer a question; Space turns a page of text.
    fn shortcut(&mut self, typed: Option<char>) -> Outcome<T> {
        let word = match typed.map(|c| c.to_ascii_lowercase()) {
            Some('y') => "Yes",
            Some('n') => "No",
            Some(' ') if self.items.is_empty() => return self.press(Some(Action::PageDown), None),
            _ => return Outcome::Open,
        };
        let answer = self
            .items
            .iter()
            .find(|item| item.label == word && item.detail.is_empty());
        answer.map_or(Outcome::Open, |item| Outcome::Done(item.value.clone()))
    }

    /// Moves the mark, or scrolls the text if there are no items.
    fn navigate(&mut self, action: Action) {
        match (self.mark, action) {
            (Some(mark), _) => {
                if let Some(mark) = moved_mark(action, mark, self.items.len(), self.page) {
                    self.set_mark(mark);
                }
            }
            (None, _) if !self.items.is_empty() => self.set_mark(0),
            (None, Action::Up) => self.scroll = self.scroll.saturating_sub(1),
            // The height of the text is known only when it is drawn, which limits the scroll then.
            (None, _) => {
                self.scroll =
                    moved_mark(action, self.scroll, u32::MAX as usize, self.page).unwrap_or(0)
            }
        }
    }
}
