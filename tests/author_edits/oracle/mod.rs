//! Says what a loaded game should be, without any of the matching that loading does.
//!
//! Every command has an identity that survives an edit and that the engine never sees. With those,
//! the oracle plays a new game on the edited story, given the same choices and dice, and compares.

mod liveness;
mod new_game;
mod trail;

use std::collections::{HashMap, HashSet};

use bloks_engine::machine::{Place, Probe};
use bloks_engine::program::Instruction;
use bloks_engine::{Machine, Story};

pub use liveness::may_be_read;
pub use new_game::{NewGames, new_games};
pub use trail::{Answer, Step, trail_of};

pub type Identity = usize;

/// A story, and the identity of the command at each place in it.
pub struct Tagged {
    pub story: Story,
    pub identities: HashMap<Place, Identity>,
    present: HashSet<Identity>,
}

impl Tagged {
    pub fn new(story: Story, identities: HashMap<Place, Identity>) -> Self {
        let present = identities.values().copied().collect();
        Self {
            story,
            identities,
            present,
        }
    }

    pub fn has(&self, identity: Identity) -> bool {
        self.present.contains(&identity)
    }

    /// The command that a machine has stopped in, at a question or a roll.
    pub fn command_of(&self, machine: &Machine) -> Identity {
        let program = self.story.program();
        let command = program.command_at(machine.address());
        self.identities[&Place {
            block: program.blocks[command.block as usize].name.clone(),
            command: command.number,
        }]
    }

    /// The question that a machine is waiting at.
    pub fn question_of(&self, machine: &Machine) -> Identity {
        self.identities[&machine.snapshot(0).question.place]
    }
}

/// Whether its latest pending call is followed by `stop`, which is the same as having no calls.
fn stops_on_return(machine: &Machine) -> bool {
    let next = machine.return_addresses().next();
    next.is_some_and(|at| matches!(machine.program().code[at.index()], Instruction::Stop))
}

/// Whether the loaded game is one of the expected ones, in all that can still matter.
pub fn is_among(loaded: &Machine, expected: &[Machine]) -> bool {
    let mut games = expected.iter();
    games.any(|game| difference(loaded, game).is_none())
}

/// The first thing that can still matter and that two games of one story differ in.
pub fn difference(loaded: &Machine, expected: &Machine) -> Option<String> {
    difference_but_for_marks(loaded, expected, |_| false)
}

/// The same, but the loaded game need not have used the `once` options that are excused.
pub fn difference_but_for_marks(
    loaded: &Machine,
    expected: &Machine,
    is_excused: impl Fn(&Place) -> bool,
) -> Option<String> {
    let (is, should) = (loaded.snapshot(0), expected.snapshot(0));
    if is.question.place != should.question.place || is.given != should.given {
        return Some("the question, or what it has been given".to_owned());
    }
    if is.calls != should.calls && !(is.calls.is_empty() && stops_on_return(expected)) {
        return Some(format!("calls {:?}, not {:?}", is.calls, should.calls));
    }
    let is_missing = |mark: &Place| !is.used.contains(mark) && !is_excused(mark);
    if should.used.iter().any(is_missing) || is.used.iter().any(|it| !should.used.contains(it)) {
        return Some(format!("used {:?}, not {:?}", is.used, should.used));
    }
    let program = expected.program();
    for slot in (0..).take(program.slot_count) {
        // A call writes its result before that is read, which `may_be_read` does not see.
        if program.result == Some(slot) {
            continue;
        }
        let (is, should) = (loaded.slot(slot), expected.slot(slot));
        if is != should && may_be_read(expected, slot) {
            let global = program.globals.iter().find(|(_, other)| *other == slot);
            let name = global.map_or("a local or a loop", |(name, _)| name);
            return Some(format!("{name} is {is:?}, not {should:?}"));
        }
    }
    let offered = |machine: &Machine| -> Vec<Place> {
        let places = machine.offered_places();
        places.filter(|place| !is_excused(place)).collect()
    };
    if offered(loaded) != offered(expected) {
        return Some("the options on offer".to_owned());
    }
    None
}
