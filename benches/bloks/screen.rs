//! The full screen, timed from a key to the bytes of the next frame, with autosave and undo on.

use std::io::{self, Sink};
use std::path::Path;
use std::time::Instant;

use bloks_engine::Story;
use bloks_game::format::{Label, Save, UNDO_TURNS, to_ron};
use bloks_game::session::{Phase, Session};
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

/// A save keeps each pick and each roll of this one.
const MENU: &str = "say \"You have gone \" + random(1, 6) + \" miles since the last gate.\"
choose\noption \"Go on\"\noption \"Rest\"\nstop\nend";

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
            "a menu and a roll each turn",
            format!("BLOK main\n{MENU}\ncall main\nEND"),
        ),
        (
            "a list of 10,000, changed each turn",
            format!(
                "BLOK main\n{list}\nrepeat while 1\n{SCENE}\nset list[turn % 10000] to turn\nend\nEND"
            ),
        ),
    ];
    println!(
        "| story | turn 10 | turn 10,000 | ratio | save at 200 | save at 10,000 | making each | loading each |\n|---|---|---|---|---|---|---|---|"
    );
    for (name, story) in stories {
        let (early, late) = turn_times(folder, &story);
        let [small, large] = [200, 10_000].map(|turns| save_size(folder, &story, turns));
        let ratio = late / early;
        let [short, long] = [200, 10_000].map(|turns| save_times(&story, turns));
        let saving = format!("{:.1} ms, {:.1} ms", short.making, long.making);
        let loading = format!("{:.1} ms, {:.1} ms", short.loading, long.loading);
        println!(
            "| {name} | {early:.2} ms | {late:.2} ms | {ratio:.2} | {small} KiB | {large} KiB | {saving} | {loading} |"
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

/// In milliseconds, without the disk. A save holds every answer, so both grow with the game.
struct SaveTimes {
    /// On the autosave's own thread.
    making: f64,
    /// Into the same story.
    loading: f64,
}

fn save_times(story: &str, turns: u64) -> SaveTimes {
    let mut session = Session::new(
        &Story::compile("story", story).expect("a story that starts"),
        0,
    );
    while session.answers() < turns {
        session.advance(u64::MAX);
        let is_menu = matches!(session.phase(), Phase::Choosing(_));
        let answer = if is_menu { "1" } else { "go on" };
        session.answer(answer).expect("a question");
    }
    let record = session.record(UNDO_TURNS).expect("a turn");
    let mut making = vec![];
    let mut loading = vec![];
    for _ in 0..9 {
        let start = Instant::now();
        let text = to_ron(&record, Label::default()).expect("a save");
        making.push(start.elapsed().as_secs_f64() * 1e3);

        let start = Instant::now();
        let save = Save::parse(&text).expect("a save");
        save.resume(session.edition()).expect("a whole save");
        loading.push(start.elapsed().as_secs_f64() * 1e3);
    }
    SaveTimes {
        making: median(making),
        loading: median(loading),
    }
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
