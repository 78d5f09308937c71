//! The lines of the scrollback, to and from their saved form.

use bloks_engine::{Emphasis, Line};

use super::v1::{self, Stress};
use crate::session::Entry;

pub fn write(entry: &Entry) -> v1::Entry {
    let text = entry.text().to_owned();
    match entry {
        Entry::Said(line) if line.is_heading() => v1::Entry::Heading(text),
        Entry::Said(line) if line.emphasis().is_empty() => v1::Entry::Said(text),
        Entry::Said(line) => {
            let stretches = line.emphasis().iter();
            let stretches = stretches.map(|(range, how)| (range.start, range.end, stress(*how)));
            v1::Entry::Prose(text, stretches.collect())
        }
        Entry::Answer(_) => v1::Entry::Answer(text),
        Entry::Problem(_) => v1::Entry::Problem(text),
        Entry::Ending(_) => v1::Entry::Ending(text),
    }
}

pub fn read(entry: &v1::Entry) -> Entry {
    match entry {
        v1::Entry::Said(text) => Entry::Said(Line::new(text.as_str().into(), false)),
        v1::Entry::Heading(text) => Entry::Said(Line::new(text.as_str().into(), true)),
        v1::Entry::Prose(text, stretches) => {
            let stretches = stretches.iter();
            let stretches = stretches.map(|(start, end, how)| (*start..*end, emphasis(*how)));
            let line = Line::new(text.as_str().into(), false);
            Entry::Said(line.with_emphasis(stretches.collect()))
        }
        v1::Entry::Answer(text) => Entry::Answer(text.as_str().into()),
        v1::Entry::Problem(text) => Entry::Problem(text.as_str().into()),
        v1::Entry::Ending(text) => Entry::Ending(text.as_str().into()),
    }
}

fn stress(emphasis: Emphasis) -> Stress {
    match (emphasis.italic, emphasis.strong) {
        (true, true) => Stress::Both,
        (true, false) => Stress::Italic,
        (false, _) => Stress::Strong,
    }
}

fn emphasis(stress: Stress) -> Emphasis {
    let mut emphasis = Emphasis::default();
    emphasis.italic = stress != Stress::Strong;
    emphasis.strong = stress != Stress::Italic;
    emphasis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stress_that_is_outside_the_text_or_inside_a_letter_is_dropped() {
        let stretches = vec![
            (0, 1, Stress::Italic),
            (2, 4, Stress::Both),
            (4, 99, Stress::Strong),
        ];
        let entry = read(&v1::Entry::Prose("éclair".to_owned(), stretches));
        let v1::Entry::Prose(text, kept) = write(&entry) else {
            panic!("it lost all its stress")
        };
        assert_eq!(text, "éclair");
        assert!(kept == [(2, 4, Stress::Both)]);
    }
}
