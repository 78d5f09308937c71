//! Searching the scrollback.

use super::StoryScreen;
use crate::screen::editor::Editor;
use crate::screen::input::Input;
use crate::screen::keys::Action;
use crate::screen::passage::occurrences;

#[derive(Default)]
pub struct Search {
    pub editor: Editor,
    /// The entry that was found last.
    pub found: Option<usize>,
}

impl StoryScreen {
    /// Looks backwards from the end as the player types, and wraps round at either end.
    pub(super) fn search_input(&mut self, input: Input) {
        let Some(search) = &mut self.search else {
            return;
        };
        let (from, is_backwards) = match input {
            Input::Key(Some(Action::Back), _) => return self.search = None,
            Input::Key(Some(Action::Accept | Action::Up | Action::Search), _) => {
                (search.found, true)
            }
            Input::Key(Some(Action::Down), _) => (search.found, false),
            Input::Key(_, Some(key)) if search.editor.press(key) => (None, true),
            Input::Paste(text) => {
                search.editor.paste(&text);
                (None, true)
            }
            _ => return,
        };
        let transcript = self.game.session().transcript();
        let wanted = search.editor.text().to_owned();
        let split = from.map_or(transcript.end(), |found| found + usize::from(!is_backwards));
        let mut order = (split..transcript.end())
            .chain(transcript.start()..split)
            .filter(|_| !wanted.is_empty());
        let has_it = |index: &usize| {
            transcript
                .get(*index)
                .is_some_and(|entry| occurrences(entry.text(), &wanted).next().is_some())
        };
        search.found = if is_backwards {
            order.rfind(has_it)
        } else {
            order.find(has_it)
        };
        if let Some(entry) = search.found {
            self.with_page(|pager, page| pager.show_match(page, entry, &wanted));
        }
    }
}
