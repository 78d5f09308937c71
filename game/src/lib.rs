//! A game of a BLOKS story, for any program to host: with variables that the host can read and set,
//! undo, and saves that survive edits to the story.
//!
//! ```
//! use bloks_game::{Event, Playthrough, Story, Value};
//!
//! let text = "BLOK main\n set name to input()\n say greeting + name\n say input()\nEND";
//! let story = Story::compile("door.bloks", text)?;
//! let mut game = Playthrough::new(&story, 1);
//! game.set_variable("greeting", "Come in, ")?;
//! assert!(matches!(game.resume(1_000), Event::Asks));
//! game.answer("Wren")?;
//! while !matches!(game.resume(1_000), Event::Asks) {}
//!
//! let (mut loaded, _report) = Playthrough::load(&story, &game.save()?)?;
//! assert_eq!(loaded.recent_lines()[0].text(), "Come in, Wren");
//! loaded.undo();
//! assert_eq!(loaded.variable("name"), Some(Value::Unset));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What these pages document keeps working in later releases. Items hidden from them serve the
//! front ends of the `bloks` program and may change at any time.

#![warn(missing_docs)]

mod autosaver;
mod embedding;
mod journal;
mod replay;
mod seen;
mod variables;

#[doc(hidden)]
pub mod answer_help;
#[doc(hidden)]
pub mod commands;
#[doc(hidden)]
pub mod edition;
#[doc(hidden)]
pub mod edits;
#[doc(hidden)]
pub mod endings;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod game;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod identity;
#[doc(hidden)]
pub mod session;
#[doc(hidden)]
pub mod store;

pub use bloks_engine::{Ending, Event, Line, MenuEntry, Misuse, StartError, Story};
pub use embedding::{Error, Playthrough, Value};

#[doc(inline)]
pub use session::LoadReport;
