//! The stable interface, for programs that hold a story of their own. docs/embedding.md explains it.

mod error;
mod playthrough;
mod value;

pub use error::Error;
pub use playthrough::Playthrough;
pub use value::Value;
