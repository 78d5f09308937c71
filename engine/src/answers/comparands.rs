//! Works out where the other side of a comparison comes from, by backward slicing.
//!
//! For `if reply is word`, it walks the answer's trail back from the `if`. A way that meets
//! `set word to "north"` gives that text, and one that gets back to the question gives whatever
//! `word` holds then. A way that meets an `input()`, this one included, gives an unknown.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Term, TermId};
use super::trail::{Arrival, Caller, Point, Trail};
use super::uses::Side;
use crate::program::{Change, Instruction, Operand, Program, Slot, Write};
use crate::value::{Binary, Value};

/// The analysis runs while a player waits, so it gives up after this many steps.
const MOST_STEPS: usize = 1_000_000;

pub(super) struct Resolver<'a> {
    program: &'a Program,
    trail: &'a Trail,
    terms: Vec<Term>,
    /// The term for what the instruction at each point stores.
    stored: FxHashMap<Point, TermId>,
    /// Those of them that are still to be described.
    queue: Vec<(Point, TermId)>,
    steps: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(program: &'a Program, trail: &'a Trail) -> Self {
        Self {
            program,
            trail,
            terms: vec![],
            stored: FxHashMap::default(),
            queue: vec![],
            steps: 0,
        }
    }

    /// All the terms, which a [`TermId`] is an index into.
    pub fn finish(mut self) -> Vec<Term> {
        while let Some((point, id)) = self.queue.pop() {
            self.terms[id] = self.describe(point);
        }
        self.terms
    }

    /// What `side` can hold at `point`.
    pub fn resolve(&mut self, side: Side, point: Point) -> TermId {
        match side {
            Side::Constant(value) => self.add(Term::Constant(value)),
            Side::Slot(slot) => match self.sources(slot, point)[..] {
                [only] => only,
                ref several => self.add(Term::AnyOf(several.to_vec())),
            },
        }
    }

    fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn sources(&mut self, slot: Slot, point: Point) -> Vec<TermId> {
        let position = self.program.frame_slots.binary_search(&slot).ok();
        let mut found = vec![];
        let mut seen = FxHashSet::default();
        let mut queue = vec![point];
        while let Some(point) = queue.pop() {
            if self.steps > MOST_STEPS {
                found.push(self.add(Term::Unknown));
                break;
            }
            if !seen.insert(point) {
                continue;
            }
            for arrival in self.trail.arrivals_at(point) {
                self.steps += 1;
                let term = match (arrival, position) {
                    (Arrival::Answered(to), _) if to == slot => Term::Unknown,
                    (Arrival::Answered(_), _) => Term::Current(slot),
                    (Arrival::After(earlier), _) if self.writes(earlier, slot) => {
                        found.push(self.stored_at(earlier));
                        continue;
                    }
                    (Arrival::Entering(_), Some(_)) => Term::Constant(Value::Unset),
                    (Arrival::Returning(_, Caller::Pending(level)), Some(position)) => {
                        Term::PutAside { level, position }
                    }
                    (Arrival::Returning(_, Caller::Unknown), Some(_)) => Term::Unknown,
                    (Arrival::Returning(_, Caller::At(earlier)), Some(_))
                    | (Arrival::Returning(earlier, _) | Arrival::Entering(earlier), None)
                    | (Arrival::After(earlier) | Arrival::Skipping(earlier), _) => {
                        queue.push(earlier);
                        continue;
                    }
                };
                found.push(self.add(term));
            }
        }
        found
    }

    fn writes(&self, point: Point, slot: Slot) -> bool {
        match self.program.code[point.address.index()].writes() {
            Write::Result(to) | Write::ChangedList(to) | Write::WalkedList(to) => to == slot,
            Write::Nothing => false,
        }
    }

    fn stored_at(&mut self, point: Point) -> TermId {
        if let Some(id) = self.stored.get(&point) {
            return *id;
        }
        let id = self.add(Term::Unknown);
        self.stored.insert(point, id);
        self.queue.push((point, id));
        id
    }

    fn operand(&mut self, operand: Operand, point: Point) -> TermId {
        self.resolve(Side::of(self.program, operand), point)
    }

    fn operands(&mut self, operands: &[Operand], point: Point) -> Vec<TermId> {
        let resolve = |operand: &Operand| self.operand(*operand, point);
        operands.iter().map(resolve).collect()
    }

    /// What the instruction at `point` stores.
    fn describe(&mut self, point: Point) -> Term {
        use Instruction as I;
        let program = self.program;
        match program.code[point.address.index()] {
            I::Move { from, .. } | I::BeginWalk { from, .. } => {
                Term::AnyOf(vec![self.operand(from, point)])
            }
            I::Unary { operator, a, .. } => Term::Unary(operator, self.operand(a, point)),
            I::Binary {
                operator: Binary::Index,
                a,
                ..
            } => Term::ItemOf(self.operand(a, point)),
            I::Binary { operator, a, b, .. } => {
                Term::Chain(operator, self.operands(&[a, b], point))
            }
            I::BinarySmall { operator, a, b, .. } => {
                let sides = [Side::Slot(a), Side::number(b)];
                Term::Chain(operator, sides.map(|side| self.resolve(side, point)).into())
            }
            I::Sum { parts, .. } => {
                Term::Chain(Binary::Add, self.operands(program.operands(parts), point))
            }
            I::Random { low, high, .. } => {
                Term::Roll(self.operand(low, point), self.operand(high, point))
            }
            I::List { items, .. } => Term::ListOf(self.operands(program.operands(items), point)),
            I::Change {
                change,
                list,
                operands,
            } => {
                let list = self.resolve(Side::Slot(list), point);
                let mut items = vec![self.add(Term::ItemOf(list))];
                match (change, program.operands(operands)) {
                    (Change::Remove, [_]) => {}
                    (Change::Put, [value]) | (Change::Replace, [_, value]) => {
                        items.push(self.operand(*value, point));
                    }
                    // A list inside the list changes.
                    _ => items.push(self.add(Term::Unknown)),
                }
                Term::ListOf(items)
            }
            I::Ask { .. }
            | I::Clock { .. }
            | I::Apply { .. }
            | I::JumpIfSmall { .. }
            | I::Jump { .. }
            | I::JumpIf { .. }
            | I::JumpIfTrue { .. }
            | I::JumpBack { .. }
            | I::BeginCount { .. }
            | I::CountDown { .. }
            | I::NextItem { .. }
            | I::Enter { .. }
            | I::EnterNamed { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::Wait { .. }
            | I::BeginQuestion
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => Term::Unknown,
        }
    }
}
