//! The commands for players.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use bloks_engine::Story;
use bloks_engine::text::printable_line;
use bloks_game::game::{GameOptions, Start};
use bloks_saves::{Home, Settings};
use bloks_stories::{Listing, Opened, Origin};
use bloks_tui::screen::Setup;
use bloks_tui::{Options, bare, note, plain, screen};
use serde_json::json;

use crate::arguments::{Play, Run};
use crate::{Outcome, print, print_json};

const NO_TERMINAL: &str = "\
error: the library needs a terminal. Without one:
  bloks list                lists the stories
  bloks play STORY --plain  plays one line by line, with saves
  bloks run FILE            runs one on standard input and output";

fn setup(folder: Option<PathBuf>) -> Result<Setup, String> {
    let home = Home::find()
        .ok_or("error: there is no home folder to keep saves in; set BLOKS_HOME to a folder")?;
    let (settings, notice) = Settings::load(&home);
    if let Some(folder) = folder.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(format!("error: `{}` is not a folder", folder.display()));
    }
    let own = [home.stories()]
        .into_iter()
        .chain(settings.folders.iter().cloned());
    let folders = folder
        .into_iter()
        .chain(own)
        .chain([PathBuf::from(".")])
        .collect();
    let colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    Ok(Setup {
        home,
        settings,
        folders,
        story: None,
        options: Options::default(),
        notice,
        colour,
    })
}

fn has_terminal() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn options(play: Play) -> Options {
    let start = match play.load {
        Some(name) => Start::Load(name),
        None if play.new => Start::New,
        None => Start::Continue,
    };
    Options {
        game: GameOptions {
            start,
            seed: play.seed,
            no_wait: play.no_wait,
        },
        watch: play.watch,
    }
}

pub fn library(folder: Option<PathBuf>, play: Play) -> Outcome {
    if play.new || play.load.is_some() || play.plain {
        return Err(
            "error: --new, --load and --plain need a story: bloks play STORY; `bloks list` names them".to_owned()
        );
    }
    if !has_terminal() {
        return Err(NO_TERMINAL.to_owned());
    }
    screen::run(Setup {
        options: options(play),
        ..setup(folder)?
    })
}

pub fn play(story: &Path, play: Play) -> Outcome {
    let setup = setup(None)?;
    let origin = bloks_stories::find(story, &setup.folders);
    if origin
        .path()
        .is_some_and(|path| !path.exists() && path.extension().is_none())
    {
        let name = story.display();
        return Err(format!(
            "error: there is no such file, story or command as `{name}`; see `bloks list` and `bloks --help`"
        ));
    }
    if play.plain || !has_terminal() {
        setup.notice.into_iter().for_each(note);
        return plain::play(origin, &setup.home, &setup.settings, options(play));
    }
    screen::run(Setup {
        story: Some(origin),
        options: options(play),
        ..setup
    })
}

/// The story, if it can start, after printing any warnings.
pub fn startable(opened: &Opened) -> Result<&Story, String> {
    opened.warnings.iter().for_each(note);
    opened.story.as_ref().map_err(ToString::to_string)
}

pub fn run(
    Run {
        file,
        seed,
        rolls,
        no_wait,
        max_steps,
    }: Run,
) -> Outcome {
    // Never dropped: freeing a long story piece by piece would only delay the exit.
    let opened = std::mem::ManuallyDrop::new(bloks_stories::find(&file, &[]).open());
    Ok(bare::run(
        startable(&opened)?,
        &bare::RunOptions {
            seed,
            rolls,
            no_wait,
            max_steps,
        },
    ))
}

pub fn list(folder: Option<PathBuf>, as_json: bool) -> Outcome {
    let setup = setup(folder)?;
    setup.notice.into_iter().for_each(note);
    let listings = bloks_stories::scan(&setup.folders);
    let path = |listing: &Listing| listing.origin.path().map(|path| path.display().to_string());
    if as_json {
        let object = |listing: &Listing| json!({"id": listing.id, "title": listing.title, "author": listing.author, "path": path(listing)});
        return print_json(&listings.iter().map(object).collect()).map(|()| 0);
    }
    let width = listings
        .iter()
        .map(|listing| listing.id.chars().count())
        .max()
        .unwrap_or(0)
        .min(24);
    let line = |listing: &Listing| {
        let author = listing
            .author
            .as_ref()
            .map(|author| format!(", by {author}"))
            .unwrap_or_default();
        let place = path(listing)
            .map(|path| format!("  ({path})"))
            .unwrap_or_default();
        let first_error = listing
            .facts
            .as_ref()
            .err()
            .and_then(|error| error.diagnostics().first());
        let trouble = first_error
            .map(|error| format!("  cannot start: {}", error.message()))
            .unwrap_or_default();
        printable_line(&format!(
            "{:width$}  {}{author}{place}{trouble}",
            listing.id, listing.title
        )) + "\n"
    };
    print(&listings.iter().map(line).collect::<String>()).map(|()| 0)
}

pub fn add(file: PathBuf) -> Outcome {
    let shelf = setup(None)?.home.stories();
    let origin = Origin::File(file);
    let opened = origin.open();
    startable(&opened)?;
    let copy = bloks_stories::add(&origin, &opened, &shelf)
        .map_err(|why| format!("error: cannot copy the story to {}: {why}", shelf.display()))?;
    print(&format!(
        "Added \"{}\" to the library: {}\n",
        origin.title(&opened.metadata),
        copy.display()
    ))
    .map(|()| 0)
}
