//! Reads the editor's messages as they come, so that the server can see what else is waiting.
//!
//! `lsp_server`'s own reader hands over one message at a time, and stops for good at the first
//! that it cannot parse.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message};
use serde_json::json;

pub enum Incoming {
    Message(Message),
    /// A body that is no message. The next one can still be read.
    Malformed(serde_json::Error),
    /// Nothing more can be read.
    Broken(io::Error),
}

pub struct Inbox {
    receiver: Receiver<Incoming>,
    arrived: VecDeque<Incoming>,
}

impl Inbox {
    pub fn of_standard_input() -> Self {
        let (sender, receiver) = mpsc::channel();
        // The thread is never joined, since an editor may keep the pipe open after `exit`.
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(body) = read_body(&mut input).transpose() {
                let is_broken = body.is_err();
                let incoming = body.map_or_else(Incoming::Broken, parse);
                if sender.send(incoming).is_err() || is_broken {
                    break;
                }
            }
        });
        Self {
            receiver,
            arrived: VecDeque::new(),
        }
    }

    /// Waits for the next message. Gives nothing once the editor has gone.
    pub fn take(&mut self) -> Option<Incoming> {
        let first = self.arrived.pop_front();
        first.or_else(|| self.receiver.recv().ok())
    }

    /// What has arrived and has not been taken.
    pub fn waiting(&mut self) -> &VecDeque<Incoming> {
        self.arrived.extend(self.receiver.try_iter());
        &self.arrived
    }
}

/// The reply to a malformed body has a null id, which `lsp_server` has no way to write.
pub fn reject(error: &serde_json::Error, output: &mut impl Write) -> io::Result<()> {
    let code = if error.is_data() {
        ErrorCode::InvalidRequest
    } else {
        ErrorCode::ParseError
    };
    let error = json!({"code": code as i32, "message": error.to_string()});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// Gives nothing at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.read_line(&mut header)? == 0 {
            return Ok(None);
        }
        let Some((name, value)) = header.split_once(':') else {
            break;
        };
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let length = length.ok_or_else(|| io::Error::other("a message has no `Content-Length`"))?;
    let mut body = vec![];
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Err(io::Error::other("a message was cut short"));
    }
    Ok(Some(body))
}

fn parse(mut body: Vec<u8>) -> Incoming {
    replace_lone_surrogates(&mut body);
    serde_json::from_str(&String::from_utf8_lossy(&body))
        .map_or_else(Incoming::Malformed, Incoming::Message)
}

/// An editor's text may hold half of a UTF-16 pair, which a Rust string cannot. Each becomes
/// U+FFFD, which is one unit wide too, so the columns after it stay right.
fn replace_lone_surrogates(json: &mut [u8]) {
    const ESCAPED: &[u8] = br"\ufffd";
    const RAW: &[u8] = "\u{fffd}".as_bytes();
    let mut at = 0;
    while at < json.len() {
        let rest = &mut json[at..];
        at += match (&*rest, escaped_unit(rest)) {
            (_, Some(0xD800..=0xDBFF))
                if matches!(escaped_unit(&rest[ESCAPED.len()..]), Some(0xDC00..=0xDFFF)) =>
            {
                2 * ESCAPED.len()
            }
            (_, Some(0xD800..=0xDFFF)) => overwrite(rest, ESCAPED),
            // This is a surrogate that was encoded as if it were a character.
            ([0xED, 0xA0..=0xBF, 0x80..=0xBF, ..], _) => overwrite(rest, RAW),
            ([b'\\', b'\\', ..], _) => 2,
            _ => 1,
        };
    }
}

/// The number in the `\uXXXX` that these bytes start with.
fn escaped_unit(json: &[u8]) -> Option<u16> {
    let digits = json.strip_prefix(br"\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

fn overwrite(bytes: &mut [u8], start: &[u8]) -> usize {
    bytes[..start.len()].copy_from_slice(start);
    start.len()
}

#[cfg(test)]
mod tests {
    use super::replace_lone_surrogates;

    fn decoded(json: &[u8]) -> String {
        let mut json = json.to_vec();
        replace_lone_surrogates(&mut json);
        serde_json::from_slice(&json).unwrap()
    }

    #[test]
    fn only_a_surrogate_without_its_partner_is_replaced() {
        assert_eq!(decoded(br#""\ud83d\ude00 \uD83D""#), "😀 \u{fffd}");
        assert_eq!(
            decoded(br#""\ude00\ud83d\ud83d\ude00""#),
            "\u{fffd}\u{fffd}😀"
        );
        assert_eq!(decoded(br#""\\ud83d \\\ud83d""#), "\\ud83d \\\u{fffd}");
        assert_eq!(decoded(b"\"\xed\xa0\xbd \xed\x95\x9c\""), "\u{fffd} 한");
    }
}
