//! The thread that reads standard input for line mode.

use std::io;
use std::sync::mpsc::{self, SyncSender};

use crate::lines::LineReader;
use crate::messages::{Inbox, Message};

/// Enough that a script's next line is usually read before it is needed.
const LINES_AHEAD: usize = 16;

/// Reads one line for each permit, so that endless input cannot fill the memory.
pub fn read_lines(inbox: &Inbox) -> SyncSender<()> {
    let (permits, permitted) = mpsc::sync_channel(LINES_AHEAD);
    let sender = inbox.sender.clone();
    std::thread::spawn(move || {
        let mut input = LineReader::new(io::stdin().lock());
        while permitted.recv().is_ok() {
            let line = input.next_line().map(String::from);
            let is_last = line.is_none();
            if sender.send(Message::Line(line)).is_err() || is_last {
                break;
            }
        }
    });
    for _ in 0..LINES_AHEAD {
        let _ = permits.try_send(());
    }
    permits
}
