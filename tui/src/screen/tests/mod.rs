//! Types keys at the model, and reads the frames that it draws.

mod answering;
mod docs;
mod drawing;
mod games;
mod reading;
mod scrolling;
#[cfg(unix)]
mod terminal;

use std::time::{Duration, Instant};

use bloks_saves::{Home, Settings};
use bloks_stories::Origin;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;

use super::{App, Setup};
use crate::Options;
use crate::screen::measure::Columns;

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
    /// When the last key came, and how long the player takes over each.
    now: Instant,
    pace: Duration,
    folder: tempfile::TempDir,
}

impl Screen {
    /// Puts the story in a new folder, and starts in the library unless `adjust` says otherwise.
    fn open(story: &str, adjust: impl FnOnce(&mut Setup, Origin)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("story.bloks");
        std::fs::write(&path, story).unwrap();
        let mut setup = Setup {
            home: Home::at(folder.path().join(".home")),
            settings: Settings::default(),
            folders: vec![folder.path().to_owned()],
            story: None,
            options: Options::default(),
            notice: None,
            colour: true,
        };
        adjust(&mut setup, Origin::File(path));
        let shows_library = setup.story.is_none();
        let mut screen = Self {
            app: App::new(setup).unwrap(),
            size: (80, 24),
            now: Instant::now(),
            pace: Duration::from_secs(1),
            folder,
        };
        if shows_library {
            let listings = screen.app.inbox().next(None).unwrap();
            screen.app.receive(listings);
        }
        screen.settle();
        screen
    }

    fn playing(story: &str) -> Self {
        Self::open(story, |setup, origin| setup.story = Some(origin))
    }

    fn playing_without_colour(story: &str) -> Self {
        Self::open(story, |setup, origin| {
            setup.story = Some(origin);
            setup.colour = false;
        })
    }

    fn library_with(story: &str) -> Self {
        Self::open(story, |_, _| {})
    }

    /// Runs the story until it has to wait, and draws a frame.
    fn settle(&mut self) {
        self.app.tick();
        while self.app.time_to_next_tick() == Some(Duration::ZERO) {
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
        self.now += self.pace;
        self.app.handle_at(event, self.now);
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
        let column = line[..line.find(text).unwrap()].columns() as u16;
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
