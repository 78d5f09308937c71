//! Reads the terminal's events, and mends those that crossterm reports in pieces or not at all.

use std::io;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::editor::typed_char;

/// Events this close together were sent by the terminal in one go, since nobody types so fast.
const BURST_GAP: Duration = Duration::from_millis(5);
/// A longer burst is cut here, so that endless input is still handled as it comes.
const LONGEST_BURST: usize = 100_000;
/// Windows reports the release of a key for one of these accents without its press.
const DEAD_KEYS: &str = "`´^~¨'\"¸ˇ˘˛˙˝°";

#[derive(Default)]
pub struct Keyboard {
    /// The characters whose keys are down, the earliest first.
    held: Vec<char>,
}

impl Keyboard {
    /// Waits for the next events.
    pub fn read(&mut self) -> io::Result<Vec<Event>> {
        let mut burst = vec![event::read()?];
        if cfg!(windows) || code_of(&burst[0]) == Some(KeyCode::Esc) {
            while burst.len() < LONGEST_BURST && event::poll(BURST_GAP)? {
                burst.push(event::read()?);
            }
        }
        if cfg!(windows) {
            let presses = burst.into_iter().filter_map(|event| self.as_press(event));
            Ok(with_paste(presses.collect()))
        } else {
            Ok(with_alt_arrows(&burst))
        }
    }

    /// Drops the release of a key. On Windows, a character that is typed as Alt and a number comes
    /// only as a release, so one that matches no press counts as a press.
    fn as_press(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else {
            return Some(event);
        };
        let is_release = key.kind == KeyEventKind::Release;
        let KeyCode::Char(c) = key.code else {
            return (!is_release).then_some(event);
        };
        let known = self.held.iter().position(|held| *held == c);
        if !is_release {
            self.held.extend(known.is_none().then_some(c));
            return Some(event);
        }
        if self.held.is_empty() {
            return (!DEAD_KEYS.contains(c)).then(|| Event::Key(key.code.into()));
        }
        // With Shift let go first, the key that was pressed as `!` is released as `1`.
        self.held.remove(known.unwrap_or(0));
        None
    }
}

fn code_of(event: &Event) -> Option<KeyCode> {
    event.as_key_event().map(|key| key.code)
}

/// Some terminals send Alt+Left as an Esc before Left's own `ESC [ D`, which comes as Esc, `[`, `D`.
fn with_alt_arrows(burst: &[Event]) -> Vec<Event> {
    use KeyCode::{Char, Down, Esc, Left, Right, Up};
    let mut events = vec![];
    let mut rest = burst;
    while let Some(first) = rest.first() {
        let codes: Vec<_> = rest.iter().take(3).map(code_of).collect();
        if let [
            Some(Esc),
            Some(Char('[' | 'O')),
            Some(Char(letter @ 'A'..='D')),
        ] = codes[..]
        {
            let arrow = [Up, Down, Right, Left][letter as usize - 'A' as usize];
            events.push(Event::Key(KeyEvent::new(arrow, KeyModifiers::ALT)));
            rest = &rest[3..];
        } else {
            events.push(first.clone());
            rest = &rest[1..];
        }
    }
    events
}

/// Windows sends a paste as keys, and each line of it would answer a question.
fn with_paste(burst: Vec<Event>) -> Vec<Event> {
    let character = |event: &Event| match event.as_key_event()? {
        key if key.code == KeyCode::Enter => Some('\n'),
        key if key.code == KeyCode::Tab => Some('\t'),
        key => typed_char(key),
    };
    match burst.iter().map(character).collect::<Option<String>>() {
        Some(text) if text.contains('\n') && !text.trim().is_empty() => vec![Event::Paste(text)],
        _ => burst,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(text: &str) -> Vec<Event> {
        let code = |c| match c {
            '\x1b' => KeyCode::Esc,
            '\n' => KeyCode::Enter,
            c => KeyCode::Char(c),
        };
        text.chars().map(|c| Event::Key(code(c).into())).collect()
    }

    #[test]
    fn only_a_whole_sequence_is_an_arrow() {
        let left = Event::Key(KeyEvent::new(KeyCode::Left, KeyModifiers::ALT));
        assert_eq!(
            with_alt_arrows(&keys("\x1b[Dx")),
            [vec![left], keys("x")].concat()
        );
        assert_eq!(with_alt_arrows(&keys("\x1b[x")), keys("\x1b[x"));
    }

    #[test]
    fn words_that_come_with_a_line_end_are_a_paste() {
        assert_eq!(
            with_paste(keys("1\n2\n")),
            [Event::Paste("1\n2\n".to_owned())]
        );
        for typed in ["\n", "\n\n", "ab", "a\x1b\n"] {
            assert_eq!(with_paste(keys(typed)), keys(typed));
        }
    }

    #[test]
    fn a_release_without_a_press_is_a_character() {
        let mut keyboard = Keyboard::default();
        let (down, up) = (KeyEventKind::Press, KeyEventKind::Release);
        let strokes = [
            ('!', down),
            ('a', down),
            ('a', down),
            ('1', up),
            ('a', up),
            ('é', up),
            ('´', up),
        ];
        let events = strokes.into_iter().filter_map(|(c, kind)| {
            keyboard.as_press(Event::Key(KeyEvent::new_with_kind(
                KeyCode::Char(c),
                KeyModifiers::NONE,
                kind,
            )))
        });
        assert_eq!(events.collect::<Vec<_>>(), keys("!aaé"));
    }
}
