//! What a tool needs to drive a machine: loaded dice, coverage, and a view of its state.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::run::Machine;
use super::state::Pause;
use crate::program::{Address, Program, Slot};
use crate::value::Value;

/// Kept apart from [`Machine`]'s own methods, which are a stable interface.
pub trait Probe {
    fn program(&self) -> &Program;

    fn address(&self) -> Address;

    fn slot(&self, slot: Slot) -> &Value;

    /// Where each pending call goes on, the latest first.
    fn return_addresses(&self) -> impl Iterator<Item = Address>;

    /// The locals and loops of the pending call at this position, counted from the latest.
    fn put_aside(&self, level: usize) -> &[Value];

    /// The next rolls give these numbers, or the nearest in range.
    fn load_dice(&mut self, rolls: impl IntoIterator<Item = i64>);

    /// From now on, a roll with no loaded number stops the machine as if it were out of fuel, and
    /// a menu's event leaves its labels out.
    fn start_exploring(&mut self);

    /// From now on, plain text that is only said may be left unmade. The machine then stops as if it
    /// were out of fuel, where it would have given the line. Problems and limits are met as ever.
    fn skip_text(&mut self);

    fn option_count(&self) -> usize;

    /// While exploring, a menu that had nothing to pick, if nothing has been said or asked since.
    fn empty_menu(&self) -> Option<Address>;

    /// While exploring a traced program, the oldest call that would still be pending if calls at the
    /// end of a block took memory, unless it really is pending.
    fn outermost_tail_call(&self) -> Option<Address>;

    /// The bytes that keeping this machine costs beside another state of it.
    fn weight_beside(&self, other: &Self) -> usize;

    /// The range of the roll that the machine has stopped for.
    fn wanted_roll(&self) -> Option<RangeInclusive<i64>>;

    /// Hands over the commands of a traced program that were reached since the last time.
    fn drain_visited(&mut self, each: impl FnMut(u32));

    /// Whether the machine waits at a question, or has ended.
    fn is_paused(&self) -> bool;

    /// The `once` options that were picked, in order of index.
    fn used_options(&self) -> &[u32];

    /// The options that the menu has so far.
    fn offered_options(&self) -> impl ExactSizeIterator<Item = u32>;

    fn call_depth(&self) -> usize;

    /// Where each pending call goes on, and the values of its frame, the latest first.
    fn pending_calls(&self) -> impl Iterator<Item = (Address, &[Value])>;

    /// Hashes the pending calls whole, in a time that does not grow with their number.
    fn hash_calls(&self, hasher: &mut impl Hasher);

    /// Hashes all that decides how play goes on from here, given that only `slots` matter and
    /// that every roll is chosen.
    fn hash_state(&self, slots: impl IntoIterator<Item = Slot>, hasher: &mut impl Hasher);
}

impl Probe for Machine {
    fn program(&self) -> &Program {
        &self.program
    }

    fn address(&self) -> Address {
        self.state.address
    }

    #[inline]
    fn slot(&self, slot: Slot) -> &Value {
        &self.state.slots[slot as usize]
    }

    fn return_addresses(&self) -> impl Iterator<Item = Address> {
        self.state.calls.latest_first().map(|(address, _)| address)
    }

    fn put_aside(&self, level: usize) -> &[Value] {
        let call = self.state.calls.latest_first().nth(level);
        call.map_or(&[], |(_, values)| values)
    }

    fn load_dice(&mut self, rolls: impl IntoIterator<Item = i64>) {
        self.state.probe.get_or_insert_default().rolls.extend(rolls);
    }

    fn option_count(&self) -> usize {
        if matches!(self.state.pause, Pause::Choosing) {
            self.state.question.offers.len()
        } else {
            0
        }
    }

    fn weight_beside(&self, other: &Self) -> usize {
        let (ours, theirs) = (&self.state, &other.state);
        let own = |(a, b): (&Value, &Value)| size_of::<Value>() + a.weight_beside(b);
        let their_kept = theirs
            .calls
            .kept
            .iter()
            .chain(std::iter::repeat(&Value::Unset));
        let values = ours
            .slots
            .iter()
            .zip(&theirs.slots)
            .chain(ours.calls.kept.iter().zip(their_kept));
        let used = if Arc::ptr_eq(&ours.used, &theirs.used) {
            0
        } else {
            size_of_val(&ours.used[..])
        };
        let lists =
            size_of_val(&ours.calls.recent[..]) + size_of_val(&ours.question.offers[..]) + used;
        size_of::<Self>() + lists + values.map(own).sum::<usize>()
    }

    fn start_exploring(&mut self) {
        self.state.probe.get_or_insert_default().is_exploring = true;
    }

    fn skip_text(&mut self) {
        self.state.probe.get_or_insert_default().skips_text = true;
    }

    fn empty_menu(&self) -> Option<Address> {
        self.state.probe.as_ref()?.empty_menu
    }

    fn outermost_tail_call(&self) -> Option<Address> {
        self.state.probe.as_ref()?.outermost_tail_call
    }

    fn wanted_roll(&self) -> Option<RangeInclusive<i64>> {
        self.state.probe.as_ref()?.wanted_roll.clone()
    }

    fn drain_visited(&mut self, each: impl FnMut(u32)) {
        if let Some(probe) = &mut self.state.probe {
            probe.visited.drain(..).for_each(each);
        }
    }

    #[inline]
    fn is_paused(&self) -> bool {
        !matches!(self.state.pause, Pause::Running)
    }

    #[inline]
    fn used_options(&self) -> &[u32] {
        &self.state.used
    }

    #[inline]
    fn offered_options(&self) -> impl ExactSizeIterator<Item = u32> {
        self.state.question.offers.iter().map(|offer| offer.option)
    }

    #[inline]
    fn call_depth(&self) -> usize {
        self.state.calls.depth()
    }

    fn pending_calls(&self) -> impl Iterator<Item = (Address, &[Value])> {
        self.state.calls.latest_first()
    }

    fn hash_calls(&self, hasher: &mut impl Hasher) {
        self.state.calls.hash(hasher);
    }

    fn hash_state(&self, slots: impl IntoIterator<Item = Slot>, hasher: &mut impl Hasher) {
        let state = &self.state;
        (
            state.address,
            &state.calls,
            &state.used,
            matches!(state.pause, Pause::Running),
        )
            .hash(hasher);
        state.question.offers.len().hash(hasher);
        for offer in &state.question.offers {
            offer.option.hash(hasher);
        }
        for slot in slots {
            state.slots[slot as usize].hash(hasher);
        }
    }
}
