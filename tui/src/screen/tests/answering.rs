//! Typing, menus and the mouse.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};

use super::{LAMP, Screen, numbered_lines};

#[test]
fn a_release_does_nothing_and_altgr_types() {
    let mut screen = Screen::playing(LAMP);
    for kind in [KeyEventKind::Press, KeyEventKind::Release] {
        screen.send(Event::Key(KeyEvent::new_with_kind(
            KeyCode::Char('a'),
            KeyModifiers::NONE,
            kind,
        )));
        screen.send(Event::Key(KeyEvent::new_with_kind(
            KeyCode::Char('s'),
            KeyModifiers::CONTROL | KeyModifiers::ALT,
            kind,
        )));
    }
    screen.shows("> as\n").hides("Name this save");
}

#[test]
fn editing_history_and_completion() {
    let mut screen = Screen::playing(LAMP);
    screen
        .hides("xyzzy")
        .types("\t\t")
        .shows("> down")
        .types("^uu\t")
        .shows("> up")
        .press(KeyCode::Left)
        .types("x")
        .shows("> uxp");
    screen
        .types("\nwait\n")
        .press(KeyCode::Up)
        .shows("\n    > uxp\n      Tab")
        .press(KeyCode::Down)
        .shows("\n    >\n      Tab");
}

#[test]
fn a_menu_takes_arrows_digits_text_and_clicks() {
    let click = MouseEventKind::Down(MouseButton::Left);
    let mut screen = Screen::playing(LAMP);
    screen
        .mouse(click, "[down]")
        .shows("You go down")
        .press(KeyCode::Up)
        .shows("› 3. Leave")
        .types("dark")
        .shows("› 2. Wait");
    screen
        .types("~9\n")
        .shows("not one of the options")
        .mouse(click, "Knock")
        .shows("1 of 2")
        .hides("Lost");
    screen
        .types("^u3\n")
        .shows("2 of 2")
        .mouse(click, "Play again")
        .shows("Tab: [up]");
    numbered_lines(50, "")
        .mouse(MouseEventKind::ScrollDown, "<1>")
        .hides("<3>")
        .shows("<4>");
}

#[test]
fn a_menu_taller_than_the_screen_follows_the_mark() {
    let options: String = (1..=60)
        .map(|number| format!("option \"Door {number}!\"\n"))
        .collect();
    let mut screen = Screen::playing(&format!("BLOK main\nchoose\n{options}end\nEND"));
    screen
        .shows("Door 1!")
        .press(KeyCode::Up)
        .shows("› 60. Door 60!")
        .types("7")
        .shows("›  7. Door 7!");
}

#[test]
fn a_key_skips_a_pause() {
    Screen::playing("BLOK main\nsay \"one\"\nwait 1000\nsay \"two\"\nEND")
        .shows("one")
        .hides("two")
        .types("x")
        .shows("two");
}

#[test]
fn a_locked_option_has_no_number_and_cannot_be_picked() {
    let mut screen = Screen::playing(
        "BLOK main
choose
option \"Walk\"
option \"Fly\" needs wings
option \"Fly a kite\"
say \"Up it goes\"
option \"Swim\" needs fins
end
END",
    );
    screen.shows("1. Walk").shows("    Fly (locked)");
    screen.shows("2. Fly a kite").shows("    Swim (locked)");
    screen.types("fly\n").shows("That option is locked");
    screen.types("2\n").shows("Up it goes");
}
