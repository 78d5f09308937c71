//! Reading and writing lines, for the front ends that have no screen.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Write};

use bloks_engine::limits;
use bloks_engine::text::printable;

/// Large enough that a frame, or a long stretch of text, takes few system calls.
pub const BUFFER_BYTES: usize = 64 << 10;

/// Writes a line to standard error. A closed one is no reason to stop, or to panic.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{}", printable(&message.to_string()));
}

pub fn write_line(out: &mut impl Write, text: &str) -> io::Result<()> {
    out.write_all(printable(text).as_bytes())?;
    out.write_all(b"\n")
}

pub struct LineReader<R> {
    input: BufReader<R>,
    line: Vec<u8>,
    is_first: bool,
}

impl<R: Read> LineReader<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, input),
            line: vec![],
            is_first: true,
        }
    }

    /// Whether the next line can be had without waiting.
    pub fn has_line(&self) -> bool {
        self.input.buffer().contains(&b'\n')
    }

    /// The next line without its line end, or `None` at the end of the input. An endless line is
    /// cut off just past the limit of a text, which the machine then reports.
    pub fn next_line(&mut self) -> Option<std::borrow::Cow<'_, str>> {
        self.line.clear();
        let mut limited = (&mut self.input).take(limits::TEXT_BYTES as u64 + 8);
        let length = limited.read_until(b'\n', &mut self.line).ok()?;
        if length == 0 {
            return None;
        }
        let mut line = self.line.strip_suffix(b"\n").unwrap_or(&self.line);
        line = line.strip_suffix(b"\r").unwrap_or(line);
        if self.is_first {
            self.is_first = false;
            line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        }
        // The strict check is the faster one, so it goes first.
        match str::from_utf8(line) {
            Ok(text) => Some(text.into()),
            Err(_) => Some(String::from_utf8_lossy(line)),
        }
    }
}
