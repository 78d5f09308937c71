//! Copies one machine over another, in the storage that the other already has.
//!
//! A search does this for every move. What the two already share is left alone, because changing a
//! count of owners is slow when threads do it together. Each pattern names every field, so that a new
//! one cannot be left out.

use std::sync::Arc;

use super::run::Machine;
use super::state::{Probing, Question, State};
use crate::value::Value;

impl Clone for Machine {
    fn clone(&self) -> Self {
        Self {
            program: Arc::clone(&self.program),
            state: self.state.clone(),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        copy_shared(&mut self.program, &source.program);
        self.state.copy_from(&source.state);
    }
}

impl State {
    fn copy_from(&mut self, source: &Self) {
        let Self {
            address,
            slots,
            calls,
            used,
            dice,
            pause,
            question,
            unfinished,
            clock,
            steps,
            bytes_since_check,
            bytes_between_checks,
            foreign,
            probe,
            chance_log,
        } = source;
        self.address = *address;
        copy_values(&mut self.slots, slots);
        self.calls.copy_from(calls);
        copy_shared(&mut self.used, used);
        self.dice = *dice;
        self.pause.clone_from(pause);
        self.question.copy_from(question);
        self.unfinished.clone_from(unfinished);
        self.clock = *clock;
        self.steps = *steps;
        self.bytes_since_check = *bytes_since_check;
        self.bytes_between_checks = *bytes_between_checks;
        self.foreign.clone_from(foreign);
        match (&mut self.probe, probe) {
            (Some(ours), Some(theirs)) => ours.copy_from(theirs),
            (ours, theirs) => ours.clone_from(theirs),
        }
        self.chance_log.clone_from(chance_log);
    }
}

impl Question {
    fn copy_from(&mut self, source: &Self) {
        let Self {
            begun_at,
            dice,
            given,
            counts,
            offers,
            locked,
            replay,
        } = source;
        self.begun_at = *begun_at;
        self.dice = *dice;
        copy_list(&mut self.given, given);
        copy_list(&mut self.counts, counts);
        copy_list(&mut self.offers, offers);
        copy_list(&mut self.locked, locked);
        self.replay.clone_from(replay);
    }
}

impl Probing {
    fn copy_from(&mut self, source: &Self) {
        let Self {
            rolls,
            is_exploring,
            skips_text,
            wanted_roll,
            visited,
            empty_menu,
            outermost_tail_call,
        } = source;
        if !(self.rolls.is_empty() && rolls.is_empty()) {
            self.rolls.clone_from(rolls);
        }
        self.is_exploring = *is_exploring;
        self.skips_text = *skips_text;
        self.wanted_roll.clone_from(wanted_roll);
        copy_list(&mut self.visited, visited);
        self.empty_menu = *empty_menu;
        self.outermost_tail_call = *outermost_tail_call;
    }
}

fn copy_shared<T>(ours: &mut Arc<T>, theirs: &Arc<T>) {
    if !Arc::ptr_eq(ours, theirs) {
        *ours = Arc::clone(theirs);
    }
}

/// Most of a machine's lists are empty, and seeing that is quicker than copying nothing.
#[inline(always)]
pub(super) fn copy_list<T: Clone>(ours: &mut Vec<T>, theirs: &Vec<T>) {
    if !(ours.is_empty() && theirs.is_empty()) {
        ours.clone_from(theirs);
    }
}

fn copy_values(ours: &mut Vec<Value>, theirs: &[Value]) {
    if ours.len() != theirs.len() {
        return theirs.clone_into(ours);
    }
    for pair in ours.iter_mut().zip(theirs) {
        match pair {
            (Value::Number(ours), Value::Number(theirs)) => *ours = *theirs,
            (Value::Unset, Value::Unset) => {}
            (Value::Text(ours), Value::Text(theirs)) if ours.shares_storage(theirs) => {}
            (Value::List(ours), Value::List(theirs)) if ours.shares_storage(theirs) => {}
            (ours, theirs) => *ours = theirs.clone(),
        }
    }
}
