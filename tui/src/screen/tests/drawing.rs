//! Whole screens: their look, their sizes, and text that must stay text.

use crossterm::event::Event;
use ratatui::style::{Color, Modifier};

use super::{LAMP, Screen};

#[test]
fn snapshots() {
    let mut screen = Screen::playing(LAMP);
    for (name, keys) in [
        ("question", ""),
        ("menu", "UP\n2"),
        ("panel", "^g"),
        ("timeline", "^g^t"),
        ("ending", "~~1\n"),
        ("help", "/help\n"),
    ] {
        insta::assert_snapshot!(name, screen.types(keys).text());
    }
    screen.size = (40, 12);
    insta::assert_snapshot!("small", screen.types("~^u").text());

    // This is tall enough for the whole shelf, and for the story that cannot start below it.
    let mut library = Screen::library_with("BLOK main");
    library.size = (80, 27);
    insta::assert_snapshot!("library", library.text());
}

#[test]
fn every_screen_draws_at_every_size() {
    let in_library = ["", "zzzz", "story\n"];
    let playing = [
        "",
        "日本語",
        "up\n",
        "up\n1\n",
        "/help\n",
        "up\n/save a\n^s",
        "up\n/save a\n^o",
        "up\n^t",
        "up\n^r",
        "^fst",
        "^g",
        "/nope\n",
        "^p",
    ];
    for keys in in_library {
        survives_resizing(Screen::library_with("BLOK main"), keys);
    }
    for keys in playing {
        survives_resizing(Screen::playing(LAMP), keys);
    }
}

/// Types the keys, draws at many sizes, and expects the usual size to look as it did before.
fn survives_resizing(mut screen: Screen, keys: &str) {
    let usual = screen.types(keys).text();
    for width in (0..28).chain([40, 53, 71, 72, 78, 200]) {
        for height in (0..19).chain([60]) {
            screen.size = (width, height);
            screen.buffer();
        }
    }
    screen.size = (80, 24);
    assert_eq!(screen.text(), usual, "{keys:?}");
}

#[test]
fn without_colour_the_marks_remain() {
    let mut screen = Screen::playing_without_colour(LAMP);
    let buffer = screen.types("up\n").shows("> up").shows("› 1.").buffer();
    assert!(
        buffer
            .content()
            .iter()
            .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
    let italic = buffer
        .content()
        .iter()
        .filter(|cell| cell.modifier.contains(Modifier::ITALIC));
    assert_eq!(italic.map(|cell| cell.symbol()).collect::<String>(), "very");
}

#[test]
fn escapes_and_overrides_reach_no_cell() {
    let nasty = "a\x1b[31mb\u{202e}c";
    let story = format!(
        "# title: {nasty}\n# author: {nasty}\nBLOK main\nstatus \"{nasty}\"\nsay \"{nasty}\"\nchoose\noption \"{nasty}\"\nend\nEND"
    );
    let mut screen = Screen::library_with(&story);
    for keys in ["abc", "\n", "^g", "^t", "~^s"] {
        screen
            .types(keys)
            .shows("abc")
            .hides("[31m")
            .hides("\u{202e}");
    }
    screen.send(Event::Paste(nasty.to_owned())).shows("> abc");
}
