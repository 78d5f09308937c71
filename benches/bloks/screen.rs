//! The full screen, timed from a key to the bytes of the next frame, with autosave and undo on.

use std::io::{self, Sink};
use std::path::Path;
use std::time::Instant;

use bloks_engine::Story;
use bloks_game::format::{Label, UNDO_TURNS, to_ron};
use bloks_game::session::Session;
use bloks_saves::{Home, Settings};
use bloks_stories::Origin;
use bloks_tui::Options;
use bloks_tui::screen::{App, Setup};
use crossterm::event::{Event, KeyCode};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::measure::{median, write};

const SCENE: &str = "set turn to turn + 1
say \"Turn \" + turn + \". The road goes on between wet hedges, and somewhere a gate is banging.\"
say \"You could go on, or rest.\"
set reply to input()
if reply is \"rest\"\nstop\nend";

struct Driver {
    app: App,
    terminal: Terminal<CrosstermBackend<Sink>>,
}

fn terminal(width: u16, height: u16) -> Terminal<CrosstermBackend<Sink>> {
    let options = TerminalOptions {
        viewport: Viewport::Fixed(Rect::new(0, 0, width, height)),
    };
    Terminal::with_options(CrosstermBackend::new(io::sink()), options)
        .expect("a terminal that draws nowhere")
}

impl Driver {
    fn open(folder: &Path, story: &str) -> Self {
        let _ = std::fs::remove_dir_all(folder.join("home"));
        write(folder, "story.bloks", story);
        let home = Home::at(folder.join("home"));
        let story = Some(Origin::File(folder.join("story.bloks")));
        let setup = Setup {
            home,
            settings: Settings::default(),
            folders: vec![],
            story,
            options: Options::default(),
            notice: None,
            colour: true,
        };
        let mut driver = Self {
            app: App::new(setup).expect("a story that starts"),
            terminal: terminal(80, 24),
        };
        while driver.app.time_to_next_tick().is_some() {
            driver.app.tick();
        }
        driver.press(KeyCode::End);
        driver
    }

    fn after(turns: usize, folder: &Path, story: &str) -> Self {
        let mut driver = Self::open(folder, story);
        for _ in 0..turns {
            driver.press(KeyCode::Enter);
        }
        driver
    }

    /// Gives the milliseconds from the key to the end of the next frame.
    fn press(&mut self, key: KeyCode) -> f64 {
        let start = Instant::now();
        self.app.handle(Event::Key(key.into()));
        self.terminal
            .draw(|frame| self.app.draw(frame))
            .expect("a frame");
        start.elapsed().as_secs_f64() * 1e3
    }
}

pub fn long_games(folder: &Path) {
    let list = "repeat 10000 times\nput \"item\" + length(list) in list\nend";
    let stories = [
        ("a loop", format!("BLOK main\n{SCENE}\ncall main\nEND")),
        (
            "calls that never return",
            format!("BLOK main\n{SCENE}\ncall main\nsay 1\nEND"),
        ),
        (
            "a list of 10,000, changed each turn",
            format!(
                "BLOK main\n{list}\nrepeat while 1\n{SCENE}\nset list[turn % 10000] to turn\nend\nEND"
            ),
        ),
    ];
    println!(
        "| story | turn 10 | turn 10,000 | ratio | save at 200 | save at 10,000 | making that save |\n|---|---|---|---|---|---|---|"
    );
    for (name, story) in stories {
        let (early, late) = turn_times(folder, &story);
        let [small, large] = [200, 10_000].map(|turns| save_size(folder, &story, turns));
        let ratio = late / early;
        let saving = time_to_save(&story, 10_000);
        println!(
            "| {name} | {early:.2} ms | {late:.2} ms | {ratio:.2} | {small} KiB | {large} KiB | {saving:.1} ms |"
        );
    }
}

/// The medians of turns 6 to 15 of twenty games, and of 200 turns from turn 10,000 of one. They are
/// played alternately, so that a busy machine slows both alike.
fn turn_times(folder: &Path, story: &str) -> (f64, f64) {
    let other_folder = folder.join("other");
    std::fs::create_dir_all(&other_folder).expect("a scratch folder");
    let mut long_game = Driver::after(10_000, folder, story);
    let mut early = vec![];
    let mut late = vec![];
    for _ in 0..20 {
        let mut short_game = Driver::after(5, &other_folder, story);
        for _ in 0..10 {
            early.push(short_game.press(KeyCode::Enter));
            late.push(long_game.press(KeyCode::Enter));
        }
    }
    (median(early), median(late))
}

/// The KiB of the autosave after this many turns.
fn save_size(folder: &Path, story: &str, turns: usize) -> u64 {
    // Dropping the game waits for its last autosave.
    drop(Driver::after(turns, folder, story));
    let saves = std::fs::read_dir(folder.join("home/saves"))
        .into_iter()
        .flatten()
        .flatten();
    saves
        .filter_map(|saves| saves.path().join("autosave.ron").metadata().ok())
        .map(|file| file.len() / 1024)
        .sum()
}

/// The milliseconds that the autosave's own thread spends, before the disk, after this many turns.
fn time_to_save(story: &str, turns: u64) -> f64 {
    let mut session = Session::new(
        &Story::compile("story", story).expect("a story that starts"),
        0,
    );
    while session.answers() < turns {
        session.advance(u64::MAX);
        session.answer("").expect("a question");
    }
    let record = session.record(UNDO_TURNS).expect("a turn");
    let time = |_| {
        let start = Instant::now();
        to_ron(&record, Label::default()).expect("a save");
        start.elapsed().as_secs_f64() * 1e3
    };
    median((0..9).map(time).collect())
}

pub fn responsiveness(folder: &Path) {
    let mut driver = Driver::open(
        folder,
        &format!(
            "BLOK main\nrepeat 100000 times\nsay \"A row of text.\"\nend\nrepeat while 1\n{SCENE}\nend\nEND"
        ),
    );
    driver.terminal = terminal(200, 60);
    println!("| with 100,000 rows, at 200×60 | median | slowest of 200 |\n|---|---|---|");
    let mut report = |name: &str, act: &dyn Fn(&mut Driver, usize) -> f64| {
        let times: Vec<f64> = (0..200).map(|round| act(&mut driver, round)).collect();
        println!(
            "| {name} | {:.2} ms | {:.2} ms |",
            median(times.clone()),
            times.into_iter().fold(0.0, f64::max)
        );
    };
    report("typing", &|driver, round| {
        driver.press([KeyCode::Char('a'), KeyCode::Backspace][round % 2])
    });
    report("answering", &|driver, _| driver.press(KeyCode::Enter));
    report("paging", &|driver, _| driver.press(KeyCode::PageUp));
    report("Home and End", &|driver, round| {
        driver.press([KeyCode::Home, KeyCode::End][round % 2])
    });
    report("resizing", &|driver, round| {
        driver.terminal = terminal([60, 200][round % 2], 60);
        driver.press(KeyCode::Null)
    });
}
