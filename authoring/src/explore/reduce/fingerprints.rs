//! Writes out what counts of a state, in few bytes, and hashes that.
//!
//! This runs after every move of a search. So what counts at an address is worked out the first
//! time that play stops there, and kept as a plan.

use std::sync::OnceLock;

use bloks_engine::Machine;
use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Control, Program, Slot};

use super::dataflow::Dataflow;
use super::encode::{Bytes, Filter, Fingerprint};
use super::need::Need;
use super::relevance::Relevance;

/// With more pending calls than this, they are not looked into, since that takes time for each.
const MOST_CALLS: usize = 16;

struct Plan {
    /// What is live before the block returns.
    slots: Vec<(Slot, Filter)>,
    /// What is live only if a pending call needs it.
    for_callers: Vec<(Slot, Filter)>,
    /// The live locals, by their position in the frame. These count of a call that returns here.
    locals: Vec<(usize, Filter)>,
    /// How many options the menu here has, if there is one.
    menu_size: Option<usize>,
}

pub(super) struct Fingerprints {
    pub relevance: Relevance,
    plans: Vec<OnceLock<Box<Plan>>>,
}

impl Fingerprints {
    pub fn new(program: &Program, relevance: Relevance) -> Self {
        Self {
            relevance,
            plans: program.code.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn of(&self, machine: &Machine, dataflow: &Dataflow, scratch: &mut Vec<u8>) -> Fingerprint {
        let (program, address) = (machine.program(), machine.address());
        let plan_at = |address: Address| {
            self.plans[address.index()].get_or_init(|| self.plan(program, dataflow, address))
        };
        let (plan, depth) = (plan_at(address), machine.call_depth());
        let liveness = &self.relevance.liveness;
        let is_for_a_caller = |bit: usize| {
            let needs_it = |back| liveness.before_return(back).contains(bit);
            depth > MOST_CALLS || depth > 0 && machine.return_addresses().any(needs_it)
        };

        let mut bytes = Bytes::new(scratch);
        bytes.count(address.index() << 1 | usize::from(machine.is_paused()));
        bytes.count(depth);
        if depth > MOST_CALLS {
            machine.hash_calls(&mut bytes);
        } else if depth > 0 {
            for (back, frame) in machine.pending_calls() {
                bytes.count(back.index());
                for (position, filter) in &plan_at(back).locals {
                    // A block puts aside only the part of the frame that it uses.
                    if let Some(value) = frame.get(*position) {
                        bytes.value(value, filter);
                    }
                }
            }
        }
        for (slot, filter) in &plan.slots {
            bytes.value(machine.slot(*slot), filter);
        }
        if depth > 0 {
            for (slot, filter) in &plan.for_callers {
                if is_for_a_caller(*slot as usize) {
                    bytes.value(machine.slot(*slot), filter);
                }
            }
        }
        let offered = machine.offered_options();
        bytes.count(offered.len());
        if Some(offered.len()) != plan.menu_size {
            offered.for_each(|option| bytes.count(option as usize));
        }
        let (possible, own) = (
            liveness.for_some_caller(address),
            liveness.before_return(address),
        );
        for option in machine.used_options() {
            let mark = liveness.mark(*option);
            if possible.contains(mark) && (own.contains(mark) || is_for_a_caller(mark)) {
                bytes.count(*option as usize);
            }
        }
        bytes.fingerprint()
    }

    fn plan(&self, program: &Program, dataflow: &Dataflow, address: Address) -> Box<Plan> {
        let Relevance { liveness, needs } = &self.relevance;
        let filtered = |slot: usize| {
            let cell = dataflow.variable_at(program, address, slot as Slot);
            (
                slot as Slot,
                Filter::from(cell.map_or(Need::EXACT, |cell| needs[cell])),
            )
        };
        let live = liveness.for_some_caller(address).ones();
        let (slots, for_callers): (Vec<_>, Vec<_>) = live
            .take_while(|bit| *bit < program.slot_count)
            .map(filtered)
            .partition(|(slot, _)| liveness.before_return(address).contains(*slot as usize));
        let local =
            |(slot, filter): &(Slot, Filter)| Some((program.frame_position(*slot)?, *filter));
        let is_menu = program.code[address.index()].control() == Control::Menu;
        Box::new(Plan {
            locals: slots.iter().filter_map(local).collect(),
            slots,
            for_callers,
            // The first successor is the way on when nothing is offered.
            menu_size: is_menu.then(|| program.successors(address).len() - 1),
        })
    }
}
