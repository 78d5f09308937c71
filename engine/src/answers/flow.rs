//! Follows an answer through the program, and finds each instruction that looks at it.
//!
//! This is taint analysis by tabulation (the IFDS algorithm). Each copy of the answer is followed
//! on its own. A block is examined once for each copy that enters it, and what comes out is handed
//! to just the calls that sent that copy in.
//!
//! After `set a to input()` and `set b to lower(a)` there are two copies: `a` as it was typed, and
//! `b` in any case. `set a to 0` ends the first, and the second is followed on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expectations::Form;
use crate::program::{Address, Control, Instruction, Program, Slot, Transfer, Write};
use crate::value::Unary;

/// The analysis runs while a player waits, so it gives up after this many steps.
const MOST_STEPS: usize = 1_000_000;

/// A slot that holds the answer, or something made from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Held {
    pub slot: Slot,
    pub form: Form,
    /// Whether another question has been asked since.
    pub is_old: bool,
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

/// The calls that sent one copy into a block, and the copies known to come out of it.
#[derive(Default)]
struct Summary {
    callers: Vec<(Context, Address)>,
    results: Vec<Held>,
}

#[derive(Default)]
pub(super) struct Flow {
    pub uses: Vec<(Address, Held)>,
    /// The instructions that may run while some copy is alive.
    pub reached: FxHashSet<Address>,
    /// Other instructions may run too, or other calls' locals come into play.
    pub leaves_gaps: bool,
    pub gave_up: bool,
}

struct Tracer<'a> {
    program: &'a Program,
    seen: FxHashSet<(Context, Address, Held)>,
    queue: Vec<(Context, Address, Held)>,
    summaries: FxHashMap<Context, Summary>,
    flow: Flow,
    steps: usize,
}

/// `pending` are the return addresses, the latest first; a last `None` stands for any number more.
pub(super) fn trace(program: &Program, question: Address, pending: &[Option<Address>]) -> Flow {
    let mut tracer = Tracer {
        program,
        seen: FxHashSet::default(),
        queue: vec![],
        summaries: FxHashMap::default(),
        flow: Flow::default(),
        steps: 0,
    };
    if let Instruction::Ask { to, .. } = program.code[question.index()] {
        tracer.reach(
            Context::Pending(0),
            question.next(),
            Held {
                slot: to,
                form: Form::default(),
                is_old: false,
            },
        );
    }
    while let Some((context, address, held)) = tracer.queue.pop() {
        if tracer.steps > MOST_STEPS {
            tracer.flow.gave_up = true;
            break;
        }
        tracer.step(context, address, held, pending);
    }
    tracer.flow.uses.sort_by_key(|(address, _)| *address);
    tracer.flow
}

impl Tracer<'_> {
    fn reach(&mut self, context: Context, address: Address, held: Held) {
        self.steps += 1;
        if self.seen.insert((context, address, held)) {
            self.queue.push((context, address, held));
        }
    }

    fn step(
        &mut self,
        context: Context,
        address: Address,
        held: Held,
        pending: &[Option<Address>],
    ) {
        let program = self.program;
        let instruction = program.code[address.index()];
        self.flow.reached.insert(address);
        let is_read = program.reads(instruction).contains(&held.slot);
        if is_read {
            self.flow.uses.push((address, held));
            if let Some(made) = derive(instruction, held) {
                self.reach(context, address.next(), made);
            }
        }
        let is_spent = is_read && program.is_temporary(held.slot);
        let is_overwritten = instruction.result() == Some(held.slot);
        if instruction.may_be_a_problem() && !program.is_temporary(held.slot) {
            self.reach(context, program.command_at(address).skip, held);
        }
        if is_spent {
            return;
        }
        match instruction.control() {
            Control::Enter(transfer, target) => {
                self.enter(context, address, held, transfer, target)
            }
            Control::EnterNamed(transfer) => {
                for block in &program.blocks {
                    self.enter(context, address, held, transfer, block.code.start);
                }
            }
            Control::Return => {
                if !program.is_in_frame(held.slot) {
                    self.leave(context, held, pending);
                }
            }
            Control::Next
            | Control::Branch(_)
            | Control::Jump(_)
            | Control::Menu
            | Control::Nowhere => {
                let asks = matches!(instruction, Instruction::Ask { .. } | Instruction::Choose);
                let held = Held {
                    is_old: held.is_old || asks,
                    ..held
                };
                if !is_overwritten {
                    for next in program.successors(address) {
                        self.reach(context, next, held);
                    }
                }
            }
        }
    }

    fn enter(
        &mut self,
        context: Context,
        address: Address,
        held: Held,
        transfer: Transfer,
        target: Address,
    ) {
        match (transfer, self.program.is_in_frame(held.slot)) {
            (Transfer::Call, true) => {
                self.flow.leaves_gaps = true;
                self.reach(context, address.next(), held);
            }
            (_, true) => {}
            (Transfer::Tail, false) => self.reach(context, target, held),
            (Transfer::GoTo, false) => self.reach(Context::Nowhere, target, held),
            (Transfer::Call, false) => {
                let callee = Context::Called(target, held);
                let summary = self.summaries.entry(callee).or_default();
                summary.callers.push((context, address.next()));
                for result in summary.results.clone() {
                    self.reach(context, address.next(), result);
                }
                self.reach(callee, target, held);
            }
        }
    }

    fn leave(&mut self, context: Context, held: Held, pending: &[Option<Address>]) {
        let summary = self.summaries.entry(context).or_default();
        if summary.results.contains(&held) {
            return;
        }
        summary.results.push(held);
        let callers = match context {
            Context::Pending(level) => match pending.get(level) {
                Some(Some(address)) => vec![(Context::Pending(level + 1), *address)],
                Some(None) => self
                    .program
                    .return_points()
                    .into_iter()
                    .map(|address| (context, address))
                    .collect(),
                None => vec![],
            },
            Context::Called(..) | Context::Nowhere => summary.callers.clone(),
        };
        for (caller, address) in callers {
            let block = &self.program.blocks[self.program.command_at(address).block as usize];
            self.flow.leaves_gaps |= matches!(context, Context::Pending(_)) && block.frame > 0;
            self.reach(caller, address, held);
        }
    }
}

/// What an instruction makes of a copy that it reads.
fn derive(instruction: Instruction, Held { form, is_old, .. }: Held) -> Option<Held> {
    use Instruction as I;
    let form = match instruction {
        I::Move { .. } => form,
        I::Unary { operator, .. } => form.after(operator),
        I::Binary { operator, .. } if operator.is_comparison() => return None,
        I::BinarySmall { .. }
        | I::JumpIfSmall { .. }
        | I::Binary { .. }
        | I::Sum { .. }
        | I::List { .. }
        | I::Apply { .. }
        | I::Change { .. }
        | I::Random { .. }
        | I::Clock { .. }
        | I::Jump { .. }
        | I::JumpIf { .. }
        | I::JumpIfTrue { .. }
        | I::JumpBack { .. }
        | I::BeginCount { .. }
        | I::CountDown { .. }
        | I::BeginWalk { .. }
        | I::NextItem { .. }
        | I::Enter { .. }
        | I::EnterNamed { .. }
        | I::Return { .. }
        | I::Stop
        | I::Output { .. }
        | I::Prose { .. }
        | I::Wait { .. }
        | I::BeginQuestion
        | I::Ask { .. }
        | I::JumpIfUsed { .. }
        | I::Offer { .. }
        | I::ShowLocked { .. }
        | I::Choose
        | I::Fail { .. }
        | I::Visit { .. } => Form::Mixed,
    };
    match instruction.writes() {
        Write::Result(slot) | Write::ChangedList(slot) | Write::WalkedList(slot) => {
            Some(Held { slot, form, is_old })
        }
        Write::Nothing => None,
    }
}

impl Form {
    fn after(self, operator: Unary) -> Self {
        match (self, operator) {
            (Self::Text { trimmed, .. }, Unary::Lower | Unary::Upper) => Self::Text {
                any_case: true,
                trimmed,
            },
            (Self::Text { any_case, .. }, Unary::Trim) => Self::Text {
                any_case,
                trimmed: true,
            },
            (Self::Text { .. } | Self::Number, Unary::Number) => Self::Number,
            (Self::Text { .. }, Unary::Length) => Self::Length,
            _ => Self::Mixed,
        }
    }
}
