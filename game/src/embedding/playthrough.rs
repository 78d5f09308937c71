use std::fmt;

use bloks_engine::{Event, Line, MenuEntry, Misuse, Story};

use super::error::Error;
use super::value::Value;
use crate::edition::Edition;
use crate::format::{Label, Save, UNDO_TURNS, to_ron};
use crate::session::{Entry, LoadReport, Loaded, Session, WriteError};

/// One game of a [`Story`], with undo and saves. It gives the same events as
/// [`Machine`](bloks_engine::Machine), and like it touches no terminal, file, clock or thread.
pub struct Playthrough {
    session: Session,
}

impl Playthrough {
    /// A game at the start of the story. The same seed gives the same dice in every release.
    pub fn new(story: &Story, seed: u64) -> Self {
        Self {
            session: Session::new(story, seed),
        }
    }

    /// Runs until there is something to tell, or until about `fuel` steps are spent. At a question
    /// or at the end, it gives that event again. A million steps take some milliseconds.
    pub fn resume(&mut self, fuel: u64) -> Event {
        self.session.next_event(fuel)
    }

    /// Gives the story the line that [`Event::Asks`] asked for, exactly as it is.
    pub fn answer(&mut self, line: &str) -> Result<(), Misuse> {
        self.session.answer_exactly(line.into())
    }

    /// Picks the option at this position, from 0, of [`Event::Offers`].
    pub fn choose(&mut self, position: usize) -> Result<(), Misuse> {
        self.session.choose(position)
    }

    /// Sets the local time that `now` shows, as seconds since midnight.
    pub fn set_clock(&mut self, seconds: u32) {
        self.session.set_clock(seconds);
    }

    /// The global variable of this name, in any case. `None` if the story uses no such variable.
    pub fn variable(&self, name: &str) -> Option<Value> {
        self.session.machine().global(name).map(Value::from_machine)
    }

    /// Sets a global variable. At a menu, the options are worked out again with the new value, so
    /// call [`Self::resume`] to see them before you choose.
    pub fn set_variable(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        let value = value
            .into()
            .to_machine(0)
            .map_err(|limit| Error::TooLarge(limit.to_string()))?;
        self.session
            .set_variable(name, value)
            .map_err(|error| match error {
                WriteError::NoSuchVariable => Error::NoSuchVariable(name.to_owned()),
                WriteError::QuestionWouldVanish => Error::QuestionWouldVanish,
            })
    }

    /// Goes back to the question before the latest answer, and tells whether there was one.
    pub fn undo(&mut self) -> bool {
        self.session.undo()
    }

    /// What the story has said since the latest answer: the lines to show after an undo or a load.
    pub fn recent_lines(&self) -> Vec<Line> {
        let entries = self.session.transcript().since(self.session.turn_start());
        entries
            .filter_map(|entry| match entry {
                Entry::Said(line) => Some(line.clone()),
                Entry::Answer(_) | Entry::Problem(_) | Entry::Ending(_) => None,
            })
            .collect()
    }

    /// The waiting menu in the story's order, with the options that are locked.
    pub fn menu(&self) -> Vec<MenuEntry> {
        self.session.menu()
    }

    /// The status line, which is empty until the story sets it.
    pub fn status(&self) -> &str {
        self.session.status()
    }

    /// The game at its latest question, with 100 turns of undo, in the format of `bloks`'s own saves.
    pub fn save(&self) -> Result<String, Error> {
        let record = self
            .session
            .record(UNDO_TURNS)
            .ok_or(Error::NothingToSave)?;
        let label = Label {
            story: self.session.story().title().unwrap_or_default(),
            ..Label::default()
        };
        to_ron(&record, label)
            .map_err(|why| Error::TooLarge(format!("the game cannot be saved: {why}")))
    }

    /// Takes up a saved game. The story may have been edited since; the report says how that went.
    pub fn load(story: &Story, save: &str) -> Result<(Self, LoadReport), Error> {
        let loaded = Save::parse(save)
            .and_then(|save| save.resume(&Edition::new(story)))
            .map_err(|why| Error::UnusableSave(why.to_string()))?;
        match loaded {
            Loaded::Resumed(session, report) => Ok((Self { session: *session }, report)),
            Loaded::Lost(lost) => Err(Error::PlaceLost(lost.reason.to_string())),
        }
    }
}

impl fmt::Debug for Playthrough {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Playthrough")
            .field(self.session.machine())
            .finish()
    }
}
