//! What a command gives back: its exit status, and text on standard output.

use std::io::{self, Write};

use bloks_engine::text::{is_terminal_control, printable};

/// The exit status, or the message for a command that could not start.
pub type Outcome = Result<u8, String>;

pub const COULD_NOT_START: u8 = 2;

/// Writes to standard output. It is no error if the reader has closed the pipe, as `head` does.
pub fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    let written = out.write_all(printable(text).as_bytes());
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// JSON may hold some characters that a terminal would obey, so those are escaped too.
pub fn print_json(value: &serde_json::Value) -> Result<(), String> {
    let mut text = String::new();
    for c in format!("{value:#}\n").chars() {
        if is_terminal_control(c) {
            text += &format!("\\u{:04x}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    print(&text)
}

/// Prints what `generate` writes.
pub fn print_generated(generate: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Outcome {
    let mut text = vec![];
    generate(&mut text).map_err(|error| format!("error: {error}"))?;
    print(&String::from_utf8_lossy(&text))?;
    Ok(0)
}
