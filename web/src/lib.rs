//! Makes one web page of a story: its source, the runtime in `built`, and the script in `page`.
//!
//! This crate is a part of the `bloks` program. Its interface may change in any release.

mod base85;
mod file;
mod page;

pub use file::write_page;
pub use page::page;
