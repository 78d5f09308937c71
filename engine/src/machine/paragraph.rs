//! Says prose, and keeps a paragraph that has `{go on}` until something finishes it.

use super::draft::Draft;
use super::state::{Outcome, State};
use crate::emphasis::Emphasis;
use crate::event::{Event, Line};
use crate::limits;
use crate::program::{Operands, Program, ProsePart, Spacing};
use crate::value::{Fault, Text, Value};

impl State {
    pub(super) fn prose(
        &mut self,
        program: &Program,
        spacing: Spacing,
        first_part: u32,
        parts: Operands,
        work: &mut usize,
    ) -> Outcome {
        let kinds = &program.prose_parts[first_part as usize..][..program.operands(parts).len()];
        if self.probe.is_some() {
            self.forget_empty_menu();
            if !kinds.contains(&ProsePart::GoOn) && self.pass_over_text(program, parts, work) {
                return Ok(Some(Event::OutOfFuel));
            }
        }
        let mut draft = self.take_draft();
        let earlier = draft.len();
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

    /// Leaves a line unmade if a tool has asked for that, and tells whether it did. Making a line can
    /// only fail by its length, so one is passed over only if that is known to be within the limit.
    #[inline(never)]
    pub(super) fn pass_over_text(
        &mut self,
        program: &Program,
        parts: Operands,
        work: &mut usize,
    ) -> bool {
        if self.unfinished.is_some() || !self.probe.as_ref().is_some_and(|it| it.skips_text) {
            return false;
        }
        let parts = program.operands(parts);
        let mut length = 0;
        for part in parts {
            length += match self.peek(program, *part) {
                Value::Unset => 0,
                Value::Number(number) => itoa::Buffer::new().format(*number).len(),
                Value::Text(text) => text.len(),
                Value::Decimal(_) | Value::Truth(_) | Value::List(_) => return false,
            };
            if length > limits::TEXT_BYTES {
                return false;
            }
        }
        parts.iter().for_each(|part| self.discard(*part));
        *work += length;
        true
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
