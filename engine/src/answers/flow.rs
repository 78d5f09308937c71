//! Follows an answer through the program, and finds each instruction that looks at it.
//!
//! This is taint analysis by tabulation (the IFDS algorithm). Each copy of the answer is followed
//! on its own. A block is examined once for each copy that enters it, and what comes out is handed
//! to just the calls that sent that copy in.
//!
//! After `set a to input()` and `set b to lower(a)` there are two copies: `a` as it was typed, and
//! `b` in lower case. `set a to 0` ends the first, and the second is followed on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expectations::Steps;
use super::trail::{Arrival, Caller, Place, Point, Trail};
use super::uses::{Look, Shape, Side, Use};
use crate::program::{Address, Control, Instruction, Program, Slot, Transfer, Write};
use crate::value::{Binary, Value};

/// The analysis runs while a player waits, so it gives up after this many steps.
const MOST_STEPS: usize = 1_000_000;

/// The answer, or something made from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Held {
    place: Place,
    shape: Shape,
    /// Whether another question has been asked since.
    is_old: bool,
}

impl Held {
    fn at(self, address: Address) -> Point {
        Point {
            address,
            place: self.place,
        }
    }
}

/// Where a `return` leads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    /// To the pending call at this position, counted from the latest.
    Pending(usize),
    /// To whoever called this block with this copy.
    Called(Address, Held),
    /// A `go to` has forgotten every call, so a `return` ends the story.
    Nowhere,
}

/// A copy, just before an instruction runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Fact {
    context: Context,
    address: Address,
    held: Held,
}

impl Fact {
    fn point(self) -> Point {
        self.held.at(self.address)
    }
}

/// The calls that sent one copy into a block, and the returns that copies are known to come to.
#[derive(Default)]
struct Summary {
    calls: Vec<Fact>,
    returns: Vec<Fact>,
}

/// An instruction that looks at a copy.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sighting {
    pub point: Point,
    pub shape: Shape,
    pub look: Look,
    pub other: Side,
}

pub(super) struct Flow {
    /// In order of address. One may be there several times.
    pub sightings: Vec<Sighting>,
    pub trail: Trail,
    pub is_kept: bool,
    pub gave_up: bool,
}

struct Tracer<'a> {
    program: &'a Program,
    pending: &'a [Option<Address>],
    seen: FxHashSet<Fact>,
    queue: Vec<Fact>,
    summaries: FxHashMap<Context, Summary>,
    arrivals: Vec<(Point, Arrival)>,
    sightings: Vec<Sighting>,
    is_kept: bool,
}

/// `pending` are the return addresses, the latest first; a last `None` stands for any number more.
pub(super) fn trace(program: &Program, question: Address, pending: &[Option<Address>]) -> Flow {
    let mut tracer = Tracer {
        program,
        pending,
        seen: FxHashSet::default(),
        queue: vec![],
        summaries: FxHashMap::default(),
        arrivals: vec![],
        sightings: vec![],
        is_kept: false,
    };
    if let Instruction::Ask { to, .. } = program.code[question.index()] {
        let held = Held {
            place: Place::Slot(to),
            shape: Shape::Text(Steps::default()),
            is_old: false,
        };
        tracer.reach(
            Context::Pending(0),
            question.next(),
            held,
            Arrival::Answered(to),
        );
    }
    while tracer.arrivals.len() <= MOST_STEPS
        && let Some(fact) = tracer.queue.pop()
    {
        tracer.step(fact);
    }
    tracer.sightings.sort_by_key(|sighting| sighting.point);
    Flow {
        sightings: tracer.sightings,
        trail: Trail::new(tracer.arrivals),
        is_kept: tracer.is_kept,
        gave_up: !tracer.queue.is_empty(),
    }
}

impl Tracer<'_> {
    fn reach(&mut self, context: Context, address: Address, held: Held, arrival: Arrival) {
        let fact = Fact {
            context,
            address,
            held,
        };
        self.arrivals.push((fact.point(), arrival));
        if self.seen.insert(fact) {
            self.queue.push(fact);
        }
    }

    fn step(&mut self, fact: Fact) {
        let (program, point) = (self.program, fact.point());
        let instruction = program.code[fact.address.index()];
        let is_temporary = matches!(point.place, Place::Slot(slot) if program.is_temporary(slot));
        if let Place::Slot(slot) = point.place
            && program.reads(instruction).contains(&slot)
        {
            self.read(fact, slot);
            if is_temporary {
                return;
            }
        }
        if !is_temporary && (instruction.may_be_a_problem() || may_overflow(program, instruction)) {
            let skip = program.command_at(fact.address).skip;
            self.reach(fact.context, skip, fact.held, Arrival::Skipping(point));
        }
        match instruction.control() {
            Control::Enter(transfer, target) => self.enter(fact, transfer, target),
            Control::EnterNamed(transfer) => {
                for block in &program.blocks {
                    self.enter(fact, transfer, block.code.start);
                }
            }
            Control::Return if self.is_local(fact.held) => {}
            Control::Return => self.leave(fact),
            Control::Next
            | Control::Branch(_)
            | Control::Jump(_)
            | Control::Menu
            | Control::Nowhere => {
                if instruction.result().map(Place::Slot) == Some(point.place) {
                    return;
                }
                let mut held = fact.held;
                held.is_old |= matches!(instruction, Instruction::Ask { .. } | Instruction::Choose);
                for next in program.successors(fact.address) {
                    self.reach(fact.context, next, held, Arrival::After(point));
                }
            }
        }
    }

    fn read(&mut self, fact: Fact, slot: Slot) {
        let instruction = self.program.code[fact.address.index()];
        let (point, shape) = (fact.point(), fact.held.shape);
        let Use { look, made } = Use::of(self.program, instruction, slot, shape);
        self.is_kept |= fact.held.is_old;
        self.sightings.extend(look.map(|(look, other)| Sighting {
            point,
            shape,
            look,
            other,
        }));
        let to = match instruction.writes() {
            Write::Result(to) | Write::ChangedList(to) | Write::WalkedList(to) => to,
            Write::Nothing => return,
        };
        if let Some(shape) = made {
            let held = Held {
                place: Place::Slot(to),
                shape,
                ..fact.held
            };
            self.reach(
                fact.context,
                fact.address.next(),
                held,
                Arrival::After(point),
            );
        }
    }

    fn is_local(&self, held: Held) -> bool {
        matches!(held.place, Place::Slot(slot) if self.program.is_in_frame(slot))
    }

    fn enter(&mut self, call: Fact, transfer: Transfer, target: Address) {
        let arrival = Arrival::Entering(call.point());
        let mut held = call.held;
        if !may_stay_pending(self.program, transfer) {
            match transfer {
                _ if self.is_local(held) => {}
                Transfer::GoTo if held.place == Place::Aside => {}
                Transfer::GoTo => self.reach(Context::Nowhere, target, held, arrival),
                Transfer::Call | Transfer::Tail => self.reach(call.context, target, held, arrival),
            }
            return;
        }
        // The block cannot read its caller's local, but may change what that is compared with.
        if self.is_local(held) {
            (held.place, held.shape) = (Place::Aside, Shape::Worked);
        }
        let callee = Context::Called(target, held);
        let summary = self.summaries.entry(callee).or_default();
        summary.calls.push(call);
        for leaving in summary.returns.clone() {
            self.come_back(leaving, call);
        }
        self.reach(callee, target, held, arrival);
    }

    fn leave(&mut self, leaving: Fact) {
        let arrival = |caller| Arrival::Returning(leaving.point(), caller);
        match leaving.context {
            Context::Pending(level) => match self.pending.get(level) {
                Some(Some(address)) => {
                    let context = Context::Pending(level + 1);
                    self.reach(
                        context,
                        *address,
                        leaving.held,
                        arrival(Caller::Pending(level)),
                    );
                }
                Some(None) => {
                    for address in return_points(self.program) {
                        self.reach(
                            leaving.context,
                            address,
                            leaving.held,
                            arrival(Caller::Unknown),
                        );
                    }
                }
                None => {}
            },
            Context::Called(..) => {
                let summary = self.summaries.entry(leaving.context).or_default();
                summary.returns.push(leaving);
                for call in summary.calls.clone() {
                    self.come_back(leaving, call);
                }
            }
            Context::Nowhere => {}
        }
    }

    fn come_back(&mut self, leaving: Fact, call: Fact) {
        let mut held = leaving.held;
        if held.place == Place::Aside {
            (held.place, held.shape) = (call.held.place, call.held.shape);
        }
        let arrival = Arrival::Returning(leaving.point(), Caller::At(call.point()));
        self.reach(call.context, call.address.next(), held, arrival);
    }
}

fn may_stay_pending(program: &Program, transfer: Transfer) -> bool {
    transfer == Transfer::Call || (transfer == Transfer::Tail && program.result.is_some())
}

/// Every address that a call can return to.
fn return_points(program: &Program) -> impl Iterator<Item = Address> {
    let calls = program.code.iter().enumerate().filter(|(_, instruction)| {
        matches!(instruction.control(), Control::Enter(transfer, _) | Control::EnterNamed(transfer)
            if may_stay_pending(program, transfer))
    });
    calls.map(|(at, _)| Address::new(at).next())
}

/// Whether this is a sum that may add numbers, and not only join texts.
fn may_overflow(program: &Program, instruction: Instruction) -> bool {
    let is_text = |operand| matches!(program.constant(operand), Some(Value::Text(_)));
    if let Instruction::Sum { parts, .. } = instruction {
        return !program.operands(parts).iter().take(2).copied().any(is_text);
    }
    if let Instruction::Binary { operator, a, b, .. } = instruction {
        return operator == Binary::Add && !is_text(a) && !is_text(b);
    }
    matches!(instruction, Instruction::BinarySmall { .. })
}
