//! Reads each instruction that looks at the answer as tests of it.

use rustc_hash::FxHashSet;

use super::comparands::{Comparand, Resolver, Source};
use super::expectations::{Form, Relation};
use super::flow::{self, Held};
use crate::program::{Address, Instruction, Operand, Program};
use crate::value::{Binary, Text, Unary, Value};

#[derive(Default)]
pub(super) struct Analysis {
    pub tests: Vec<(Form, Relation, Source)>,
    pub is_exhaustive: bool,
    pub is_kept: bool,
}

pub(super) fn analyse(
    program: &Program,
    question: Address,
    pending: &[Option<Address>],
) -> Analysis {
    let flow = flow::trace(program, question, pending);
    let mut reader = Reader {
        program,
        resolver: Resolver::new(program, &flow),
        analysis: Analysis::default(),
    };
    let mut understood = !flow.gave_up;
    let mut seen = FxHashSet::default();
    for (address, held) in flow.uses.iter().filter(|known| seen.insert(**known)) {
        understood &= reader.read(*address, *held);
    }
    let mut seen = FxHashSet::default();
    reader
        .analysis
        .tests
        .retain(|test| seen.insert(test.clone()));
    Analysis {
        is_exhaustive: understood && reader.resolver.is_exact,
        is_kept: flow.gave_up || flow.uses.iter().any(|(_, held)| held.is_old),
        ..reader.analysis
    }
}

struct Reader<'a> {
    program: &'a Program,
    resolver: Resolver<'a>,
    analysis: Analysis,
}

impl Reader<'_> {
    /// Notes the tests that one instruction makes, and tells whether they are all that it does.
    fn read(&mut self, address: Address, Held { slot, form, .. }: Held) -> bool {
        use Instruction as I;
        let is_plain = matches!(form, Form::Text { .. } | Form::Number);
        let is_ours = |operand: Operand| operand.slot() == Some(slot);
        match self.program.code[address.index()] {
            I::Binary { operator, a, b, .. } | I::JumpIf { operator, a, b, .. }
                if operator.is_comparison() =>
            {
                let relation = match operator {
                    Binary::Contains if is_ours(a) => Relation::Contains,
                    Binary::Contains => Relation::Within,
                    operator => relation_of(operator),
                };
                let others = self
                    .resolver
                    .resolve(if is_ours(a) { b } else { a }, address);
                let tests = others.into_iter().map(|other| (form, relation, other));
                self.analysis.tests.extend(tests);
                is_plain
            }
            I::JumpIfSmall { operator, b, .. } => {
                self.add(form, relation_of(operator), Value::Number(b.into()));
                is_plain
            }
            I::JumpIfTrue { .. } => {
                self.add(form, Relation::Equals, Value::Unset);
                self.add(form, Relation::Equals, Value::Number(0));
                is_plain
            }
            I::EnterNamed { .. } => {
                for block in &self.program.blocks {
                    self.add(form, Relation::Calls, Value::Text(Text::from(&*block.name)));
                }
                is_plain
            }
            I::BeginCount { .. } | I::Random { .. } | I::Apply { .. } => {
                self.takes_any_number(form)
            }
            I::Binary {
                operator: Binary::Index,
                b,
                ..
            } if is_ours(b) => self.takes_any_number(form),
            I::Change { operands, .. } => {
                let operands = self.program.operands(operands);
                let indexes = &operands[..operands.len() - 1];
                !indexes.iter().any(|index| is_ours(*index))
            }
            I::Binary {
                operator: Binary::Add,
                ..
            }
            | I::BinarySmall {
                operator: Binary::Add,
                ..
            } => true,
            I::Binary { .. } | I::BinarySmall { .. } | I::Wait { .. } => self.needs_number(form),
            I::Unary {
                operator: Unary::Negate,
                ..
            } => self.needs_number(form),
            I::BeginWalk { .. } | I::NextItem { .. } => form != Form::Mixed,
            // These only pass the answer on, which `flow` follows, or show it, or read nothing.
            I::Move { .. }
            | I::Unary { .. }
            | I::Sum { .. }
            | I::List { .. }
            | I::Clock { .. }
            | I::Jump { .. }
            | I::JumpIf { .. }
            | I::JumpBack { .. }
            | I::CountDown { .. }
            | I::Enter { .. }
            | I::Return { .. }
            | I::Stop
            | I::Output { .. }
            | I::Prose { .. }
            | I::BeginQuestion
            | I::Ask { .. }
            | I::JumpIfUsed { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => true,
        }
    }

    fn add(&mut self, form: Form, relation: Relation, value: Value) {
        self.analysis.tests.push((
            form,
            relation,
            Source {
                comparand: Comparand::Constant(value),
                function: None,
                is_item: false,
            },
        ));
    }

    /// Each number may lead somewhere else, so no list of tests is complete.
    fn takes_any_number(&mut self, form: Form) -> bool {
        self.add(form, Relation::Order, Value::Number(2));
        self.needs_number(form);
        false
    }

    /// Arithmetic is a problem for what is not a number, and may be one for zero.
    fn needs_number(&mut self, form: Form) -> bool {
        self.add(form, Relation::Order, Value::Number(0));
        self.add(form, Relation::Order, Value::Number(1));
        form != Form::Mixed
    }
}

fn relation_of(operator: Binary) -> Relation {
    if matches!(operator, Binary::Is | Binary::IsNot) {
        Relation::Equals
    } else {
        Relation::Order
    }
}
