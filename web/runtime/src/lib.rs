//! The game as a web page drives it. `web/rebuild` compiles this to WebAssembly.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release.

mod browser;
mod folder;
mod player;
mod story;
mod view;
mod writer;

pub use player::Player;
