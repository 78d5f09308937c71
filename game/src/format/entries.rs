//! The lines of the scrollback, to and from their saved form.

use bloks_engine::{Emphasis, Line};

use super::schema::{self, Stress};
use crate::session::Entry;

pub fn write(entry: &Entry) -> schema::Entry {
    let text = entry.text().to_owned();
    match entry {
        Entry::Said(line) if line.is_heading() => schema::Entry::Heading(text),
        Entry::Said(line) if line.emphasis().is_empty() => schema::Entry::Said(text),
        Entry::Said(line) => {
            let stretches = line.emphasis().iter();
            let stretches = stretches.map(|(range, how)| (range.start, range.end, stress(*how)));
            schema::Entry::Prose(text, stretches.collect())
        }
        Entry::Answer(_) => schema::Entry::Answer(text),
        Entry::Problem(_) => schema::Entry::Problem(text),
        Entry::Ending(_) => schema::Entry::Ending(text),
    }
}

pub fn read(entry: &schema::Entry) -> Entry {
    match entry {
        schema::Entry::Said(text) => Entry::Said(Line::said(text.as_str().into())),
        schema::Entry::Heading(text) => Entry::Said(Line::heading(text.as_str().into())),
        schema::Entry::Prose(text, stretches) => {
            let stretches = stretches.iter();
            let stretches = stretches.map(|(start, end, how)| (*start..*end, emphasis(*how)));
            let line = Line::said(text.as_str().into());
            Entry::Said(line.with_emphasis(stretches.collect()))
        }
        schema::Entry::Answer(text) => Entry::Answer(text.as_str().into()),
        schema::Entry::Problem(text) => Entry::Problem(text.as_str().into()),
        schema::Entry::Ending(text) => Entry::Ending(text.as_str().into()),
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
        let entry = read(&schema::Entry::Prose("éclair".to_owned(), stretches));
        let schema::Entry::Prose(text, kept) = write(&entry) else {
            panic!("it lost all its stress")
        };
        assert_eq!(text, "éclair");
        assert!(kept == [(2, 4, Stress::Both)]);
    }
}
