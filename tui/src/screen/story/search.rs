//! Searching the scrollback.

use bloks_game::session::Transcript;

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

enum Direction {
    Earlier,
    Later,
}

impl StoryScreen {
    /// Looks backwards from the end as the player types, and wraps round at either end.
    pub(super) fn search_input(&mut self, input: Input) {
        let Some(search) = &mut self.search else {
            return;
        };
        let (from, direction) = match input {
            Input::Key(Some(Action::Back), _) => {
                self.search = None;
                return;
            }
            Input::Key(Some(Action::Accept | Action::Up | Action::Search), _) => {
                (search.found, Direction::Earlier)
            }
            Input::Key(Some(Action::Down), _) => (search.found, Direction::Later),
            Input::Key(_, Some(key)) if search.editor.press(key) => (None, Direction::Earlier),
            Input::Paste(text) => {
                search.editor.paste(&text);
                (None, Direction::Earlier)
            }
            _ => return,
        };
        let transcript = self.game.session().transcript();
        let wanted = search.editor.text().to_owned();
        search.found = find(transcript, &wanted, from, direction);
        if let Some(entry) = search.found {
            self.with_page(|pager, page| pager.show_match(page, entry, &wanted));
        }
    }
}

/// The nearest entry that holds `wanted`, going from the entry `from`, or else from the end.
fn find(
    transcript: &Transcript,
    wanted: &str,
    from: Option<usize>,
    direction: Direction,
) -> Option<usize> {
    if wanted.is_empty() {
        return None;
    }
    // The entries form a ring. It is cut so that `from` itself is the last to be looked at.
    let cut = match (from, &direction) {
        (None, _) => transcript.end(),
        (Some(from), Direction::Earlier) => from,
        (Some(from), Direction::Later) => from + 1,
    };
    let mut ring = (cut..transcript.end()).chain(transcript.start()..cut);
    let holds_wanted = |index: &usize| {
        let entry = transcript.get(*index);
        entry.is_some_and(|entry| occurrences(entry.text(), wanted).next().is_some())
    };
    match direction {
        Direction::Earlier => ring.rfind(holds_wanted),
        Direction::Later => ring.find(holds_wanted),
    }
}
