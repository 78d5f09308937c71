//! Joins the legs of a journal around the questions that an edit has removed.

use bloks_engine::machine::Chances;

use crate::journal::{Answer, HostWrite, Leg, Timing};

/// One or more legs, of which only the last ends at a question that the story may still have.
pub struct Stage<'a> {
    /// How many of the journal's answers have been given once this stage's own is.
    pub answers: u64,
    /// The same, with the answers that were left out.
    pub last_answers: u64,
    pub answer: Option<&'a Answer>,
    pub chances: Chances,
    pub writes: Vec<HostWrite>,
    pub last: &'a Leg,
}

/// The answer to a removed question is left out, and the legs on either side of it become one.
pub fn stages<'a>(legs: &[&'a Leg]) -> Vec<Stage<'a>> {
    let mut stages: Vec<Stage> = vec![];
    for (answers, leg) in (0..).zip(legs) {
        let unfinished = stages
            .last_mut()
            .filter(|stage| stage.last.question.place.is_none());
        let Some(stage) = unfinished else {
            stages.push(Stage {
                answers,
                last_answers: answers,
                answer: leg.answer.as_ref(),
                chances: leg.chances.clone(),
                writes: leg.writes.clone(),
                last: leg,
            });
            continue;
        };
        stage.chances.append(&leg.chances);
        // The events of the joined legs cannot be counted as they were.
        stage
            .writes
            .extend(leg.writes.iter().map(|write| HostWrite {
                timing: Timing::AtQuestion,
                ..write.clone()
            }));
        stage.last = leg;
        stage.last_answers = answers;
    }
    stages
}
