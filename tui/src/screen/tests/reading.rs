//! Pages, menus that wait for them, and what helps on a replay.

use std::time::Duration;

use bloks_saves::{Home, Settings, Theme};
use crossterm::event::KeyCode;
use ratatui::style::Color;

use super::{LAMP, Screen};

/// Some numbered lines, and then a menu of some options, over and over.
fn lines_then_menu(lines: usize, options: usize) -> Screen {
    let lines: String = (1..=lines).map(|n| format!("say \"<{n}>\"\n")).collect();
    let options: String = (1..=options)
        .map(|n| format!("option \"Way {n}.\"\nsay \"Took {n}.\"\n"))
        .collect();
    Screen::playing(&format!(
        "BLOK main\n{lines}choose\n{options}end\nsay input()\ngo to main\nEND"
    ))
}

impl Screen {
    fn colour_of(&mut self, part: &str) -> Color {
        let rows = self.rows();
        let y = rows.iter().position(|row| row.contains(part)).unwrap();
        let x = rows[y].find(part).unwrap();
        self.buffer()[(x as u16, y as u16)].fg
    }
}

#[test]
fn a_menu_is_shown_whole_or_not_at_all() {
    for lines in 10..45 {
        let mut screen = lines_then_menu(lines, 5);
        while screen.text().contains("More") {
            screen.hides("Way").types(" ");
        }
        screen.shows("› 1. Way 1.").shows("5. Way 5.");
    }
}

#[test]
fn a_menu_taller_than_the_screen_keeps_its_mark_in_view() {
    let mut screen = lines_then_menu(10, 60);
    screen.hides("Way").types(" ").shows("›  1. Way 1.");
    for key in [
        KeyCode::PageDown,
        KeyCode::End,
        KeyCode::Up,
        KeyCode::PageDown,
        KeyCode::PageUp,
    ] {
        screen.press(key).shows("›");
    }
    screen.types("60\n").shows("Took 60.");
}

#[test]
fn enter_that_is_held_turns_pages_and_picks_nothing() {
    let mut screen = lines_then_menu(50, 2);
    screen.pace = Duration::from_millis(30);
    screen
        .types(&"\n".repeat(60))
        .shows("› 1. Way 1.")
        .hides("Took");
    screen.pace = Duration::from_secs(1);
    screen.types("\n").shows("Took 1.");
}

#[test]
fn enter_does_not_undo_an_ending() {
    Screen::playing(LAMP)
        .types("up\n\n\n\n")
        .shows("The End")
        .shows("Home");
}

#[test]
fn what_has_been_read_fades_also_on_a_short_last_page() {
    let mut screen = lines_then_menu(22, 2);
    assert_eq!(screen.colour_of("<19>"), Color::Reset);
    screen.types(" ");
    assert_ne!(screen.colour_of("<19>"), Color::Reset);
    assert_eq!(screen.colour_of("<20>"), Color::Reset);
    screen.types("\n");
    assert_ne!(screen.colour_of("<22>"), Color::Reset);
    assert_eq!(screen.colour_of("Took"), Color::Reset);
}

#[test]
fn only_text_that_was_read_is_skipped() {
    let mut screen = lines_then_menu(80, 2);
    screen.types("^n").shows("<1>");
    screen
        .press(KeyCode::End)
        .types("2\nnew words\n^n")
        .shows("new words")
        .hides("Way");
    screen
        .types("^r\n")
        .shows("<1>")
        .types("^n")
        .shows("Way 2. ✓")
        .hides("Way 1. ✓");
}

#[test]
fn redo_and_the_stats_page_have_keys() {
    let story = format!(
        "# stats: page\n{LAMP}\nBLOK page\n| Going *{{way}}*.\nstatus \"Way: \" + way\nEND"
    );
    let mut screen = Screen::playing(&story);
    screen
        .types("up\n^u")
        .hides("Knock")
        .types("^y")
        .shows("Knock");
    screen.shows("Way: up").types("^b").shows("Going up.");
}

#[test]
fn a_notice_goes_once_there_has_been_time_to_read_it() {
    let mut screen = Screen::playing(LAMP);
    screen.pace = Duration::ZERO;
    screen.types("^ua").shows("nothing to undo");
    screen.pace = Duration::from_secs(600);
    screen.types("b").hides("nothing to undo");
}

#[test]
fn the_display_can_be_changed_and_stays_so() {
    let mut screen = Screen::playing(LAMP);
    screen.types("^d").press(KeyCode::Down).types("\n");
    screen
        .press(KeyCode::End)
        .types("\n\n")
        .shows("now 64 columns")
        .types("~");
    assert!(
        screen
            .rows()
            .iter()
            .any(|row| row.starts_with("        The stair"))
    );
    let (settings, _) = Settings::load(&Home::at(screen.folder.path().join(".home")));
    assert_eq!((settings.theme, settings.width), (Theme::Dark, 64));
}

#[test]
fn the_library_puts_the_story_with_the_word_first_and_esc_does_not_quit() {
    let mut screen = Screen::library_with(LAMP);
    screen.types("trol").shows("› The Toll");
    assert_eq!(
        screen
            .types("~")
            .app
            .handle(crossterm::event::Event::Key(KeyCode::Esc.into())),
        None
    );
    screen.shows("Ctrl+Q quits");
}
