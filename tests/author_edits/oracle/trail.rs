//! What a player met and did, by identity.

use bloks_engine::machine::{Dice, Probe};
use bloks_engine::{Event, Machine};
use bloks_game::session::{Reply, Session};

use super::{Identity, Tagged};

/// More events than any turn of a test's story has.
const EVENTS_IN_A_TURN: usize = 2_000;
const FUEL: u64 = 50_000;

#[derive(Clone, Debug)]
pub enum Answer {
    /// Any one of these lines.
    Typed(Vec<String>),
    Picked(Identity),
}

/// One turn: its rolls, the question that they led to, and the answer if one has been given.
#[derive(Clone, Debug)]
pub struct Step {
    /// The command that rolled, and what came up.
    pub rolls: Vec<(Identity, i64)>,
    pub question: Identity,
    pub answer: Option<Answer>,
}

pub(super) enum Pause {
    Roll(std::ops::RangeInclusive<i64>),
    Typed,
    Menu,
    /// The story has ended, or goes round in circles.
    Never,
}

/// Runs an exploring machine up to its next roll or question.
pub(super) fn run(machine: &mut Machine) -> Pause {
    for _ in 0..EVENTS_IN_A_TURN {
        match machine.resume(FUEL) {
            Event::Asks => return Pause::Typed,
            Event::Offers(_) => return Pause::Menu,
            Event::OutOfFuel => return machine.wanted_roll().map_or(Pause::Never, Pause::Roll),
            Event::Ended(_) => break,
            _ => {}
        }
    }
    Pause::Never
}

/// The turns of a game that waits at a question. It is played again to see which command rolled what.
pub fn trail_of(session: &Session, tagged: &Tagged) -> Vec<Step> {
    let mut machine = Machine::new(&tagged.story, 0);
    machine.start_exploring();
    let mut dice = Dice(session.seed());
    let mut replies = session.turns().filter_map(|turn| turn.reply.as_ref());
    let mut steps = vec![];
    for turn in session.turns() {
        let mut rolls = vec![];
        while let Pause::Roll(range) = run(&mut machine) {
            let roll = dice.roll(*range.start(), *range.end());
            rolls.push((tagged.command_of(&machine), roll));
            machine.load_dice([roll]);
        }
        assert!(machine.globals().eq(turn.machine.globals()));
        let question = tagged.question_of(&machine);
        let answer = replies.next().map(|reply| match reply {
            Reply::Typed(line) => {
                machine.answer(line).unwrap();
                Answer::Typed(vec![line.to_string()])
            }
            Reply::Picked(place) => {
                let position = machine.offered_places().position(|other| other == *place);
                machine.choose(position.unwrap()).unwrap();
                Answer::Picked(tagged.identities[place])
            }
        });
        steps.push(Step {
            rolls,
            question,
            answer,
        });
    }
    steps
}
