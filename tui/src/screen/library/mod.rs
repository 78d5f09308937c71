//! The library: the stories that a player can pick from.

mod search;
mod view;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::SystemTime;

use bloks_game::game::Start;
use bloks_game::store::Store;
use bloks_saves::{Folder, Home};
use bloks_stories::{Listing, Origin, bundled_listings, scan};

use super::destination::Destination;
use super::dialog::{Dialog, Outcome};
use super::editor::Editor;
use super::input::{Click, Input};
use super::keys::{Action, Scope, moved_mark, name_of};
use crate::messages::Message;

/// A story, and what is known of the games played in it.
struct ListedStory {
    listing: Listing,
    folder: Folder,
    store: Store,
    last_played: Option<SystemTime>,
    has_game: bool,
    /// How far the player has got, once that has been read from the saves.
    progress: OnceCell<String>,
}

pub struct Library {
    home: Home,
    stories: Vec<ListedStory>,
    /// Indexes of the stories that the search lets through, the best first.
    shown: Vec<usize>,
    mark: usize,
    /// Until the player moves it, the mark stays on top while stories are found.
    is_mark_moved: bool,
    scroll: usize,
    page: usize,
    query: Editor,
    is_searching_folders: bool,
    /// What the marked story's pane says, once it has been worked out.
    details: Option<String>,
    dialog: Option<Dialog<Infallible>>,
    pub notice: String,
}

impl Library {
    pub fn new(home: &Home) -> Self {
        let mut library = Self {
            home: home.clone(),
            stories: vec![],
            shown: vec![],
            mark: 0,
            is_mark_moved: false,
            scroll: 0,
            page: 1,
            query: Editor::default(),
            is_searching_folders: false,
            details: None,
            dialog: None,
            notice: String::new(),
        };
        library.show(with_folders(bundled_listings(), home));
        library
    }

    /// Shows what is known at once, and searches the folders meanwhile.
    pub fn refresh(&mut self, folders: &[PathBuf], messages: Sender<Message>) {
        self.query.set("");
        self.is_mark_moved = false;
        let known = self
            .stories
            .iter()
            .map(|story| (story.listing.clone(), story.folder.clone()))
            .collect();
        self.show(known);
        self.is_searching_folders = true;
        let folders = folders.to_vec();
        let home = self.home.clone();
        std::thread::spawn(move || {
            let _ = messages.send(Message::Listings(with_folders(scan(&folders), &home)));
        });
    }

    pub fn show(&mut self, listings: Vec<(Listing, Folder)>) {
        let marked = self
            .marked()
            .filter(|_| self.is_mark_moved)
            .map(|story| story.listing.origin.clone());
        let story = |(listing, folder): (Listing, Folder)| {
            let last_played = folder.last_changed();
            let store = folder.clone().into_store(&listing.title);
            ListedStory {
                has_game: last_played.is_some() && store.has_game(),
                progress: OnceCell::new(),
                last_played,
                folder,
                store,
                listing,
            }
        };
        self.stories = listings.into_iter().map(story).collect();
        self.stories.sort_by_key(|story| Reverse(story.last_played));
        self.is_searching_folders = false;
        self.filter(marked);
    }

    pub fn show_error(&mut self, error: &str) {
        self.dialog = Some(Dialog::new("This story cannot start", error));
    }

    fn marked(&self) -> Option<&ListedStory> {
        self.stories.get(*self.shown.get(self.mark)?)
    }

    /// Applies the search. The mark goes to the story `marked` if it is shown, or else to the top.
    fn filter(&mut self, marked: Option<Origin>) {
        let listings = self.stories.iter().map(|story| &story.listing);
        self.shown = search::ranked(self.query.text(), listings);
        let position = self
            .shown
            .iter()
            .position(|at| Some(&self.stories[*at].listing.origin) == marked.as_ref());
        self.mark = position.unwrap_or(0);
        self.details = None;
    }

    fn move_mark(&mut self, mark: usize) {
        self.mark = mark;
        self.is_mark_moved = true;
        self.details = None;
    }

    pub fn handle(&mut self, input: Input) -> Option<Destination> {
        if let Some(dialog) = &mut self.dialog {
            if !matches!(dialog.handle(input), Outcome::Open) {
                self.dialog = None;
            }
            return None;
        }
        self.notice.clear();
        let before = self.query.text().to_owned();
        match input {
            Input::Key(Some(Action::Accept), _) => return self.open(Start::Continue),
            Input::Key(Some(Action::NewGame), _) => return self.open(Start::New),
            Input::Key(Some(Action::Help), _) => self.dialog = Some(Dialog::help(Scope::Library)),
            Input::Key(Some(Action::Back), _) if self.query.is_empty() => {
                // Esc leads here from a story, so one too many must not quit.
                self.notice = format!("{} quits.", name_of(Action::Quit));
            }
            Input::Key(Some(Action::Back), _) => self.query.set(""),
            Input::Key(Some(action), _) | Input::Wheel(action) => {
                self.move_mark(moved_mark(action, self.mark, self.shown.len(), self.page)?)
            }
            Input::Key(None, key) => {
                self.query.press(key?);
            }
            Input::Paste(text) => self.query.paste(&text),
            Input::Click(Click::Item(mark)) if mark == self.mark => {
                return self.open(Start::Continue);
            }
            Input::Click(Click::Item(mark)) => self.move_mark(mark),
            Input::Click(_) => {}
        }
        if self.query.text() != before {
            self.is_mark_moved = false;
            self.filter(None);
        }
        None
    }

    fn open(&self, start: Start) -> Option<Destination> {
        Some(Destination::Story(
            self.marked()?.listing.origin.clone(),
            start,
        ))
    }
}

/// Pairs each story with its folder of saves.
fn with_folders(listings: Vec<Listing>, home: &Home) -> Vec<(Listing, Folder)> {
    let finder = home.finder();
    let mut pairs = vec![];
    for listing in listings {
        let found = finder.find(&listing.identity, || listing.origin.open().story.ok());
        pairs.push((listing, found.folder));
    }
    pairs
}
