//! The real binary, from outside.

mod authoring;
mod cases;
mod dialects;
mod docs;
mod export;
mod files;
mod identity;
mod keeping;
mod language_server;
mod limits;
mod line_mode;
mod outside_world;
mod sandbox;
mod save_files;
mod saves;
mod shelf;
mod slips;
#[cfg(unix)]
mod terminal;
mod understanding;
