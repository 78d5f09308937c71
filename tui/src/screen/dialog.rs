//! A layer above a screen: some text, perhaps a line to type, perhaps a list to pick from.

use bloks_game::commands::COMMANDS;
use crossterm::event::KeyEvent;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear};

use super::app::Input;
use super::bars::{Canvas, Click, column, cut_bottom, cut_top, spread};
use super::editor::{Editor, typed_char};
use super::keys::{Action, Scope, bindings, moved};
use super::passage::{Passage, clipped, wrapped};

const WIDEST: u16 = 76;
const PREVIEW_ROWS: usize = 3;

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

    pub fn draw(&mut self, canvas: &mut Canvas, mut area: Rect) {
        let theme = canvas.theme;
        let frame_width = column(area, WIDEST).width;
        let width = usize::from(frame_width.saturating_sub(4));
        let paragraph = |(lead, text): &(String, String)| {
            // Beside a wide lead, a narrow screen would leave a word a row.
            let (lead, text) = if width < 50 && !lead.is_empty() {
                ("", format!("{}: {text}", lead.trim()))
            } else {
                (&**lead, text.clone())
            };
            Passage::new(lead, [(text.as_str(), Style::new())], width)
                .lines()
                .collect::<Vec<_>>()
        };
        let text: Vec<Line> = self.text.iter().flat_map(paragraph).collect();
        let previews = if self.items.iter().any(|item| !item.preview.is_empty()) && area.height > 12
        {
            PREVIEW_ROWS + 1
        } else {
            0
        };
        let input_rows = usize::from(self.input.is_some());
        let gap =
            usize::from(!self.items.is_empty() && text.len() + input_rows > 0 && area.height > 12);
        let wanted = text.len() + input_rows + gap + self.items.len() + previews + 2;
        let spare = usize::from(area.height).saturating_sub(wanted);
        cut_top(&mut area, spare / 2);
        let outer = column(cut_top(&mut area, wanted), WIDEST);
        let margin = u16::from(spare >= 2);
        canvas.frame.render_widget(
            Clear,
            Rect::new(
                area.x,
                outer.y - margin,
                area.width,
                outer.height + 2 * margin,
            ),
        );
        let title = Line::styled(
            format!(" {} ", clipped(&self.title, width.saturating_sub(2))),
            theme.heading,
        );
        let mut border = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(theme.quiet)
            .title(title);

        let mut inner = outer.inner(Margin::new(2, 1));
        let preview = cut_bottom(&mut inner, previews);
        let text_rows = text
            .len()
            .min(usize::from(inner.height).saturating_sub(input_rows + self.items.len().min(4)));
        let (text_area, input_area) = (
            cut_top(&mut inner, text_rows),
            cut_top(&mut inner, input_rows),
        );
        cut_top(&mut inner, gap);
        let (count, page) = if self.items.is_empty() {
            (text.len(), text_rows)
        } else {
            (self.items.len(), inner.height.into())
        };
        self.page = page;
        self.scroll = self
            .mark
            .map_or(self.scroll, |mark| scrolled_to(self.scroll, mark, page))
            .min(count.saturating_sub(page));
        if self.scroll + page < count {
            border = border.title_bottom(Line::styled(" ↓ more ", theme.quiet).right_aligned());
        }
        canvas.frame.render_widget(border, outer);
        canvas.lines(
            text_area,
            text.into_iter().skip(if self.items.is_empty() {
                self.scroll
            } else {
                0
            }),
        );
        canvas.cursor = None;
        canvas
            .clicks
            .retain(|(_, click)| matches!(click, Click::Key(_)));
        if let Some((editor, _)) = &self.input {
            canvas.prompt(input_area, "> ", editor);
        }
        self.draw_items(canvas, inner);
        let marked = self
            .mark
            .map(|mark| wrapped(&self.items[mark].preview, theme.quiet.italic(), width));
        canvas.lines(
            preview,
            [Line::default()]
                .into_iter()
                .chain(marked.unwrap_or_default()),
        );
    }

    fn draw_items(&self, canvas: &mut Canvas, area: Rect) {
        for (row, (at, item)) in area
            .rows()
            .zip(self.items.iter().enumerate().skip(self.scroll))
        {
            let (lead, style) = if self.mark == Some(at) {
                ("› ", canvas.theme.accent)
            } else {
                ("  ", Style::new())
            };
            let label = format!("{lead}{}", item.label);
            canvas.lines(
                row,
                [spread(
                    (&label, style),
                    (&item.detail, canvas.theme.quiet),
                    row.width.into(),
                )],
            );
            canvas.clicks.push((row, Click::Item(at)));
        }
    }
}

/// The first of `page` things in view, moved as little as shows `mark`.
pub fn scrolled_to(first: usize, mark: usize, page: usize) -> usize {
    first.max((mark + 1).saturating_sub(page.max(1))).min(mark)
}
