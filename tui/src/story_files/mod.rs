//! The files behind a game in a terminal: its story, and what the player writes out.

mod export;
mod save_file;
mod watch;

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::Duration;

use bloks_engine::StartError;
use bloks_engine::text::{fold, printable_line};
use bloks_game::game::{Game, GameOptions, Start};
use bloks_saves::{Home, WriterThread};
use bloks_stories::{Origin, staleness_warning};

pub use export::transcript_path;
pub use save_file::{load_save_file, write_save_file};

use crate::messages::Message;

/// How long leaving a game waits for its autosave. A stuck disk must not keep the player in.
pub const LAST_SAVE_WAIT: Duration = Duration::from_secs(5);

const NEW_ID: &str = "The story has another id, and so has saves of its own. \
    Your earlier game is kept under the old id.";

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub game: GameOptions,
    /// Whether the story is read again each time that its author saves it.
    pub watch: bool,
}

pub struct StoryFiles {
    origin: Origin,
    /// The story's path from the root, as it was at the start.
    full_path: Option<PathBuf>,
    /// The folded id that the game is saved under.
    id: Option<String>,
    home: Home,
    options: Options,
    messages: Sender<Message>,
    watcher: Option<notify::RecommendedWatcher>,
    /// Why the story as last saved by its author cannot start.
    pub broken: Option<StartError>,
    /// The transcripts that this game has written, and may write again without asking.
    exported: Vec<PathBuf>,
}

/// Reads a story and opens its game. The error is for the player to read.
pub fn open(
    origin: Origin,
    home: &Home,
    options: Options,
    messages: Sender<Message>,
) -> Result<(Game, StoryFiles), String> {
    let opened = origin.open();
    let identity = origin.identity(&opened);
    let story = opened.story.map_err(|error| error.to_string())?;
    let title = printable_line(&origin.title(&opened.metadata));
    let found = home.finder().find(&identity, || Some(story.clone()));
    found.folder.sweep();
    if found.has_moved {
        // Until the move is recorded, any copy of the file could claim the folder too.
        let _ = found.folder.write_claim();
    }
    let notices = messages.clone();
    let writer = WriterThread::spawn(move || {
        let _ = notices.send(Message::AutosaveNotice);
    });
    let mut game = Game::open(
        &story,
        found.folder.into_store(&title),
        Box::new(writer),
        options.game.clone(),
    )?;
    game.tell_first(staleness_warning(
        &origin,
        &identity,
        &story,
        &found.other_files,
    ));
    if let Some(folder) = found.passed_over {
        game.tell(format!(
            "The saves under this story's name seem to be another story's, so this is a new game. \
             They are left as they are: {}",
            folder.display()
        ));
    }
    let warnings = opened.warnings.iter();
    game.tell_first(warnings.map(|warning| format!("Warning: {}.", warning.message())));
    let mut files = StoryFiles {
        full_path: origin
            .path()
            .and_then(|path| std::path::absolute(path).ok()),
        origin,
        id: identity.id,
        home: home.clone(),
        options,
        messages,
        watcher: None,
        broken: None,
        exported: vec![],
    };
    files.watch(&opened.paths, &mut game);
    Ok((game, files))
}

impl StoryFiles {
    fn watch(&mut self, paths: &[PathBuf], game: &mut Game) {
        if !self.options.watch {
            return;
        }
        if paths.is_empty() {
            return game.tell("A bundled story has no file to watch.");
        }
        match watch::watch(paths, self.messages.clone()) {
            Ok(watcher) => self.watcher = Some(watcher),
            Err(why) => game.tell(format!("The story's files cannot be watched: {why}.")),
        }
    }

    /// Reads the story again. If it cannot start, the old version stays.
    pub fn reload(&mut self, game: &mut Game) {
        // If the current folder has been renamed, a relative path has gone with it to the old copy.
        if let (Some(path), Some(full_path)) = (self.origin.path(), &self.full_path)
            && std::path::absolute(path).ok().as_ref() != Some(full_path)
        {
            self.origin = Origin::File(full_path.clone());
        }
        let opened = self.origin.open();
        self.watch(&opened.paths, game);
        let was_broken = self.broken.take().is_some();
        let had_offer = game.withdraw_recovery_offer();
        let id = opened.metadata.id.as_deref().map(fold);
        let has_other_id = id.is_some() && self.id.is_some() && id != self.id;
        match opened.story {
            Ok(_) if has_other_id => self.open_under_new_id(game),
            Ok(story) => {
                self.id = id.or(self.id.take());
                if was_broken || had_offer || !story.has_same_source(game.session().story()) {
                    game.reload(&story, printable_line(&self.origin.title(&opened.metadata)));
                }
            }
            Err(error) => self.broken = Some(error),
        }
    }

    /// Another id means another story. Playing on would save where nobody will look again.
    fn open_under_new_id(&mut self, game: &mut Game) {
        game.prepare_to_leave();
        game.wait_for_autosave(LAST_SAVE_WAIT);
        let mut options = self.options.clone();
        options.game.start = Start::Continue;
        let messages = self.messages.clone();
        match open(self.origin.clone(), &self.home, options, messages) {
            Ok((other, files)) => {
                *self = files;
                game.give_way_to(other);
                game.tell_first([NEW_ID.to_owned()]);
            }
            Err(message) => game.tell(message),
        }
    }
}
