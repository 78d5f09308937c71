//! A layer above a screen: some text, perhaps a line to type, perhaps a list to pick from.

mod view;

use bloks_game::commands::COMMANDS;
use crossterm::event::KeyEvent;

use super::editor::{Editor, typed_char};
use super::input::{Click, Input};
use super::keys::{Action, Scope, bindings, moved};

/// `T` is what the dialog's owner is to do.
pub struct Item<T> {
    pub label: String,
    pub detail: String,
    pub preview: String,
    pub value: T,
    pub on_delete: Option<T>,
}

impl<T> Item<T> {
    pub fn new(label: impl Into<String>, value: T) -> Self {
        Self {
            label: label.into(),
            detail: String::new(),
            preview: String::new(),
            value,
            on_delete: None,
        }
    }
}

type FromText<T> = fn(String) -> T;

pub enum Outcome<T> {
    Open,
    Closed,
    Done(T),
}

pub struct Dialog<T> {
    title: String,
    /// Paragraphs, each with what stands before its first row.
    text: Vec<(String, String)>,
    input: Option<(Editor, FromText<T>)>,
    items: Vec<Item<T>>,
    mark: Option<usize>,
    /// The first item in view or, where there are none, the first row of text.
    scroll: usize,
    page: usize,
}

impl<T: Clone> Dialog<T> {
    pub fn new(title: &str, text: &str) -> Self {
        let text = Some((String::new(), text.to_owned()))
            .filter(|_| !text.is_empty())
            .into_iter()
            .collect();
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

    pub fn help(scope: Scope) -> Self {
        let mut dialog = Self::new("Help", "");
        dialog.text.extend(
            bindings(scope)
                .map(|binding| (format!("{:13}", binding.names()), binding.help.to_owned())),
        );
        let mut note = |text: &str| dialog.text.push((String::new(), format!("\n{text}")));
        if scope == Scope::Library {
            note("Type to search by title, author or description.");
        } else {
            note(
                "At a menu, type an option's number or part of its text. At any question you can type:",
            );
            dialog
                .text
                .extend(COMMANDS.map(|(usage, help)| (format!("{usage:19}"), help.to_owned())));
        }
        dialog
    }

    pub fn with_input(self, value: FromText<T>) -> Self {
        Self {
            input: Some((Editor::default(), value)),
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
            Input::Wheel(action) => self.shift(action),
            Input::Paste(text) => self
                .input
                .iter_mut()
                .for_each(|(editor, _)| editor.paste(&text)),
            Input::Click(Click::Item(item)) if self.mark == Some(item) => {
                return self.press(Some(Action::Accept), None);
            }
            Input::Click(Click::Item(item)) => self.set_mark(item),
            Input::Click(_) => {}
        }
        Outcome::Open
    }

    fn set_mark(&mut self, mark: usize) {
        self.mark = self.items.get(mark).map(|_| mark);
        if let (Some((editor, _)), Some(item)) = (&mut self.input, self.items.get(mark)) {
            editor.set(&item.label);
        }
    }

    fn press(&mut self, action: Option<Action>, key: Option<KeyEvent>) -> Outcome<T> {
        let marked = self.mark.map(|mark| &self.items[mark]);
        match (action, &mut self.input) {
            (Some(Action::Back), _) => return Outcome::Closed,
            (Some(Action::Accept), Some((editor, value))) => {
                return Outcome::Done(value(editor.take()));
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
            | (Some(action @ (Action::Top | Action::Bottom)), None) => self.shift(action),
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

    fn shift(&mut self, action: Action) {
        match (self.mark, action) {
            (Some(mark), _) => moved(action, mark, self.items.len(), self.page)
                .into_iter()
                .for_each(|mark| self.set_mark(mark)),
            (None, _) if !self.items.is_empty() => self.set_mark(0),
            (None, Action::Up) => self.scroll = self.scroll.saturating_sub(1),
            // Drawing brings it back within the text.
            (None, _) => {
                self.scroll = moved(action, self.scroll, u32::MAX as usize, self.page).unwrap_or(0)
            }
        }
    }
}
