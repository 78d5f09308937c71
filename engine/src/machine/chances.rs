//! Writes down what a story gets from the dice and the clock, and gives it the same again.

use super::dice::Dice;
use super::run::Machine;
use super::snapshot::Place;
use super::state::State;
use crate::program::Program;

/// A turn that rolls or reads the clock more often than this is not written down. Its rolls can
/// still be made again from the dice that it started with.
const MOST_RECORDED: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roll {
    /// The command that rolled, or `None` if an edit has made that unknown.
    pub place: Option<Place>,
    pub low: i64,
    pub high: i64,
    pub value: i64,
}

/// The rolls and clock readings of one turn, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chances {
    pub rolls: Vec<Roll>,
    /// In seconds since midnight.
    pub clock_readings: Vec<u32>,
    /// Whether there were too many. The lists are then empty.
    pub is_incomplete: bool,
}

impl Chances {
    pub fn append(&mut self, later: &Self) {
        self.rolls.extend_from_slice(&later.rolls);
        self.clock_readings.extend_from_slice(&later.clock_readings);
        self.is_incomplete |= later.is_incomplete;
        self.enforce_limit();
    }

    fn enforce_limit(&mut self) {
        if self.is_incomplete || self.rolls.len() + self.clock_readings.len() > MOST_RECORDED {
            *self = Self {
                is_incomplete: true,
                ..Self::default()
            };
        }
    }

    /// Takes out the roll that was made at this place, or else one with the same bounds whose place
    /// is unknown.
    fn take_roll(&mut self, place: &Place, low: i64, high: i64) -> Option<Roll> {
        let is_here = |roll: &Roll| roll.place.as_ref() == Some(place);
        let is_alike = |roll: &Roll| roll.place.is_none() && (roll.low, roll.high) == (low, high);
        let rolls = &mut self.rolls;
        let position = rolls
            .iter()
            .position(is_here)
            .or_else(|| rolls.iter().position(is_alike))?;
        Some(rolls.remove(position))
    }
}

#[derive(Clone, Default)]
pub(super) struct ChanceLog {
    seen: Chances,
    /// While a turn is played again, what it has still to be given.
    planned: Option<Chances>,
}

impl State {
    /// Records a roll that the dice gave as `rolled`, and gives the number that the story gets.
    #[cold]
    pub(super) fn log_roll(&mut self, program: &Program, low: i64, high: i64, rolled: i64) -> i64 {
        let Some(log) = self
            .chance_log
            .as_mut()
            .filter(|log| !log.seen.is_incomplete)
        else {
            return rolled;
        };
        let place = program.place_at(self.address.previous());
        let mut value = rolled;
        if let Some(planned) = log
            .planned
            .as_mut()
            .filter(|planned| !planned.is_incomplete)
        {
            value = match planned.take_roll(&place, low, high) {
                Some(roll) if (low..=high).contains(&roll.value) => roll.value,
                // An added roll must not copy the player's next one, which the same dice would give.
                _ => Dice(!self.dice.0).roll(low, high),
            };
        }
        log.seen.rolls.push(Roll {
            place: Some(place),
            low,
            high,
            value,
        });
        log.seen.enforce_limit();
        value
    }

    /// Records a reading of the clock, and gives the time that the story gets.
    pub(super) fn log_clock(&mut self) -> u32 {
        let Some(log) = &mut self.chance_log else {
            return self.clock;
        };
        if let Some(planned) = &mut log.planned
            && !planned.clock_readings.is_empty()
        {
            self.clock = planned.clock_readings.remove(0);
        }
        log.seen.clock_readings.push(self.clock);
        log.seen.enforce_limit();
        self.clock
    }
}

#[doc(hidden)]
impl Machine {
    /// Writes down rolls and clock readings, until [`Self::take_chances`].
    pub fn record_chances(&mut self) {
        self.state.chance_log.get_or_insert_default();
    }

    /// The same, and each roll and reading gives what it gave in `chances`.
    pub fn repeat_chances(&mut self, chances: Chances) {
        self.state.chance_log.get_or_insert_default().planned = Some(chances);
    }

    /// What is left of the chances that were to be repeated.
    pub fn unused_chances(&self) -> Chances {
        let log = self.state.chance_log.as_ref();
        log.and_then(|log| log.planned.clone()).unwrap_or_default()
    }

    /// Ends the recording, and any repeating.
    pub fn take_chances(&mut self) -> Chances {
        self.state
            .chance_log
            .take()
            .map(|log| log.seen)
            .unwrap_or_default()
    }
}
