//! The commands for players.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use bloks_authoring::check::{Language, check_files};
use bloks_engine::Story;
use bloks_engine::diagnostic::Severity;
use bloks_engine::text::printable_line;
use bloks_game::game::{GameOptions, Start, unusable_file};
use bloks_saves::{Home, Settings};
use bloks_stories::{Change, Listing, Opened, Origin, is_bloks_file};
use bloks_tui::screen::Setup;
use bloks_tui::{Options, bare, note, plain, screen};
use serde_json::json;

use crate::arguments::{List, Play, Run};
use crate::output::{Outcome, print, print_json};
use crate::picking;

/// One long id must not push every title to the right.
const WIDEST_ID_COLUMN: usize = 24;

const NO_TERMINAL: &str = "\
error: the library needs a terminal. Without one:
  bloks --plain             offers the stories as a numbered list
  bloks list                lists the stories
  bloks play STORY --plain  plays one line by line, with saves
  bloks run FILE            runs one on standard input and output";

/// Reads the settings. `folder` is one more place to look for stories, before the usual ones.
fn setup(folder: Option<PathBuf>) -> Result<Setup, String> {
    let home = Home::find()
        .ok_or("error: there is no home folder to keep saves in; set BLOKS_HOME to a folder")?;
    let (settings, notice) = Settings::load(&home);
    if let Some(folder) = folder.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(format!("error: `{}` is not a folder", folder.display()));
    }
    let mut folders = Vec::from_iter(folder);
    folders.push(home.stories());
    folders.extend(settings.folders.iter().cloned());
    folders.push(PathBuf::from("."));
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

fn options(play: Play) -> Result<Options, String> {
    let start = match (play.load, play.load_file) {
        (Some(name), _) => Start::Load(name),
        (None, Some(path)) => save_in_file(&path)?,
        (None, None) if play.new => Start::New,
        (None, None) => Start::Continue,
    };
    Ok(Options {
        game: GameOptions {
            start,
            seed: play.seed,
            no_wait: play.no_wait,
        },
        watch: play.watch,
    })
}

fn save_in_file(path: &Path) -> Result<Start, String> {
    let name = path.display().to_string();
    match bloks_saves::read_text(path) {
        Ok(text) => Ok(Start::File { name, text }),
        Err(why) => Err(format!("error: {}", unusable_file(&name, &why))),
    }
}

pub fn library(folder: Option<PathBuf>, play: Play) -> Outcome {
    if play.plain {
        let setup = setup(folder)?;
        return match picking::from_list(&setup.folders)? {
            Some(origin) => start(origin, setup, play),
            None => Ok(0),
        };
    }
    if play.new || play.load.is_some() || play.load_file.is_some() {
        return Err(
            "error: --new, --load and --load-file need a story: bloks play STORY; `bloks list` names them"
                .to_owned(),
        );
    }
    if !has_terminal() {
        return Err(NO_TERMINAL.to_owned());
    }
    screen::run(Setup {
        options: options(play)?,
        ..setup(folder)?
    })
}

/// The line for a file that can be played, but in which `bloks check` finds something.
fn pointer_to_check(origin: &Origin) -> Option<String> {
    // A pipe can be read only once, and the players show a sibling language's warnings themselves.
    let path = origin
        .path()
        .filter(|path| path.is_file() && is_bloks_file(path))?;
    let findings = check_files(&[path], Language::Whole).findings;
    let can_start = findings
        .iter()
        .all(|found| found.severity != Severity::Fatal);
    // A doubt about the encoding is shown in full.
    let has_news = findings.iter().any(|found| found.code != "encoding");
    (can_start && has_news).then(|| {
        let path = printable_line(&path.display().to_string());
        format!("Something in this story may be wrong: `bloks check {path}` shows where.")
    })
}

pub fn play(story: &Path, play: Play) -> Outcome {
    let mut setup = setup(None)?;
    let (origin, notice) = bloks_stories::find_with_notice(story, &setup.folders);
    let origin = match origin.path() {
        Some(path) if !path.is_file() => picking::by_title(path, &setup.folders)?,
        _ => origin,
    };
    setup.notice = [setup.notice, notice, pointer_to_check(&origin)]
        .into_iter()
        .flatten()
        .reduce(|first, second| format!("{first}\n{second}"));
    start(origin, setup, play)
}

fn start(origin: Origin, setup: Setup, play: Play) -> Outcome {
    if play.plain || !has_terminal() {
        if let Some(notice) = &setup.notice {
            note(notice);
        }
        return plain::play(origin, &setup.home, &setup.settings, options(play)?);
    }
    screen::run(Setup {
        story: Some(origin),
        options: options(play)?,
        ..setup
    })
}

/// The story that a path or an id names. Without a home folder, the library is the bundled stories.
pub fn find_story(story: &Path) -> Origin {
    let folders = setup(None).map(|setup| setup.folders).unwrap_or_default();
    let (origin, notice) = bloks_stories::find_with_notice(story, &folders);
    if let Some(notice) = notice {
        note(notice);
    }
    origin
}

/// The story, if it can start, after printing any warnings.
pub fn startable(opened: &Opened) -> Result<&Story, String> {
    for warning in &opened.warnings {
        note(warning);
    }
    opened.story.as_ref().map_err(ToString::to_string)
}

pub fn run(arguments: Run) -> Outcome {
    // This is never dropped: freeing a long story piece by piece would only delay the exit.
    let opened = std::mem::ManuallyDrop::new(bloks_stories::find(&arguments.file, &[]).open());
    let options = bare::RunOptions {
        seed: arguments.seed,
        rolls: arguments.rolls,
        no_wait: arguments.no_wait,
        max_steps: arguments.max_steps,
    };
    Ok(bare::run(startable(&opened)?, &options))
}

pub fn list(arguments: List) -> Outcome {
    let setup = setup(arguments.folder)?;
    if let Some(notice) = &setup.notice {
        note(notice);
    }
    let listings = bloks_stories::scan(&setup.folders);
    if arguments.json {
        print_json(&listings.iter().map(listing_json).collect())?;
    } else {
        let id_lengths = listings.iter().map(|listing| listing.id.chars().count());
        let id_width = id_lengths.max().unwrap_or(0).min(WIDEST_ID_COLUMN);
        let lines = listings
            .iter()
            .map(|listing| listing_line(listing, id_width));
        print(&lines.collect::<String>())?;
    }
    Ok(0)
}

fn listing_json(listing: &Listing) -> serde_json::Value {
    let path = listing.origin.path().map(|path| path.display().to_string());
    json!({"id": listing.id, "title": listing.title, "author": listing.author, "path": path})
}

fn listing_line(listing: &Listing, id_width: usize) -> String {
    let mut line = format!("{:id_width$}  {}", listing.id, listing.title);
    if let Some(author) = &listing.author {
        line += &format!(", by {author}");
    }
    if let Some(path) = listing.origin.path() {
        line += &format!("  ({})", path.display());
    }
    if listing.is_stale {
        line += "  older, same id";
    }
    if let Err(error) = &listing.facts
        && let Some(first) = error.diagnostics().first()
    {
        line += &format!("  cannot start: {}", first.message());
    }
    printable_line(&line) + "\n"
}

pub fn add(file: PathBuf) -> Outcome {
    let library = setup(None)?.home.stories();
    let origin = Origin::File(file);
    let opened = origin.open();
    startable(&opened)?;
    let added = bloks_stories::add(&origin, &opened, &library).map_err(|why| {
        format!(
            "error: cannot copy the story to {}: {why}",
            library.display()
        )
    })?;
    let title = origin.title(&opened.metadata);
    let path = added.path.display();
    print(&match added.change {
        Change::New => format!("Added \"{title}\" to the library: {path}\n"),
        Change::Updated => format!("Updated \"{title}\" in the library: {path}\n"),
        Change::Rewritten(old) => format!(
            "Updated \"{title}\" in the library: {path}\n\
             The version that was there is much unlike it, and is kept in {}\n",
            old.display()
        ),
    })?;
    Ok(0)
}
