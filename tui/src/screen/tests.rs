//! Types keys at the model, and reads the frames that it draws.

use bloks_game::commands::COMMANDS;
use bloks_saves::{Home, Settings};
use bloks_stories::Origin;
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use unicode_width::UnicodeWidthStr;

use super::keys::{BINDINGS, Scope};
use super::passage::wrapped;
use super::{App, Setup};
use crate::Options;
use crate::messages::Message;

const LAMP: &str = "# title: The Lamp
BLOK main
  heading \"The stair\"
  status \"Oil: 2\"
  | The stair is *very* dark. Do you go up, or down?
  set way to input()
  if way is \"up\" or way is \"down\" or way is \"xyzzy\"
    say \"You go \" + way + \".\"
  end
  call door
  ending \"Lost\"
END
BLOK door
  choose
    option \"Knock\"
      ending \"Home\"
    option \"Wait in the dark\"
      call main
    option \"Leave\"
  end
END";

struct Screen {
    app: App,
    size: (u16, u16),
    folder: tempfile::TempDir,
}

impl Screen {
    fn open(story: &str, plays: bool, colour: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("story.bloks");
        std::fs::write(&path, story).unwrap();
        let setup = Setup {
            home: Home::at(folder.path().join(".home")),
            settings: Settings::default(),
            folders: vec![folder.path().to_owned()],
            story: plays.then_some(Origin::File(path)),
            options: Options::default(),
            notice: None,
            colour,
        };
        let mut screen = Self {
            app: App::new(setup).unwrap(),
            size: (80, 24),
            folder,
        };
        if !plays {
            let listings = screen.app.inbox().next(None).unwrap();
            screen.app.receive(listings);
        }
        screen.settle();
        screen
    }

    fn playing(story: &str) -> Self {
        Self::open(story, true, true)
    }

    fn settle(&mut self) {
        while self
            .app
            .time_to_next_tick()
            .is_some_and(|timeout| timeout.is_zero())
        {
            self.app.tick();
        }
        self.buffer();
    }

    fn buffer(&mut self) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal
            .draw(|frame| self.app.draw(frame))
            .unwrap()
            .buffer
            .clone()
    }

    fn rows(&mut self) -> Vec<String> {
        let buffer = self.buffer();
        let row = |y| {
            (0..buffer.area.width)
                .map(|x| buffer[(x, y)].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        (0..buffer.area.height).map(row).collect()
    }

    fn text(&mut self) -> String {
        self.rows().join("\n")
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle();
        self
    }

    fn press(&mut self, code: KeyCode) -> &mut Self {
        self.send(Event::Key(code.into()))
    }

    /// `\n` is Enter, `\t` is Tab, `~` is Esc, and `^` holds Ctrl for the next letter.
    fn types(&mut self, keys: &str) -> &mut Self {
        let mut keys = keys.chars();
        while let Some(key) = keys.next() {
            match key {
                '\n' => self.press(KeyCode::Enter),
                '\t' => self.press(KeyCode::Tab),
                '~' => self.press(KeyCode::Esc),
                '^' => self.send(Event::Key(KeyEvent::new(
                    KeyCode::Char(keys.next().unwrap()),
                    KeyModifiers::CONTROL,
                ))),
                key => self.press(KeyCode::Char(key)),
            };
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, text: &str) -> &mut Self {
        let (row, line) = self
            .rows()
            .into_iter()
            .enumerate()
            .rfind(|(_, line)| line.contains(text))
            .unwrap();
        let column = line[..line.find(text).unwrap()].width() as u16;
        self.send(Event::Mouse(MouseEvent {
            kind,
            column,
            row: row as u16,
            modifiers: KeyModifiers::NONE,
        }))
    }

    #[track_caller]
    fn shows(&mut self, part: &str) -> &mut Self {
        let text = self.text();
        assert!(text.contains(part), "no {part:?} in\n{text}");
        self
    }

    #[track_caller]
    fn hides(&mut self, part: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(part), "{part:?} in\n{text}");
        self
    }
}

fn numbered_lines(count: usize, filler: &str) -> Screen {
    Screen::playing(&format!(
        "BLOK main\nrepeat {count} times\nset n to n + 1\nsay \"<\" + n + \">{filler}\"\nend\nsay input()\ncall main\nEND"
    ))
}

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
    insta::assert_snapshot!("library", Screen::open("BLOK main", false, true).text());
}

#[test]
fn every_screen_draws_at_every_size() {
    let in_library = ["", "zzzz", "story\n"].map(|keys| (false, keys));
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
    for (plays, keys) in in_library
        .into_iter()
        .chain(playing.map(|keys| (true, keys)))
    {
        let mut screen = Screen::open(if plays { LAMP } else { "BLOK main" }, plays, true);
        let usual = screen.types(keys).text();
        for size in (0..28)
            .chain([40, 53, 71, 72, 78, 200])
            .flat_map(|width| (0..19).chain([60]).map(move |height| (width, height)))
        {
            screen.size = size;
            screen.buffer();
        }
        screen.size = (80, 24);
        assert_eq!(screen.text(), usual, "{keys:?}");
    }
}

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
            rows.iter().all(|row| row.width() <= width.max(2)),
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
fn a_key_skips_a_pause() {
    Screen::playing("BLOK main\nsay \"one\"\nwait 1000\nsay \"two\"\nEND")
        .shows("one")
        .hides("two")
        .types("x")
        .shows("two");
}

#[test]
fn the_library_searches_and_puts_the_last_played_first() {
    let mut screen = Screen::open(LAMP, false, true);
    screen
        .shows("› Lost Property")
        .types("thlmp")
        .shows("› The Lamp")
        .hides("Lost Property")
        .types("\nup\n1\n^u~");
    screen
        .shows("› The Lamp                        continue")
        .shows("1 of 2")
        .shows("autosave (turn 2)");
    Screen::open("BLOK main", false, true)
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

#[test]
fn without_colour_the_marks_remain() {
    let mut screen = Screen::open(LAMP, true, false);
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
    let mut screen = Screen::open(&story, false, true);
    for keys in ["abc", "\n", "^g", "^t", "~^s"] {
        screen
            .types(keys)
            .shows("abc")
            .hides("[31m")
            .hides("\u{202e}");
    }
    screen.send(Event::Paste(nasty.to_owned())).shows("> abc");
}

#[test]
fn the_docs_list_every_key_and_command() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/playing.md"))
        .unwrap();
    for scope in [Scope::Story, Scope::Library, Scope::Everywhere] {
        let bindings = BINDINGS.iter().filter(|binding| binding.scope == scope);
        let table: String = bindings
            .map(|binding| format!("| {} | {} |\n", binding.names(), binding.help))
            .collect();
        assert!(
            page.contains(&format!("|---|---|\n{table}\n")),
            "docs/playing.md should have:\n{table}"
        );
    }
    let table: String = COMMANDS
        .map(|(usage, help)| format!("| `{usage}` | {help} |\n"))
        .concat();
    assert!(
        page.contains(&table),
        "docs/playing.md should have:\n{table}"
    );
}

/// Runs itself in a pseudo-terminal, since no key or story can make the program panic.
#[cfg(unix)]
#[test]
fn a_panic_restores_the_terminal() {
    const MARK: &str = "BLOKS_TEST_PANICS";
    if std::env::var_os(MARK).is_some() {
        let mut screen = super::terminal::Screen::open(&crate::messages::Inbox::new()).unwrap();
        screen.draw(true, |_| panic!("on purpose")).unwrap();
    }
    let pair = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap();
    let modes = || format!("{:?}", pair.master.get_termios());
    let before = modes();
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(MARK, "1");
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = vec![];
    let _ = std::io::Read::read_to_end(&mut pair.master.try_clone_reader().unwrap(), &mut output);
    assert!(!child.wait().unwrap().success());
    let output = String::from_utf8_lossy(&output);
    let at = |part: &str| output.rfind(part).unwrap();
    for mode in ["1049", "2004", "1000", "1006"] {
        assert!((at(&format!("?{mode}h"))..at("on purpose")).contains(&at(&format!("?{mode}l"))));
    }
    assert_eq!(modes(), before);
}
