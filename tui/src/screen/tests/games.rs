//! Saves, the timeline, the library and reloading.

use crossterm::event::KeyCode;

use super::{LAMP, Screen};
use crate::messages::Message;

#[test]
fn overwriting_and_deleting_ask_first() {
    let mut screen = Screen::playing(LAMP);
    screen
        .types("^smine\nup\n/save MINE\n")
        .shows("Overwrite it?")
        .types("\n/load mine\n")
        .shows("Tab: [up]");
    screen
        .types("^o")
        .shows("turn 1")
        .shows("The stair is very dark")
        .press(KeyCode::Delete)
        .shows("for good?")
        .types("n^o")
        .shows("› mine");
    screen
        .press(KeyCode::Delete)
        .types("y/load mine\n")
        .shows("no save called");
}

#[test]
fn the_timeline_jumps_and_keeps_the_game_left_behind() {
    let mut screen = Screen::playing(LAMP);
    screen
        .types("up\n2\ndown\n^t")
        .press(KeyCode::Home)
        .types("\n")
        .hides("You go")
        .types("/load previous\n")
        .shows("You go down");
}

#[test]
fn the_library_searches_and_puts_the_last_played_first() {
    let mut screen = Screen::library_with(LAMP);
    screen
        .shows("› Lost Property")
        .types("thlmp")
        .shows("› The Lamp")
        .hides("Lost Property")
        .types("\nup\n1\n^u~");
    screen
        .shows("› The Lamp                        continue")
        .shows("1 of 2")
        .shows("autosave (turn 2, The stair)");
    Screen::library_with("BLOK main")
        .types("story\n")
        .shows("has no `END`");
}

#[test]
fn reloading_shows_the_turn_again_or_the_errors() {
    let mut screen = Screen::playing(LAMP);
    screen.types("up\n");
    for (text, expected) in [
        (LAMP.replace("You go", "You creep"), "You creep up."),
        ("BLOK main".to_owned(), "has no `END`"),
    ] {
        std::fs::write(screen.folder.path().join("story.bloks"), text).unwrap();
        screen.app.receive(Message::StoryChanged);
        screen.settle();
        screen.shows(expected).shows("1. Knock");
    }
}
