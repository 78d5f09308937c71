//! Where saves and settings live on disk, and the storage, clock and thread that a game is given.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed a story, use `bloks-game`.

mod clock;
mod display;
mod finder;
mod folder;
mod home;
mod owner;
mod settings;
mod writer;

pub use clock::SystemClock;
pub use display::{Display, Theme};
pub use finder::{Finder, Found};
pub use folder::{Folder, read_text};
pub use home::Home;
pub use settings::Settings;
pub use writer::WriterThread;
