//! BLOKS, a small language for interactive fiction, as a machine that any program can host.
//!
//! The engine touches no terminal, file, clock or thread. The host [resumes](Machine::resume) the
//! machine with some fuel and gets an [`Event`] back; a question is one of those events.
//!
//! ```
//! use bloks_engine::{Event, Machine, Story};
//!
//! let story = Story::compile("door.bloks", "BLOK main\n say \"Come in, \" + input()\nEND")?;
//! let mut machine = Machine::new(&story, 1);
//! let mut page = Vec::new();
//! loop {
//!     match machine.resume(100_000) {
//!         Event::Said(line) => page.push(line.to_string()),
//!         Event::Asks => machine.answer("Wren")?,
//!         Event::Offers(options) => machine.choose(options.len() - 1)?,
//!         Event::Problem(problem) => eprintln!("{problem}"),
//!         Event::Ended(_) => break,
//!         _ => {}
//!     }
//! }
//! assert_eq!(page, ["Come in, Wren"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What these pages document keeps working in later releases. Items hidden from them serve the
//! other crates of the `bloks` program and may change at any time.

#![warn(missing_docs)]

mod address;
mod compile;
mod emphasis;
mod event;
mod foreign;
mod fuel;
mod story;

#[doc(hidden)]
pub mod answers;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod hash;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod value;

#[doc(inline)]
pub use diagnostic::{Diagnostic, StartError};
pub use emphasis::Emphasis;
pub use event::{Ending, Event, Line, Misuse, Problem};
#[doc(inline)]
pub use machine::{Machine, MenuEntry};
pub use story::Story;
