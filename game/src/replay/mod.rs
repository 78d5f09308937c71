//! The judgements that replay makes: whether the question that an edited story asks is the one that a
//! recorded answer was given to, and which option was picked. `session/replaying.rs` does the playing.
//!
//! The places in the journal have already been moved to the edited story, so the first test is simply
//! that the same command asks. That is not enough where one command asks many questions:
//!
//! ```text
//! BLOK ask                     repeat for each riddle in riddles
//!   set answer to input()        set answer to input(riddle)
//! END                          end
//! ```
//!
//! On the left the call tells them apart, and on the right the text that the player saw.

mod stages;

use bloks_engine::Machine;
use bloks_engine::machine::{Place, Probe};
use bloks_engine::program::{Address, Control, Program};
use rustc_hash::{FxHashMap, FxHashSet};

pub use stages::{Stage, stages};

use crate::journal::{Answer, Leg, Question, TextSeen, label_hash};

/// How the question at hand compares with the recorded one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// The same command with other words. They were reworded, unless a later question shows a shift.
    Reworded,
    /// The same command, with the words that the player saw at another turn: the questions that it
    /// asks have moved along.
    Shifted,
    Different,
}

pub struct Judge {
    /// The starts of the blocks that are entered from more than one place.
    shared_blocks: FxHashSet<Address>,
    /// Each question that was answered or is waiting, with the last lines that led up to it.
    prompts: FxHashMap<Place, FxHashSet<u32>>,
}

impl Judge {
    pub fn new(program: &Program, legs: &[&Leg]) -> Self {
        let mut entered = FxHashSet::default();
        let mut shared_blocks = FxHashSet::default();
        for instruction in &program.code {
            if let Control::Enter(_, start) = instruction.control()
                && !entered.insert(start)
            {
                shared_blocks.insert(start);
            }
        }
        let mut prompts: FxHashMap<Place, FxHashSet<u32>> = FxHashMap::default();
        for leg in legs {
            if let Some(place) = &leg.question.place {
                let seen = prompts.entry(place.clone()).or_default();
                seen.insert(leg.text.prompt());
            }
        }
        Self {
            shared_blocks,
            prompts,
        }
    }

    /// Whether the player never met this question.
    pub fn is_new(&self, question: &Place) -> bool {
        !self.prompts.contains_key(question)
    }

    /// `text` is what the machine has said since its last answer.
    pub fn compare(&self, machine: &Machine, text: TextSeen, recorded: &Leg) -> Verdict {
        let place = machine.question_place();
        if recorded.question.place.as_ref() != Some(&place) {
            return Verdict::Different;
        }
        if text == recorded.text {
            return Verdict::Same;
        }
        let has_same_prompt = text.prompt() == recorded.text.prompt();
        if let Some(call) = self.call_of_shared_block(machine) {
            let callers = &recorded.question.callers;
            // Without its old call to go by, a menu is known well enough by its options and prompt.
            let call_is_unknown = callers.is_empty() || callers.contains(&None);
            let is_known_menu = call_is_unknown && has_same_prompt && machine.option_count() > 0;
            if !callers.contains(&Some(call)) && !is_known_menu {
                return Verdict::Different;
            }
        }
        let was_seen = |seen: &FxHashSet<u32>| seen.contains(&text.prompt());
        if has_same_prompt || has_fixed_labels(machine) {
            Verdict::Same
        } else if self.prompts.get(&place).is_some_and(was_seen) {
            Verdict::Shifted
        } else {
            Verdict::Reworded
        }
    }

    /// The latest pending call of a block that is also entered from elsewhere.
    fn call_of_shared_block(&self, machine: &Machine) -> Option<Place> {
        let calls = machine.return_addresses().zip(machine.caller_places());
        for (return_to, place) in calls.take(Question::CALLERS) {
            let call = machine.program().code[return_to.previous().index()];
            if let Control::Enter(_, start) = call.control()
                && self.shared_blocks.contains(&start)
            {
                return Some(place);
            }
        }
        None
    }
}

/// Whether it is at a menu that says for itself what it is about.
fn has_fixed_labels(machine: &Machine) -> bool {
    let count = machine.option_count();
    (0..count).any(|position| machine.has_fixed_label(position))
}

/// The position among `labels` of the option that was picked, if it is still on offer.
pub fn find_option(machine: &Machine, labels: &[String], answer: &Answer) -> Option<usize> {
    let Answer::Picked { option, label } = answer else {
        return None;
    };
    // A label that comes from a list can move to another `option` line when the list is reordered.
    let same_label: Vec<usize> = (0..labels.len())
        .filter(|position| Some(label_hash(&labels[*position])) == *label)
        .collect();
    if let [position] = same_label[..] {
        return Some(position);
    }
    machine
        .offered_places()
        .position(|offered| Some(offered) == *option)
}
