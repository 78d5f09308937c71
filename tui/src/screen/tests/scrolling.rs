//! Wrapping, paging and resizing.

use crossterm::event::KeyCode;
use ratatui::style::Style;

use super::{Screen, numbered_lines};
use crate::screen::measure::Columns;
use crate::screen::passage::wrapped;

#[test]
fn wrapping_loses_nothing_at_any_width() {
    let texts = [
        "日本語のテキストは、空白なしで続きます。",
        "👩‍👩‍👧 and 🇯🇵🇫🇷 e\u{301}e\u{301} ❤️ x",
        "a\tb\t\tc",
        &"w".repeat(300),
        "   /\\_/\\  ( o.o )",
        "one, two-three\nfour  ",
    ];
    let visible = |text: &str| text.replace(char::is_whitespace, "");
    for (text, width) in texts
        .iter()
        .flat_map(|text| (1..=120).map(move |width| (text, width)))
    {
        let rows: Vec<String> = wrapped(text, Style::new(), width)
            .iter()
            .map(ToString::to_string)
            .collect();
        assert_eq!(visible(&rows.concat()), visible(text), "{width}");
        assert!(
            rows.iter().all(|row| row.columns() <= width.max(2)),
            "{width}: {rows:?}"
        );
    }
    Screen::playing("BLOK main\nsay \"x\"\nsay \"   /\\  art\ta\"\nEND")
        .shows("    x\n       /\\  art      a");
}

#[test]
fn long_text_is_shown_from_its_start_and_paged() {
    let mut screen = numbered_lines(50, "");
    let mut seen = screen.shows("<1>").shows("More").text();
    while screen.text().contains("More") {
        seen += &screen.types(" ").text();
    }
    assert!((1..=50).all(|line| seen.contains(&format!("<{line}>"))));
    screen
        .types("on\n")
        .shows("> on")
        .shows("<51>")
        .hides("<100>")
        .press(KeyCode::End)
        .shows("<100>");
}

#[test]
fn both_ends_of_a_very_long_scrollback_can_be_reached() {
    let mut screen = numbered_lines(120_000, "");
    screen
        .press(KeyCode::End)
        .shows("<120000>")
        .press(KeyCode::PageUp)
        .shows("<119970>")
        .press(KeyCode::Home)
        .shows("<1>");
    screen
        .types("^f<70000>")
        .shows("<70001>")
        .types("x")
        .shows("Not found");
}

#[test]
fn resizing_keeps_the_same_paragraph_on_top() {
    let mut screen = numbered_lines(60, &" word".repeat(40));
    screen.size = (100, 24);
    screen
        .press(KeyCode::End)
        .press(KeyCode::PageUp)
        .press(KeyCode::PageUp);
    while !screen.rows()[2].contains('<') {
        screen.press(KeyCode::Up);
    }
    let wide = screen.rows();
    screen.size = (60, 24);
    assert_eq!(
        screen.rows()[2].split_whitespace().next(),
        wide[2].split_whitespace().next()
    );
    screen.size = (100, 24);
    assert_eq!(screen.rows(), wide);
}

#[test]
fn no_word_is_lost_where_graphemes_are_wider_than_their_text() {
    for word in ["لالالا", "ｶﾞｷﾞｸﾞ"] {
        let words: Vec<String> = (0..40).map(|number| format!("{word} *{number}*")).collect();
        let mut screen = Screen::playing(&format!(
            "BLOK main\n| {}\nsay input()\nEND",
            words.join(" ")
        ));
        let text = screen.text();
        let numbers: Vec<usize> = text
            .split_whitespace()
            .filter_map(|word| word.parse().ok())
            .collect();
        assert_eq!(numbers, Vec::from_iter(0..40), "{text}");
    }
}
