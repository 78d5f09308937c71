//! Saves, slots and settings: their RON formats, where they live, and safe writes.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release; to
//! embed the language, use `bloks-engine`.

mod autosave;
mod files;
mod format;
mod home;
mod settings;
mod store;

pub use autosave::{Autosaver, Recovered};
pub use files::SaveError;
pub use format::{Save, Summary, UNDO_TURNS, to_ron};
pub use home::Home;
pub use settings::{Settings, Theme};
pub use store::{Reason, Slot, Store};
