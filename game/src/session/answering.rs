//! Giving the waiting question its answer.

use std::sync::Arc;

use bloks_engine::answers::Expectations;
use bloks_engine::value::Text;
use bloks_engine::{MenuEntry, Misuse};

use super::{Entry, Phase, Reply, Session, Turn};
use crate::answer_help;
use crate::journal::{Answer, label_hash};

impl Session {
    /// Answers the current question with a typed line. At a menu, the line must name an option.
    pub fn answer(&mut self, typed: &str) -> Result<(), Misuse> {
        match self.phase {
            Phase::Choosing(_) => self.choose(
                self.machine
                    .find_option(typed)
                    .ok_or(Misuse::NoSuchOption)?,
            ),
            Phase::Asking => {
                let expectations = self.analyser.expectations(&self.machine);
                let text = answer_help::correct(&expectations, typed);
                self.give_text(text.into(), &expectations)
            }
            _ => Err(Misuse::NotAsking),
        }
    }

    /// Answers an `input()` without correcting a near miss.
    pub fn answer_exactly(&mut self, text: Text) -> Result<(), Misuse> {
        if !matches!(self.phase, Phase::Asking) {
            return Err(Misuse::NotAsking);
        }
        let expectations = self.analyser.expectations(&self.machine);
        self.give_text(text, &expectations)
    }

    pub(super) fn give_text(
        &mut self,
        text: Text,
        expectations: &Expectations,
    ) -> Result<(), Misuse> {
        self.machine.answer(&text)?;
        self.leg.answer = Some(Answer::Typed {
            text: text.clone(),
            was_expected: answer_help::is_expected(expectations, &text),
        });
        self.begin_turn(text.clone(), Reply::Typed(text));
        Ok(())
    }

    /// The waiting menu, with its locked options.
    pub fn menu(&self) -> Vec<MenuEntry> {
        self.machine.menu()
    }

    pub fn names_locked_option(&self, typed: &str) -> bool {
        self.machine.names_locked_option(typed)
    }

    pub fn choose(&mut self, position: usize) -> Result<(), Misuse> {
        let Phase::Choosing(labels) = &self.phase else {
            return Err(Misuse::NoSuchOption);
        };
        let label = Text::from(labels.get(position).ok_or(Misuse::NoSuchOption)?.as_str());
        let place = self
            .machine
            .offered_places()
            .nth(position)
            .ok_or(Misuse::NoSuchOption)?;
        self.leg.answer = Some(Answer::Picked {
            option: Some(place.clone()),
            label: (!self.machine.has_fixed_label(position)).then(|| label_hash(&label)),
        });
        self.machine.choose(position)?;
        self.begin_turn(label, Reply::Picked(place));
        Ok(())
    }

    fn begin_turn(&mut self, shown: Text, reply: Reply) {
        self.turn_start = self.transcript.end();
        self.transcript.push(Entry::Answer(shown));
        self.reply = Some(reply);
        self.answers = self.answers.saturating_add(1);
        self.events = 0;
        self.phase = Phase::Running;
    }

    /// The lines that would bring `bloks run` to this point, if every turn is still remembered.
    pub fn answer_lines(&self) -> Option<Vec<String>> {
        let turns: Vec<&Arc<Turn>> = self.turns().collect();
        let mut lines = vec![];
        for number in 0..self.answers {
            let turn = turns
                .get(lines.len())
                .filter(|turn| turn.number == number)?;
            // A turn holds the reply that led to it, so this turn's reply is in the next.
            let reply = turns
                .get(lines.len() + 1)
                .map_or(&self.reply, |next| &next.reply);
            lines.push(match reply.as_ref()? {
                Reply::Typed(answer) => answer.to_string(),
                Reply::Picked(place) => {
                    let position = turn
                        .machine
                        .offered_places()
                        .position(|other| other == *place)?;
                    turn.machine.line_for(position)?
                }
            });
        }
        Some(lines)
    }

    /// The answers that the story both expects and has mentioned since the last one.
    pub fn suggestions(&mut self) -> Vec<String> {
        const RECENT_BYTES: usize = 16 << 10;
        let Some(turn) = self
            .history
            .last()
            .filter(|_| matches!(self.phase, Phase::Asking))
        else {
            return vec![];
        };
        let said = turn
            .text
            .iter()
            .filter(|entry| matches!(entry, Entry::Said(_)));
        let said = said.map(Entry::text).collect::<Vec<_>>().join("\n");
        let recent = &said[said.ceil_char_boundary(said.len().saturating_sub(RECENT_BYTES))..];
        answer_help::suggestions(&self.analyser.expectations(&self.machine), recent)
    }
}
