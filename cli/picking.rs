//! Picks a story without the full screen: by its title, or from a numbered list.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use bloks_engine::text::printable_line;
use bloks_game::answer_help::entry_hinted_at;
use bloks_stories::{Listing, Origin, find_loosely, scan};
use bloks_tui::note;

/// No title is longer, and a file that is piped in by mistake must not fill the memory.
const LONGEST_LINE: u64 = 4_096;

/// The story for a name that is no file and no id.
pub fn by_title(name: &Path, folders: &[PathBuf]) -> Result<Origin, String> {
    let shown = printable_line(&name.to_string_lossy());
    match &find_loosely(&shown, folders)[..] {
        [only] => Ok(only.origin.clone()),
        // Opening it as a file gives the message that says what is wrong with it.
        [] if name.exists() || name.extension().is_some() => Ok(Origin::File(name.to_owned())),
        [] => Err(format!(
            "error: there is no such file, story or command as `{shown}`; see `bloks list` and `bloks --help`"
        )),
        several => {
            let names: Vec<String> = several.iter().map(name_to_play).collect();
            Err(format!(
                "error: `{shown}` could be any of these: {}",
                names.join(", ")
            ))
        }
    }
}

fn name_to_play(listing: &Listing) -> String {
    match listing.origin.path() {
        Some(path) => printable_line(&path.to_string_lossy()),
        None => listing.id.clone(),
    }
}

/// Asks until a story is picked. Gives `None` if the player leaves instead.
pub fn from_list(folders: &[PathBuf]) -> Result<Option<Origin>, String> {
    let mut listings = scan(folders);
    listings.retain(|listing| listing.facts.is_ok() && !listing.is_stale);
    let titles: Vec<&str> = listings
        .iter()
        .map(|listing| listing.title.as_str())
        .collect();
    for (number, title) in (1..).zip(&titles) {
        note(format_args!("{number}. {}", printable_line(title)));
    }
    loop {
        note(format_args!(
            "Which story? Type a number from 1 to {}, a title, or /quit.",
            titles.len()
        ));
        let mut line = vec![];
        let read = io::stdin()
            .lock()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line);
        read.map_err(|error| format!("error: cannot read the answer: {error}"))?;
        let typed = String::from_utf8_lossy(&line);
        if line.is_empty() || typed.trim() == "/quit" {
            return Ok(None);
        }
        if !typed.trim().is_empty()
            && let Some(position) = entry_hinted_at(&titles, titles.len(), &typed)
        {
            return Ok(Some(listings[position].origin.clone()));
        }
    }
}
