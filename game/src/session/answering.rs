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
            Phase::Choosing(_) => {
                let loosely = || answer_help::entry_named(&self.menu(), typed)?.position();
                let position = self.machine.find_option(typed).or_else(loosely);
                self.choose(position.ok_or(Misuse::NoSuchOption)?)
            }
            Phase::Asking => {
                let expectations = self.analyser.expectations(&self.machine);
                let said =
                    || recently_said(self.turns_of_this_question(&expectations), &expectations);
                let text = answer_help::understand(&expectations, said, typed);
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
        answer_help::entry_named(&self.menu(), typed).is_some_and(MenuEntry::is_locked)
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

    /// The answer that led to the current turn.
    pub fn latest_reply(&self) -> Option<&Reply> {
        self.reply.as_ref()
    }

    /// Gives the question an answer that it had before.
    pub fn give_again(&mut self, reply: &Reply) -> Result<(), Misuse> {
        match reply {
            Reply::Typed(text) => self.answer_exactly(text.clone()),
            Reply::Picked(place) => {
                let position = self
                    .machine
                    .offered_places()
                    .position(|other| other == *place);
                self.choose(position.ok_or(Misuse::NoSuchOption)?)
            }
        }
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
        if !matches!(self.phase, Phase::Asking) {
            return vec![];
        }
        let expectations = self.analyser.expectations(&self.machine);
        let said = recently_said(self.turns().rev().take(1), &expectations);
        answer_help::suggestions(&expectations, &said)
    }

    /// Whether the waiting question could have any use for this line as an answer.
    pub fn could_want(&mut self, typed: &str) -> bool {
        match self.phase {
            Phase::Asking => {
                let expectations = self.analyser.expectations(&self.machine);
                answer_help::takes_any_words(&expectations)
                    || answer_help::is_expected(&expectations, typed)
            }
            Phase::Choosing(_) => answer_help::entry_named(&self.menu(), typed).is_some(),
            Phase::Running | Phase::Waiting(_) | Phase::Ended(_) => false,
        }
    }

    /// What asked the waiting question, where the text since the last answer may not: the last words
    /// before the wrong guesses, or before turns in which nothing was said.
    pub fn earlier_lead_in(&mut self) -> Option<String> {
        /// Enough for a question, and the sentence before it.
        const LEAD_IN_LINES: usize = 3;
        let guesses = match self.phase {
            Phase::Asking => {
                let expectations = self.analyser.expectations(&self.machine);
                self.turns_of_this_question(&expectations)
                    .len()
                    .saturating_sub(1)
            }
            Phase::Choosing(_) => 0,
            Phase::Running | Phase::Waiting(_) | Phase::Ended(_) => return None,
        };
        let mut turns = self.turns().rev().enumerate().skip(guesses);
        let (turns_back, turn) = turns.find(|(_, turn)| turn.words().next().is_some())?;
        let mut lines: Vec<&str> = turn.words().rev().take(LEAD_IN_LINES).collect();
        lines.reverse();
        (turns_back > 0).then(|| lines.join("\n"))
    }

    /// The turns since the waiting question was first put, the latest first. A story that asks
    /// again after a wrong guess seldom repeats what it asked.
    fn turns_of_this_question(&self, expectations: &Expectations) -> Vec<&Arc<Turn>> {
        /// Few players guess more often than this, and it bounds the work of each answer.
        const MOST_GUESSES: usize = 20;
        let place = self.machine.question_place();
        let mut turns = vec![];
        for turn in self.turns().rev().take(MOST_GUESSES) {
            if turn.machine.question_place() != place {
                break;
            }
            turns.push(turn);
            let Some(Reply::Typed(guess)) = &turn.reply else {
                break;
            };
            if expectations.tests.is_empty() || answer_help::is_expected(expectations, guess) {
                break;
            }
        }
        turns
    }
}

/// The end of what the story said in these turns, which come with the latest first.
fn recently_said<'a>(
    turns: impl IntoIterator<Item = &'a Arc<Turn>>,
    expectations: &Expectations,
) -> String {
    const RECENT_BYTES: usize = 16 << 10;
    let mut lines = vec![];
    let mut room = RECENT_BYTES;
    let entries = turns
        .into_iter()
        .flat_map(|turn| turn.text.iter().rev().map(|entry| (entry, &turn.reply)));
    for (entry, reply) in entries {
        if let Entry::Said(line) = entry {
            let text = line.text();
            let end = &text[text.ceil_char_boundary(text.len().saturating_sub(room))..];
            lines.push(match reply {
                Some(Reply::Typed(guess)) if !answer_help::is_expected(expectations, guess) => {
                    answer_help::without_echoes(end, guess)
                }
                _ => end.to_owned(),
            });
            room = room.saturating_sub(text.len());
        }
        if room == 0 {
            break;
        }
    }
    lines.reverse();
    lines.join("\n")
}
