//! `bloks lsp`: a language server on standard input and output.
//!
//! `transport` reads messages, and `server` takes them in turn. It keeps the editor's texts in
//! `buffers`. For each request, `requests` makes a `document`, which is the story as one buffer
//! sees it, and gives that to the file that has the answer.

mod buffers;
mod completion;
mod diagnostics;
mod document;
mod formatting;
mod hover;
mod navigation;
mod positions;
mod rename;
mod requests;
mod server;
mod transport;

use server::{Server, Stage};
use transport::Inbox;

/// Serves until the editor says to exit, and tells whether it asked for a shutdown first.
pub fn serve() -> Result<bool, String> {
    let stage = Server::new(std::io::stdout().lock())
        .run(Inbox::of_standard_input())
        .map_err(|error| format!("error: cannot talk with the editor: {error}"))?;
    match stage {
        Stage::Starting => Err("error: the editor did not start the protocol".to_owned()),
        Stage::Serving => Ok(false),
        Stage::ShutDown => Ok(true),
    }
}
