//! Follows an answer through the program, and finds each instruction that looks at it.
//!
//! Each copy of the answer is followed on its own. A block is examined once for each copy that
//! enters it, and what comes out is handed to just the calls that sent that copy in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Form;
use crate::program::{Address, Instruction, Program, Slot, Transfer};
use crate::value::Unary;

const MOST_STEPS: usize = 1_000_000;

/// A slot that holds the answer, or something made from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Held {
    pub slot: Slot,
    pub form: Form,
}

/// Where a `return` leads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    /// To the pending call at this position, counted from the latest.
    Pending(usize),
    /// To whoever called this block with this copy.
    Called(Address, Held),
    Nowhere,
}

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
    let (seen, summaries) = Default::default();
    let mut tracer = Tracer {
        program,
        seen,
        queue: vec![],
        summaries,
        flow: Flow::default(),
        steps: 0,
    };
    if let Instruction::Ask { to, .. } = program.code[question as usize] {
        tracer.reach(
            Context::Pending(0),
            question + 1,
            Held {
                slot: to,
                form: Form::default(),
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
        let instruction = program.code[address as usize];
        self.flow.reached.insert(address);
        let is_read = program.reads(instruction).contains(&held.slot);
        if is_read {
            self.flow.uses.push((address, held));
            if let Some(made) = derive(instruction, held.form) {
                self.reach(context, address + 1, made);
            }
        }
        let is_spent = is_read && program.is_temporary(held.slot);
        let is_overwritten = instruction.result() == Some(held.slot);
        if instruction.may_be_a_problem() && !program.is_temporary(held.slot) {
            self.reach(context, program.command_at(address).skip, held);
        }
        match instruction {
            _ if is_spent => {}
            Instruction::Enter {
                transfer, target, ..
            } => self.enter(context, address, held, transfer, target),
            Instruction::EnterNamed { transfer, .. } => {
                for block in &program.blocks {
                    self.enter(context, address, held, transfer, block.code.start);
                }
            }
            Instruction::Return { .. } if !program.is_in_frame(held.slot) => {
                self.leave(context, held, pending)
            }
            _ if is_overwritten => {}
            _ => program
                .successors(address)
                .for_each(|next| self.reach(context, next, held)),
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
                self.reach(context, address + 1, held);
            }
            (_, true) => {}
            (Transfer::Tail, false) => self.reach(context, target, held),
            (Transfer::GoTo, false) => self.reach(Context::Nowhere, target, held),
            (Transfer::Call, false) => {
                let callee = Context::Called(target, held);
                let summary = self.summaries.entry(callee).or_default();
                summary.callers.push((context, address + 1));
                for result in summary.results.clone() {
                    self.reach(context, address + 1, result);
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
                    .map(|address| (context, address))
                    .collect(),
                None => vec![],
            },
            _ => summary.callers.clone(),
        };
        for (caller, address) in callers {
            let block = &self.program.blocks[self.program.command_at(address).block as usize];
            self.flow.leaves_gaps |= matches!(context, Context::Pending(_)) && block.frame > 0;
            self.reach(caller, address, held);
        }
    }
}

/// What an instruction makes of a copy that it reads.
fn derive(instruction: Instruction, form: Form) -> Option<Held> {
    let form = match instruction {
        Instruction::Move { .. } => form,
        Instruction::Unary { operator, .. } => form.after(operator),
        Instruction::Binary { operator, .. } if operator.is_comparison() => return None,
        Instruction::Change { list, .. } | Instruction::Walk { list, .. } => {
            return Some(Held {
                slot: list,
                form: Form::Mixed,
            });
        }
        _ => Form::Mixed,
    };
    Some(Held {
        slot: instruction.result()?,
        form,
    })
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
