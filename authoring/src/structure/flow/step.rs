//! What one instruction may do when its variables hold sets of values.
//!
//! Every argument in this folder rests on one rule: whatever the machine does at a place is among
//! that place's outcomes. Only passing a limit is left out. The match names every instruction, so
//! that a new one must be given its meaning here.

use bloks_engine::program::{Address, Change, Instruction as I, Operand, Operands, Output, Slot};
use bloks_engine::value::{Binary, List, Value};

use super::model::{Model, Outcome, Target, Way};
use super::places::Place;
use super::variables::Variable;
use crate::structure::values::{Computed, Numbers, Test, Values, binary, changed_list, unary};

pub(super) struct Step<'a> {
    pub model: &'a Model<'a>,
    pub place: &'a Place,
    pub read: &'a dyn Fn(Variable) -> Values,
    pub outcomes: Vec<Outcome>,
}

/// One side of a comparison: its slot, unless it is a constant, and what it may hold.
type Side = (Option<Slot>, Values);

impl Step<'_> {
    pub fn take(&mut self) {
        let (program, variables) = (self.model.program, &self.model.variables);
        match program.code[self.place.address.index()] {
            I::Move { to, from } => self.store(to, Computed::surely(self.operand(from))),
            I::Unary { operator, to, a } => self.store(to, unary(operator, &self.operand(a))),
            I::Binary { operator, to, a, b } => {
                self.store(to, binary(operator, &self.operand(a), &self.operand(b)));
            }
            I::BinarySmall { operator, to, a, b } => {
                let b = Values::number(b.into());
                self.store(to, binary(operator, &self.slot(a), &b));
            }
            I::Sum { to, parts, .. } => self.store(to, self.sum(parts)),
            I::List { to, items } => self.store(to, Computed::surely(self.list(items))),
            I::Apply { to, .. } => self.store(to, Computed::unknown()),
            I::Change {
                change,
                list,
                operands,
            } => self.change(change, list, operands),
            I::Random { to, low, high } => self.store(to, self.roll(low, high)),
            I::Clock { to } | I::Ask { to, .. } => {
                self.store(to, Computed::surely(Values::AnyText));
            }

            I::Jump { target } | I::JumpBack { target, .. } => self.go(Way::Jump, target, vec![]),
            I::JumpIf {
                operator,
                when,
                a,
                b,
                target,
            } => {
                let [a, b] = [a, b].map(|side| (side.slot(), self.operand(side)));
                self.compare(operator, a, b, when, target);
            }
            I::JumpIfSmall {
                operator,
                when,
                a,
                b,
                target,
            } => {
                let (a, b) = ((Some(a), self.slot(a)), (None, Values::number(b.into())));
                self.compare(operator, a, b, when, target);
            }
            I::JumpIfTrue { when, a, target } => {
                let variable = a.slot().map(|slot| self.variable(slot));
                self.test_truth(variable, &self.operand(a), when, target);
            }
            I::JumpIfUsed { option, target } => {
                let mark = variables.is_used(option);
                self.test_truth(Some(mark), &(self.read)(mark), true, target);
            }
            I::BeginCount {
                counter,
                times,
                target,
            } => self.begin_count(counter, times, target),
            I::CountDown {
                counter, target, ..
            } => self.count_down(counter, target),
            I::BeginWalk { list, cursor, from } => self.begin_walk(list, cursor, from),
            I::NextItem {
                list,
                cursor,
                target,
            } => self.next_item(list, cursor, target),

            I::Enter {
                transfer, target, ..
            } => self.enter(transfer, self.model.block_at(target)),
            I::EnterNamed {
                transfer, operands, ..
            } => self.enter_named(transfer, operands),
            I::Return { .. } => self.leave(),
            I::Stop
            | I::Output {
                output: Output::Ending,
                ..
            } => self.add(Way::Next, Target::End, vec![]),

            I::BeginQuestion => self.begin_question(),
            I::Offer { option, .. } => {
                self.go_on(vec![(variables.is_offered(option), Values::number(1))]);
            }
            I::Choose => self.choose(),
            I::Fail { .. } => self.fail(),
            // A `wait` is a whole command, so a problem in it leads to the same place.
            I::Wait { .. }
            | I::Output { .. }
            | I::Prose { .. }
            | I::ShowLocked { .. }
            | I::Visit { .. } => self.go_on(vec![]),
        }
    }

    pub fn variable(&self, slot: Slot) -> Variable {
        self.model.variables.slot(slot, self.place.depth())
    }

    pub fn slot(&self, slot: Slot) -> Values {
        (self.read)(self.variable(slot))
    }

    pub fn operand(&self, operand: Operand) -> Values {
        match (operand.slot(), self.model.program.constant(operand)) {
            (Some(slot), _) => self.slot(slot),
            (None, constant) => constant.cloned().map_or(Values::Any, Values::one),
        }
    }

    pub fn add(&mut self, way: Way, to: Target<Place>, writes: Vec<(Variable, Values)>) {
        self.outcomes.push(Outcome { way, to, writes });
    }

    pub fn go(&mut self, way: Way, address: Address, writes: Vec<(Variable, Values)>) {
        self.add(way, Target::At(self.place.moved_to(address)), writes);
    }

    pub fn go_on(&mut self, writes: Vec<(Variable, Values)>) {
        self.go(Way::Next, self.place.address.next(), writes);
    }

    pub fn fail(&mut self) {
        let command = self.model.program.command_at(self.place.address);
        // Only the counting of a block's visits has nowhere to skip to, and it cannot overflow.
        if command.skip > self.place.address {
            self.go(Way::Problem, command.skip, vec![]);
        }
    }

    fn store(&mut self, to: Slot, computed: Computed) {
        if let Some(values) = computed.values {
            self.go_on(vec![(self.variable(to), values)]);
        }
        if computed.may_fail {
            self.fail();
        }
    }

    fn sum(&self, parts: Operands) -> Computed {
        let Some((first, others)) = self.model.program.operands(parts).split_first() else {
            return Computed::unknown();
        };
        let mut total = Computed::surely(self.operand(*first));
        for part in others {
            let Some(values) = &total.values else { break };
            let more = binary(Binary::Add, values, &self.operand(*part));
            total.values = more.values;
            total.may_fail |= more.may_fail;
        }
        total
    }

    fn list(&self, items: Operands) -> Values {
        let items = self.model.program.operands(items).iter();
        let known: Option<Vec<Value>> = items
            .map(|item| self.operand(*item).only().cloned())
            .collect();
        known
            .and_then(|items| List::new(items).ok())
            .map_or(Values::Any, |list| Values::one(Value::List(list)))
    }

    fn change(&mut self, change: Change, list: Slot, operands: Operands) {
        let computed = match self.model.program.operands(operands) {
            [item] => changed_list(change, &self.slot(list), &self.operand(*item)),
            _ => Computed::unknown(),
        };
        self.store(list, computed);
    }

    fn roll(&self, low: Operand, high: Operand) -> Computed {
        let (low, high) = (self.operand(low), self.operand(high));
        let is_backward = Test::new(Binary::Greater, &low, &high);
        let bounds = low.read_as_numbers().zip(high.read_as_numbers());
        Computed {
            values: bounds
                .filter(|(low, high)| low.low <= high.high)
                .map(|(low, high)| Numbers::between(low.low, high.high).into()),
            may_fail: is_backward.may_fail() || is_backward.may_be(true),
        }
    }

    fn branch(&mut self, jumps: Option<Address>, writes: Vec<(Variable, Values)>) {
        match jumps {
            Some(target) => self.go(Way::Jump, target, writes),
            None => self.go_on(writes),
        }
    }

    fn compare(&mut self, operator: Binary, a: Side, b: Side, when: bool, target: Address) {
        let test = Test::new(operator, &a.1, &b.1);
        for outcome in [!when, when] {
            let Some((left, right)) = test.narrowed(outcome) else {
                continue;
            };
            let learnt = [(a.0, left), (b.0, right)]
                .into_iter()
                .filter_map(|(slot, values)| Some((self.variable(slot?), values)));
            self.branch((outcome == when).then_some(target), learnt.collect());
        }
        if test.may_fail() {
            self.fail();
        }
    }

    fn test_truth(&mut self, of: Option<Variable>, values: &Values, when: bool, target: Address) {
        for truth in [!when, when] {
            if let Some(values) = values.with_truth(truth) {
                let learnt = of.map(|variable| (variable, values));
                self.branch((truth == when).then_some(target), Vec::from_iter(learnt));
            }
        }
    }

    /// Empties the menu that starts here, if one does.
    fn begin_question(&mut self) {
        let mut writes = vec![];
        for later in &self.model.program.code[self.place.address.next().index()..] {
            if let I::Offer { option, .. } = later {
                let is_offered = self.model.variables.is_offered(*option);
                writes.push((is_offered, Values::number(0)));
            } else if let I::Choose | I::BeginQuestion = later {
                break;
            }
        }
        self.go_on(writes);
    }

    fn choose(&mut self) {
        let (program, variables) = (self.model.program, &self.model.variables);
        let offers = self.model.offers_before(self.place.address);
        let may_be = |option: u32, truth: bool| {
            let is_offered = (self.read)(variables.is_offered(option));
            is_offered.with_truth(truth).is_some()
        };
        let may_be_empty = offers.iter().all(|(option, _)| may_be(*option, false));
        let on_offer = offers.iter().filter(|(option, _)| may_be(*option, true));
        for (option, target) in on_offer.copied().collect::<Vec<_>>() {
            let mark = (variables.is_used(option), Values::number(1));
            let is_once = program.options[option as usize].once;
            self.go(
                Way::Pick(option),
                target,
                Vec::from_iter(is_once.then_some(mark)),
            );
        }
        if may_be_empty {
            self.go(Way::EmptyMenu, self.place.address.next(), vec![]);
        }
    }
}
