//! Says prose, and keeps a paragraph that has `{go on}` until something finishes it.

use super::draft::Draft;
use super::state::{Outcome, State};
use crate::emphasis::Emphasis;
use crate::event::{Event, Line};
use crate::program::{Operands, Program, ProsePart, Spacing};
use crate::value::{Fault, Text};

impl State {
    pub(super) fn prose(
        &mut self,
        program: &Program,
        spacing: Spacing,
        first_part: u32,
        parts: Operands,
        work: &mut usize,
    ) -> Outcome {
        let mut draft = self.take_draft();
        let earlier = draft.len();
        let kinds = &program.prose_parts[first_part as usize..];
        let mut goes_on = false;
        for (part, kind) in program.operands(parts).iter().zip(kinds) {
            let value = self.fetch(program, *part);
            let ProsePart::Words(emphasis) = *kind else {
                goes_on |= value.is_true();
                continue;
            };
            let shown = value.shown()?;
            *work += shown.len();
            // More words in the same paragraph are what goes on, with nothing between.
            let words = if goes_on {
                shown.trim_start_matches(' ')
            } else {
                &shown
            };
            goes_on &= words.is_empty();
            match spacing {
                Spacing::AsWritten => draft.add(words, emphasis)?,
                Spacing::Tidied => draft.add_tidily(words, emphasis)?,
            }
        }
        if spacing == Spacing::Tidied && !goes_on {
            draft.trim_end(earlier);
        }
        let says_nothing = spacing == Spacing::Tidied && draft.len() == earlier;
        if !goes_on && !says_nothing {
            return Ok(Some(Event::Said(draft.into_line())));
        }
        self.unfinished = (draft.len() > 0).then(|| Box::new(draft));
        Ok(None)
    }

    /// The line that `say` gives: the text, after the unfinished paragraph if there is one.
    #[inline]
    pub(super) fn finish_paragraph(&mut self, text: Text) -> Result<Line, Fault> {
        let Some(mut draft) = self.unfinished.take() else {
            return Ok(Line::said(text));
        };
        draft.add(&text, Emphasis::default())?;
        Ok(draft.into_line())
    }

    /// Says the unfinished paragraph as it stands, if there is one.
    #[inline]
    pub(super) fn say_unfinished(&mut self) -> Option<Event> {
        Some(Event::Said(self.unfinished.take()?.into_line()))
    }

    /// The same, and has the current instruction run again afterwards.
    pub(super) fn say_unfinished_first(&mut self) -> Option<Event> {
        let event = self.say_unfinished()?;
        self.address = self.address.previous();
        Some(event)
    }

    fn take_draft(&mut self) -> Draft {
        self.unfinished
            .take()
            .map(|draft| *draft)
            .unwrap_or_default()
    }
}
